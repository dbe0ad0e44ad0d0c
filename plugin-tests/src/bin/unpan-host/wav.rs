//! WAV files of 32-bit floats, read and written as stereo.

use std::fs::File;
use std::io::{BufReader, BufWriter};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use unpan_host::Audio;

pub struct Reader(WavReader<BufReader<File>>);

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        let reader = WavReader::open(path).with_context(|| format!("cannot read {}", path.display()))?;
        let WavSpec { channels, sample_format, .. } = reader.spec();
        let fits = channels <= 2 && sample_format == SampleFormat::Float;
        ensure!(fits, "{} is not a mono or stereo file of 32-bit floats", path.display());
        Ok(Self(reader))
    }

    pub fn sample_rate(&self) -> u32 {
        self.0.spec().sample_rate
    }

    pub fn frames(&self) -> usize {
        self.0.duration() as usize
    }

    /// The next `frames`, with silence past the file's end. Mono comes as two equal channels.
    pub fn read(&mut self, frames: usize) -> Result<Audio> {
        let channels = usize::from(self.0.spec().channels);
        let mut samples = self.0.samples().take(frames * channels).collect::<Result<Vec<f32>, _>>()?;
        samples.resize(frames * channels, 0.0);
        Ok([0, channels - 1]
            .map(|channel| samples.chunks(channels).map(|frame| frame[channel]).collect())
            .into())
    }
}

pub struct Writer(WavWriter<BufWriter<File>>);

impl Writer {
    pub fn create(path: &Path, sample_rate: u32) -> Result<Self> {
        let spec =
            WavSpec { channels: 2, sample_rate, bits_per_sample: 32, sample_format: SampleFormat::Float };
        Ok(Self(WavWriter::create(path, spec).with_context(|| format!("cannot write {}", path.display()))?))
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        let mut samples = left.iter().zip(right).flat_map(|(left, right)| [*left, *right]);
        Ok(samples.try_for_each(|sample| self.0.write_sample(sample))?)
    }

    pub fn finish(self) -> Result<()> {
        Ok(self.0.finalize()?)
    }
}

pub fn save(path: &Path, sample_rate: u32, audio: &Audio) -> Result<()> {
    let mut file = Writer::create(path, sample_rate)?;
    file.write(&audio[0], &audio[1])?;
    file.finish()
}
