//! Text to a preset. Whatever is not understood is refused, with its line.

use std::collections::HashSet;
use std::fmt::Display;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Preset, PresetError};
use crate::{FORMAT, Values, find};

type Node<'a> = Spanned<DeValue<'a>>;

/// A fault at a byte offset of the text.
struct Fault(usize, String);

fn fault<T>(node: &Spanned<T>, cause: impl Display) -> Fault {
    Fault(node.span().start, cause.to_string())
}

pub fn parse(text: &str) -> Result<Preset, PresetError> {
    if text.trim().is_empty() {
        return Err(PresetError("the file is empty".to_owned()));
    }
    let located = |Fault(offset, cause)| {
        let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        PresetError(format!("line {line}: {cause}"))
    };
    let file = DeTable::parse(text).map_err(|error| located(syntax_fault(text, &error)))?;
    let preset = read(file.get_ref()).map_err(located)?;
    if !file.get_ref().contains_key("settings") {
        return Err(PresetError("not a preset: it has no [settings] table".to_owned()));
    }
    Ok(preset)
}

fn syntax_fault(text: &str, error: &toml::de::Error) -> Fault {
    let offset = error.span().map_or(0, |span| span.start);
    let line_start = text.get(..offset).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    let hint = if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "; the line has a no-break or other unusual space, so retype it"
    } else if line.starts_with("```") {
        "; remove the lines of backticks that came with the copied text"
    } else if line.split_once('=').is_some_and(|(_, value)| DeValue::parse(value.trim()).is_err()) {
        "; write the value in straight quotes, like \"-6 dB\""
    } else {
        ""
    };
    Fault(offset, format!("{}{hint}", error.message().replace(char::is_control, " ")))
}

fn read(file: &DeTable) -> Result<Preset, Fault> {
    // First, because a newer format explains any other fault.
    let format = file.get("format").map_or(Ok(1), format)?;
    let mut preset = Preset::default();
    for (key, value) in file {
        match &**key.get_ref() {
            "format" => {}
            "name" => preset.name = string("name", value)?,
            "description" => preset.description = string("description", value)?,
            "settings" => preset.values = settings(value, format)?,
            id if find(id).is_ok() => return Err(fault(key, format!("{id:?} belongs under [settings]"))),
            other => {
                let known = "a preset has format, name, description and [settings]";
                return Err(fault(key, format!("unknown key {other:?}; {known}")));
            }
        }
    }
    Ok(preset)
}

fn format(node: &Node) -> Result<u32, Fault> {
    match integer(node.get_ref()) {
        Some(known @ 1..) if known <= FORMAT.into() => Ok(known as u32),
        Some(newer @ 1..) => Err(fault(
            node,
            format!(
                "format {newer} comes from a newer Unpan, and this one reads format {FORMAT}; update Unpan"
            ),
        )),
        _ => Err(fault(node, format!("format must be a version number: format = {FORMAT}"))),
    }
}

fn integer(value: &DeValue) -> Option<i64> {
    value.as_integer().and_then(|number| i64::from_str_radix(number.as_str(), number.radix()).ok())
}

fn string(key: &str, node: &Node) -> Result<String, Fault> {
    let text = node.get_ref().as_str().ok_or_else(|| fault(node, format!("{key} must be text in quotes")))?;
    Ok(text.to_owned())
}

fn settings(node: &Node, format: u32) -> Result<Values, Fault> {
    let table =
        node.get_ref().as_table().ok_or_else(|| fault(node, "settings must be a table: [settings]"))?;
    let mut values = Values::from_fn(|param| param.default_in(format));
    let mut seen = HashSet::new();
    for (key, value) in table {
        let param = find(key.get_ref()).map_err(|error| fault(key, error))?;
        // TOML catches a repeat only when it is spelled the same.
        if !seen.insert(param.index) {
            return Err(fault(key, format!("{} is set twice", param.id)));
        }
        let text = as_typed(value.get_ref()).ok_or_else(|| {
            let found = value.get_ref().type_str();
            fault(key, format!("{} takes {}, not this {found}", param.id, param.expected()))
        })?;
        values.set(param, param.parse(&text).map_err(|error| fault(value, error))?);
    }
    Ok(values)
}

/// A plain TOML value as a person would type it.
fn as_typed(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Float(number) => Some(number.as_str().to_owned()),
        DeValue::Boolean(on) => Some(on.to_string()),
        _ => integer(value).map(|number| number.to_string()),
    }
}
