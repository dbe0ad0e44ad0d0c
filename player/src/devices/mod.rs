//! Keeps an output open, whatever comes and goes, and the computer's sound while that is wished for.

mod cards;
mod keeper;
#[cfg(target_os = "linux")]
mod pulse;

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::Result;

use crate::events::Events;
use crate::playback::Ports;
use keeper::Keeper;

/// In the message that says so.
pub(crate) const NO_OUTPUT: &str = "There is no sound output";
const CHECK_INTERVAL: Duration = Duration::from_millis(300);

#[derive(Clone, Debug, PartialEq)]
pub struct Device {
    pub id: String,
    pub name: String,
}

/// Devices go by their ids. No output means the system's default.
#[derive(Clone, Default, PartialEq)]
pub struct Wish {
    pub output: Option<String>,
    pub input: Option<String>,
    /// Whether the computer's sound is to play.
    pub listens: bool,
}

#[derive(Clone, Default, PartialEq)]
pub struct Status {
    pub outputs: Vec<Device>,
    /// What the user can pick the computer's sound from. `None` where the app makes an output of its own.
    pub inputs: Option<Vec<Device>>,
    /// The output in use, and its rate in Hz.
    pub playing: Option<(Device, u32)>,
    /// Why there is none.
    pub trouble: Option<String>,
}

#[derive(Default)]
struct Survey {
    outputs: Vec<Device>,
    inputs: Option<Vec<Device>>,
    default: Option<Device>,
}

/// Why a stream has ended, once it has.
type Fault = Arc<OnceLock<String>>;

/// Sound flows until this is dropped.
struct Stream {
    rate: u32,
    fault: Fault,
    _flow: Box<dyn std::any::Any>,
}

/// A way to the computer's devices.
trait System {
    /// Whether it is cheap enough to survey at every check.
    fn is_quick(&self) -> bool;
    fn survey(&mut self) -> Result<Survey>;
    fn play(&mut self, output: &Device, is_live: bool, ports: &Ports) -> Result<Stream>;
    /// Starts the computer's sound, at the output's `rate` if it can. `None` waits for the user to pick an input.
    fn listen(&mut self, input: Option<&str>, rate: u32, ports: &Ports) -> Result<Option<Stream>>;
}

pub(crate) struct Devices {
    wishes: Sender<Wish>,
    thread: JoinHandle<()>,
}

impl Devices {
    pub fn start(wish: Wish, ports: Ports, events: Events) -> Self {
        let (wishes, received) = channel();
        let thread = std::thread::spawn(move || {
            let (mut keeper, mut new_wish) = (Keeper::new(ports, events), Some(wish));
            loop {
                keeper.check(new_wish);
                new_wish = match received.recv_timeout(CHECK_INTERVAL) {
                    Ok(wish) => Some(received.try_iter().last().unwrap_or(wish)),
                    Err(RecvTimeoutError::Timeout) => None,
                    Err(RecvTimeoutError::Disconnected) => return,
                };
            }
        });
        Self { wishes, thread }
    }

    pub fn follow(&self, wish: Wish) {
        _ = self.wishes.send(wish);
    }

    /// Returns when all is as the app found it.
    pub fn stop(self) {
        drop(self.wishes);
        _ = self.thread.join();
    }
}
