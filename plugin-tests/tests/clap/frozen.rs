//! Users' projects and scripts know a parameter by its id or by its place. So a line of a frozen list never changes
//! or moves, and a new parameter adds one at the end. `vst3/test_pedalboard.py` holds the order that JUCE makes of it.

use std::fs;
use std::path::Path;

use crate::{load, start_vst3};

#[test]
fn every_parameter_keeps_its_place_id_name_and_group_in_both_formats() {
    for (name, table) in [("Unpan", "unpan"), ("Unpan Stems", "unpan"), ("Unpan Remix", "remix")] {
        let (clap, vst3) = (load(name, ""), start_vst3(name, "").params());
        assert!(clap.params().iter().map(|param| param.clap_id.get()).eq(vst3.iter().map(|param| param.id)));
        let lines = vst3.iter().zip(clap.params()).map(|(vst3, clap)| {
            let fixed = if clap.automatable { "" } else { ", fixed" };
            format!("{} {}: {}{fixed}", vst3.id, clap.group, vst3.name)
        });
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("fixtures/{table}-order.txt"));
        let (frozen, lines) = (fs::read_to_string(&file).unwrap(), lines.collect::<Vec<_>>());
        for (place, frozen) in frozen.lines().enumerate() {
            assert_eq!(lines.get(place).map(String::as_str), Some(frozen), "{name}, parameter {place}");
        }
        let new = &lines[frozen.lines().count()..];
        assert!(new.is_empty(), "add to {}:\n{}", file.display(), new.join("\n"));
    }
}
