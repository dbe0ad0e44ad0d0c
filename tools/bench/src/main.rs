//! `cargo xtask bench`: prints Markdown tables of speed and of separation quality.

mod quality;
mod speed;
mod table;

use std::path::Path;

use anyhow::{Context, Result, bail};
use unpan_controls::Values;
use unpan_engine::Settings;

const USAGE: &str = "usage: cargo xtask bench [command] [engine] [callbacks] [plugin]
       cargo xtask bench quality [DIR] [id=value...]

With no word, it runs the four speed benchmarks. DIR holds folders named KIND-N, each with center.wav and
rest.wav; without it, the scenes are synthesised.";

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = args.iter().map(String::as_str).collect();
    match words[..] {
        ["--help" | "-h"] => println!("{USAGE}"),
        ["quality", ref rest @ ..] => {
            let is_setting = |word: &&str| word.contains('=') && !Path::new(word).is_dir();
            let (changes, folders): (Vec<&str>, Vec<&str>) = rest.iter().copied().partition(is_setting);
            match folders[..] {
                [] | [_] => quality::report(folders.first().map(Path::new), &changes.join(" "))?,
                _ => bail!("give one folder\n\n{USAGE}"),
            }
        }
        [] => speed::BENCHMARKS.iter().try_for_each(|(_, report)| report())?,
        _ => {
            for word in words {
                let found = speed::BENCHMARKS.iter().find(|(name, _)| *name == word);
                found.with_context(|| format!("there is no benchmark {word:?}\n\n{USAGE}"))?.1()?;
            }
        }
    }
    Ok(())
}

/// The settings that `id=value` words describe.
fn settings(words: &str) -> Result<Settings> {
    let mut values = Values::default();
    for word in words.split_whitespace() {
        let (id, value) = word.split_once('=').with_context(|| format!("{word:?} is not id=value"))?;
        values.set_text(id, value)?;
    }
    Ok(values.settings())
}
