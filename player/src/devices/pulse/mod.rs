//! PulseAudio, and PipeWire through its PulseAudio server.
//!
//! This speaks the protocol with the crate that cpal uses for it. cpal's own host cannot load a module, name its
//! streams or pin them to a device, and its fixed buffers ask the card for the least latency that it has.

mod connection;
mod streams;
mod takeover;

use anyhow::{Context, Result};
use pulseaudio::protocol::{self, Command};

use super::{Device, Fault, Stream, Survey, System};
use crate::playback::Ports;
use connection::{Connection, text};
use takeover::{SINK, Standing, Takeover};

/// What the servers put up when there is no device.
const DUMMY_SINK: &str = "auto_null";

pub struct Server {
    connection: Option<Connection>,
    sinks: protocol::SinkInfoList,
    /// That of the computer's sound, and whether the app's output was the default at the last survey.
    listening: (Fault, bool),
}

impl Server {
    pub fn find() -> Result<Self> {
        Ok(Self { connection: Some(Self::connect()?), sinks: Vec::new(), listening: Default::default() })
    }

    fn connect() -> Result<Connection> {
        let mut connection = Connection::open()?;
        // Songs can play all the same.
        _ = takeover::clean_up(&mut connection);
        Ok(connection)
    }
}

impl System for Server {
    fn is_quick(&self) -> bool {
        true
    }

    fn survey(&mut self) -> Result<Survey> {
        // After an error the connection is made anew.
        let mut server = self.connection.take().map_or_else(Self::connect, Ok)?;
        self.sinks = server.ask(Command::GetSinkInfoList)?;
        let mut default = takeover::default_sink(&mut server)?;
        if std::mem::replace(&mut self.listening.1, default == SINK) && default != SINK {
            _ = self.listening.0.set("another output was made the system's default".into());
        }
        if default == SINK {
            default = Standing::find(&mut server)?.map(|standing| standing.replaced).unwrap_or_default();
        }
        self.connection = Some(server);
        let device = |sink: &protocol::SinkInfo| Device {
            id: text(&sink.name),
            name: text(sink.description.as_ref().unwrap_or(&sink.name)),
        };
        let outputs: Vec<_> = self
            .sinks
            .iter()
            .map(device)
            .filter(|device| ![SINK, DUMMY_SINK].contains(&&*device.id))
            .collect();
        let default = outputs.iter().find(|device| device.id == default).or(outputs.first()).cloned();
        Ok(Survey { outputs, inputs: None, default })
    }

    fn play(&mut self, output: &Device, is_live: bool, ports: &Ports) -> Result<Stream> {
        let sink = self.sinks.iter().find(|sink| text(&sink.name) == output.id).context("it is not there")?;
        let (rate, fault) = (sink.sample_spec.sample_rate, Fault::default());
        let flow = streams::play(&output.id, rate, is_live, ports, fault.clone())?;
        Ok(Stream { rate, fault, _flow: Box::new(flow) })
    }

    fn listen(&mut self, _input: Option<&str>, rate: u32, ports: &Ports) -> Result<Option<Stream>> {
        let (mut takeover, fault) = (Takeover::prepare(rate)?, Fault::default());
        let flow = streams::record(&format!("{SINK}.monitor"), rate, ports, fault.clone())?;
        takeover.begin()?;
        self.listening = (fault.clone(), true);
        Ok(Some(Stream { rate, fault, _flow: Box::new((flow, takeover)) }))
    }
}
