//! Brings the open streams in line with what is wished for and what is there.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::cards::Cards;
use super::{Device, NO_OUTPUT, Status, Stream, Survey, System, Wish};
use crate::events::{Event, Events};
use crate::playback::Ports;

/// Between tries of what has failed.
const RETRY_INTERVAL: Duration = Duration::from_secs(2);

struct Output {
    device: Device,
    /// The id that was tried first. It is another one if that failed.
    aim: String,
    is_live: bool,
    stream: Stream,
}

pub struct Keeper {
    // The input goes first, since it puts the old output back.
    input: Option<Stream>,
    output: Option<Output>,
    system: Box<dyn System>,
    ports: Ports,
    events: Events,
    wish: Wish,
    survey: Survey,
    last_try: Option<Instant>,
    /// The name of an output that stopped by itself.
    lost: Option<String>,
    status: Status,
}

impl Keeper {
    pub fn new(ports: Ports, events: Events) -> Self {
        Self {
            input: None,
            output: None,
            system: Box::new(Cards),
            ports,
            events,
            wish: Wish::default(),
            survey: Survey::default(),
            last_try: None,
            lost: None,
            status: Status::default(),
        }
    }

    pub fn check(&mut self, new_wish: Option<Wish>) {
        if let Some(wish) = new_wish {
            if !wish.listens || wish.input != self.wish.input {
                self.input = None;
            }
            (self.wish, self.last_try) = (wish, None);
        }
        if let Some(output) = self.output.take_if(|output| output.stream.fault.get().is_some()) {
            (self.lost, self.last_try) = (Some(output.device.name), None);
        }
        if let Some(reason) = self.input.as_ref().and_then(|input| input.fault.get().cloned()) {
            self.end_listening(format!("The computer's sound has stopped: {reason}."));
        }
        let is_due = match (self.last_try, &self.output) {
            (None, _) => true,
            (Some(last), None) => last.elapsed() >= RETRY_INTERVAL,
            (Some(last), Some(output)) => {
                let misses_chosen = self.wish.output.as_ref().is_some_and(|chosen| *chosen != output.aim);
                self.system.is_quick() || misses_chosen && last.elapsed() >= RETRY_INTERVAL
            }
        };
        if !is_due {
            return;
        }
        self.last_try = Some(Instant::now());
        let trouble = self.keep_output().err().as_ref().map(reason);
        self.keep_input();
        self.report(trouble);
    }

    fn keep_output(&mut self) -> Result<()> {
        // Once there has been a sound server, the cards are left to it, even while it restarts.
        #[cfg(target_os = "linux")]
        if self.output.is_none()
            && !self.system.is_quick()
            && let Ok(server) = super::pulse::Server::find()
        {
            self.system = Box::new(server);
        }
        self.survey = Survey::default();
        self.survey = self.system.survey()?;
        // ALSA does not list a card that is in use.
        if let Some(Output { device, .. }) = self.output.as_ref().filter(|_| !self.system.is_quick())
            && !self.survey.outputs.contains(device)
        {
            self.survey.outputs.push(device.clone());
        }
        let Survey { outputs, default, .. } = &self.survey;
        let chosen = outputs.iter().find(|device| Some(&device.id) == self.wish.output.as_ref());
        let candidates: Vec<_> = chosen.into_iter().chain(default).cloned().collect();
        let aim = candidates.first().context("no device was found")?;
        if self
            .output
            .as_ref()
            .is_some_and(|output| output.aim == aim.id && output.is_live == self.wish.listens)
        {
            return Ok(());
        }
        self.output = None;
        let mut first_failure = None;
        for device in &candidates {
            match self.system.play(device, self.wish.listens, &self.ports) {
                Ok(stream) => {
                    let name = &device.name;
                    let why = match (self.lost.take().filter(|lost| lost != name), first_failure) {
                        (Some(lost), _) => Some(format!("“{lost}” went away.")),
                        (_, Some(failure)) => Some(format!("{}.", reason(&failure))),
                        _ if chosen.is_none() && self.wish.output.is_some() => {
                            Some("The chosen output is not there.".into())
                        }
                        _ => None,
                    };
                    why.inspect(|why| {
                        _ = self.events.send(Event::Warning(format!("{why} Playing on “{name}”.")))
                    });
                    let (device, aim) = (device.clone(), aim.id.clone());
                    self.output = Some(Output { device, aim, is_live: self.wish.listens, stream });
                    return Ok(());
                }
                Err(error) => {
                    _ = first_failure
                        .get_or_insert(error.context(format!("“{}” cannot be opened", device.name)))
                }
            }
        }
        first_failure.map_or(Ok(()), Err)
    }

    fn keep_input(&mut self) {
        let Some(output) = self.output.as_ref().filter(|_| self.wish.listens && self.input.is_none()) else {
            return;
        };
        match self.system.listen(self.wish.input.as_deref(), output.stream.rate, &self.ports) {
            Ok(input) => self.input = input,
            Err(error) => {
                self.end_listening(format!("Cannot take the computer's sound: {}.", reason(&error)))
            }
        }
    }

    fn end_listening(&mut self, reason: String) {
        (self.input, self.wish.listens) = (None, false);
        _ = self.events.send(Event::ListeningEnded(reason));
    }

    fn report(&mut self, trouble: Option<String>) {
        let playing = self.output.as_ref().map(|output| (output.device.clone(), output.stream.rate));
        let trouble = trouble.filter(|_| playing.is_none());
        if let (Some(trouble), None) = (&trouble, &self.status.trouble) {
            let lost = self.lost.take().map(|name| format!("“{name}” went away. ")).unwrap_or_default();
            _ = self.events.send(Event::Warning(format!("{lost}{NO_OUTPUT}: {trouble}.")));
        }
        let status = Status {
            outputs: self.survey.outputs.clone(),
            inputs: self.survey.inputs.clone(),
            playing,
            trouble,
        };
        if status != self.status {
            self.status = status.clone();
            _ = self.events.send(Event::Devices(status));
        }
    }
}

/// Without the full stop that some errors bring.
fn reason(error: &anyhow::Error) -> String {
    format!("{error:#}").trim_end_matches('.').to_owned()
}
