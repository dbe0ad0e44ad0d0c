//! The command line. Commands and flags are in users' scripts, so they never change.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueHint};
use clap_complete::Shell;
use unpan_media::Options;
use unpan_stretch::Change;

use crate::encoding::EncodingOptions;

/// Splits a stereo mix into Left, Center and Right.
#[derive(Parser)]
#[command(
    name = "unpan",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  unpan render song.mp3 -o karaoke.wav --preset karaoke
  unpan render ~/Music -o ~/Karaoke --preset karaoke --format mp3 --no-clip
  unpan render song.flac -o softer.flac --set center_gain=-6
  unpan split song.wav
  unpan analyze song.wav --plot field.png

Reads WAV, AIFF, CAF, FLAC, MP3, Ogg, Opus, M4A, MP4, MOV, Matroska and WebM, and the rest through ffmpeg.
Writes WAV, FLAC and MP3, and through ffmpeg gives a video its new sound."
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
  unpan split song.mp3 --two-stems
  unpan split song.mp3 --four-stems
  unpan split album -o stems --format flac
  unpan split early-stereo.flac --set mode=pan-mask --set mask_left=-30 --set mask_right=30")]
    Split(Split),

    /// Write what the plugin would put out
    #[command(after_help = "\
Examples:
  unpan render song.mp3 -o karaoke.wav --preset karaoke
  unpan render song.wav -o cd.wav --set center_gain=-6 --set band_low=120 --bits 16
  unpan render ~/Music -o ~/Karaoke --preset karaoke --format mp3 --skip-existing
  unpan render song.mp3 -o practice.mp3 --preset no-drums --transpose -2 --speed 80
  unpan render film.mkv -o clear.mkv --preset dialogue-boost
  unpan render music.wav --sidechain voice.wav -o ducked.wav --preset duck-center")]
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
    /// Audio or video files, folders of them, or - for standard input
    #[arg(required = true, value_name = "IN")]
    pub inputs: Vec<PathBuf>,
    /// The folder for the stems [default: beside each input]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: Option<PathBuf>,
    /// Write NAME.vocals.wav and NAME.instrumental.wav instead; sets target=voice unless told otherwise
    #[arg(long)]
    pub two_stems: bool,
    /// Write NAME.vocals.wav, NAME.drums.wav, NAME.bass.wav and NAME.other.wav instead; sets target=voice
    #[arg(long, conflicts_with = "two_stems")]
    pub four_stems: bool,
    #[command(flatten)]
    pub sound: SoundOptions,
    #[command(flatten)]
    pub files: FileOptions,
}

#[derive(clap::Args)]
pub struct Render {
    /// Audio or video files, folders of them, or - for standard input
    #[arg(required = true, value_name = "IN")]
    pub inputs: Vec<PathBuf>,
    /// A .wav, .flac or .mp3 file, a video (.mp4, .mov, .mkv, .webm), a folder, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    #[command(flatten)]
    pub sound: SoundOptions,
    #[command(flatten)]
    pub files: FileOptions,
}

#[derive(clap::Args)]
pub struct Analyze {
    /// An audio or video file, or - for standard input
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
    #[command(flatten)]
    pub reading: ReadOptions,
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
    /// Turn Center down by duck_depth while this file sounds
    #[arg(long, value_name = "FILE")]
    pub sidechain: Option<PathBuf>,
    /// Change the key by -12 to 12 semitones, at the same speed
    #[arg(long, value_name = "SEMITONES", default_value = "0", allow_hyphen_values = true, value_parser = semitones)]
    pub transpose: f32,
    /// Play slower or faster, 50 to 150 %, in the same key
    #[arg(long, value_name = "PERCENT", default_value = "100", value_parser = speed)]
    pub speed: f32,
    /// Tell a synced delay the song's tempo; unlike --speed, it leaves the song as it is [default: 120]
    #[arg(long, value_name = "BPM", value_parser = tempo)]
    pub tempo: Option<f32>,
    /// Let delay and reverb ring out past the input's end
    #[arg(long)]
    pub tail: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub struct FileOptions {
    #[command(flatten)]
    pub encoding: EncodingOptions,
    /// Turn an input's outputs down just enough that none clips, all its stems alike
    #[arg(long)]
    pub no_clip: bool,
    /// Give each video back as a video, with its new sound (needs ffmpeg)
    #[arg(long)]
    pub keep_video: bool,
    /// Leave the input's tags, lyrics and cover art behind
    #[arg(long)]
    pub no_tags: bool,
    /// Replace files that exist (but never an input)
    #[arg(short, long)]
    pub force: bool,
    /// Pass over inputs that were done before, to pick up an interrupted run
    #[arg(long, conflicts_with = "force")]
    pub skip_existing: bool,
    /// How many files to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub reading: ReadOptions,
}

#[derive(clap::Args)]
pub struct ReadOptions {
    /// Which audio track to read, counting from 1 [default: the one marked default]
    #[arg(long, value_name = "N", value_parser = track)]
    track: Option<usize>,
    /// Use what can be read of a truncated or damaged input, with a warning
    #[arg(long)]
    salvage: bool,
}

impl ReadOptions {
    pub fn for_input(&self) -> Options {
        Options { salvage: self.salvage, track: self.track }
    }
}

/// Gives its index.
fn track(text: &str) -> Result<usize, &'static str> {
    text.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).ok_or("audio tracks count from 1")
}

fn tempo(text: &str) -> Result<f32, &'static str> {
    number_in(text, 20.0..=999.0).ok_or("it takes 20 to 999 beats a minute")
}

fn semitones(text: &str) -> Result<f32, &'static str> {
    number_in(text, Change::SEMITONES).ok_or("it takes -12 to 12 semitones")
}

fn speed(text: &str) -> Result<f32, &'static str> {
    number_in(text.trim_end_matches('%'), Change::SPEED_PERCENT).ok_or("it takes 50 to 150 percent")
}

fn number_in(text: &str, range: RangeInclusive<f32>) -> Option<f32> {
    text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|number| range.contains(number))
}
