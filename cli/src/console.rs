//! Everything that the command says: errors, warnings, notes, listings and progress.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::sync::LazyLock;

use anyhow::{Context, Result};
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use unpan_cli::Watcher;
use unpan_media::{Input, Level, Notice};

/// Draws on standard error, and only when that is a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Escapes what could break a line, drive the terminal or reorder the text around it.
pub fn printable(text: impl Display) -> String {
    let mut line = String::new();
    for c in text.to_string().chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            line.extend(c.escape_default());
        } else {
            line.push(c);
        }
    }
    line
}

pub fn error(error: &anyhow::Error) {
    // A reader that has had enough, like `head`, is no news to the user.
    if error.downcast_ref::<io::Error>().is_none_or(|error| error.kind() != ErrorKind::BrokenPipe) {
        say(format_args!("error: {error:#}"));
    }
}

pub fn warn(subject: impl Display, message: impl Display) {
    say(format_args!("warning: {subject}: {message}"));
}

/// For what needs no action.
pub fn note(subject: impl Display, message: impl Display) {
    say(format_args!("note: {subject}: {message}"));
}

pub fn say(message: impl Display) {
    let line = printable(message) + "\n";
    // With standard error gone there is nowhere left to report to.
    let _ = BARS.suspend(|| io::stderr().write_all(line.as_bytes()));
}

/// Writes to standard output. Its reader may leave early.
pub fn print(text: impl AsRef<[u8]>) -> Result<ExitCode> {
    let mut stdout = io::stdout();
    match BARS.suspend(|| stdout.write_all(text.as_ref()).and_then(|()| stdout.flush())) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error).context("standard output"),
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// A bar for one file, or a spinner if its length is unknown.
pub struct FileProgress(ProgressBar);

impl FileProgress {
    const STEPS: f32 = 10_000.0;

    pub fn new(input: &Input) -> Self {
        let bar = match input.expected_frames() {
            Some(_) => {
                progress("{bar:30.cyan/blue} {percent:>3} % {eta:>4}  {wide_msg}", Some(Self::STEPS as u64))
            }
            None => progress("{spinner:.cyan} {elapsed:>4}  {wide_msg}", None),
        };
        Self(bar.with_message(printable(input.name())))
    }
}

impl Watcher for FileProgress {
    fn notice(&mut self, Notice { level, subject, text }: Notice) {
        match level {
            Level::Warning => warn(subject, text),
            Level::Note => note(subject, text),
        }
    }

    fn progress(&mut self, fraction: Option<f32>) -> ControlFlow<()> {
        self.0
            .set_position(fraction.map_or(self.0.position() + 1, |fraction| (fraction * Self::STEPS) as u64));
        ControlFlow::Continue(())
    }
}

pub fn batch_progress(files: usize) -> ProgressBar {
    progress("{bar:30.green/blue} {pos} of {len} files", Some(files as u64))
}

/// It clears itself when dropped.
fn progress(template: &str, steps: Option<u64>) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    let bar = BARS.add(steps.map_or_else(ProgressBar::no_length, ProgressBar::new));
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
