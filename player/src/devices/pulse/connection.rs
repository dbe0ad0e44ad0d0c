//! One socket to the sound server.

use std::ffi::{CStr, CString};
use std::io::{BufReader, Read};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use anyhow::{Context, Result};
use pulseaudio::protocol::{self, Command, CommandReply, Prop, Props};

pub const APP_NAME: &CStr = c"Unpan Player";
/// A server that answers no sooner counts as gone.
const PATIENCE: Duration = Duration::from_secs(5);

pub fn c_string(text: &str) -> CString {
    CString::new(text).unwrap_or_default()
}

pub fn text(text: &CStr) -> String {
    text.to_string_lossy().into_owned()
}

pub struct Connection {
    pub socket: BufReader<UnixStream>,
    version: u16,
    sequence: u32,
}

impl Connection {
    pub fn open() -> Result<Self> {
        let socket = pulseaudio::socket_path_from_env().and_then(|path| UnixStream::connect(path).ok());
        let socket = socket.context("the sound server is not running")?;
        socket.set_read_timeout(Some(PATIENCE))?;
        socket.set_write_timeout(Some(PATIENCE))?;
        let mut connection =
            Self { socket: BufReader::new(socket), version: protocol::MAX_VERSION, sequence: 0 };

        let cookie = pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok());
        // PulseAudio insists on a cookie of this length, even where it needs none.
        let cookie = cookie.filter(|cookie| cookie.len() == 256).unwrap_or_else(|| vec![0; 256]);
        let auth = protocol::AuthParams {
            version: connection.version,
            supports_shm: false,
            supports_memfd: false,
            cookie,
        };
        let reply: protocol::AuthReply = connection.ask(Command::Auth(auth))?;
        connection.version = connection.version.min(reply.version);

        let mut props = Props::new();
        props.set(Prop::ApplicationName, APP_NAME);
        props.set(Prop::ApplicationIconName, c"unpan-player");
        props.set(Prop::ApplicationProcessId, c_string(&std::process::id().to_string()));
        connection.ask::<protocol::SetClientNameReply>(Command::SetClientName(props))?;
        Ok(connection)
    }

    pub fn ask<T: CommandReply>(&mut self, command: Command) -> Result<T> {
        Ok(protocol::read_reply_message(&mut &self.exchange(command)?[..], self.version)?.1)
    }

    /// For a command whose answer does not matter, if it is no error.
    pub fn tell(&mut self, command: Command) -> Result<()> {
        protocol::read_ack_message(&mut &self.exchange(command)?[..])?;
        Ok(())
    }

    /// Returns the whole reply.
    fn exchange(&mut self, command: Command) -> Result<Vec<u8>> {
        self.sequence += 1;
        protocol::write_command_message(self.socket.get_mut(), self.sequence, &command, self.version)?;
        let mut message = Vec::new();
        loop {
            if let Message::Command(Command::Reply | Command::Error(_)) = self.receive(&mut message)? {
                return Ok(message);
            }
        }
    }

    /// Reads one message whole, so that what is not understood of it does no harm.
    pub fn receive<'a>(&mut self, message: &'a mut Vec<u8>) -> Result<Message<'a>> {
        const GONE: &str = "the sound server does not answer";
        message.resize(protocol::DESCRIPTOR_SIZE, 0);
        self.socket.read_exact(message).ok().context(GONE)?;
        let descriptor = protocol::read_descriptor(&mut &message[..])?;
        message.resize(protocol::DESCRIPTOR_SIZE + descriptor.length as usize, 0);
        let body = &mut message[protocol::DESCRIPTOR_SIZE..];
        self.socket.read_exact(body).ok().context(GONE)?;
        if descriptor.channel != u32::MAX {
            return Ok(Message::Sound(body));
        }
        let command = Command::read_tag_prefixed(&mut &body[..], self.version);
        Ok(command.map_or(Message::Unknown, |(_, command)| Message::Command(command)))
    }
}

#[expect(clippy::large_enum_variant, reason = "a box would be an allocation on the streams' threads")]
pub enum Message<'a> {
    Command(Command),
    Sound(&'a [u8]),
    Unknown,
}
