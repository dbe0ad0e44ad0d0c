//! Playing and recording, each with a socket and a thread of its own.

use std::net::Shutdown;
use std::os::unix::net::UnixStream;

use anyhow::{Result, bail};
use pulseaudio::protocol::stream::{BufferAttr, StreamFlags};
use pulseaudio::protocol::{self, ChannelMap, Command, Prop, Props, SampleFormat, SampleSpec};

use super::connection::{Connection, Message, c_string};
use crate::devices::Fault;
use crate::playback::Ports;

const FRAME_BYTES: usize = 8;
/// The server's buffer and the size of its requests, in seconds.
const SONG_BUFFER: [f32; 2] = [0.15, 0.02];
const LIVE_BUFFER: [f32; 2] = [0.03, 0.005];

/// Ends the stream and its thread when it is dropped.
pub struct Flow(UnixStream);

impl Drop for Flow {
    fn drop(&mut self) {
        _ = self.0.shutdown(Shutdown::Both);
    }
}

fn bytes(seconds: f32, rate: u32) -> u32 {
    (seconds * rate as f32) as u32 * FRAME_BYTES as u32
}

fn spec(sample_rate: u32) -> SampleSpec {
    SampleSpec { format: SampleFormat::Float32Le, channels: 2, sample_rate }
}

/// A stream that the server moved could end up in the app's own output, and feed back.
fn flags() -> StreamFlags {
    StreamFlags { adjust_latency: true, no_move: true, ..StreamFlags::default() }
}

fn named(name: &str) -> Props {
    let mut props = Props::new();
    props.set(Prop::MediaName, c_string(name));
    props
}

pub fn play(sink: &str, rate: u32, is_live: bool, ports: &Ports, fault: Fault) -> Result<Flow> {
    let [target_length, minimum_request_length] =
        if is_live { LIVE_BUFFER } else { SONG_BUFFER }.map(|seconds| bytes(seconds, rate));
    let mut connection = Connection::open()?;
    let stream: protocol::CreatePlaybackStreamReply =
        connection.ask(Command::CreatePlaybackStream(protocol::PlaybackStreamParams {
            sample_spec: spec(rate),
            channel_map: ChannelMap::stereo(),
            sink_name: Some(c_string(sink)),
            buffer_attr: BufferAttr { target_length, minimum_request_length, ..BufferAttr::default() },
            props: named("Playback"),
            // With early requests a song's whole buffer is in reserve, and none of it is the device's.
            flags: StreamFlags { adjust_latency: is_live, early_requests: !is_live, ..flags() },
            ..Default::default()
        }))?;
    let mut outlet = ports.output(rate);
    run(connection, fault, move |connection| {
        let (mut message, mut block) = (Vec::with_capacity(1024), [0; 512 * FRAME_BYTES]);
        let mut wanted = stream.requested_bytes as usize / FRAME_BYTES;
        loop {
            while wanted > 0 {
                let block = &mut block[..wanted.min(512) * FRAME_BYTES];
                for frame in block.as_chunks_mut::<FRAME_BYTES>().0 {
                    frame.copy_from_slice(outlet.pull().map(f32::to_le_bytes).as_flattened());
                }
                protocol::write_memblock(connection.socket.get_mut(), stream.channel, block, 0)?;
                wanted -= block.len() / FRAME_BYTES;
            }
            match connection.receive(&mut message)? {
                Message::Command(Command::Request(request)) => wanted = request.length as usize / FRAME_BYTES,
                Message::Command(Command::PlaybackStreamKilled(_)) => bail!("the device went away"),
                _ => {}
            }
        }
    })
}

pub fn record(source: &str, rate: u32, ports: &Ports, fault: Fault) -> Result<Flow> {
    let mut connection = Connection::open()?;
    connection.tell(Command::CreateRecordStream(protocol::RecordStreamParams {
        sample_spec: spec(rate),
        channel_map: ChannelMap::stereo(),
        source_name: Some(c_string(source)),
        buffer_attr: BufferAttr { fragment_size: bytes(0.01, rate), ..BufferAttr::default() },
        props: named("The computer's sound"),
        flags: flags(),
        ..Default::default()
    }))?;
    let mut inlet = ports.input(rate);
    run(connection, fault, move |connection| {
        let mut message = Vec::with_capacity(1 << 17);
        loop {
            match connection.receive(&mut message)? {
                Message::Sound(bytes) => {
                    let frames = bytes.as_chunks::<4>().0.as_chunks::<2>().0;
                    inlet.push(frames.iter().map(|frame| frame.map(f32::from_le_bytes)));
                }
                Message::Command(Command::RecordStreamKilled(_)) => bail!("the app's output was removed"),
                _ => {}
            }
        }
    })
}

fn run(
    mut connection: Connection,
    fault: Fault,
    work: impl FnOnce(&mut Connection) -> Result<()> + Send + 'static,
) -> Result<Flow> {
    // A suspended device is silent for as long as it likes.
    connection.socket.get_ref().set_read_timeout(None)?;
    let flow = Flow(connection.socket.get_ref().try_clone()?);
    std::thread::spawn(move || {
        crate::priority::raise();
        work(&mut connection).map_err(|error| fault.set(format!("{error:#}")))
    });
    Ok(flow)
}
