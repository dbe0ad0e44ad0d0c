//! Users' projects store ids, and their automation stores places on a control's travel. Presets store
//! only what differs from the defaults. So a line of the frozen list never changes or goes; a new
//! parameter adds one. Ardour stores a lane by its place among the automatable parameters, and JUCE's hosts
//! number parameters group by group. So the rows keep their order and groups too.

use unpan_controls::{Kind, Param, params};

const FROZEN: &str = include_str!("fixtures/parameters.txt");
/// A paragraph for each release, of lines that hold a group and its next ids. `!` marks what is not automatable.
const ORDER: &str = include_str!("fixtures/order.txt");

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

/// The groups and marked ids of each release.
fn releases() -> Vec<Vec<(&'static str, &'static str)>> {
    let lines: Vec<_> = ORDER.lines().collect();
    let rows = |line: &&'static str| {
        let (group, ids) = line.split_once(": ").unwrap();
        ids.split(' ').map(move |id| (group, id))
    };
    lines.split(|line| line.is_empty()).map(|release| release.iter().flat_map(rows).collect()).collect()
}

#[test]
fn every_row_keeps_its_place_its_group_and_whether_it_is_automatable() {
    let frozen = releases().concat();
    for (param, row) in params().iter().zip(&frozen) {
        let id = format!("{}{}", param.id, if param.automatable { "" } else { "!" });
        assert_eq!((param.group.as_str(), id.as_str()), *row, "row {}", param.index);
    }
    assert_eq!(params().len(), frozen.len(), "new rows go at the end of fixtures/order.txt");
}

#[test]
fn no_release_adds_to_an_earlier_ones_groups() {
    let (releases, outermost) = (releases(), |group: &'static str| group.split('/').next());
    assert!(releases.len() > 1);
    for (index, release) in releases.iter().enumerate() {
        let earlier: Vec<_> = releases[..index].iter().flatten().map(|(group, _)| outermost(group)).collect();
        for (group, id) in release {
            assert!(!earlier.contains(&outermost(group)), "{id} needs a new group, not {group}");
        }
    }
}
