//! Lyrics with times, in the LRC format: [01:02.50] before a line, and <01:02.50> before a word.

/// The text with its times as they are at `speed`, which is 1 for no change. Any encoding that extends ASCII will do.
pub fn retimed(text: &[u8], speed: f32) -> Vec<u8> {
    let mut result = Vec::new();
    for piece in text.split_inclusive(|byte| b"[<".contains(byte)) {
        let end = piece.iter().position(|byte| b"]>".contains(byte)).filter(|_| !result.is_empty());
        match end
            .and_then(|end| Some((retimed_stamp(str::from_utf8(&piece[..end]).ok()?, speed.into())?, end)))
        {
            Some((stamp, end)) => result.extend([stamp.as_bytes(), &piece[end..]].concat()),
            None => result.extend(piece),
        }
    }
    result
}

/// The same for a file, which may be in UTF-16 too. That becomes UTF-8.
pub fn retimed_file(bytes: &[u8], speed: f32) -> Vec<u8> {
    let unit = match bytes {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return retimed(bytes, speed),
    };
    let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    retimed(String::from_utf16_lossy(&units).as_bytes(), speed)
}

pub fn stamp(ms: u64) -> String {
    format!("{:02}:{:02}.{:02}", ms / 60_000, ms / 1000 % 60, ms / 10 % 100)
}

fn retimed_stamp(text: &str, speed: f64) -> Option<String> {
    let (first, rest) = text.split_once(':')?;
    if first.eq_ignore_ascii_case("offset") {
        return Some(format!("{first}:{:+.0}", f64::from(rest.trim().parse::<i32>().ok()?) / speed));
    }
    // Some write a colon for the decimal point.
    let seconds =
        60.0 * f64::from(first.parse::<u32>().ok()?) + rest.replace(':', ".").parse::<f64>().ok()?;
    Some(stamp(((100.0 * seconds / speed).round() as u64).saturating_mul(10)))
}
