//! Users' projects store ids, and their automation stores places on a control's travel. Presets store
//! only what differs from the defaults. So a line of the frozen list never changes or goes; a new
//! parameter adds one.

use unpan_controls::{Kind, Param, params};

const FROZEN: &str = include_str!("fixtures/parameters.txt");

fn line(param: &Param) -> String {
    let values = match &param.kind {
        Kind::Number(range) => {
            format!(
                "{}..{} {:?} skew={} decimals={}",
                range.min, range.max, range.unit, range.skew, range.decimals
            )
        }
        Kind::Switch => "switch".to_owned(),
        Kind::Choice(ids) => ids.join("|"),
    };
    format!("{} {values} default={}", param.id, param.default)
}

/// The list holds slot 1, which stands for the others except where their defaults differ.
fn current_lines() -> Vec<String> {
    let all: Vec<_> = params().iter().map(line).collect();
    let repeats_slot_1 = |line: &&String| {
        line.starts_with("fx") && !line.starts_with("fx1_") && all.contains(&format!("fx1{}", &line[3..]))
    };
    all.iter().filter(|line| !repeats_slot_1(line)).cloned().collect()
}

#[test]
fn no_released_parameter_has_changed() {
    let current = current_lines();
    let broken: Vec<_> = FROZEN.lines().filter(|line| !current.iter().any(|now| now == line)).collect();
    assert!(broken.is_empty(), "these have changed or gone:\n{}", broken.join("\n"));
}

#[test]
fn every_parameter_is_on_the_list() {
    let mut new = current_lines();
    new.retain(|line| !FROZEN.lines().any(|frozen| frozen == line));
    assert!(new.is_empty(), "add to fixtures/parameters.txt:\n{}", new.join("\n"));
}

#[test]
fn all_eight_slots_have_the_same_parameters() {
    let ids = |slot: u8| -> Vec<_> {
        params().iter().filter_map(|param| param.id.strip_prefix(&format!("fx{slot}_"))).collect()
    };
    assert!((2..=8).all(|slot| ids(slot) == ids(1)));
}
