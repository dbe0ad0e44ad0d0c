//! The effect chain: eight slots in three sections: on the instruments, on the stems, and on their sum.

mod form;
mod gate;
mod layout;
mod sleep;
mod slot;

use crate::dsp::{MAX_BLOCK, Stereo};
use crate::effects::{self, Catalog};
use crate::{Probe, SLOTS, Settings, Timing};
use form::Form;
use layout::{Layout, Placement, Section};
use slot::{Scratch, Slot};

/// The longest tail that is reported, in seconds.
const MAX_TAIL_SECONDS: f32 = 600.0;

/// Samples by which each section of the chain delays all that goes through it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChainLatency {
    /// The slots on Drums, Bass and Other.
    pub instruments: usize,
    /// The slots on Center and the sides.
    pub stems: usize,
    /// The slots on the sum.
    pub bus: usize,
}

impl ChainLatency {
    fn of(placements: impl Iterator<Item = Placement>) -> Self {
        let mut latency = Self::default();
        for placement in placements {
            *match placement.section() {
                Section::Instruments => &mut latency.instruments,
                Section::Stems => &mut latency.stems,
                Section::Bus => &mut latency.bus,
            } += placement.latency;
        }
        latency
    }

    pub fn total(self) -> usize {
        self.instruments + self.stems + self.bus
    }
}

/// Each piece of audio goes through `process_instruments` and `process_stems`, if there is need, and then
/// through `process_bus`.
///
/// To change its layout, the chain fades out the fewest slots that it can, rearranges them while they
/// pass their input unchanged, and fades them back in. The other slots play on.
pub struct Chain {
    catalog: Catalog,
    slots: Vec<Slot>,
    scratch: Box<Scratch>,
    layout: Layout,
    wanted: Layout,
    /// Of `layout`, from the chain's input to each slot's output.
    latencies: [usize; SLOTS],
    change: Option<Change>,
    acts_on_instruments: bool,
    acts_on_stems: bool,
    is_empty: bool,
    /// The number of the next sample. Fades hang on it, so that block edges do not matter.
    now: u64,
}

/// A change of layout that waits for slots to fade out.
#[derive(Clone, Copy)]
struct Change {
    movers: [bool; SLOTS],
    /// When the last mover has faded out.
    due: u64,
}

impl Chain {
    pub fn new(sample_rate: f32) -> Self {
        let catalog = Catalog::new(sample_rate);
        let layout = Layout::new(&Settings::default(), &catalog);
        Self {
            slots: (0..SLOTS).map(|index| Slot::new(index, &catalog)).collect(),
            catalog,
            scratch: Box::default(),
            layout,
            wanted: layout,
            latencies: [0; SLOTS],
            change: None,
            acts_on_instruments: false,
            acts_on_stems: false,
            is_empty: true,
            now: 0,
        }
    }

    /// The most that the total latency can be.
    pub fn max_latency(&self) -> usize {
        SLOTS * self.catalog.max_latency()
    }

    pub fn latency_for(&self, settings: &Settings) -> ChainLatency {
        ChainLatency::of(settings.slots.iter().map(|slot| Placement::new(slot, &self.catalog)))
    }

    /// Samples that the chain can ring on for after its latency.
    pub fn tail_for(&self, settings: &Settings) -> usize {
        let longest = (MAX_TAIL_SECONDS * self.catalog.sample_rate()) as usize;
        let tails = settings.slots.iter().filter(|slot| slot.on).map(|slot| self.catalog.tail(slot));
        tails.fold(0, usize::saturating_add).min(longest)
    }

    /// Whether `settings` move a delay, so that `set` cannot glide to them. The engine then fades out,
    /// calls `reset`, and fades the chain's input back in.
    pub fn needs_restart(&self, settings: &Settings) -> bool {
        !self.wanted.matches(settings, &self.catalog)
            && !Layout::new(settings, &self.catalog).has_delays_of(&self.layout)
    }

    /// Clears all state and takes `settings` at once.
    pub fn reset(&mut self, settings: &Settings) {
        self.layout = Layout::new(settings, &self.catalog);
        (self.wanted, self.latencies) = (self.layout, self.layout.latencies());
        self.change = None;
        for (slot, placement) in self.slots.iter_mut().zip(self.layout.placements) {
            slot.reset(settings, placement);
        }
        self.survey();
    }

