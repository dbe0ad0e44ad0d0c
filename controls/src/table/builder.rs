//! Ties each row to its field of `Settings`, whose default is the row's default.

use unpan_engine::Settings;

use crate::need::Need;
use crate::param::Writer;
use crate::{Kind, Param, Range, Unit};

pub trait Field<T>: Fn(&mut Settings) -> &mut T + Send + Sync + 'static {}
impl<T, F: Fn(&mut Settings) -> &mut T + Send + Sync + 'static> Field<T> for F {}

#[derive(Default)]
pub struct Builder {
    params: Vec<Param>,
    group: String,
    id_prefix: String,
    needs: Vec<Need>,
}

impl Builder {
    /// The rows that follow are filed under `group`, and their ids start with `id_prefix`.
    pub fn section(&mut self, group: &str, id_prefix: &str) -> &mut Self {
        self.group = group.to_owned();
        self.id_prefix = id_prefix.to_owned();
        self.needing(&[])
    }

    /// The rest of the section's rows are heard only while `needs` are met.
    pub fn needing(&mut self, needs: &[Need]) -> &mut Self {
        self.needs = needs.to_vec();
        self
    }

    pub fn number(
        &mut self,
        id: &str,
        range: Range,
        help: &'static str,
        field: impl Field<f32>,
    ) -> &mut Param {
        let default = field(&mut Settings::default()).max(range.min);
        let writer = move |settings: &mut Settings, value: f32| {
            let silent = range.unit == Unit::DecibelsFromSilence && value <= range.min;
            *field(settings) = if silent { f32::NEG_INFINITY } else { value };
        };
        self.push(id, Kind::Number(range), default, help, Box::new(writer))
    }

    pub fn switch(&mut self, id: &str, help: &'static str, field: impl Field<bool>) -> &mut Param {
        let default = f32::from(*field(&mut Settings::default()));
        let writer = move |settings: &mut Settings, value: f32| *field(settings) = value > 0.5;
        self.push(id, Kind::Switch, default, help, Box::new(writer))
    }

    pub fn choice<T: Copy + PartialEq + Send + Sync>(
        &mut self,
        id: &str,
        options: &'static [(&'static str, T)],
        help: &'static str,
        field: impl Field<T>,
    ) -> &mut Param {
        let initial = *field(&mut Settings::default());
        let default =
            options.iter().position(|(_, option)| *option == initial).expect("the default is an option");
        let writer = move |settings: &mut Settings, value: f32| *field(settings) = options[value as usize].1;
        let ids = options.iter().map(|(id, _)| *id).collect();
        self.push(id, Kind::Choice(ids), default as f32, help, Box::new(writer))
    }

    pub fn finish(self) -> Vec<Param> {
        self.params
    }

    fn push(&mut self, id: &str, kind: Kind, default: f32, help: &'static str, writer: Writer) -> &mut Param {
        let id = format!("{}{id}", self.id_prefix);
        let (index, name, group) = (self.params.len(), in_words(&id), self.group.clone());
        let (automatable, needs, legacy) = (true, self.needs.clone(), None);
        self.params.push(Param {
            index,
            id,
            name,
            group,
            help,
            kind,
            default,
            automatable,
            writer,
            needs,
            legacy,
        });
        &mut self.params[index]
    }
}

/// `center_gain` becomes "Center Gain".
fn in_words(id: &str) -> String {
    let word = |word: &str| {
        if matches!(word.trim_end_matches(char::is_numeric), "fft" | "io" | "fx" | "eq" | "fir") {
            word.to_uppercase()
        } else {
            word[..1].to_uppercase() + &word[1..]
        }
    };
    id.split('_').map(word).collect::<Vec<_>>().join(" ")
}
