//! The command line. Commands and flags are in users' scripts, so they never change.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueHint};
use clap_complete::Shell;

use crate::output::{Bits, Container};

/// Splits a stereo mix into Left, Center and Right.
#[derive(Parser)]
#[command(
    name = "unpan",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  unpan render song.mp3 -o karaoke.wav --preset karaoke
  unpan render song.flac -o softer.flac --set center_gain=-6
  unpan split song.wav
  unpan analyze song.wav --plot field.png

Reads WAV, AIFF, FLAC, MP3, Ogg Vorbis and M4A. Writes WAV and FLAC."
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write each input's stems: NAME.left.wav, NAME.center.wav and NAME.right.wav
    #[command(after_help = "\
Examples:
  unpan split song.wav
  unpan split album -o stems --format flac
  unpan split early-stereo.flac --set mode=pan-mask --set mask_left=-30 --set mask_right=30")]
    Split(Split),

    /// Write what the plugin would put out
    #[command(after_help = "\
Examples:
  unpan render song.mp3 -o karaoke.wav --preset karaoke
  unpan render song.wav -o cd.wav --set center_gain=-6 --set band_low=120 --bits 16
  ffmpeg -i film.mkv -ac 2 -f wav - | unpan render - -o clear.flac --preset dialogue-boost")]
    Render(Render),

    /// Show where the sources sit, and the settings that isolate each
    #[command(after_help = "\
Examples:
  unpan analyze song.wav
  unpan analyze song.wav --plot field.png
  unpan analyze song.wav --json | jq '.sources[].position'")]
    Analyze(Analyze),

    /// List the parameters that --set takes
    #[command(after_help = "\
Examples:
  unpan params
  unpan params mask
  unpan params reverb")]
    Params(Params),

    /// List the presets, or print one as a file to edit
    #[command(after_help = "\
Examples:
  unpan presets
  unpan presets karaoke > mine.toml")]
    Presets(Presets),

    /// Print a shell's completion script
    #[command(after_help = "\
Examples:
  unpan completions bash > ~/.local/share/bash-completion/completions/unpan
  unpan completions fish > ~/.config/fish/completions/unpan.fish")]
    Completions { shell: Shell },
}

#[derive(clap::Args)]
pub struct Split {
    /// Audio files, folders of them, or - for standard input
    #[arg(required = true, value_name = "IN")]
    pub inputs: Vec<PathBuf>,
    /// The folder for the stems [default: beside each input]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: Option<PathBuf>,
    /// How many files to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub sound: SoundOptions,
    #[command(flatten)]
    pub files: FileOptions,
}

#[derive(clap::Args)]
pub struct Render {
    /// An audio file, or - for standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// A .wav or .flac file, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    #[command(flatten)]
    pub sound: SoundOptions,
    #[command(flatten)]
    pub files: FileOptions,
}

#[derive(clap::Args)]
pub struct Analyze {
    /// An audio file, or - for standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Draw the sound over pan position and frequency, as a PNG file
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// Print JSON, for scripts
    #[arg(long)]
    pub json: bool,
    /// Replace the plot if it exists
    #[arg(short, long)]
    pub force: bool,
    /// Use a truncated or damaged input up to the fault, with a warning
    #[arg(long)]
    pub salvage: bool,
}

#[derive(clap::Args)]
pub struct Params {
    /// List only the ids that contain this
    pub word: Option<String>,
    /// Print the reference page of the manual
    #[arg(long, conflicts_with = "word")]
    pub markdown: bool,
}

#[derive(clap::Args)]
pub struct Presets {
    /// The preset to print
    #[arg(value_name = "NAME|FILE")]
    pub preset: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Sound")]
pub struct SoundOptions {
    /// Start from a preset (see `unpan presets`) or a preset file
    #[arg(short, long, value_name = "NAME|FILE")]
    pub preset: Option<PathBuf>,
    /// Set a parameter (see `unpan params`); wins over --preset
    #[arg(short, long, value_name = "ID=VALUE")]
    pub set: Vec<String>,
    /// The tempo that a synced delay follows
    #[arg(long, value_name = "BPM", default_value = "120", value_parser = tempo)]
    pub tempo: f32,
    /// Let delay and reverb ring out past the input's end
    #[arg(long)]
    pub tail: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub struct FileOptions {
    /// The type of file to write [default: by the output's extension, or else wav]
    #[arg(long, ignore_case = true)]
    pub format: Option<Container>,
    /// Integer samples of this size, or 32-bit float [default: float for WAV, 24 for FLAC]
    #[arg(short, long, ignore_case = true)]
    pub bits: Option<Bits>,
    /// Round to 16 or 24 bits without dither
    #[arg(long)]
    pub no_dither: bool,
    /// Replace files that exist (but never an input)
    #[arg(short, long)]
    pub force: bool,
    /// Use a truncated or damaged input up to the fault, with a warning
    #[arg(long)]
    pub salvage: bool,
}

fn tempo(text: &str) -> Result<f32, &'static str> {
    let tempo = text.trim().replace(',', ".").parse().ok();
    tempo.filter(|tempo| (20.0..=999.0).contains(tempo)).ok_or("it takes 20 to 999 beats a minute")
}
