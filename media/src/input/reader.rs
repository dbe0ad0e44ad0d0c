//! A track's packets as stereo sound: decoded, without the encoder's delay and padding, and in time.

use std::ops::Range;

use anyhow::{Result, bail, ensure};
use unpan_fft::SAMPLE_RATES;

use super::container::{Codec, Event, Fault, Packet, Packets, Source, Track, Unsupported};
use super::decoder::{self, Audio, Decoder};
use super::drift::{Drift, MAX_GAP_SECONDS, Verdict};
use super::fold;
use super::guard::without_panic;

/// The faults that were bridged with silence.
#[derive(Clone, Copy)]
pub struct Damage {
    pub first_frame: u64,
    pub silent_frames: u64,
}

pub struct Reader {
    packets: Box<dyn Packets>,
    decoder: Box<dyn Decoder>,
    track: Track,
    time_step: u64,
    /// `None` where packets' times are only a count.
    drift: Option<Drift>,
    warnings: Vec<String>,
    salvage: bool,
    /// 0 until a packet has been decoded.
    pub rate: u32,
    /// The most that any packet has had.
    pub channels: usize,
    pub damage: Option<Damage>,
    /// The decoded frames that are the recording, and how many have been decoded.
    recording: Range<u64>,
    position: u64,
    /// What turns a packet's time into a position.
    time_offset: Option<i64>,
    /// Both of these as they were at the first sound, which is what seeking goes by.
    first_recording: Range<u64>,
    first_time_offset: Option<i64>,
    /// The time of a packet that held no sound, which is then that of the next.
    carried_start: Option<i64>,
    /// Whether `position` waits for a packet's time, after a seek.
    is_landing: bool,
    /// Whether every packet so far has been decoded.
    has_all: bool,
    /// Whether packets are missing just before the next.
    in_gap: bool,
    /// What is still to be read: this much silence, then this part of the last packet.
    silence: u64,
    unread: Range<usize>,
    audio: Audio,
    packet_frames: usize,
    ended: bool,
}

impl Reader {
    /// Decodes up to the first sound, since only that tells for sure what a track holds.
    pub fn open(source: Source, salvage: bool) -> Result<Self> {
        let Source { track, packets, trim, time_step, has_clock, warning, .. } = source;
        let decoder = without_panic(|| decoder::new(&track))?;
        let delay = trim.delay.unwrap_or(decoder.delay());
        let recording = delay..trim.frames.map_or(u64::MAX, |frames| frames.saturating_add(delay));
        let mut reader = Self {
            packets,
            decoder,
            drift: has_clock.then(Drift::default),
            warnings: warning.into_iter().collect(),
            track,
            time_step,
            salvage,
            rate: 0,
            channels: 0,
            damage: None,
            first_recording: recording.clone(),
            recording,
            first_time_offset: None,
            carried_start: None,
            is_landing: false,
            has_all: true,
            position: 0,
            time_offset: None,
            in_gap: false,
            silence: 0,
            unread: 0..0,
            audio: Audio::default(),
            packet_frames: 0,
            ended: false,
        };
        while reader.unread.is_empty() && !reader.ended {
            reader.advance()?;
        }
        ensure!(
            !reader.unread.is_empty() || reader.damage.is_none(),
            "damaged: none of its audio is readable"
        );
        ensure!(!reader.unread.is_empty(), "empty: it holds no audio");
        Ok(reader)
    }

    /// Fills the start of both channels, and returns how many frames that was: 0 at the end.
    pub fn read(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        while self.silence == 0 && self.unread.is_empty() && !self.ended {
            self.advance()?;
        }
        if self.silence > 0 {
            let frames = self.silence.min(left.len() as u64) as usize;
            [left, right].into_iter().for_each(|channel| channel[..frames].fill(0.0));
            self.silence -= frames as u64;
            return Ok(frames);
        }
        let frames = self.unread.len().min(left.len());
        if frames > 0 {
            fold::to_stereo(
                &self.audio,
                &self.track.speakers,
                self.unread.start,
                &mut left[..frames],
                &mut right[..frames],
            )?;
        }
        self.unread.start += frames;
        Ok(frames)
    }

