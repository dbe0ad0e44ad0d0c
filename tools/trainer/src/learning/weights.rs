//! Weight files, and growing a trained network into a larger one.

use std::f32::consts::TAU;
use std::path::Path;

use unpan_learned::config::Config;
use unpan_learned::grid::bands;
use unpan_learned::model::Model;
use unpan_learned::network::{KERNEL, Parameter};

use crate::random::Random;

pub fn read(path: &Path) -> Result<Model, String> {
    let model = std::fs::read(path).map_err(|error| error.to_string()).and_then(|bytes| Model::read(&bytes));
    model.map_err(|error| format!("{}: {error}", path.display()))
}

/// A run that is stopped meanwhile leaves the old file whole.
pub fn write(path: &Path, model: &Model) -> Result<(), String> {
    let draft = path.with_extension("part");
    let written = std::fs::write(&draft, model.to_bytes()?).and_then(|()| std::fs::rename(&draft, path));
    written.map_err(|error| format!("{}: {error}", path.display()))
}

/// `old` with its configuration changed. Each of its matrices keeps its corner of the new one, and what is
/// new feeds little or nothing into what was there.
pub fn grown(old: &Model, changes: &[(String, String)], random: &mut Random) -> Result<Model, String> {
    let mut entries = old.config.entries();
    for (key, value) in changes {
        let entry = entries.iter_mut().find(|entry| entry.0 == key);
        entry.ok_or_else(|| format!("the configuration has no `{key}`"))?.1.clone_from(value);
    }
    let mut model = Model::blank(Config::parse(|key| Some(&entries.iter().find(|entry| entry.0 == key)?.1))?);
    for parameter in &model.network.parameters {
        let earlier = old.network.parameters.iter().find(|earlier| earlier.name == parameter.name);
        let [rows, columns] = earlier.map_or([0, 0], |earlier| earlier.shape);
        for (index, weight) in model.weights[parameter.range()].iter_mut().enumerate() {
            let (row, column) = (index / parameter.shape[1], index % parameter.shape[1]);
            *weight = match earlier {
                Some(earlier) if row < rows && column < columns => {
                    old.weights[earlier.start + row * columns + column]
                }
                _ => first_weight(parameter, row, column, column < columns, random),
            };
        }
    }
    Ok(model)
}

/// Moves `model` by a `share` of the way to an `earlier` stage of it. Each stage has its own chance mistakes, and
/// their mean has fewer.
pub fn blend(model: &mut Model, earlier: &Model, share: f32, random: &mut Random) -> Result<(), String> {
    let changes: Vec<_> =
        model.config.entries().into_iter().map(|(key, value)| (key.into(), value)).collect();
    let earlier = grown(earlier, &changes, random)?;
    model
        .weights
        .iter_mut()
        .zip(earlier.weights)
        .for_each(|(weight, other)| *weight += share * (other - *weight));
    Ok(())
}

/// `is_heard` if its column was there before.
fn first_weight(
    parameter: &Parameter,
    row: usize,
    column: usize,
    is_heard: bool,
    random: &mut Random,
) -> f32 {
    let is = |ending: &str| parameter.name.ends_with(ending);
    if is("sieve.weight") {
        comb(row, column)
    } else if is("spread.weight") {
        0.3 * comb(column, row)
    } else if is("depthwise.weight") {
        0.3 * random.normal() + if column == KERNEL / 2 { 0.6 } else { 0.0 }
    } else if is("across.weight") {
        0.5 / (1.0 + row.abs_diff(column).pow(2) as f32) + 0.08 * random.normal()
    } else if is("gru.input.bias") && column.is_multiple_of(2) {
        // A spread of memories, from one frame to some hundred.
        random.between(-5.0, 0.5)
    } else if is("input.bias") {
        // Its rectifiers start mostly open.
        0.2
    } else if is("bias") || is("place.weight") || is_heard {
        0.0
    } else {
        let gain = if is("input.weight") || is("verdict.weight") { 0.5 } else { 0.03 };
        gain * random.normal() / (parameter.shape[0] as f32).sqrt()
    }
}

/// How well a band fits the harmonics of a pitch: a comb that fades upwards.
fn comb(band: usize, pitch: usize) -> f32 {
    let slot = bands().nth(band).map_or(0.0, |slots| (slots.start + slots.end - 1) as f32 / 2.0);
    // In slots: from 900 Hz down.
    let fundamental = 82.2 * (-3.5 * pitch as f32 / 128.0).exp2();
    let harmonic = slot / fundamental;
    let tooth = (TAU * harmonic).cos() + 0.4 * (2.0 * TAU * harmonic).cos();
    if harmonic < 0.6 { 0.0 } else { 0.25 * tooth / (fundamental / 8.0).sqrt() / (1.0 + harmonic / 8.0) }
}
