//! The four stems, and the lead instruments that are taken for a voice.

use std::path::Path;

use anyhow::Result;
use unpan_engine::Stem;
use unpan_testkit::{dual_mono, mixed, scaled};

use super::folders::{Set, read_clips, read_songs};
use super::measures::{Judge, column_means, difference, looped, mean, rms};
use crate::settings;
use crate::table::Table;

const NAMES: [&str; 4] = ["vocals", "drums", "bass", "other"];
const LATENCIES: [&str; 2] = ["latency=full", "latency=low"];
/// A lead's amplitude against its band's: 3 dB under it.
const LEAD_LEVEL: f32 = 0.7;
/// Each lead plays over the band of one song in this many.
const SONGS_FOR_A_BAND: usize = 3;

pub fn read(folder: &Path) -> Result<Vec<Set<4>>> {
    read_songs(&folder.join("stems"), NAMES)
}

pub fn report(folder: &Path, changes: &str) -> Result<()> {
    let songs = read(folder)?;
    for latency in LATENCIES {
        let settings = settings(&format!("target=voice {changes} {latency}"))?;
        let title = format!("SDR of each stem that is within 15 dB of its mix, in dB, at {latency}");
        let table = Table::new(&title, &NAMES);
        let score = |song: &Set<4>| {
            let (judge, mix) = (Judge { rate: song.rate }, song.mix());
            let found = judge.split(&settings, Stem::BY_INSTRUMENT, &mix);
            let figures: [f64; 4] = std::array::from_fn(|index| {
                let truth = &song.parts[index];
                if judge.is_heard(truth, &mix) { judge.sdr(truth, &found[index]) } else { f64::NAN }
            });
            table.figures(&song.name, &figures);
            figures
        };
        table.figures("mean", &column_means(&songs.iter().map(score).collect::<Vec<_>>()));
    }
    Ok(())
}

pub fn report_solos(folder: &Path, changes: &str) -> Result<()> {
    let songs = read(folder)?;
    let judge = Judge { rate: songs[0].rate };
    let leads = read_clips(&folder.join("leads"), judge.rate)?;
    let band_of = |song: &Set<4>| Ok(mixed(&song.at_rate(judge.rate)?.parts.each_ref()[1..]));
    let bands = songs.iter().step_by(SONGS_FOR_A_BAND).map(band_of).collect::<Result<Vec<_>>>()?;

    let columns: Vec<&str> = leads.iter().map(|(name, _)| name.as_str()).chain(["mean"]).collect();
    let table = Table::new("How much of a lead instrument karaoke takes out, in percent", &columns);
    for latency in LATENCIES {
        let karaoke = settings(&format!("karaoke {changes} {latency}"))?;
        let taken = |(_, lead): &(String, Vec<f32>)| {
            mean(bands.iter().map(|band| {
                let lead = [looped(lead, band[0].len())];
                let lead = dual_mono(&scaled(&lead[0], LEAD_LEVEL * rms(band) / rms(&lead)));
                let mix = mixed(&[&lead, band]);
                judge.share(&lead, &difference(&mix, &judge.render(&karaoke, &mix)))
            }))
        };
        let mut figures: Vec<f64> = leads.iter().map(taken).collect();
        figures.push(mean(figures.clone()));
        table.figures(latency, &figures);
    }
    Ok(())
}
