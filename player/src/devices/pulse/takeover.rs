//! The app's own output, which stands in for the system's default while the computer's sound plays.
//!
//! Its module's arguments name the process that made it and the output that it replaced. So the server itself
//! holds all that the next start needs to clean up after a crash.

use std::time::Duration;

use anyhow::{Result, bail, ensure};
use pulseaudio::protocol::{self, Command, Prop};

use super::connection::{APP_NAME, Connection, c_string, text};

pub const SINK: &str = "unpan_player";

/// An output of the app's that the server has.
pub struct Standing {
    module: u32,
    owner: String,
    pub replaced: String,
}

impl Standing {
    pub fn find(server: &mut Connection) -> Result<Option<Self>> {
        let modules: protocol::ModuleInfoList = server.ask(Command::GetModuleInfoList)?;
        Ok(modules.into_iter().find_map(|module| {
            let arguments = text(&module.argument?);
            let value = |key| Some(arguments.split_once(key)?.1.split('\'').next()?.to_owned());
            Some(Self {
                module: module.index,
                owner: value("unpan.owner='")?,
                replaced: value("unpan.replaced='")?,
            })
        }))
    }

    fn is_orphan(&self, server: &mut Connection) -> Result<bool> {
        let clients: protocol::ClientInfoList = server.ask(Command::GetClientInfoList)?;
        Ok(!clients.iter().any(|client| {
            client.props.get(Prop::ApplicationName) == Some(APP_NAME.to_bytes_with_nul())
                && client.props.get(Prop::ApplicationProcessId)
                    == Some(c_string(&self.owner).as_bytes_with_nul())
        }))
    }

    fn remove(self, server: &mut Connection) -> Result<()> {
        // If the old output is gone, the server picks another.
        if default_sink(server)? == SINK && set_default_sink(server, &self.replaced).is_ok() {
            move_streams(server, SINK, &self.replaced)?;
        }
        server.tell(Command::UnloadModule(self.module))
    }
}

/// Removes what an app that crashed has left.
pub fn clean_up(server: &mut Connection) -> Result<()> {
    match Standing::find(server)? {
        Some(standing) if standing.is_orphan(server)? => standing.remove(server),
        _ => Ok(()),
    }
}

pub fn default_sink(server: &mut Connection) -> Result<String> {
    let info: protocol::ServerInfo = server.ask(Command::GetServerInfo)?;
    Ok(text(&info.default_sink_name.unwrap_or_default()))
}

fn set_default_sink(server: &mut Connection, name: &str) -> Result<()> {
    server.tell(Command::SetDefaultSink(c_string(name)))?;
    // PipeWire takes a moment, and a stream moved meanwhile would be tied to its new place for good.
    for _ in 0..200 {
        if default_sink(server)? == name {
            return Ok(());
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    bail!("the sound server does not change its default output")
}

fn sink(server: &mut Connection, name: &str) -> Result<Option<protocol::SinkInfo>> {
    let sinks: protocol::SinkInfoList = server.ask(Command::GetSinkInfoList)?;
    Ok(sinks.into_iter().find(|sink| text(&sink.name) == name))
}

/// Not every server moves what already plays to a new default.
fn move_streams(server: &mut Connection, from: &str, to: &str) -> Result<()> {
    let from = sink(server, from)?.map(|sink| sink.index);
    let streams: protocol::SinkInputInfoList = server.ask(Command::GetSinkInputInfoList)?;
    let is_ours = |stream: &protocol::SinkInputInfo| {
        stream.props.get(Prop::ApplicationName) == Some(APP_NAME.to_bytes_with_nul())
    };
    // A stream with no client belongs to a filter, which may lie behind the app's own stream.
    for stream in streams
        .iter()
        .filter(|stream| Some(stream.sink_index) == from && stream.client_index.is_some() && !is_ours(stream))
    {
        let wish = protocol::MoveStreamParams {
            index: Some(stream.index),
            device_index: None,
            device_name: Some(c_string(to)),
        };
        // One that refuses to move plays on where it is.
        _ = server.tell(Command::MoveSinkInput(wish));
    }
    Ok(())
}

/// Puts the old output back when it is dropped.
pub struct Takeover {
    server: Connection,
    replaced: String,
}

impl Takeover {
    /// Makes the output, which nothing plays into yet.
    pub fn prepare(rate: u32) -> Result<Self> {
        let mut server = Connection::open()?;
        clean_up(&mut server)?;
        ensure!(Standing::find(&mut server)?.is_none(), "another Unpan Player has it");
        let (owner, replaced) = (std::process::id(), default_sink(&mut server)?);
        let quotable = replaced.replace(['\'', '"', '\\'], "");
        let arguments = format!(
            "sink_name={SINK} rate={rate} channels=2 format=float32le \
             sink_properties=\"device.description='Unpan Player' unpan.owner='{owner}' unpan.replaced='{quotable}'\""
        );
        let mut load = |arguments: &str| {
            let module = protocol::LoadModuleParams {
                name: c"module-null-sink".into(),
                arguments: Some(c_string(arguments)),
            };
            server.tell(Command::LoadModule(module))
        };
        // Without `norewinds`, which old servers lack, the first sound takes up to two seconds.
        load(&format!("{arguments} norewinds=1")).or_else(|_| load(&arguments))?;
        Ok(Self { server, replaced })
    }

    pub fn begin(&mut self) -> Result<()> {
        let monitor = sink(&mut self.server, &self.replaced)?.and_then(|sink| sink.monitor_source_index);
        let recorders: protocol::SourceOutputInfoList = self.server.ask(Command::GetSourceOutputInfoList)?;
        set_default_sink(&mut self.server, SINK)?;
        // What records the old output would follow the default, and so get the singer.
        for recorder in recorders.iter().filter(|recorder| Some(recorder.source_index) == monitor) {
            let back = protocol::MoveStreamParams {
                index: Some(recorder.index),
                device_index: monitor,
                device_name: None,
            };
            _ = self.server.tell(Command::MoveSourceOutput(back));
        }
        move_streams(&mut self.server, &self.replaced, SINK)
    }
}

impl Drop for Takeover {
    fn drop(&mut self) {
        // If the server is gone, so is the output.
        if let Ok(Some(standing)) = Standing::find(&mut self.server) {
            _ = standing.remove(&mut self.server);
        }
    }
}
