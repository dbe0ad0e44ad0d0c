//! `unpan analyze`

mod canvas;
mod findings;
mod plot;
mod report;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use unpan_analysis::Analyzer;
use unpan_cli::Watcher;
use unpan_cli::stereo::StereoCheck;
use unpan_media::files::{self, FileId};
use unpan_media::{BLOCK_FRAMES, Destination, Input, Sink};

use crate::args::Analyze;
use crate::console::{self, FileProgress};
use findings::Findings;

pub fn run(args: &Analyze) -> Result<ExitCode> {
    let plot_file = args.plot.as_deref().map(|path| plot_destination(path, args)).transpose()?;
    let mut input = Input::open(&args.input, args.reading.for_input())?;
    let mut progress = FileProgress::new(&input);
    let mut analyzer = Analyzer::new(input.rate() as f32);
    let mut stereo = StereoCheck::default();
    let (mut left, mut right) = (vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]);
    while let frames @ 1.. = progress.read(&mut input, &mut left, &mut right)? {
        analyzer.push(&left[..frames], &right[..frames]);
        stereo.push(&left[..frames], &right[..frames]);
    }
    drop(progress);

    let findings = Findings::new(&analyzer, stereo.obstacle(input.channels(), input.rate()));
    if let Some(destination) = plot_file {
        let mut sink = destination.open()?;
        sink.write(&plot::draw(&analyzer, &findings.sources).to_png()?).context(sink.name().to_owned())?;
        Sink::commit_all(vec![sink])?;
    }
    console::print(if args.json { report::json(&input, &findings) } else { report::text(&input, &findings) })
}

fn plot_destination(path: &Path, args: &Analyze) -> Result<Destination> {
    ensure!(!files::is_dash(path), "the report goes to standard output, so --plot needs a file");
    let destination =
        Destination::check(path, args.force, &FileId::of_input(&args.input).into_iter().collect())?;
    let is_png = path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("png"));
    ensure!(is_png, "{}: the plot is a PNG file, so name it .png", path.display());
    Ok(destination)
}
