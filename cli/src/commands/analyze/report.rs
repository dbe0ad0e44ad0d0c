//! The findings as text for people and as JSON for scripts.

use serde_json::json;
use unpan_media::Input;
use unpan_media::clock::duration;

use super::findings::{Findings, MIN_ALIGN_MS};
use crate::console::printable;

pub fn text(input: &Input, findings: &Findings) -> String {
    let layout = match input.channels() {
        1 => "mono".to_owned(),
        2 => "stereo".to_owned(),
        count => format!("{count} channels folded down to stereo"),
    };
    let length = duration(input.position(), input.rate());
    let mut text = format!("{}: {length}, {} Hz, {layout}\n\n", printable(input.name()), input.rate());
    text += &sources(findings);
    text += &format!("\nCorrelation  {}\n", correlation(findings));
    text += &format!("Imbalance    {}\n", imbalance(findings));
    text += &format!("Delay        {}\n", delay(findings));
    let correction = findings.correction();
    if !correction.is_empty() {
        text +=
            &format!("\nIf the main source belongs in the middle: {}\n", arguments(&correction).join(" "));
    }
    if let Some(advice) = findings.advice() {
        text += &format!("\nNote: {advice}\n");
    }
    text
}

fn sources(findings: &Findings) -> String {
    if findings.sources.is_empty() {
        return "No source stands out at any one position.\n".to_owned();
    }
    let mut table = "Position  Share  To isolate it\n".to_owned();
    for source in &findings.sources {
        let (position, percent) = (rounded(source.position, 0), rounded(100.0 * source.share, 0));
        table +=
            &format!("{position:>8}  {percent:>3} %  {}\n", arguments(&findings.isolation(source)).join(" "));
    }
    table
}

const SILENT: &str = "not measured: a channel is silent";

fn correlation(findings: &Findings) -> String {
    let inverted = findings.lag.is_some_and(|lag| lag.inverted);
    let remark = if inverted { " (one channel's polarity is inverted)" } else { "" };
    findings.correlation.map_or(SILENT.to_owned(), |value| format!("{:+.2}{remark}", rounded(value, 2)))
}

fn imbalance(findings: &Findings) -> String {
    match findings.imbalance_db.map(|db| rounded(db, 1)) {
        None => SILENT.to_owned(),
        Some(0.0) => "none".to_owned(),
        Some(db) => format!("the {} channel is {:.1} dB louder", side(db), db.abs()),
    }
}

fn delay(findings: &Findings) -> String {
    match findings.lag.map(|lag| rounded(lag.right_ms, 3)) {
        None => "not measured: the channels have too little in common".to_owned(),
        Some(ms) if ms.abs() < MIN_ALIGN_MS.into() => "none".to_owned(),
        Some(ms) => format!("the {} channel is {:.3} ms late", side(ms), ms.abs()),
    }
}

fn side(sign: f64) -> &'static str {
    if sign > 0.0 { "right" } else { "left" }
}

pub fn json(input: &Input, findings: &Findings) -> String {
    let sources = findings.sources.iter().map(|source| {
        json!({
            "position": rounded(source.position, 1),
            "share": rounded(source.share, 3),
            "mask_left": source.mask_left,
            "mask_right": source.mask_right,
            "args": arguments(&findings.isolation(source)),
        })
    });
    let report = json!({
        "file": input.name(),
        "sample_rate": input.rate(),
        "channels": input.channels(),
        "frames": input.position(),
        "sources": sources.collect::<Vec<_>>(),
        "correlation": findings.correlation.map(|value| rounded(value, 3)),
        "imbalance_db": findings.imbalance_db.map(|db| rounded(db, 2)),
        "delay_ms": findings.lag.map(|lag| rounded(lag.right_ms, 3)),
        "inverted": findings.lag.is_some_and(|lag| lag.inverted),
        "correction_args": arguments(&findings.correction()),
        "advice": findings.advice(),
    });
    format!("{report:#}\n")
}

fn arguments(settings: &[String]) -> Vec<&str> {
    settings.iter().flat_map(|setting| ["--set", setting]).collect()
}

fn rounded(value: f32, decimals: i32) -> f64 {
    let steps = 10f64.powi(decimals);
    // Adding zero turns −0 into 0.
    (f64::from(value) * steps).round() / steps + 0.0
}
