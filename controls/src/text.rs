//! Values as people read and type them.

use std::fmt;

use crate::{Kind, Param, Range, Unit};

/// Text that is no value of its parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct BadValue {
    pub id: String,
    pub text: String,
    /// What the parameter takes, in words.
    pub expected: String,
    /// The closest end of the range, when the text is a number beyond it.
    pub nearest: Option<f32>,
}

impl fmt::Display for BadValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let fault = if self.nearest.is_some() { "out of range" } else { "not a value" };
        write!(f, "{:?} is {fault} for {}, which takes {}", self.text, self.id, self.expected)?;
        let digits = self.text.trim_matches(|c: char| !c.is_ascii_digit());
        if self.nearest.is_none() && without_thousands_comma(digits).is_some() {
            f.write_str("; this comma could mark thousands or decimals, so leave it out or write a point")?;
        }
        Ok(())
    }
}

impl std::error::Error for BadValue {}

impl Unit {
    /// What follows a number, with its space.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Decibels | Self::DecibelsFromSilence => " dB",
            Self::Hertz => " Hz",
            Self::Milliseconds => " ms",
            Self::Seconds => " s",
            Self::Percent => " %",
            Self::Ratio => ":1",
            Self::Position | Self::None => "",
        }
    }

    /// The endings that may be typed, and what each multiplies by. An ending comes before any that it ends in.
    fn endings(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::Decibels | Self::DecibelsFromSilence => &[("dbfs", 1.0), ("db", 1.0)],
            Self::Hertz => &[("khz", 1e3), ("hz", 1.0), ("k", 1e3)],
            Self::Milliseconds => &[("ms", 1.0), ("us", 1e-3), ("µs", 1e-3), ("s", 1e3)],
            Self::Seconds => &[("ms", 1e-3), ("s", 1.0)],
            Self::Percent => &[("%", 1.0)],
            Self::Position => &[("l", -1.0), ("r", 1.0), ("%", 1.0)],
            Self::Ratio => &[(":1", 1.0)],
            Self::None => &[],
        }
    }
}

impl Param {
    /// `value` with its unit. [`Param::parse`] reads it back exactly.
    pub fn format(&self, value: f32) -> String {
        let value = self.constrain(value);
        match &self.kind {
            Kind::Switch => if value > 0.5 { "on" } else { "off" }.to_owned(),
            Kind::Choice(ids) => ids[value as usize].to_owned(),
            Kind::Number(range) if range.unit == Unit::DecibelsFromSilence && value <= range.min => {
                "-inf dB".to_owned()
            }
            Kind::Number(range) => format!("{value}{}", range.unit.suffix()),
        }
    }

    /// Reads a value in any letter case, with or without its unit, with a decimal point or comma.
    pub fn parse(&self, text: &str) -> Result<f32, BadValue> {
        let bad = |nearest| BadValue {
            id: self.id.clone(),
            text: text.to_owned(),
            expected: self.expected(),
            nearest,
        };
        match &self.kind {
            Kind::Switch => parse_switch(text).map(f32::from).ok_or_else(|| bad(None)),
            Kind::Choice(ids) => parse_choice(text, ids).map(|index| index as f32).ok_or_else(|| bad(None)),
            Kind::Number(range) => {
                let value = parse_number(text, range).ok_or_else(|| bad(None))?;
                let open_below = range.unit == Unit::DecibelsFromSilence;
                if value > range.max || (value < range.min && !open_below) {
                    return Err(bad(Some(self.constrain(value))));
                }
                Ok(self.constrain(value))
            }
        }
    }

    /// What the parameter takes, in words.
    pub fn expected(&self) -> String {
        match &self.kind {
            Kind::Switch => "on or off".to_owned(),
            Kind::Choice(ids) => ids.join(", "),
            Kind::Number(range) => format!("{} to {}", self.format(range.min), self.format(range.max)),
        }
    }
}

fn parse_switch(text: &str) -> Option<bool> {
    match text.trim().to_lowercase().as_str() {
        "on" | "true" | "yes" | "1" => Some(true),
        "off" | "false" | "no" | "0" => Some(false),
        _ => None,
    }
}

fn parse_choice(text: &str, ids: &[&str]) -> Option<usize> {
    let letters = |text: &str| text.trim().to_lowercase().replace(['-', '_', ' '], "");
    // A leading dash is a minus sign, not a joint between words.
    let typed = Some(letters(text)).filter(|_| !text.trim().starts_with('-'))?;
    ids.iter().position(|id| letters(id) == typed)
}

fn parse_number(text: &str, range: &Range) -> Option<f32> {
    let text: String = text.split_whitespace().collect();
    let text = text.to_lowercase().replace(['−', '–'], "-").replace('∞', "inf").replace('μ', "µ");
    let text = if range.unit == Unit::Position { side_last(&text) } else { text };
    let endings = range.unit.endings().iter();
    let (digits, factor) = endings
        .filter_map(|(ending, factor)| Some((text.strip_suffix(ending)?, *factor)))
        .next()
        .unwrap_or((&text, 1.0));
    let read = |digits: &str| {
        digits.parse::<f64>().ok().map(|number| (number * factor) as f32).filter(|value| !value.is_nan())
    };
    let in_range = |value: &f32| (range.min..=range.max).contains(value);

    // "1,250" is a thousand and more to some, and one and a quarter to others. The range may settle it.
    let decimal = read(&digits.replace(',', "."));
    let thousands = without_thousands_comma(digits).and_then(|digits| read(&digits));
    match (decimal, thousands) {
        (Some(decimal), Some(thousands)) if in_range(&thousands) => {
            (!in_range(&decimal)).then_some(thousands)
        }
        _ => decimal.or(thousands),
    }
}

/// `digits` with no comma, if it has one that could mark thousands.
fn without_thousands_comma(digits: &str) -> Option<String> {
    let (high, low) = digits.split_once(',')?;
    let leading = high.trim_start_matches(['-', '+']);
    let is_group = low.split('.').next().is_some_and(|group| group.len() == 3);
    (is_group && (1..=3).contains(&leading.len()) && !leading.starts_with('0'))
        .then(|| format!("{high}{low}"))
}

/// Positions as mixers show them: "L30" becomes "30l", and "C" becomes "0".
fn side_last(text: &str) -> String {
    match text.split_at_checked(1) {
        _ if matches!(text, "c" | "center" | "centre") => "0".to_owned(),
        Some((side @ ("l" | "r"), amount)) => format!("{amount}{side}"),
        _ => text.to_owned(),
    }
}
