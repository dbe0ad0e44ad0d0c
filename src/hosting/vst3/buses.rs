//! The audio buses in VST3. Each may be stereo, mono or off, whatever the others are.

use std::marker::PhantomData;
use std::slice;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::int32;

use crate::Variant;
use crate::hosting::wiring::Bus;
use crate::hosting::{INPUTS, MAX_OUTPUTS, Quirks, Wiring, bus_names, write_name};

const AUDIO: MediaType = MediaTypes_::kAudio as _;
const INPUT: BusDirection = BusDirections_::kInput as _;
const OUTPUT: BusDirection = BusDirections_::kOutput as _;
const SIDECHAIN: int32 = 1;

pub struct Buses<V> {
    inputs: [AtomicU64; INPUTS.len()],
    outputs: [AtomicU64; MAX_OUTPUTS],
    /// It is off until the host turns it on. What an input that is off holds may be anything.
    sidechain_is_on: AtomicBool,
    variant: PhantomData<V>,
}

impl<V: Variant> Buses<V> {
    pub fn new() -> Self {
        Self {
            inputs: INPUTS.map(|_| SpeakerArr::kStereo.into()),
            outputs: std::array::from_fn(|_| SpeakerArr::kStereo.into()),
            sidechain_is_on: false.into(),
            variant: PhantomData,
        }
    }

    fn side(&self, media: MediaType, direction: BusDirection) -> &[AtomicU64] {
        match (media, direction) {
            (AUDIO, INPUT) => &self.inputs,
            (AUDIO, OUTPUT) => &self.outputs[..=V::STEMS.len()],
            _ => &[],
        }
    }

    pub fn count(&self, media: MediaType, direction: BusDirection) -> int32 {
        self.side(media, direction).len() as int32
    }

    pub fn arrangement(&self, direction: BusDirection, index: int32) -> Option<SpeakerArrangement> {
        Some(self.side(AUDIO, direction).get(index as usize)?.load(Relaxed))
    }

    pub fn info(&self, media: MediaType, direction: BusDirection, index: int32) -> Option<BusInfo> {
        let speakers = self.arrangement(direction, index).filter(|_| media == AUDIO)?;
        let is_sidechain = (direction, index) == (INPUT, SIDECHAIN);
        let mut info = BusInfo {
            mediaType: media,
            direction,
            // A bus that is off keeps a width, at which the host can turn it on again.
            channelCount: if speakers.count_ones() == 1 { 1 } else { 2 },
            name: [0; 128],
            busType: if index == 0 { BusTypes_::kMain } else { BusTypes_::kAux } as _,
            flags: if is_sidechain { 0 } else { BusInfo_::BusFlags_::kDefaultActive as _ },
        };
        write_name(&mut info.name, bus_names::<V>(direction == INPUT)[index as usize], TChar::from);
        Some(info)
    }

    /// Where an input's sound comes out.
    pub fn route(&self, input: &RoutingInfo) -> Option<RoutingInfo> {
        ((input.mediaType, input.busIndex) == (AUDIO, 0)).then_some(*input)
    }

    /// Says whether there is such a bus. An output is written whenever the host gives it memory.
    pub fn activate(&self, media: MediaType, direction: BusDirection, index: int32, is_on: bool) -> bool {
        if (media, direction, index) == (AUDIO, INPUT, SIDECHAIN) {
            self.sidechain_is_on.store(is_on, Relaxed);
        }
        (0..self.count(media, direction)).contains(&index)
    }

    /// Takes all of them or none. Buses that the host leaves out stay as they are.
    pub fn arrange(&self, inputs: &[SpeakerArrangement], outputs: &[SpeakerArrangement]) -> bool {
        let sides = [(inputs, self.side(AUDIO, INPUT)), (outputs, self.side(AUDIO, OUTPUT))];
        let fits = sides.iter().all(|(wanted, buses)| {
            wanted.len() <= buses.len() && wanted.iter().all(|speakers| speakers.count_ones() <= 2)
        });
        if fits {
            let pairs = sides.into_iter().flat_map(|(wanted, buses)| wanted.iter().zip(buses));
            pairs.for_each(|(speakers, bus)| bus.store(*speakers, Relaxed));
        }
        fits
    }

    /// # Safety
    /// `data` is the host's, and its process call outlasts the result.
    #[inline]
    pub unsafe fn wiring(&self, data: &ProcessData, quirks: Quirks) -> Wiring {
        if data.symbolicSampleSize != SymbolicSampleSizes_::kSample32 as int32 {
            return Wiring::default();
        }
        // SAFETY: the counts are the host's own, and the samples have 32 bits.
        let (mut inputs, mut outputs) = unsafe {
            for bus in 0..if data.outputs.is_null() { 0 } else { data.numOutputs } {
                (*data.outputs.offset(bus as isize)).silenceFlags = 0;
            }
            (given(data.inputs, data.numInputs), given(data.outputs, data.numOutputs))
        };
        // Ardour passes two channels for a bus that it has arranged as one, and wires only that one.
        narrow(&mut inputs, &self.inputs);
        // What gives such a mono track away is one output, worked in place.
        let has_one_output = self.outputs[0].load(Relaxed) == SpeakerArr::kMono;
        if quirks.claims_unwired_inputs
            && has_one_output
            && !inputs[0].is_mono()
            && inputs[0].starts_with(outputs[0])
        {
            inputs = [inputs[0].narrowed_to(0), Bus::default()];
        }
        // With a stereo input, a lone output channel that it wires is the left or the right one, not a mono mix.
        if inputs[0].is_mono() {
            narrow(&mut outputs, &self.outputs);
        }
        if !self.sidechain_is_on.load(Relaxed) {
            inputs[SIDECHAIN as usize] = Bus::default();
        }
        // SAFETY: as this function was promised.
        unsafe { Wiring::new(inputs, outputs, data.numSamples.max(0) as usize) }
    }
}

/// # Safety
/// `first` is null, or leads to `count` values that outlive `'a`.
pub unsafe fn list<'a, T>(first: *const T, count: int32) -> &'a [T] {
    // SAFETY: as promised.
    if first.is_null() { &[] } else { unsafe { slice::from_raw_parts(first, count.max(0) as usize) } }
}

/// # Safety
/// As for [`list`], and the buses hold 32-bit samples.
unsafe fn given<const N: usize>(first: *const AudioBusBuffers, count: int32) -> [Bus; N] {
    // SAFETY: as promised.
    std::array::from_fn(|index| unsafe {
        list(first, count).get(index).map_or_else(Bus::default, |bus| {
            Bus::new(bus.__field0.channelBuffers32, bus.numChannels.max(0) as usize)
        })
    })
}

fn narrow(buses: &mut [Bus], arrangements: &[AtomicU64]) {
    for (bus, speakers) in buses.iter_mut().zip(arrangements) {
        let speakers = speakers.load(Relaxed);
        if speakers.count_ones() == 1 {
            *bus = bus.narrowed_to((speakers == kSpeakerR).into());
        }
    }
}
