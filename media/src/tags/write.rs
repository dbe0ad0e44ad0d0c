//! Tags in the form that each kind of output holds.

use anyhow::Result;
use flac_codec::metadata::{self as flac, VorbisComment};
use lofty::config::WriteOptions;
use lofty::id3::v2::Id3v2Tag;
use lofty::iff::wav::RiffInfoList;
use lofty::picture::{Picture, PictureInformation, PictureType};
use lofty::tag::{ItemKey, ItemValue, Tag, TagExt, TagItem, TagType};

use super::{Tags, field_name};

/// A block's size has 24 bits.
const MAX_FLAC_BLOCK_BYTES: usize = (1 << 24) - 1024;

/// Their texts become fields of the user's own there.
const NOT_IN_ID3V23: [&str; 9] = ["TDEN", "TDRL", "TDTG", "TMOO", "TPRO", "TSOA", "TSOP", "TSOT", "TSST"];

impl Tags {
    /// A whole ID3v2.4 tag, or one of version 2.3 if the input's was old; or nothing.
    pub(crate) fn id3v2(&self) -> Result<Vec<u8>> {
        let (mut tag, others) = self.sorted_for(TagType::Id3v2);
        self.pictures.iter().cloned().for_each(|picture| tag.push_picture(picture));
        let mut tag = Id3v2Tag::from(tag);
        for (name, text) in others {
            let text =
                tag.get_user_text(name).map_or(text.to_owned(), |earlier| format!("{earlier}\0{text}"));
            tag.insert_user_text(name.to_owned(), text);
        }
        self.id3_frames.iter().cloned().for_each(|frame| drop(tag.insert(frame)));
        bytes_of(&tag, self.has_old_id3)
    }

    /// A whole LIST chunk with the few fields that old programs read, or nothing.
    pub(crate) fn riff_info(&self) -> Result<Vec<u8>> {
        bytes_of(&RiffInfoList::from(self.sorted_for(TagType::RiffInfo).0), false)
    }

    /// With the names of what is too large for FLAC, and left out.
    pub(crate) fn flac_blocks(&self) -> (Option<VorbisComment>, Vec<flac::Picture>, Vec<String>) {
        let (mut fields, mut left_out, mut room) = (Vec::new(), Vec::new(), MAX_FLAC_BLOCK_BYTES);
        for (name, text) in self.fields.iter().cloned().chain(self.timed_lyrics_field()) {
            // Each follows its length.
            match room.checked_sub(4 + name.len() + 1 + text.len()) {
                Some(rest) => {
                    fields.push(format!("{name}={text}"));
                    room = rest;
                }
                None => left_out.push(name),
            }
        }
        let fits = |picture: &flac::Picture| {
            picture.data.len() + picture.description.len() + picture.media_type.len() < MAX_FLAC_BLOCK_BYTES
        };
        let (pictures, too_large): (Vec<_>, Vec<_>) = self.pictures.iter().map(flac_picture).partition(fits);
        left_out.extend(too_large.iter().map(|_| "a picture".to_owned()));
        (
            (!fields.is_empty()).then(|| VorbisComment { fields, ..VorbisComment::default() }),
            pictures,
            left_out,
        )
    }

    /// The fields that this type of tag has a place for, and the others.
    fn sorted_for(&self, tag_type: TagType) -> (Tag, Vec<(&str, &str)>) {
        let (mut tag, mut others) = (Tag::new(tag_type), Vec::new());
        for (name, text) in &self.fields {
            let key = match name.as_str() {
                "LYRICS" => Some(ItemKey::UnsyncLyrics),
                "UNSYNCEDLYRICS" if self.has("LYRICS") => None,
                "BPM" if text.parse::<u32>().is_ok() => Some(ItemKey::IntegerBpm),
                // ffmpeg writes a comment under this name.
                "DESCRIPTION" if !self.has("COMMENT") => Some(ItemKey::Comment),
                // Sides of a record, for one.
                "TRACKNUMBER" | "DISCNUMBER" if text.parse::<u32>().is_err() => None,
                _ => ItemKey::supported_keys(tag_type).iter().copied().find(|&key| field_name(key) == *name),
            };
            let is_lacking = |key: &ItemKey| {
                self.has_old_id3 && key.map_key(TagType::Id3v2).is_some_and(|id| NOT_IN_ID3V23.contains(&id))
            };
            let item = key.filter(|key| !is_lacking(key)).map(|key| {
                let is_link =
                    key.map_key(TagType::Id3v2).is_some_and(|id| id.len() == 4 && id.starts_with('W'));
                let mut item = TagItem::new(
                    key,
                    if is_link { ItemValue::Locator } else { ItemValue::Text }(text.clone()),
                );
                self.lyrics_language
                    .filter(|_| key == ItemKey::UnsyncLyrics)
                    .into_iter()
                    .for_each(|language| item.set_lang(language));
                item
            });
            if !item.is_some_and(|item| tag.push(item)) {
                others.push((name.as_str(), text.as_str()));
            }
        }
        (tag, others)
    }
}

fn bytes_of(tag: &impl TagExt, old_id3: bool) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if !tag.is_empty() {
        tag.dump_to(&mut bytes, WriteOptions::new().preferred_padding(0).use_id3v23(old_id3))?;
    }
    Ok(bytes)
}

fn flac_picture(picture: &Picture) -> flac::Picture {
    let size = PictureInformation::from_picture(picture).unwrap_or_default();
    flac::Picture {
        picture_type: match picture.pic_type() {
            // M4A does not say what a picture shows.
            PictureType::CoverFront | PictureType::Other => flac::PictureType::FrontCover,
            PictureType::CoverBack => flac::PictureType::BackCover,
            PictureType::Leaflet => flac::PictureType::LinerNotes,
            PictureType::Media => flac::PictureType::MediaLabel,
            PictureType::Artist | PictureType::LeadArtist => flac::PictureType::Artist,
            PictureType::Band => flac::PictureType::Band,
            _ => flac::PictureType::Other,
        },
        media_type: picture.mime_type().map_or("image/", |media_type| media_type.as_str()).to_owned(),
        description: picture.description().unwrap_or_default().to_owned(),
        width: size.width,
        height: size.height,
        color_depth: size.color_depth,
        colors_used: size.num_colors.try_into().ok(),
        data: picture.data().to_vec(),
    }
}
