//! Values as the window shows them: shorter and better set than in a preset file.

use unpan_controls::{Kind, Param, Unit};

pub fn value(param: &Param, value: f32) -> String {
    let exact = param.format(value);
    if param.id.ends_with("_slope") {
        return format!("{exact} dB/oct");
    }
    let Kind::Number(range) = &param.kind else { return choice(&exact) };
    let sign = if value > 0.0 && range.min < 0.0 { "+" } else { "" };
    let text = match range.unit {
        _ if exact.starts_with("-inf") => exact.replace("inf", "∞"),
        Unit::Position => position(value),
        Unit::Hertz => hertz(value),
        Unit::Decibels | Unit::DecibelsFromSilence if value > -99.95 => format!("{sign}{value:.1} dB"),
        Unit::Percent => format!("{value:.0} %"),
        Unit::Ratio => format!("{value:.1}:1"),
        unit => format!("{sign}{}{}", three_figures(value), unit.suffix()),
    };
    with_minus(&text)
}

/// A gain with its sign.
pub fn decibels(db: f32) -> String {
    if db.abs() < 0.05 { "0.0 dB".to_owned() } else { with_minus(&format!("{db:+.1} dB")) }
}

/// With a true minus sign in place of the hyphen.
pub fn with_minus(number: &str) -> String {
    number.replace('-', "−")
}

pub fn position(position: f32) -> String {
    match position.round() {
        0.0 => "C".to_owned(),
        whole => format!("{} {}", whole.abs(), if whole < 0.0 { 'L' } else { 'R' }),
    }
}

pub fn hertz(hz: f32) -> String {
    if hz < 999.5 { format!("{hz:.0} Hz") } else { format!("{} kHz", three_figures(hz / 1000.0)) }
}

/// The mark on a frequency axis.
pub fn axis_hertz(hz: f32) -> String {
    if hz < 1000.0 { hz.to_string() } else { format!("{}k", hz / 1000.0) }
}

/// The id of a choice in words.
pub fn choice(id: &str) -> String {
    match id {
        "eq" => "EQ".to_owned(),
        "fir" => "FIR filter".to_owned(),
        "mid-side" => "Mid / Side".to_owned(),
        _ => id[..1].to_uppercase() + &id[1..].replace('-', " "),
    }
}

fn three_figures(value: f32) -> String {
    let decimals = [9.995, 99.95].iter().filter(|limit| value.abs() < **limit).count();
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use unpan_controls::params;

    use super::*;

    #[test]
    fn what_is_shown_can_be_typed_back() {
        for param in params().iter().filter(|param| matches!(param.kind, Kind::Number(_))) {
            for travel in [0.0, 0.2, 0.5, 0.77, 1.0] {
                let shown = value(param, param.denormalize(travel));
                let typed = super::super::typing::parse(param, &shown).expect(&shown);
                assert!((param.normalize(typed) - travel).abs() < 0.01, "{shown} for {}", param.id);
            }
        }
    }
}
