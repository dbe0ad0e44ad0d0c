//! Bytes to text, as editors on any system save it.

use super::PresetError;

/// Takes UTF-8 and UTF-16, with or without a byte-order mark. Every line of the result ends in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, PresetError> {
    // With no mark, UTF-16 shows in the zero half of the first character, which TOML keeps to ASCII.
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => utf8(bytes)?.to_owned(),
    };
    if text.contains('\0') {
        return Err(not_text());
    }
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf8(bytes: &[u8]) -> Result<&str, PresetError> {
    std::str::from_utf8(bytes).map_err(|error| {
        if bytes.contains(&0) {
            return not_text();
        }
        let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        PresetError(format!("line {line}: the text is not UTF-8 or UTF-16; save the file as UTF-8"))
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, PresetError> {
    let (pairs, []) = bytes.as_chunks() else { return Err(not_text()) };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| not_text())
}

fn not_text() -> PresetError {
    PresetError("not a preset: it is not UTF-8 or UTF-16 text".to_owned())
}
