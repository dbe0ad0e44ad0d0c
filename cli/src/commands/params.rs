//! `unpan params`, and the manual's reference page.

use std::process::ExitCode;

use anyhow::{Result, ensure};
use unpan_controls::{Param, find, params};
use unpan_engine::{EQ_BANDS, SLOTS};

use crate::args::Params;
use crate::console;

/// A parameter, standing also for its twins in the other slots and EQ bands.
struct Row {
    id: String,
    group: String,
    values: String,
    default: String,
    help: String,
    /// The ids that it stands for.
    ids: Vec<&'static str>,
}

pub fn run(args: &Params) -> Result<ExitCode> {
    let mut rows = rows();
    if let Some(word) = &args.word {
        let part = word.to_lowercase().replace('-', "_");
        rows.retain(|row| {
            row.id.to_lowercase().contains(&part) || row.ids.iter().any(|id| id.contains(&part))
        });
        let nearest = find(word).map_or_else(|unknown| unknown.nearest, |param| &param.id);
        ensure!(!rows.is_empty(), "no parameter's id contains {word:?}; the nearest is {nearest}");
    }
    console::print(if args.markdown { markdown(&rows) } else { plain(&rows) })
}

/// In the table's order, with each group in one piece.
fn rows() -> Vec<Row> {
    let mut twins: Vec<(String, Vec<&Param>)> = Vec::new();
    for param in params() {
        let id = generic_id(&param.id);
        match twins.iter_mut().find(|(other, _)| *other == id) {
            Some((_, members)) => members.push(param),
            None => twins.push((id, vec![param])),
        }
    }
    let mut rows: Vec<_> = twins.into_iter().map(|(id, members)| row(id, &members)).collect();
    let groups: Vec<_> = rows.iter().map(|row| row.group.clone()).collect();
    rows.sort_by_key(|row| groups.iter().position(|group| *group == row.group));
    rows
}

/// `fx3_eq_band2_gain` becomes `fxN_eq_bandB_gain`.
fn generic_id(id: &str) -> String {
    let generic = |word| match str::trim_end_matches(word, char::is_numeric) {
        "fx" => "fxN",
        "band" if word != "band" => "bandB",
        _ => word,
    };
    id.split('_').map(generic).collect::<Vec<_>>().join("_")
}

fn row(id: String, members: &[&'static Param]) -> Row {
    let first = members[0];
    let defaults: Vec<_> = members.iter().map(|param| param.format(param.default)).collect();
    // Where twins differ, by band or by slot, one round of their defaults is listed.
    let repeats_after = |count: &usize| defaults.iter().zip(&defaults[*count..]).all(|(a, b)| a == b);
    let round = (1..defaults.len()).find(repeats_after).unwrap_or(defaults.len());
    let group = match first.group.strip_prefix("FX1") {
        Some("") => "Effect slots".to_owned(),
        Some(effect) => format!("Effect: {}", effect.trim_start_matches('/')),
        None => first.group.clone(),
    };
    Row {
        id,
        group,
        values: first.expected(),
        default: defaults[..round].join(", "),
        help: format!("{}{}", first.help, if first.automatable { "" } else { " Not automatable." }),
        ids: members.iter().map(|param| param.id.as_str()).collect(),
    }
}

fn legend() -> String {
    format!(
        "In an id, N is a slot from 1 to {SLOTS} and B an EQ band from 1 to {EQ_BANDS}, as in `fx1_eq_band2_gain`."
    )
}

fn plain(rows: &[Row]) -> String {
    let mut sections = Vec::new();
    for group in rows.chunk_by(|a, b| a.group == b.group) {
        let mut section = format!("{}\n", group[0].group);
        for Row { id, values, default, help, .. } in group {
            section += &format!("  {id:<26} {values} (default {default})\n  {:<26} {help}\n", "");
        }
        sections.push(section);
    }
    if rows.iter().any(|row| row.ids.len() > 1) {
        sections.push(legend() + "\n");
    }
    sections.join("\n")
}

fn markdown(rows: &[Row]) -> String {
    let mut page = format!(
        "# Parameters\n\n\
         <!-- Made by `unpan params --markdown > docs/parameters.md`. Edit controls/src/table/ instead. -->\n\n\
         `--set` and [preset files](presets.md) take these ids. Hosts show them in words: `center_gain` is \
         \"Center Gain\".\n[Typing values](command.md#typing-values) lists the spellings that a value can have.\n\n\
         {}\nSeveral defaults are those of each band or slot in turn.\n",
        legend()
    );
    for group in rows.chunk_by(|a, b| a.group == b.group) {
        page += &format!(
            "\n## {}\n\n| id | values | default | what it does |\n|---|---|---|---|\n",
            group[0].group
        );
        for Row { id, values, default, help, .. } in group {
            page += &format!("| `{id}` | {values} | {default} | {help} |\n");
        }
    }
    page
}
