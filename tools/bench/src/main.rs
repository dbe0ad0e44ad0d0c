//! `cargo xtask bench`: prints Markdown tables of speed and of separation quality.

mod quality;
mod speed;
mod table;

use std::path::Path;

use anyhow::{Context, Result, bail};
use unpan_controls::{Values, factory_preset};
use unpan_engine::Settings;

const USAGE: &str = "usage: cargo xtask bench [command] [sizes] [inputs] [extras] [callbacks] [plugin] [networks]
       cargo xtask bench quality [DIR] [TABLE...] [id=value...]

Each word picks a table of speed; `engine` stands for sizes, inputs and extras. `networks` is a short run of the
networks' rows of command and callbacks. With no word, it prints all but that.

Quality prints each TABLE that is named, or else all that DIR has the recordings for, in any audio format:

  TABLE              reads
  scenes, alignment  scenes/KIND-N/{center,rest}, or KIND-N in DIR itself; with no DIR, synthetic scenes
  voice              songs/NAME/{vocals,accompaniment}
  instruments        stems/NAME/{vocals,drums,bass,other}
  solos              the same, and leads/NAME
  position           the same, and either clips/NAME or ready-made positions/KIND-N/{left,center,right}";

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = args.iter().map(String::as_str).collect();
    match words[..] {
        ["--help" | "-h"] => println!("{USAGE}"),
        ["quality", ref rest @ ..] => {
            let is_setting = |word: &&str| word.contains('=') && !Path::new(word).is_dir();
            let (changes, rest): (Vec<&str>, Vec<&str>) = rest.iter().copied().partition(is_setting);
            let (tables, folders): (Vec<&str>, Vec<&str>) =
                rest.into_iter().partition(|word| quality::is_table(word));
            match folders[..] {
                [] | [_] => quality::report(folders.first().map(Path::new), &tables, &changes.join(" "))?,
                _ => bail!("give one folder, not {}\n\n{USAGE}", folders.join(" and ")),
            }
        }
        [] => speed::USUAL.iter().try_for_each(|(_, report)| report())?,
        _ => {
            let find = |word: &&str| {
                speed::find(word).with_context(|| format!("there is no benchmark {word:?}\n\n{USAGE}"))
            };
            words.iter().map(find).collect::<Result<Vec<_>>>()?.iter().try_for_each(|report| report())?;
        }
    }
    Ok(())
}

/// The settings that `id=value` words describe. A word without `=` is a factory preset to start from.
fn settings(words: &str) -> Result<Settings> {
    let (changes, presets): (Vec<&str>, Vec<&str>) =
        words.split_whitespace().partition(|it| it.contains('='));
    let mut values = match presets.last() {
        Some(name) => {
            factory_preset(name).with_context(|| format!("there is no preset {name}"))?.values.clone()
        }
        None => Values::default(),
    };
    for (id, value) in changes.iter().filter_map(|word| word.split_once('=')) {
        values.set_text(id, value)?;
    }
    Ok(values.settings())
}
