//! Tags, lyrics and cover art on their way from an input to its outputs. Fields go by their names in Vorbis
//! comments, which can say anything.

mod change;
pub mod lrc;
mod write;

use lofty::ape::ApeTag;
use lofty::id3::v2::{Frame, Id3v2Tag, SynchronizedTextFrame, TimestampFormat};
use lofty::mp4::{AtomData, AtomIdent, Ilst};
use lofty::ogg::tag::VorbisComments;
use lofty::picture::{Picture, PictureType};
use lofty::tag::{ItemKey, SplitTag, Tag, TagType};

/// How the names start of fields that describe the input's loudness, samples or encoding.
const FALSE_FIELDS: &[&str] = &[
    "REPLAYGAIN",
    "R128_",
    "MP3GAIN",
    "ITUNNORM",
    "ITUNSMPB",
    "ITUNPGAP",
    "PEAKVALUE",
    "AVERAGELEVEL",
    "DYNAMIC RANGE",
    "ALBUM DYNAMIC RANGE",
    "ACOUSTID",
    "ACCURATERIP",
    "CTDB",
    "MD5",
    "CRC",
    "CUESHEET",
    "LENGTH",
    "TLEN",
    "DURATION",
    "BPS",
    "NUMBER_OF_",
    "_STATISTICS",
    "ENCODER",
    "ENCODING",
    "WAVEFORMATEXTENSIBLE",
    "MAJOR_BRAND",
    "MINOR_VERSION",
    "COMPATIBLE_BRANDS",
    "HANDLER_NAME",
    "VENDOR_ID",
    "WMFSDK",
    "ISVBR",
    "DEVICECONFORMANCE",
    "SOFTWARE",
];
/// ID3 frames that have no field, and stay true: timed lyrics, chapters, cue points, links and credits.
const KEPT_FRAMES: &[&str] =
    &["SYLT", "CHAP", "CTOC", "ETCO", "GEOB", "PRIV", "WXXX", "TMCL", "TIPL", "POPM", "UFID"];
/// What ffmpeg, CAF and Windows Media call some fields.
const ALIASES: &[(&str, &str)] = &[
    ("ALBUM_ARTIST", "ALBUMARTIST"),
    ("TRACK", "TRACKNUMBER"),
    ("TRACK NUMBER", "TRACKNUMBER"),
    ("DISC", "DISCNUMBER"),
    ("YEAR", "DATE"),
    ("RECORDED DATE", "DATE"),
    ("COMMENTS", "COMMENT"),
    ("INTEGERBPM", "BPM"),
    ("TMPO", "BPM"),
    ("USLT", "LYRICS"),
];

#[derive(Clone, Default)]
pub struct Tags {
    /// A name may come more than once.
    fields: Vec<(String, String)>,
    pictures: Vec<Picture>,
    id3_frames: Vec<Frame<'static>>,
    lyrics_language: Option<[u8; 3]>,
    /// Whether the input's ID3 tag was older than version 2.4, which some programs cannot read.
    pub(crate) has_old_id3: bool,
    /// The ids and contents of a WAV file's timecode, notes and markers.
    pub(crate) wav_chunks: Vec<([u8; 4], Vec<u8>)>,
}

impl Tags {
    pub fn is_empty(&self) -> bool {
        self.fields.is_empty()
            && self.pictures.is_empty()
            && self.id3_frames.is_empty()
            && self.wav_chunks.is_empty()
    }

    /// Adds what `tag` has and earlier tags lacked.
    pub(crate) fn add(&mut self, tag: Tag) {
        if self.pictures.is_empty() {
            self.pictures = tag.pictures().to_vec();
        }
        let mut fields = Vec::new();
        for item in tag.items().filter(|item| item.key() != ItemKey::Popularimeter) {
            let name = match item.key() {
                // Programs keep their own notes in comments, each under a description.
                ItemKey::Comment if !item.description().is_empty() => item.description().to_owned(),
                ItemKey::UnsyncLyrics if tag.get(ItemKey::Lyrics).is_none() => {
                    self.lyrics_language = self.lyrics_language.or(Some(*item.lang()));
                    "LYRICS".to_owned()
                }
                key => field_name(key),
            };
            fields.extend(item.value().text().or(item.value().locator()).map(|text| (name, text.to_owned())));
        }
        fields.extend(self.unmapped(tag));
        self.add_fields(fields);
    }