    /// Glides to `settings`, for which `needs_restart` is false. They come in time with the chain's input.
    pub fn set(&mut self, settings: &Settings, timing: Timing) {
        let is_new = !self.wanted.matches(settings, &self.catalog);
        if is_new {
            self.wanted = Layout::new(settings, &self.catalog);
        }
        let movers = match self.change {
            _ if is_new => {
                let running = std::array::from_fn(|index| self.slots[index].is_running(self.now));
                self.layout.movers(&self.wanted, running)
            }
            Some(change) => change.movers,
            None => [false; SLOTS],
        };
        for ((slot, moves), latency) in self.slots.iter_mut().zip(movers).zip(self.latencies) {
            slot.set(settings, moves, self.now, timing.wait(latency));
        }
        if is_new {
            let leaving = self.slots.iter().zip(movers).filter(|(_, moves)| *moves);
            let due = leaving.map(|(slot, _)| slot.stops_at(self.now)).fold(self.now, u64::max);
            self.change = Some(Change { movers, due });
            if due == self.now {
                self.rearrange(movers, due);
            }
        }
        if is_new || self.acts_on_stems || self.acts_on_instruments {
            self.survey();
        }
    }

    pub fn set_tempo(&mut self, beats_per_minute: f32) {
        if let Some(tempo) = effects::usable_tempo(beats_per_minute) {
            self.catalog.tempo = tempo;
            self.slots.iter_mut().for_each(|slot| slot.set_tempo(tempo));
        }
    }

    /// Whether `process_stems` has anything to do. It changes only in `set` and `reset`, never at a block
    /// edge, since taking the stems apart rounds the sum differently.
    pub fn acts_on_stems(&self) -> bool {
        self.acts_on_stems
    }

    /// The same for `process_instruments`.
    pub fn acts_on_instruments(&self) -> bool {
        self.acts_on_instruments
    }

    pub fn process_instruments(&mut self, instruments: [Stereo; 3], probe: Option<&mut (dyn Probe + '_)>) {
        let [[a, b], [c, d], [e, f]] = instruments;
        self.run(Section::Instruments, [a, b, c, d, e, f], probe);
    }

    pub fn process_stems(&mut self, center: Stereo, sides: Stereo, probe: Option<&mut (dyn Probe + '_)>) {
        let ([center_left, center_right], [sides_left, sides_right]) = (center, sides);
        self.run(Section::Stems, [center_left, center_right, sides_left, sides_right], probe);
    }

    #[inline]
    pub fn process_bus(&mut self, bus: Stereo, probe: Option<&mut (dyn Probe + '_)>) {
        if !self.is_empty {
            self.finish_piece(bus, probe);
        }
    }

    /// Runs the bus, and moves the clock on.
    fn finish_piece(&mut self, bus: Stereo, probe: Option<&mut (dyn Probe + '_)>) {
        let length = bus[0].len();
        self.run(Section::Bus, bus, probe);
        self.now += length as u64;
        if let Some(Change { movers, due }) = self.change.filter(|change| change.due <= self.now) {
            // This piece ended less than MAX_BLOCK after `due`. Waiting out the latency too keeps an effect
            // that moved past a delay from acting twice on the same sound.
            let latency = ChainLatency::of(self.layout.placements.into_iter());
            self.rearrange(movers, due + (MAX_BLOCK + latency.total()) as u64);
            self.is_empty = self.layout.is_empty();
        }
    }

    /// Runs one section, in spans within which no slot starts or stops.
    fn run<const CHANNELS: usize>(
        &mut self,
        section: Section,
        mut audio: [&mut [f32]; CHANNELS],
        mut probe: Option<&mut (dyn Probe + '_)>,
    ) {
        let (length, mut start) = (audio[0].len(), 0);
        while start < length {
            let now = self.now + start as u64;
            let changes = self.layout.slots_in(section).map(|index| self.slots[index].advance(now) - now);
            let count = changes.fold((length - start) as u64, u64::min) as usize;
            let mut span = audio.each_mut().map(|channel| &mut channel[start..start + count]);
            let mut form = Form::LeftRight;
            for index in self.layout.slots_in(section) {
                self.slots[index].process(&mut span, &mut form, now, &mut self.scratch, probe.as_deref_mut());
            }
            form.convert(Form::LeftRight, &mut span);
            start += count;
        }
    }

    /// Takes the wanted layout. The movers, which have all stopped, start again at `restart`.
    fn rearrange(&mut self, movers: [bool; SLOTS], restart: u64) {
        (self.layout, self.latencies) = (self.wanted, self.wanted.latencies());
        self.change = None;
        for index in (0..SLOTS).filter(|&index| movers[index]) {
            self.slots[index].place(self.layout.placements[index], restart);
        }
    }

    fn survey(&mut self) {
        let layouts = [&self.layout, &self.wanted];
        let is_used = |section| layouts.iter().any(|layout| layout.slots_in(section).next().is_some());
        (self.acts_on_instruments, self.acts_on_stems) =
            (is_used(Section::Instruments), is_used(Section::Stems));
        self.is_empty = layouts.iter().all(|layout| layout.is_empty());
    }
}
