//! Scenes from folders of center.wav and rest.wav.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use hound::{SampleFormat, WavReader};
use unpan_engine::{Engine, Settings};
use unpan_testkit::{Audio, energy};

use super::{Scene, Scenes};

/// Reads `folder` itself if it is a scene, or else each scene in it. `room-2` is a scene of the kind `room`.
pub fn read(folder: &Path) -> Result<Scenes> {
    let entries = folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.push(folder.to_owned());
    let mut scenes = Scenes::new();
    for path in paths.iter().filter(|path| path.join("center.wav").exists() || path.join("rest.wav").exists())
    {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let kind = name
            .rsplit_once('-')
            .filter(|(_, number)| number.parse::<u32>().is_ok())
            .map_or(&*name, |(kind, _)| kind);
        let scene = read_scene(path).with_context(|| format!("cannot use {}", path.display()))?;
        scenes.entry(kind.to_owned()).or_default().push(scene);
    }
    ensure!(!scenes.is_empty(), "{} holds no folder with center.wav and rest.wav", folder.display());
    Ok(scenes)
}

fn read_scene(folder: &Path) -> Result<Scene> {
    let read = |name: &'static str| read_wav(&folder.join(name)).context(name);
    let ((rate, center), (rest_rate, rest)) = (read("center.wav")?, read("rest.wav")?);
    ensure!(rate == rest_rate && center[0].len() == rest[0].len(), "its two files differ in rate or length");
    ensure!(energy(&center.concat()) > 0.0, "center.wav is silent");
    Engine::new(rate, &Settings::default())?;
    Ok(Scene { rate, center, rest })
}

/// The sample rate and the sound. Mono becomes two equal channels.
fn read_wav(path: &Path) -> Result<(f32, Audio)> {
    let mut reader = WavReader::open(path)?;
    let spec = reader.spec();
    let channels = usize::from(spec.channels);
    ensure!(channels <= 2, "it has {channels} channels");
    let full_scale = 2f32.powi(i32::from(spec.bits_per_sample) - 1);
    let samples: Vec<f32> = match spec.sample_format {
        SampleFormat::Float => reader.samples().collect::<Result<_, _>>()?,
        SampleFormat::Int => {
            reader.samples::<i32>().map(|x| x.map(|x| x as f32 / full_scale)).collect::<Result<_, _>>()?
        }
    };
    let audio =
        [0, channels - 1].map(|channel| samples.chunks_exact(channels).map(|frame| frame[channel]).collect());
    Ok((spec.sample_rate as f32, audio))
}
