//! Gives a video its new sound. ffmpeg codes that, and copies the picture, the subtitles and the chapters.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, Stdio};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::{Clipping, Contents, Sink};
use crate::ffmpeg::{self, Overview, Running, StreamKind};
use crate::{Fingerprint, Input, search};

const TEXT_SUBTITLES: [&str; 7] = ["subrip", "ass", "ssa", "webvtt", "mov_text", "text", "srt"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Video {
    Mp4,
    Mov,
    Mkv,
    WebM,
}

const EXTENSIONS: [(&str, Video); 5] = [
    ("mp4", Video::Mp4),
    ("m4v", Video::Mp4),
    ("mov", Video::Mov),
    ("mkv", Video::Mkv),
    ("webm", Video::WebM),
];

fn listed(path: &Path) -> Option<(&'static str, Video)> {
    let extension = path.extension()?;
    EXTENSIONS.into_iter().find(|(listed, _)| extension.eq_ignore_ascii_case(listed))
}

impl Video {
    /// The one that a file's name stands for.
    pub fn of(path: &Path) -> Option<Self> {
        listed(path).map(|(_, video)| video)
    }

    /// The extension that a video comes back with: its own, or else that of Matroska, which holds nearly any
    /// picture. `None` for sound alone. With no ffmpeg to look, its name decides.
    pub fn extension_for(input: &Path) -> Option<&'static str> {
        let is_video = input.is_file()
            && !search::is_named_like_audio(input)
            && ffmpeg::overview(input)
                .map_or(search::is_named_like_media(input), |found| found.has(StreamKind::Picture));
        is_video.then(|| listed(input).map_or("mkv", |(extension, _)| extension))
    }

    /// What ffmpeg calls it, and its codecs for sound and for subtitles. Matroska's sound is lossless, because
    /// many players would play AAC's delay there.
    fn names(self) -> [&'static str; 3] {
        match self {
            Self::Mp4 => ["mp4", "aac", "mov_text"],
            Self::Mov => ["mov", "aac", "mov_text"],
            Self::Mkv => ["matroska", "flac", "srt"],
            Self::WebM => ["webm", "libopus", "webvtt"],
        }
    }
}

/// An input whose picture its outputs get.
pub struct Film {
    path: PathBuf,
    overview: Overview,
    track: usize,
    keep_tags: bool,
}

impl Film {
    pub fn of(input: &Input, keep_tags: bool) -> Result<Self> {
        let name = input.name();
        let path = input
            .path()
            .with_context(|| format!("{name}: a video comes back only from a file, not from a pipe"))?;
        let overview = ffmpeg::overview(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => {
                anyhow!("{name}: giving a video back takes ffmpeg; install it, or write WAV, FLAC or MP3")
            }
            _ => anyhow!("{name}: ffmpeg cannot look at its picture: {error}"),
        })?;
        ensure!(
            overview.has(StreamKind::Picture),
            "{name}: it has no picture, so name the output .wav, .flac or .mp3"
        );
        Ok(Self { path: path.to_owned(), overview, track: input.track(), keep_tags })
    }

    /// ffmpeg's options for all that comes from the film.
    fn options(&self, video: Video, sink: &mut Sink) -> Vec<String> {
        let streams =
            |kind: StreamKind| self.overview.streams.iter().filter(move |stream| stream.kind == kind);
        let mut options = vec!["-map 0:V -map 1:a -map_chapters 0 -c copy".to_owned()];
        let mut subtitles = 0;
        for (index, stream) in streams(StreamKind::Subtitles).enumerate() {
            let (codec, own) = (stream.codec.as_str(), video.names()[2]);
            let fits = codec == own
                || (video == Video::Mkv && !["mov_text", "dvb_teletext", "eia_608"].contains(&codec));
            if fits || TEXT_SUBTITLES.contains(&codec) {
                options
                    .push(format!("-map 0:s:{index} -c:s:{subtitles} {}", if fits { "copy" } else { own }));
                subtitles += 1;
            } else {
                sink.warn(format!("subtitles {} are left out, since it cannot hold {codec}", index + 1));
            }
        }
        match video {
            // The subtitles' fonts.
            Video::Mkv => options.push("-map 0:t?".into()),
            Video::Mp4 | Video::Mov => options.push("-movflags +faststart".into()),
            Video::WebM => {}
        }
        if streams(StreamKind::Sound).count() > 1 {
            sink.note(format!("it gets only audio track {} of its input", self.track + 1));
        }
        let language = streams(StreamKind::Sound).nth(self.track).and_then(|stream| stream.language.as_ref());
        options.extend(language.map(|language| format!("-metadata:s:a:0 language={language}")));
        options.extend((!self.keep_tags).then(|| "-map_metadata:g -1".into()));
        options
    }
}

