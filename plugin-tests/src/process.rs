//! Playing audio through the plugin, block by block.

use std::ops::Range;
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, Result, ensure};
use clack_host::events::event_types::TransportEvent;
use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{CLAP_EVENT_TRANSPORT, CLAP_TRANSPORT_HAS_TEMPO, clap_event_transport};

use crate::instance::Active;
use crate::{Audio, Instance, MAX_OUTPUTS, Move, Wire};

impl Instance {
    /// Plays `input` in blocks of the given lengths, with `moves` in order of time, and serves the plugin's
    /// requests after each block. Returns the channels of all outputs, still delayed by the latency.
    pub fn play(
        &mut self,
        input: &[Vec<f32>],
        blocks: impl IntoIterator<Item = usize>,
        moves: &[Move],
    ) -> Result<Audio> {
        // NaN gives away any sample that the plugin leaves unwritten.
        let mut output = vec![vec![f32::NAN; input[0].len()]; self.output_channels()?];
        self.play_into(input, &mut output, blocks, moves)?;
        Ok(output)
    }

    /// [`Self::play`] into buffers made beforehand, for timing.
    pub fn play_into(
        &mut self,
        input: &[Vec<f32>],
        output: &mut [Vec<f32>],
        blocks: impl IntoIterator<Item = usize>,
        mut moves: &[Move],
    ) -> Result<()> {
        let length = input[0].len();
        let (mut blocks, mut events, mut start) = (blocks.into_iter(), EventBuffer::new(), 0);
        while start < length {
            let end = length.min(start + blocks.next().context("the blocks end before the input")?);
            let due;
            (due, moves) = moves.split_at(moves.partition_point(|change| change.at < end));
            events.clear();
            due.iter().for_each(|change| change.push((change.at - start) as u32, &mut events));
            self.process(input, output, start..end, &events)?;
            self.serve_requests()?;
            start = end;
        }
        Ok(())
    }

    /// The channels of all outputs together.
    pub fn output_channels(&self) -> Result<usize> {
        Ok(self.active.as_ref().context("the plugin is not active")?.outputs.iter().sum::<u32>() as usize)
    }

    /// One call of the plugin's process function, on the samples in `block`. It serves no requests.
    pub fn process(
        &mut self,
        input: &[Vec<f32>],
        output: &mut [Vec<f32>],
        block: Range<usize>,
        events: &EventBuffer,
    ) -> Result<()> {
        ensure!(output.len() == self.output_channels()?, "the output has the wrong number of channels");
        let Active { setup, processor, outputs } =
            self.active.as_mut().context("the plugin is not active")?;
        ensure!(input.len() == setup.layout.channels().0 as usize, "the input does not fit the layout");

        let mut sources = [ptr::null_mut(); 2];
        let mut sinks = [ptr::null_mut(); 2 * MAX_OUTPUTS];
        for (index, channel) in output.iter_mut().enumerate() {
            let (sink, source) =
                (&mut channel[block.clone()], input.get(index).map(|all| &all[block.clone()]));
            if let Some(source) = source.filter(|_| self.in_place) {
                sink.copy_from_slice(source);
            }
            sinks[index] = sink.as_mut_ptr();
            if let Some(source) = source {
                sources[index] = if self.in_place { sinks[index] } else { source.as_ptr().cast_mut() };
            }
        }
        let mut keys = [ptr::null_mut(); 2];
        for (key, channel) in keys.iter_mut().zip(&self.sidechain) {
            *key = channel[block.clone()].as_ptr().cast_mut();
        }
        let input_ports =
            [port(Wire::On, &mut sources[..input.len()]), port(Wire::On, &mut keys[..self.sidechain.len()])];
        let input_ports = &input_ports[..if self.sidechain.is_empty() { 1 } else { 2 }];
        let mut unused = &mut sinks[..];
        let mut output_ports: [_; MAX_OUTPUTS] = std::array::from_fn(|index| {
            let channels = outputs.get(index).map_or(0, |channels| *channels as usize);
            port(self.wires[index], unused.split_off_mut(..channels).unwrap_or_default())
        });
        let (frames, count) = (block.len() as u32, Wire::count(&self.wires).min(outputs.len()));
        // SAFETY: every channel pointer leads to `frames` samples that stay borrowed until the call returns,
        // and CLAP forbids writing to an input that is not also an output.
        let (inputs, mut outputs) = unsafe {
            let outputs = OutputAudioBuffers::from_raw_buffers(&mut output_ports[..count], frames);
            (InputAudioBuffers::from_raw_buffers(input_ports, frames), outputs)
        };

        let transport = self.tempo.map(transport);
        let (events, mut replies) = (events.as_input(), OutputEvents::void());
        self.plugin.access_shared_handler(|requests| requests.in_audio_call.store(true, Relaxed));
        let status =
            processor.process(&inputs, &mut outputs, &events, &mut replies, None, transport.as_ref());
        self.plugin.access_shared_handler(|requests| requests.in_audio_call.store(false, Relaxed));
        status?;
        Ok(())
    }
}

fn port(wire: Wire, channels: &mut [*mut f32]) -> clap_audio_buffer {
    let (data32, count) = wire.apply(channels);
    let channel_count = count as u32;
    clap_audio_buffer { data32, data64: ptr::null_mut(), channel_count, latency: 0, constant_mask: 0 }
}

fn transport(beats_per_minute: f64) -> TransportEvent {
    // SAFETY: the structure holds only numbers.
    let mut event: clap_event_transport = unsafe { std::mem::zeroed() };
    event.header.size = size_of::<clap_event_transport>() as u32;
    event.header.type_ = CLAP_EVENT_TRANSPORT;
    event.flags = CLAP_TRANSPORT_HAS_TEMPO;
    event.tempo = beats_per_minute;
    TransportEvent::from_raw(&event)
}