    /// The fields that lofty has no key for.
    fn unmapped(&mut self, tag: Tag) -> Vec<(String, String)> {
        let mut fields = Vec::new();
        let mut push = |name: &str, text: &str| fields.push((name.to_owned(), text.to_owned()));
        match tag.tag_type() {
            TagType::VorbisComments => {
                VorbisComments::from(tag).split_tag().0.items().for_each(|(name, text)| push(name, text))
            }
            TagType::Ape => {
                for item in &*ApeTag::from(tag).split_tag().0 {
                    item.value().text().into_iter().for_each(|text| push(item.key(), text));
                }
            }
            TagType::Mp4Ilst => {
                for atom in &*Ilst::from(tag).split_tag().0 {
                    match (atom.ident(), atom.data().next()) {
                        (AtomIdent::Freeform { name, .. }, Some(AtomData::UTF8(text))) => push(name, text),
                        (AtomIdent::Fourcc([b't', b'm', b'p', b'o']), Some(tempo)) => match *tempo {
                            AtomData::SignedInteger(tempo @ 1..) => push("BPM", &tempo.to_string()),
                            AtomData::UnsignedInteger(tempo @ 1..) => push("BPM", &tempo.to_string()),
                            _ => {}
                        },
                        _ => {}
                    }
                }
            }
            TagType::Id3v2 => {
                let whole = Id3v2Tag::from(tag);
                if self.id3_frames.is_empty() {
                    self.id3_frames.extend((&whole).into_iter().filter(|frame| stays_true(frame)).cloned());
                }
                for frame in &*whole.split_tag().0 {
                    if let Frame::UserText(frame) = frame {
                        frame.content.split('\0').for_each(|text| push(&frame.description, text));
                    }
                }
            }
            _ => {}
        }
        fields
    }

    /// Adds those that stay true, and whose names earlier tags lacked.
    pub(crate) fn add_fields(&mut self, fields: Vec<(String, String)>) {
        let earlier = self.fields.len();
        for (name, text) in fields {
            let name = usual_name(&name);
            let is_new = self.fields[..earlier].iter().all(|(other, _)| *other != name);
            if !is_new
                || name.is_empty()
                || text.trim().is_empty()
                || FALSE_FIELDS.iter().any(|start| name.starts_with(start))
            {
                continue;
            }
            match (name.strip_suffix("NUMBER"), text.split_once('/')) {
                (Some(counted @ ("TRACK" | "DISC")), Some((number, total))) => {
                    self.fields.push((name.clone(), number.trim().to_owned()));
                    self.fields.push((format!("{counted}TOTAL"), total.trim().to_owned()));
                }
                _ => self.fields.push((name, text)),
            }
        }
    }

    /// Passes over bytes that are no picture.
    pub(crate) fn add_cover(&mut self, mut bytes: &[u8]) {
        if let Ok(mut picture) = Picture::from_reader(&mut bytes) {
            picture.set_pic_type(if self.pictures.is_empty() {
                PictureType::CoverFront
            } else {
                PictureType::Other
            });
            self.pictures.push(picture);
        }
    }

    /// The first field with this name, as Vorbis comments spell it: `TITLE`, `ARTIST`.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|(other, _)| other == name).map(|(_, text)| text.as_str())
    }

    /// As LRC text if any are timed, or else plain.
    pub fn lyrics(&self) -> Option<String> {
        let texts =
            || ["SYNCEDLYRICS", "LYRICS", "UNSYNCEDLYRICS"].into_iter().filter_map(|name| self.get(name));
        let is_timed = |text: &&str| text.split('[').skip(1).any(|rest| rest.starts_with(char::is_numeric));
        self.timed_lyrics().or_else(|| texts().find(is_timed).or(texts().next()).map(str::to_owned))
    }

    fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    fn timed_lyrics_field(&self) -> Option<(String, String)> {
        Some((if self.has("LYRICS") { "SYNCEDLYRICS" } else { "LYRICS" }.to_owned(), self.timed_lyrics()?))
    }

    /// ID3's timed lyrics as LRC text, for the formats that have no other way to say them.
    fn timed_lyrics(&self) -> Option<String> {
        let frame = self.id3_frames.iter().find(|frame| frame.id_str() == "SYLT")?;
        let Frame::Binary(binary) = frame else { return None };
        let lyrics = SynchronizedTextFrame::parse(&binary.data, frame.flags()).ok()?;
        let line = |(ms, text): &(u32, String)| format!("[{}]{}\n", lrc::stamp((*ms).into()), text.trim());
        (lyrics.timestamp_format == TimestampFormat::MS).then(|| lyrics.content.iter().map(line).collect())
    }
}

fn stays_true(frame: &Frame) -> bool {
    let is_about_level = match frame {
        Frame::Private(private) => ["PeakValue", "AverageLevel"].contains(&&*private.owner),
        _ => false,
    };
    KEPT_FRAMES.contains(&frame.id_str()) && !is_about_level
}

fn field_name(key: ItemKey) -> String {
    key.map_key(TagType::VorbisComments).map_or_else(|| format!("{key:?}").to_uppercase(), str::to_owned)
}

/// In capitals, and with only the characters that a Vorbis comment's name may have.
fn usual_name(name: &str) -> String {
    let name = name.trim().to_uppercase().replace(|c: char| c == '=' || !(' '..='}').contains(&c), "_");
    let name = name.strip_prefix("WM/").unwrap_or(&name);
    // ffmpeg puts the language after it.
    let name = if name.starts_with("LYRICS-") { "LYRICS" } else { name };
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, usual)| usual);
    ItemKey::from_key(TagType::VorbisComments, name).map_or_else(|| name.to_owned(), field_name)
}
