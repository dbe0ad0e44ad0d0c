//! Lyrics in the LRC format, with or without a time for each word, or as plain text.

use std::io::Read;
use std::path::Path;

use encoding_rs::Encoding;

const MAX_BYTES: u64 = 1 << 20;
/// Longer lines are cut. No window could show them large.
const MAX_LINE_CHARS: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub seconds: f64,
    /// Empty in a pause. Lines of the same time, such as a translation, are joined.
    pub text: String,
    /// When words start, after the line does, and at which byte of the text.
    words: Vec<(f64, usize)>,
}

impl Line {
    /// How many bytes of the text have been reached. Without times for words, that is all of them.
    pub fn sung(&self, seconds: f64) -> usize {
        let next = self.words.iter().find(|(delay, _)| self.seconds + delay > seconds);
        next.map_or(self.text.len(), |(_, byte)| self.text.floor_char_boundary(*byte))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Lyrics {
    Timed(Vec<Line>),
    Plain(String),
}

impl Lyrics {
    /// From NAME.lrc, or NAME.mp3.lrc, in any common encoding.
    pub fn beside(song: &Path) -> Option<Self> {
        let names =
            [song.with_extension("lrc"), song.with_extension("LRC"), song.with_added_extension("lrc")];
        let file = std::fs::File::open(names.iter().find(|name| name.is_file())?).ok()?;
        let mut bytes = Vec::new();
        file.take(MAX_BYTES).read_to_end(&mut bytes).ok()?;
        let encoding = Encoding::for_bom(&bytes).map(|found| found.0).unwrap_or_else(|| {
            let mut detector = chardetng::EncodingDetector::new();
            detector.feed(&bytes, true);
            detector.guess(None, true)
        });
        Self::parse(&encoding.decode(&bytes).0)
    }

    /// `None` if there are no words.
    pub fn parse(text: &str) -> Option<Self> {
        let (mut lines, mut plain, mut offset) = (Vec::new(), Vec::new(), 0.0);
        for row in text.trim_start_matches('\u{feff}').replace("\r\n", "\n").split(['\n', '\r']) {
            let (mut rest, mut times) = (row.trim(), Vec::new());
            while let Some((tag, after)) = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                match (time(tag), tag.split_once(':')) {
                    (Some(seconds), _) => times.push(seconds),
                    (_, Some((key, value))) if key.eq_ignore_ascii_case("offset") => {
                        offset = value.trim().parse::<i32>().map_or(0.0, |ms| f64::from(ms) / 1000.0);
                    }
                    // The title, the artist and the like.
                    (_, Some(_)) if times.is_empty() => {}
                    _ => break,
                }
                rest = after.trim_start();
            }
            match times.first() {
                Some(first) => {
                    let line = timed_line(*first, rest);
                    lines.extend(times.iter().map(|seconds| Line { seconds: *seconds, ..line.clone() }));
                }
                None => plain.push(rest.to_owned()),
            }
        }
        if lines.iter().all(|line| line.text.is_empty()) {
            let plain = plain.join("\n").trim().to_owned();
            return (!plain.is_empty()).then_some(Self::Plain(plain));
        }
        lines.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        lines.dedup_by(|later, earlier| {
            let joins = later.seconds == earlier.seconds;
            if joins && earlier.text.is_empty() {
                *earlier = later.clone();
            } else if joins && !later.text.is_empty() && earlier.text.len() < 4 * MAX_LINE_CHARS {
                earlier.text = format!("{}\n{}", earlier.text, later.text);
            }
            joins
        });
        // A positive offset makes the words come sooner.
        lines.iter_mut().for_each(|line| line.seconds -= offset);
        Some(Self::Timed(lines))
    }
}

/// The index of the line that is being sung, unless the first is still to come.
pub fn line_at(lines: &[Line], seconds: f64) -> Option<usize> {
    lines.partition_point(|line| line.seconds <= seconds).checked_sub(1)
}

fn timed_line(seconds: f64, mut rest: &str) -> Line {
    let (mut text, mut words) = (String::new(), Vec::new());
    for _ in 0..MAX_LINE_CHARS {
        // Some write a word's time as they write a line's.
        while let Some((tag, after)) =
            rest.strip_prefix(['<', '[']).and_then(|rest| rest.split_once(['>', ']']))
            && let Some(start) = time(tag)
        {
            words.push((start - seconds, text.len()));
            rest = if text.is_empty() || text.ends_with(' ') { after.trim_start() } else { after };
        }
        let mut characters = rest.chars();
        text.extend(characters.next());
        rest = characters.as_str();
    }
    Line { seconds, text: text.trim_end().to_owned(), words }
}

/// `mm:ss`, `mm:ss.xx`, `mm:ss:xx` or `h:mm:ss.xx`.
fn time(tag: &str) -> Option<f64> {
    let number = |text: &str| {
        let is_plain = text.len() < 12 && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        text.parse::<f64>().ok().filter(|_| is_plain)
    };
    match tag.trim().replace(',', ".").split(':').collect::<Vec<_>>()[..] {
        [minutes, seconds] => Some(60.0 * number(minutes)? + number(seconds)?),
        [hours, minutes, seconds] if seconds.contains('.') => {
            Some(3600.0 * number(hours)? + 60.0 * number(minutes)? + number(seconds)?)
        }
        [minutes, seconds, part] => Some(60.0 * number(minutes)? + number(&format!("{seconds}.{part}"))?),
        _ => None,
    }
}
