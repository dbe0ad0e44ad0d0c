//! What a file's first bytes say that it is.

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Wav,
    Aiff,
    Caf,
    Flac,
    Ogg,
    Mp4,
    Matroska,
    /// MP3 or ADTS frames.
    Frames,
    /// Audio or video that is not built in. Many of these hold MP3 frames, which must not be picked out.
    Foreign(&'static str),
    /// It may yet be frames behind some junk.
    Unknown,
}

/// The foreign kinds whose endings are checked.
pub(super) const AVI: &str = "AVI";
pub(super) const SUN_AU: &str = "Sun AU";
pub(super) const WAVE64: &str = "Wave64";
pub(super) const PROGRAM_STREAM: &str = "an MPEG program stream";

const FOREIGN: &[(&[u8], &str)] = &[
    (b"\x30\x26\xb2\x75\x8e\x66\xcf\x11", "WMA or WMV"),
    (b"\0\0\x01\xba", PROGRAM_STREAM),
    (b"FLV\x01", "FLV"),
    (b".RMF", "RealMedia"),
    (b"\x0b\x77", "AC-3"),
    (b"\x7f\xfe\x80\x01", "DTS"),
    (b"MAC ", "Monkey's Audio"),
    (b"wvpk", "WavPack"),
    (b"TTA1", "True Audio"),
    (b"tBaK", "TAK"),
    (b"MPCK", "Musepack"),
    (b"MP+", "Musepack"),
    (b"ajkg", "Shorten"),
    (b"DSD ", "DSD"),
    (b"FRM8", "DSD"),
    (b"#!AMR", "AMR"),
    (b".snd", SUN_AU),
    (b"riff\x2e\x91", WAVE64),
    (b"\x06\x0e\x2b\x34", "MXF"),
];

impl Kind {
    /// How many bytes [`Kind::of`] looks at.
    pub const BYTES: usize = 1024;

    pub fn of(start: &[u8]) -> Self {
        match [0, 4, 8].map(|at| start.get(at..at + 4).unwrap_or_default()) {
            [b"RIFF" | b"RIFX" | b"RF64" | b"BW64", _, b"WAVE"] => Self::Wav,
            [b"RIFF", _, b"AVI "] => Self::Foreign(AVI),
            [b"FORM", _, b"AIFF" | b"AIFC"] => Self::Aiff,
            [b"caff", ..] => Self::Caf,
            [b"fLaC", ..] => Self::Flac,
            [b"OggS", ..] => Self::Ogg,
            [b"\x1a\x45\xdf\xa3", ..] => Self::Matroska,
            [_, b"ftyp" | b"moov" | b"mdat", _] | [[0, ..], b"wide" | b"free" | b"skip", _] => Self::Mp4,
            _ if transport_packet_bytes(start).is_some() => Self::Foreign("an MPEG transport stream"),
            _ if super::mpeg::starts_with_frame(start) => Self::Frames,
            _ => FOREIGN
                .iter()
                .find(|(mark, _)| start.starts_with(mark))
                .map_or(Self::Unknown, |(_, name)| Self::Foreign(name)),
        }
    }
}

/// The size of an MPEG transport stream's packets: 188 bytes, which Blu-ray and camcorders lead with four more.
pub(super) fn transport_packet_bytes(start: &[u8]) -> Option<usize> {
    [188, 192].into_iter().find(|size| (0..5).all(|n| start.get(size - 188 + n * size) == Some(&0x47)))
}