    /// Goes to a place far enough before `frame` for the decoder to settle, and returns it.
    pub fn seek(&mut self, frame: u64) -> Result<u64> {
        let frame = frame.min(1 << 48);
        let settling = u64::from(self.rate / 3);
        let mut lead = 2 * settling;
        loop {
            let Some(target) = frame.checked_sub(lead).filter(|_| self.first_time_offset.is_some()) else {
                return self.restart(i64::MIN).map(|()| 0);
            };
            let position = target.saturating_add(self.first_recording.start).min(i64::MAX as u64) as i64;
            self.restart(position.saturating_sub(self.first_time_offset.unwrap_or(0)))?;
            self.is_landing = true;
            while self.is_landing && !self.ended {
                match self.advance() {
                    Err(error) if error.is::<Fault>() => break,
                    outcome => outcome?,
                }
            }
            let next = self.position - self.packet_frames as u64 * u64::from(!self.is_landing);
            let landed = next.clamp(self.recording.start, self.recording.end) - self.recording.start;
            if !self.is_landing && landed + settling <= frame {
                return Ok(landed);
            }
            lead *= 4;
        }
    }

    fn restart(&mut self, time: i64) -> Result<()> {
        if let Some(track) = without_panic(|| self.packets.seek(time))? {
            self.track = Track { speakers: track.speakers.or(self.track.speakers.take()), ..track };
        }
        self.decoder = without_panic(|| decoder::new(&self.track))?;
        (self.recording, self.position, self.silence, self.unread) =
            (self.first_recording.clone(), 0, 0, 0..0);
        (self.in_gap, self.ended, self.is_landing, self.has_all) = (false, false, false, false);
        (self.carried_start, self.time_offset) = (None, None);
        Ok(())
    }

    /// The position of a packet of `frames` with this time. Where times are rounded, packets still have one length,
    /// or else lengths that are multiples of 64.
    fn position_at(&self, start: i64, frames: u64) -> u64 {
        let rough = start.saturating_add(self.first_time_offset.unwrap_or(0)).max(0) as u64;
        let mut on_grids = [frames, 64].into_iter().map(|grid| (rough + grid / 2) / grid * grid);
        on_grids.find(|position| position.abs_diff(rough) <= self.time_step).unwrap_or(rough)
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        let drift = self.drift.iter_mut().flat_map(|drift| drift.take_warnings(self.rate));
        self.warnings.drain(..).chain(drift).collect()
    }

    fn advance(&mut self) -> Result<()> {
        match without_panic(|| self.packets.next())? {
            Some(Event::Packet(packet)) => {
                match without_panic(|| self.decoder.decode(&packet.data, &mut self.audio)) {
                    Ok(()) => self.accept(&packet),
                    Err(error) => self.lose(error),
                }
            }
            Some(Event::Lost) => self.lose(Fault::unreadable().into()),
            Some(Event::Joined(track)) => {
                self.decoder = without_panic(|| decoder::new(&track))?;
                (self.recording, self.position, self.time_offset) = (self.decoder.delay()..u64::MAX, 0, None);
                Ok(())
            }
            None => {
                self.ended = true;
                if self.in_gap && self.recording.end < u64::MAX {
                    self.bridge_damage(
                        self.recording.end.saturating_sub(self.position).min(i64::MAX as u64) as i64
                    );
                }
                // What is only a part of a recording cannot match its checksum.
                let warning = self.packets.take_warning();
                self.has_all &= warning.is_none();
                self.warnings.extend(warning);
                if self.has_all { without_panic(|| self.decoder.finish()) } else { Ok(()) }
            }
        }
    }

