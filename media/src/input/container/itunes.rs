//! The tag in which iTunes records an encoder's delay and padding.

pub const NAME: &[u8] = b"iTunSMPB";

/// All in frames.
#[derive(Clone, Copy)]
pub struct Gapless {
    pub delay: u64,
    pub padding: u64,
    /// 0 if it is not stated.
    pub length: u64,
}

impl Gapless {
    /// The text is hexadecimal words: 0, the delay, the padding, the length.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(text);
        let word = |index| {
            u64::from_str_radix(text.split_whitespace().nth(index)?, 16).ok().filter(|&word| word < 1 << 48)
        };
        Some(Self { delay: word(1)?, padding: word(2).unwrap_or(0), length: word(3).unwrap_or(0) })
    }

    /// From the bytes of an ID3 tag. With all but ASCII left out, its text encodings are alike.
    pub fn in_id3(tag: &[u8]) -> Option<Self> {
        let ascii: Vec<_> = tag.iter().copied().filter(|byte| (1..0x80).contains(byte)).collect();
        let start = ascii.windows(NAME.len()).position(|name| name == NAME)? + NAME.len();
        // Three words of eight digits and one of sixteen, and a space between each two.
        Self::parse(ascii[start..].trim_ascii_start().get(..43)?)
    }
}
