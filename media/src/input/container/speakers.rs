//! Where the channels of surround sound belong, and how they fold down to stereo.

use std::f32::consts::FRAC_1_SQRT_2;

use super::number;

/// A letter for each channel: `L`, `R` and `C` in front, `l`, `r` and `c` anywhere else, `E` for the low
/// frequency effects.
#[derive(Clone, PartialEq)]
pub struct Speakers(Vec<u8>);

/// The bits of a WAV file's channel mask, from the lowest. Core Audio numbers its labels alike, from 1.
const MASK_ORDER: &[u8] = b"LRCElrLRclrclcrlcr";

impl Speakers {
    /// The tag with which FLAC and Matroska state a mask.
    pub const FIELD: &str = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

    /// The order of WAV and FLAC.
    pub fn usual(channels: usize) -> Option<Self> {
        Self::nth(&["C", "LR", "LRC", "LRlr", "LRClr", "LRCElr", "LRCEclr", "LRCElrlr"], channels)
            .or_else(|| MASK_ORDER.get(..channels).map(|letters| Self(letters.into())))
    }

    /// The order of Vorbis and Opus.
    pub fn of_xiph(channels: usize) -> Option<Self> {
        Self::nth(&["C", "LR", "LCR", "LRlr", "LCRlr", "LCRlrE", "LCRlrcE", "LCRlrlrE"], channels)
    }

    fn nth(layouts: &[&str], channels: usize) -> Option<Self> {
        layouts.get(channels.checked_sub(1)?).map(|&letters| Self(letters.into()))
    }

    pub fn of_mask(mask: u64) -> Option<Self> {
        let letters = MASK_ORDER.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
        (mask != 0).then(|| Self(letters.map(|(_, &letter)| letter).collect()))
    }

    /// From a mask like 0x3F.
    pub fn of_field(text: &str) -> Option<Self> {
        Self::of_mask(u64::from_str_radix(text.to_ascii_lowercase().strip_prefix("0x")?, 16).ok()?)
    }

    /// From bytes that hold Vorbis comments.
    pub fn of_comments(bytes: &[u8]) -> Option<Self> {
        let name = Self::FIELD.as_bytes();
        let start = bytes.windows(name.len()).position(|text| text.eq_ignore_ascii_case(name))?;
        // A field follows its length.
        let length = usize::from(bytes[start.checked_sub(4)?]);
        Self::of_field(str::from_utf8(bytes.get(start + name.len() + 1..start + length)?).ok()?)
    }

    /// From the positions of ISO 23091-3, which an MP4 file may list.
    pub fn of_iso_positions(positions: &[u8]) -> Option<Self> {
        positions
            .iter()
            .map(|&position| b"LRCElrLRlrclrlrLR".get(usize::from(position)).copied())
            .collect::<Option<_>>()
            .map(Self)
    }

    /// Reads the `AudioChannelLayout` of CAF, QuickTime and AIFF: a tag, a mask, and a list of labels.
    pub fn of_core_audio(layout: &[u8]) -> Option<Self> {
        let letter = |description: &[u8]| match number(description, 0, 4) as usize {
            label @ 1..=18 => MASK_ORDER[label - 1],
            33 => b'l',
            34 => b'r',
            35 | 38 => b'L',
            36 | 39 => b'R',
            37 => b'E',
            _ => b'C',
        };
        let letters = match number(layout, 0, 2) {
            0 => return Some(Self(layout.get(12..)?.chunks_exact(20).map(letter).collect())),
            1 => return Self::of_mask(number(layout, 4, 4)),
            108 | 132 => "LRlr",
            109 => "LRlrC",
            110 | 139 => "LRlrCc",
            113 => "LRC",
            114 => "CLR",
            115 => "LRCc",
            116 => "CLRc",
            117 => "LRClr",
            118 => "LRlrC",
            119 => "LCRlr",
            120 => "CLRlr",
            121 => "LRCElr",
            122 => "LRlrCE",
            123 => "LCRlrE",
            124 => "CLRlrE",
            125 => "LRCElrc",
            126 | 130 => "LRCElrLR",
            127 => "CLRLRlrE",
            128 => "LRCElrlr",
            129 => "LRlrCELR",
            131 => "LRc",
            133 => "LRE",
            134 => "LREc",
            135 => "LRElr",
            136 => "LRCE",
            137 => "LRCEc",
            138 => "LRlrE",
            140 => "LRlrClr",
            141 => "CLRlrc",
            142 => "CLRlrcE",
            143 => "CLRlrlr",
            144 => "CLRlrlrc",
            148 => "LRlrCLR",
            150 => "LCR",
            151 => "LCRc",
            152 => "LCRE",
            153 => "LRcE",
            154 => "LCRcE",
            _ => return None,
        };
        Some(Self(letters.into()))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Each channel's gain into left and right, after ITU-R BS.775.
    pub fn stereo_gains(&self) -> impl Iterator<Item = [f32; 2]> {
        self.0.iter().map(|letter| match letter {
            b'L' => [1.0, 0.0],
            b'R' => [0.0, 1.0],
            b'C' => [FRAC_1_SQRT_2; 2],
            b'l' => [FRAC_1_SQRT_2, 0.0],
            b'r' => [0.0, FRAC_1_SQRT_2],
            b'c' => [0.5; 2],
            _ => [0.0; 2],
        })
    }
}