    fn accept(&mut self, packet: &Packet) -> Result<()> {
        let frames = self.audio.frames();
        let start = packet.start.or(self.carried_start.take());
        if frames == 0 || (self.is_landing && start.is_none()) {
            self.carried_start = start;
            return Ok(());
        }
        self.carried_start = None;
        let rate = self.audio.rate;
        if self.rate == 0 {
            ensure!(
                SAMPLE_RATES.contains(&(rate as f32)),
                "its sample rate of {rate} Hz is outside 1 to 768 kHz"
            );
            self.rate = rate;
        } else if rate != self.rate {
            // One such packet is damage, but a track may also go on at another rate.
            if self.in_gap || !self.salvage {
                bail!(Unsupported::format("audio whose sample rate changes part of the way through"));
            }
            return self.lose(Fault::Damaged("a piece of its audio has another sample rate".into()).into());
        }
        self.channels = self.channels.max(self.audio.planes.len());
        if let Some(start) = start {
            self.keep_time(start, frames as u64);
        }
        self.unread = self.recorded_part(frames.saturating_sub(packet.padding) as u64);
        (self.position, self.packet_frames) = (self.position + frames as u64, frames);
        Ok(())
    }

    /// Brings the position to a packet of `frames` with this time.
    fn keep_time(&mut self, start: i64, frames: u64) {
        if std::mem::take(&mut self.is_landing) {
            self.position = self.position_at(start, frames);
        }
        let lag = self
            .time_offset
            .map_or(0, |offset| start.saturating_add(offset).saturating_sub_unsigned(self.position));
        let place = self.position.saturating_sub(self.recording.start);
        // Muxers disagree by a part of a block on when a packet of Vorbis starts.
        let step = self.time_step + if matches!(self.track.codec, Codec::Vorbis) { 1024 } else { 0 };
        let verdict = match self.drift.as_mut().filter(|_| self.track.rate == self.rate) {
            _ if std::mem::take(&mut self.in_gap) => {
                self.bridge_damage(lag);
                Verdict::Leap
            }
            Some(drift) => drift.judge(lag, step, place, self.rate),
            None => Verdict::Leap,
        };
        match verdict {
            Verdict::InStep => {}
            Verdict::Gap => _ = self.bridge(lag),
            Verdict::Leap => self.time_offset = None,
        }
        let offset = *self.time_offset.get_or_insert((self.position as i64).saturating_sub(start));
        self.first_time_offset.get_or_insert(offset);
    }

    /// Which of the next `frames` belong to the recording.
    fn recorded_part(&self, frames: u64) -> Range<usize> {
        let within = |frame: u64| frame.saturating_sub(self.position).min(frames) as usize;
        within(self.recording.start)..within(self.recording.end)
    }

    fn lose(&mut self, error: anyhow::Error) -> Result<()> {
        // The first packets after a seek lean on those before them.
        if self.is_landing && error.is::<Fault>() {
            return Ok(());
        }
        if !self.salvage || !error.is::<Fault>() {
            return Err(error);
        }
        self.decoder.skip();
        (self.in_gap, self.has_all) = (true, false);
        let first_frame = self.position.saturating_sub(self.recording.start);
        self.damage.get_or_insert(Damage { first_frame, silent_frames: 0 });
        Ok(())
    }

    fn bridge_damage(&mut self, gap_frames: i64) {
        let silence = self.bridge(gap_frames);
        self.damage.iter_mut().for_each(|damage| damage.silent_frames += silence);
    }

    /// Puts silence in the place of what is missing, and says how much.
    fn bridge(&mut self, gap_frames: i64) -> u64 {
        if !(1..MAX_GAP_SECONDS as i64 * i64::from(self.rate)).contains(&gap_frames) {
            return 0;
        }
        // Matroska's times are whole milliseconds, but most codecs' packets have one length.
        let (mut frames, packet) = (gap_frames as u64, self.packet_frames.max(1) as u64);
        let whole_packets = (frames + packet / 2) / packet * packet;
        if whole_packets.abs_diff(frames) <= u64::from(self.rate / 1000) {
            frames = whole_packets;
        }
        let silence = self.recorded_part(frames).len() as u64;
        (self.silence, self.position) = (self.silence + silence, self.position + frames);
        silence
    }
}
