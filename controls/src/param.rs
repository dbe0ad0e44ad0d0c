//! One row of the parameter table.

use unpan_engine::Settings;

use crate::need::Need;

/// The version of preset files and saved states. It rises when a parameter comes whose default changes the
/// sound: see [`Param::default_in`].
pub const FORMAT: u32 = 2;

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Decibels,
    /// Decibels whose range's lower end stands for −∞.
    DecibelsFromSilence,
    Hertz,
    Milliseconds,
    Seconds,
    Percent,
    /// −100 is hard left, 100 hard right.
    Position,
    Ratio,
    None,
}

/// The values that a number can take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub min: f32,
    pub max: f32,
    /// A control's travel is `((value − min) / (max − min))^skew`.
    pub skew: f32,
    /// Values are rounded to this many places, so that a host's rounding error cannot move 0 dB.
    pub decimals: u8,
    pub unit: Unit,
}

impl Range {
    pub(crate) const fn new(min: f32, max: f32, decimals: u8, unit: Unit) -> Self {
        Self { min, max, skew: 1.0, decimals, unit }
    }

    pub(crate) const fn skewed(self, skew: f32) -> Self {
        Self { skew, ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(Range),
    /// 0 is off, 1 is on.
    Switch,
    /// The value is an index into these ids.
    Choice(Vec<&'static str>),
}

pub(crate) type Writer = Box<dyn Fn(&mut Settings, f32) + Send + Sync>;

/// A parameter. Its value is always a finite `f32`: see [`Kind`].
pub struct Param {
    /// Its place in [`crate::params`].
    pub index: usize,
    pub id: String,
    /// The id in words.
    pub name: String,
    /// Where hosts file it: one name, or two joined by `/`.
    pub group: String,
    /// One sentence for tooltips and the reference.
    pub help: &'static str,
    pub kind: Kind,
    pub default: f32,
    /// False for the controls that exist to set latency.
    pub automatable: bool,
    pub(crate) writer: Writer,
    pub(crate) needs: Vec<Need>,
    /// The format that it came with, and the value that keeps the sound of older ones.
    pub(crate) legacy: Option<(u32, f32)>,
}

impl Param {
    /// The lowest and the highest value.
    pub fn bounds(&self) -> (f32, f32) {
        let range = self.range();
        (range.min, range.max)
    }

    /// The nearest value that the parameter can take; the default for NaN.
    pub fn constrain(&self, value: f32) -> f32 {
        if value.is_nan() {
            return self.default;
        }
        let range = self.range();
        let steps = 10f64.powi(range.decimals.into());
        let rounded = (f64::from(value.clamp(range.min, range.max)) * steps).round() / steps;
        // Adding zero turns −0 into 0.
        rounded as f32 + 0.0
    }

    /// Where `value` lies on a control's travel, in 0…1.
    pub fn normalize(&self, value: f32) -> f32 {
        let Range { min, max, skew, .. } = self.range();
        ((self.constrain(value) - min) / (max - min)).powf(skew)
    }

    /// The value at `travel`, in 0…1.
    pub fn denormalize(&self, travel: f32) -> f32 {
        let Range { min, max, skew, .. } = self.range();
        self.constrain(min + (max - min) * travel.clamp(0.0, 1.0).powf(skew.recip()))
    }

    /// Writes `value` to this parameter's field. Safe on the audio thread.
    pub fn apply(&self, settings: &mut Settings, value: f32) {
        (self.writer)(settings, self.constrain(value));
    }

    /// Its value in a preset file or saved state of version `format` that leaves it out.
    pub fn default_in(&self, format: u32) -> f32 {
        self.legacy.filter(|(since, _)| format < *since).map_or(self.default, |(_, value)| value)
    }

    /// Whether moving it can be heard, given the other `settings`.
    pub fn acts(&self, settings: &Settings) -> bool {
        self.needs.iter().all(|need| need.is_met(settings))
    }

    /// Ends the sentence "it does nothing", unless it [acts](Self::acts).
    pub fn why_idle(&self, settings: &Settings) -> Option<String> {
        self.needs.iter().find(|need| !need.is_met(settings)).map(|need| need.explain(settings))
    }

    /// Adds to the needs of its section.
    pub(crate) fn needs(&mut self, needs: &[Need]) -> &mut Self {
        self.needs.extend(needs);
        self
    }

    fn range(&self) -> Range {
        match &self.kind {
            Kind::Number(range) => *range,
            Kind::Switch => Range::new(0.0, 1.0, 0, Unit::None),
            Kind::Choice(ids) => Range::new(0.0, (ids.len() - 1) as f32, 0, Unit::None),
        }
    }
}
