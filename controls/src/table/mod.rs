//! Every parameter. Ids, ranges, skews and the order of choices are stored in users' projects and
//! automation, so they never change.

mod builder;
mod ducking;
mod effects;
mod instruments;
mod monitoring;
mod separation;
mod voice;

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use crate::{Param, Range, Unit};
use builder::Builder;
pub use effects::effect_id;
pub use separation::mode_id;

const GAIN: Range = Range::new(-120.0, 24.0, 2, Unit::DecibelsFromSilence).skewed(3.0);
const PERCENT: Range = Range::new(0.0, 100.0, 1, Unit::Percent);
const POSITION: Range = Range::new(-100.0, 100.0, 1, Unit::Position);
const FREQUENCY: Range = Range::new(20.0, 20_000.0, 1, Unit::Hertz).skewed(0.25);

static PARAMS: LazyLock<Vec<Param>> = LazyLock::new(|| {
    let mut table = Builder::default();
    separation::add(&mut table);
    effects::add(&mut table);
    voice::add(&mut table);
    ducking::add(&mut table);
    monitoring::add(&mut table);
    effects::add_slopes(&mut table);
    separation::add_source_width(&mut table);
    ducking::add_sides(&mut table);
    instruments::add(&mut table);
    // New rows go here, in a new group: some hosts number the parameters group by group.
    table.finish()
});

static BY_ID: LazyLock<HashMap<&str, &Param>> =
    LazyLock::new(|| params().iter().map(|param| (param.id.as_str(), param)).collect());

/// All parameters. The first call builds the table, so it must not come from the audio thread.
pub fn params() -> &'static [Param] {
    &PARAMS
}

/// The parameter with this id, in any letter case, with `-` or `_` between its words.
pub fn find(id: &str) -> Result<&'static Param, UnknownId> {
    if let Some(param) = BY_ID.get(id) {
        return Ok(param);
    }
    let tidy = id.trim().to_lowercase().replace(['-', ' '], "_");
    BY_ID.get(tidy.as_str()).copied().ok_or_else(|| {
        let start: String = tidy.chars().take(64).collect();
        let nearest = params().iter().min_by_key(|param| strsim::osa_distance(&start, &param.id));
        UnknownId { id: id.to_owned(), nearest: nearest.map_or("", |param| &param.id) }
    })
}

fn id_of<T: PartialEq>(options: &[(&'static str, T)], value: T) -> &'static str {
    options.iter().find(|(_, option)| *option == value).map_or("", |(id, _)| id)
}

/// An id that no parameter has.
#[derive(Clone, Debug, PartialEq)]
pub struct UnknownId {
    pub id: String,
    pub nearest: &'static str,
}

impl fmt::Display for UnknownId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "there is no parameter {:?}; the nearest is {}", self.id, self.nearest)
    }
}

impl std::error::Error for UnknownId {}