pub struct VideoWriter {
    /// It goes first: a stopped ffmpeg does not take the end of its input for the end of the sound.
    running: Running,
    sound: Option<ChildStdin>,
    video: Video,
    source: Option<Fingerprint>,
    pub clipping: Clipping,
}

impl VideoWriter {
    pub fn start(sink: &mut Sink, name: &Path, film: &Film, contents: Contents) -> Result<Self> {
        let video = Video::of(name).context("it is not named like a video")?;
        let [format, codec, _] = video.names();
        let mut command = ffmpeg::command();
        // ffmpeg moves a film to start at 0, but what lies before that is only a codec's delay.
        command.args([
            "-itsoffset",
            &format!("{:.6}", film.overview.start_seconds.min(0.0)),
            "-fflags",
            "+genpts",
        ]);
        ffmpeg::add_input(&mut command, &film.path);
        let mut options = vec![format!("-f f32le -ar {} -ac 2 -i pipe:0", contents.rate)];
        // ffmpeg starts a broadcast with the first of the streams that it uses, so it uses the old sound too.
        options.push(format!("-map 0:a:{} -c copy -frames:a 1 -f null -", film.track));
        options.extend(film.options(video, sink));
        options.push(format!(
            "-c:a {codec} -b:a {}k -disposition:a default -max_muxing_queue_size 65536",
            contents.encoding.kbps
        ));
        command.args(options.iter().flat_map(|words| words.split(' ')));
        if let Some(title) =
            contents.tags.get("TITLE").filter(|title| title.len() < 1000 && !title.contains('\0'))
        {
            command.args(["-metadata", &format!("title={title}")]);
        }
        let path = sink.unfinished_file().context("a video can be written only to a file")?;
        command.args(["-f", format, "-y"]).arg(ffmpeg::url(path)).stdin(Stdio::piped()).stdout(Stdio::null());
        let mut running = Running::start(command).context("ffmpeg does not start")?;
        Ok(Self {
            sound: running.child.stdin.take(),
            running,
            video,
            source: contents.source,
            clipping: Clipping::default(),
        })
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        [left, right].into_iter().for_each(|channel| self.clipping.measure(channel));
        let frames: Vec<_> =
            left.iter().zip(right).map(|(left, right)| [left.to_le_bytes(), right.to_le_bytes()]).collect();
        if self
            .sound
            .as_mut()
            .is_none_or(|sound| sound.write_all(frames.as_flattened().as_flattened()).is_err())
        {
            self.wait()?;
            bail!("ffmpeg stopped before the end");
        }
        Ok(())
    }

    pub fn finish(&mut self, sink: &Sink) -> Result<()> {
        self.wait()?;
        let (Some(source), Some(path)) = (self.source, sink.unfinished_file()) else { return Ok(()) };
        // Each kind has an element that means nothing.
        let filler: &[u8] =
            if matches!(self.video, Video::Mp4 | Video::Mov) { b"\0\0\0\x18free" } else { b"\xec\x90" };
        Ok(File::options().append(true).open(path)?.write_all(&[filler, &source.bytes()].concat())?)
    }

    fn wait(&mut self) -> Result<()> {
        self.sound = None;
        let log = self.running.finish()?;
        let Some(failure) = log.failure else { return Ok(()) };
        let advice = if self.video == Video::Mkv { "" } else { "; .mkv holds nearly any picture" };
        bail!("ffmpeg cannot write it: {}{advice}", log.first_error.unwrap_or(failure))
    }
}
