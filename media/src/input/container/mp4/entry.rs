//! A track's sample description.

use std::io;
use std::ops::Range;

use anyhow::{Result, bail};

use super::boxes::{children, contents, find};
use crate::input::container::samples::{Endian, Number};
use crate::input::container::{Codec, SampleFormat, Span, Speakers, Track, Unsupported, number, wav};

/// `None` for the codecs that Symphonia describes well.
pub fn describe(file: &Span, tables: &Range<u64>, ticks_a_second: u32) -> Result<Option<Track>> {
    let list = find(file, tables.clone(), &[b"stsd"])?.unwrap_or_default();
    let Some((name, place)) = children(file, list.start.saturating_add(8)..list.end).next().transpose()?
    else {
        bail!("damaged: its track has no description")
    };
    let fields = contents(file, &place, &[])?;
    let field = |start: usize, width: usize| number(&fields, start, width) as usize;
    let (length, rate, channels, bits) = match field(8, 2) {
        2 => (64, f64::from_bits(number(&fields, 32, 8)) as u32, field(40, 4), field(48, 4)),
        version => (if version == 1 { 44 } else { 28 }, field(24, 2) as u32, field(16, 2), field(18, 2)),
    };
    let extensions = place.start.saturating_add(length)..place.end;
    // QuickTime keeps in a box named wave what MP4 keeps here.
    let extension = |name: &[u8; 4]| match contents(file, &extensions, &[name])? {
        found if found.is_empty() => contents(file, &extensions, &[b"wave", name]),
        found => Ok(found),
    };

    let whole_extension = |name: &[u8; 4]| -> io::Result<_> {
        file.part(find(file, extensions.clone(), &[name])?.unwrap_or_default()).read_at(0, 1 << 20)
    };

    let (iso_layout, channels) = (extension(b"pcmC")?, channels.min(1024));
    let little = number(&extension(b"enda")?, 0, 2) == 1 || number(&iso_layout, 4, 1) & 1 == 1;
    let bytes = iso_layout.get(5).map_or(bits, |&bits| bits.into()).div_ceil(8);
    let codec = match &name {
        b"mp4a" | b"Opus" | b"fLaC" => return Ok(None),
        b"alac" => {
            let setup = extension(b"alac")?.get(4..).unwrap_or_default().to_vec();
            return Ok(Some(Track { setup, ..Track::new(Codec::Alac, rate, channels) }));
        }
        b".mp1" | b".mp2" | b".mp3" | b"ms\0\x50" | b"ms\0\x55" => Codec::Mpeg,
        b"ima4" => Codec::quicktime_adpcm(channels),
        b"msVo" => {
            return Ok(Some(Track {
                setup: whole_extension(b"glbl")?,
                ..Track::new(Codec::Vorbis, rate, channels)
            }));
        }
        [b'm', b's', ..] => wav::describe(&extension(&name)?, Endian::Little)?.codec,
        b"lpcm" => {
            let flags = field(52, 4);
            let number =
                [Number::Unsigned, Number::Float, Number::Signed, Number::Float][flags & 1 | flags >> 1 & 2];
            Codec::Pcm(SampleFormat::new(
                number,
                bytes,
                if flags & 2 == 0 { Endian::Little } else { Endian::Big },
            )?)
        }
        _ => match SampleFormat::of_apple(name, bytes, if little { Endian::Little } else { Endian::Big }) {
            Some(format) => Codec::Pcm(format?),
            None => bail!(Unsupported::codec(codec_name(name))),
        },
    };
    // Rates over 65535 do not fit their field, but uncompressed audio ticks once a frame.
    let rate = if rate == 0 || (ticks_a_second > 0xffff && ticks_a_second.is_multiple_of(rate)) {
        ticks_a_second
    } else {
        rate
    };
    let speakers = extension(b"chan")?.get(4..).and_then(Speakers::of_core_audio);
    // After its version: that it has channels, and no layout by number.
    let listed = extension(b"chnl")?;
    let speakers = speakers.or_else(|| Speakers::of_iso_positions(listed.get(4..)?.strip_prefix(&[1, 0])?));
    Ok(Some(Track { speakers, ..Track::new(codec, rate, channels) }))
}

pub fn codec_name(name: [u8; 4]) -> String {
    match &name {
        b"ac-3" | b"sac3" => "AC-3".into(),
        b"ec-3" => "E-AC-3".into(),
        b"aach" | b"aacp" => "HE-AAC".into(),
        [b'd', b't', b's', _] => "DTS".into(),
        b"samr" | b"sawb" => "AMR".into(),
        b"drms" | b"enca" | b"aavd" => "audio that is encrypted (DRM)".into(),
        _ => name.escape_ascii().to_string(),
    }
}
