//! Stereo MP3 at a constant bit rate, coded by `rusty_mp3`, with the LAME header that makes it gapless.

use anyhow::{Result, ensure};
use rusty_mp3::encode::lametag::{self, ENCODER_DELAY, TagInfo, TagStats};
use rusty_mp3::header::{FrameHeader, MpegVersion};
use rusty_mp3::{MAX_INPUT_AMPLITUDE, Mp3Encode};

use super::clipping::Clipping;
use super::destination::Sink;
use crate::Fingerprint;
use crate::resample::Resampler;

const RATES: [u32; 9] = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
/// The crate's own stream encoder holds back every frame that shares bits with its neighbours, up to the end
/// of the file. Here the sharing starts afresh after this many frames, about three seconds, which bounds memory.
const FRAMES_AT_ONCE: usize = 128;
/// The crate shares bits only in MPEG-1 up to this rate, and leans this far towards the frames that need them.
const MAX_SHARING_KBPS: u32 = 256;
const SHARING_GAIN: f32 = 0.2;
/// Where the LAME header ends in the first frame. Zeros follow.
const SUMMARY_BYTES: usize = 192;

pub struct Mp3Writer {
    encoder: Mp3Encode,
    header: FrameHeader,
    resampler: Option<Resampler>,
    waiting: [Vec<f32>; 2],
    /// Frames of audio that have been coded, and the sizes of the frames of MP3 that the encoder holds.
    coded: u64,
    held: Vec<usize>,
    /// What the frames so far fall short of the bit rate, in bytes times the sample rate.
    shortfall: u32,
    source: Option<Fingerprint>,
    stats: TagStats,
    id3: Vec<u8>,
    pub clipping: Clipping,
}

impl Mp3Writer {
    pub fn start(
        sink: &mut Sink,
        input_rate: u32,
        kbps: u32,
        id3: Vec<u8>,
        source: Option<Fingerprint>,
    ) -> Result<Self> {
        let rate = nearest_rate(input_rate);
        if rate != input_rate {
            sink.note(format!("MP3 has no rate of {input_rate} Hz, so it is resampled to {rate} Hz"));
        }
        let header = rusty_mp3::encoder_header(rate, 2, if rate < 16_000 { kbps.min(64) } else { kbps })?;
        if header.bitrate_kbps != kbps {
            sink.note(format!("at {rate} Hz its bit rate is {} kbit/s", header.bitrate_kbps));
        }
        let writer = Self {
            encoder: Mp3Encode::new(),
            resampler: (rate != input_rate).then(|| Resampler::new(input_rate, rate)).transpose()?,
            waiting: Default::default(),
            coded: 0,
            held: Vec::new(),
            shortfall: 0,
            source,
            stats: TagStats::new(lametag::tag_header(&header).frame_size()),
            clipping: Clipping::default(),
            header,
            id3,
        };
        sink.write(&writer.start_of_file(ENCODER_DELAY, 0))?;
        Ok(writer)
    }

    pub fn write(&mut self, sink: &mut Sink, left: &[f32], right: &[f32]) -> Result<()> {
        match &mut self.resampler {
            Some(resampler) => resampler.push([left, right], &mut self.waiting)?,
            None => self
                .waiting
                .iter_mut()
                .zip([left, right])
                .for_each(|(waiting, new)| waiting.extend_from_slice(new)),
        }
        self.code_whole_frames(sink)
    }

    pub fn finish(&mut self, sink: &mut Sink) -> Result<()> {
        self.resampler.iter_mut().try_for_each(|resampler| resampler.finish(&mut self.waiting))?;
        let (length, frame) =
            (self.coded + self.waiting[0].len() as u64, self.header.version.samples_per_frame());
        // ffmpeg trims a few samples wrongly unless some silence comes before them.
        let lead = if self.coded == 0 { lametag::extra_priming(length, frame) } else { 0 };
        let delay = ENCODER_DELAY + lead;
        let remaining = lametag::frames_for(length, delay, frame) * frame as u64 - self.coded;
        for waiting in &mut self.waiting {
            waiting.splice(..0, vec![0.0; lead]);
            waiting.resize(remaining as usize, 0.0);
        }
        self.code_whole_frames(sink)?;
        self.release(sink)?;
        sink.rewrite_start(&self.start_of_file(delay, lametag::padding_for(length, delay, frame) as usize))
    }

    fn start_of_file(&self, delay: usize, padding: usize) -> Vec<u8> {
        let mut summary = lametag::tag_frame(
            &lametag::tag_header(&self.header),
            &self.stats,
            &TagInfo { vbr: false, delay, padding },
        );
        if let Some(signature) = self.source.map(Fingerprint::bytes)
            && let Some(room) = summary.get_mut(SUMMARY_BYTES..SUMMARY_BYTES + signature.len())
        {
            room.copy_from_slice(&signature);
        }
        [&self.id3, &summary[..]].concat()
    }

    fn code_whole_frames(&mut self, sink: &mut Sink) -> Result<()> {
        let frame = self.header.version.samples_per_frame();
        let whole = self.waiting[0].len() / frame * frame;
        for channel in &mut self.waiting {
            self.clipping.measure(&channel[..whole]);
            channel[..whole]
                .iter_mut()
                .for_each(|sample| *sample = sample.clamp(-MAX_INPUT_AMPLITUDE, MAX_INPUT_AMPLITUDE));
        }
        for start in (0..whole).step_by(frame) {
            let header = self.next_header();
            let channels = self.waiting.each_ref().map(|channel| &channel[start..start + frame]);
            if self.header.version == MpegVersion::V1 && self.header.bitrate_kbps <= MAX_SHARING_KBPS {
                self.encoder.encode_frame_reservoir(&header, &channels, SHARING_GAIN);
                self.held.push(header.frame_size());
            } else {
                let bytes = self.encoder.encode_frame(&header, &channels, None)?;
                self.stats.add_frame(&bytes);
                sink.write(&bytes)?;
            }
            if self.held.len() == FRAMES_AT_ONCE {
                self.release(sink)?;
            }
        }
        self.waiting.iter_mut().for_each(|channel| drop(channel.drain(..whole)));
        self.coded += whole as u64;
        Ok(())
    }

    /// At 44.1 kHz a frame's share of the bit rate is no whole number of bytes, so most frames get one more.
    fn next_header(&mut self) -> FrameHeader {
        let FrameHeader { version, bitrate_kbps, sample_rate, .. } = self.header;
        self.shortfall += version.samples_per_frame() as u32 * bitrate_kbps * 125 % sample_rate;
        let padding = self.shortfall >= sample_rate;
        self.shortfall %= sample_rate;
        FrameHeader { padding, ..self.header.clone() }
    }

    fn release(&mut self, sink: &mut Sink) -> Result<()> {
        let bytes = self.encoder.finish_reservoir();
        ensure!(bytes.len() == self.held.iter().sum::<usize>(), "the MP3 encoder lost its count");
        let mut rest = &bytes[..];
        self.held
            .drain(..)
            .filter_map(|size| rest.split_off(..size))
            .for_each(|frame| self.stats.add_frame(frame));
        sink.write(&bytes)
    }
}

/// The next rate up that MP3 has. Higher rates come down to that of their family.
fn nearest_rate(rate: u32) -> u32 {
    let highest = if rate.is_multiple_of(44_100) { 44_100 } else { 48_000 };
    RATES.into_iter().find(|&other| other >= rate).unwrap_or(highest)
}
