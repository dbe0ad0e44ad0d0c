//! Takes the inputs from a folder, and says why it leaves the rest.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::anyhow;
use unpan_cli::Product;
use unpan_media::search::{self, Finding};
use unpan_media::{Container, Video};

use super::tally::{Outcome, Tally};
use crate::console;

pub fn inputs_in(folder: &Path, output: Option<&Path>, tally: &Tally) -> Vec<PathBuf> {
    let found = search::survey(folder, output);
    let is_idle = |finding: &Finding| {
        matches!(
            finding,
            Finding::NotMedia | Finding::Special | Finding::LinkToFolder | Finding::OutputFolder
        )
    };
    let is_barren = found.iter().all(|(_, finding)| is_idle(finding));
    let sources: HashSet<_> = found
        .iter()
        .filter(|(path, _)| search::is_named_like_media(path))
        .map(|(path, _)| path.with_extension(""))
        .collect();
    let mut inputs = Vec::new();
    for (path, finding) in found {
        match finding {
            Finding::Media if is_earlier_stem(&path, &sources) => {
                tally.pass_over(&path, Outcome::EarlierOutput, "it is a stem from an earlier run")
            }
            Finding::Media => inputs.push(path),
            Finding::Special => {
                tally.pass_over(&path, Outcome::NotAudio, "it is a pipe or a device; name it to have it read")
            }
            Finding::NotMedia => tally.count(Outcome::NotAudio),
            Finding::Hidden => {
                tally.pass_over(&path, Outcome::Hidden, "it is hidden; name it to have it done")
            }
            Finding::UnfinishedDownload => {
                tally.pass_over(&path, Outcome::Unfinished, "it is an unfinished download")
            }
            Finding::LinkToFolder => console::note(
                path.display(),
                "passed over: it is a link to a folder; name it to have it searched",
            ),
            Finding::OutputFolder => console::note(path.display(), "passed over: it is the output folder"),
            Finding::InOutputFolder => tally.count(Outcome::EarlierOutput),
            Finding::UnreadableFolder(error) => tally.fail(&anyhow!("{}: {error}", path.display())),
        }
    }
    if is_barren {
        tally.fail(&anyhow!("{}: there are no audio files in this folder", folder.display()));
    }
    inputs
}

/// Whether it is named like a stem, and lies beside its source or the rest of its set.
fn is_earlier_stem(path: &Path, sources: &HashSet<PathBuf>) -> bool {
    let (name, extension) = (path.with_extension(""), path.extension().unwrap_or_default());
    let is_among = |product: &Product| {
        let mut stems = product.endings().iter().map(|ending| &ending[1..]);
        stems.clone().any(|stem| name.extension() == Some(stem.as_ref()))
            && (sources.contains(&name.with_extension(""))
                || stems.all(|stem| name.with_extension(stem).with_added_extension(extension).exists()))
    };
    (Container::of(path).is_some() || Video::of(path).is_some())
        && [Product::ThreeStems, Product::TwoStems, Product::FourStems].iter().any(is_among)
}
