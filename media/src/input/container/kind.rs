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

const FOREIGN: &[(&[u8], &str)] = &[
    (b"\x30\x26\xb2\x75\x8e\x66\xcf\x11", "WMA or WMV"),
    (b"\0\0\x01\xba", "an MPEG program stream"),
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
    (b".snd", "Sun AU"),
    (b"riff\x2e\x91", "Wave64"),
    (b"\x06\x0e\x2b\x34", "MXF"),
];

impl Kind {
    /// How many bytes [`Kind::of`] looks at.
    pub const BYTES: usize = 1024;

    pub fn of(start: &[u8]) -> Self {
        // Packets of 188 bytes, which Blu-ray and camcorders lead with four more.
        let is_transport = |first: usize| (0..5).all(|n| start.get(first + n * (188 + first)) == Some(&0x47));
        match [0, 4, 8].map(|at| start.get(at..at + 4).unwrap_or_default()) {
            [b"RIFF" | b"RIFX" | b"RF64" | b"BW64", _, b"WAVE"] => Self::Wav,
            [b"RIFF", _, b"AVI "] => Self::Foreign("AVI"),
            [b"FORM", _, b"AIFF" | b"AIFC"] => Self::Aiff,
            [b"caff", ..] => Self::Caf,
            [b"fLaC", ..] => Self::Flac,
            [b"OggS", ..] => Self::Ogg,
            [b"\x1a\x45\xdf\xa3", ..] => Self::Matroska,
            [_, b"ftyp" | b"moov" | b"mdat", _] | [[0, ..], b"wide" | b"free" | b"skip", _] => Self::Mp4,
            _ if is_transport(0) || is_transport(4) => Self::Foreign("an MPEG transport stream"),
            _ if super::mpeg::starts_with_frame(start) => Self::Frames,
            _ => FOREIGN
                .iter()
                .find(|(mark, _)| start.starts_with(mark))
                .map_or(Self::Unknown, |(_, name)| Self::Foreign(name)),
        }
    }
}
