//! The measurements, and the settings that follow from them.

use unpan_analysis::{Analyzer, Lag, Source};
use unpan_cli::stereo::{Obstacle, VOICE_ADVICE};
use unpan_controls::find;

/// Smaller corrections would not change the separation.
const MIN_BALANCE_DB: f32 = 0.5;
pub const MIN_ALIGN_MS: f32 = 0.005;

pub struct Findings {
    pub sources: Vec<Source>,
    pub correlation: Option<f32>,
    pub imbalance_db: Option<f32>,
    pub lag: Option<Lag>,
    obstacle: Option<Obstacle>,
}

impl Findings {
    pub fn new(analyzer: &Analyzer, obstacle: Option<Obstacle>) -> Self {
        Self {
            sources: analyzer.histogram().sources(),
            correlation: analyzer.correlation(),
            imbalance_db: analyzer.imbalance_db(),
            lag: analyzer.lag(),
            obstacle,
        }
    }

    /// What to do where position cannot help.
    pub fn advice(&self) -> Option<String> {
        let is_in_the_middle = |source: &Source| (source.mask_left..=source.mask_right).contains(&0.0);
        match self.obstacle {
            Some(obstacle) => Some(obstacle.to_string()),
            None if self.sources.iter().any(is_in_the_middle) => None,
            None => Some(format!("no source stands out in the middle; {VOICE_ADVICE}")),
        }
    }

    /// The strongest source, if no other is nearer the middle: most likely the one that was mixed there.
    pub fn main_source(&self) -> Option<&Source> {
        let strongest = self.sources.iter().max_by(|a, b| a.share.total_cmp(&b.share))?;
        self.sources.iter().all(|other| other.position.abs() >= strongest.position.abs()).then_some(strongest)
    }

    /// The settings that bring the main source to the middle and the channels into step.
    pub fn correction(&self) -> Vec<String> {
        // A source at position p has R/L = (100 + p) / (100 − p); both controls act on the right channel.
        let balance_db = self
            .main_source()
            .map(|source| 20.0 * ((100.0 - source.position) / (100.0 + source.position)).log10());
        let balance =
            balance_db.filter(|db| db.abs() >= MIN_BALANCE_DB).and_then(|db| setting("balance", db));
        balance.into_iter().chain(self.align()).collect()
    }

    /// The settings that leave only `source`: in Center for `split`, and alone for `render`.
    pub fn isolation(&self, source: &Source) -> Vec<String> {
        let window = [setting("mask_left", source.mask_left), setting("mask_right", source.mask_right)];
        // The default mode takes channels that are out of step for no source at all.
        window.into_iter().flatten().chain(self.align()).chain(["center_solo=on".to_owned()]).collect()
    }

    fn align(&self) -> Option<String> {
        self.lag
            .filter(|lag| lag.right_ms.abs() >= MIN_ALIGN_MS)
            .and_then(|lag| setting("align", -lag.right_ms))
    }
}

/// `id=value`, if the parameter reaches that far.
fn setting(id: &str, value: f32) -> Option<String> {
    let param = find(id).expect("the ids in this file exist");
    let (min, max) = param.bounds();
    (min..=max).contains(&value).then(|| format!("{id}={}", param.constrain(value)))
}
