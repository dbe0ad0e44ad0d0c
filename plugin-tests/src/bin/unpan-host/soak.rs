//! Plays for a long time while changing, at random, everything that a host can change.
//!
//! A panic ends the process, and so does an allocation on the audio thread of a debug build.

use std::env;
use std::iter::{repeat, repeat_with};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use unpan_host::{Audio, HostParam, Instance, Layout, Move, Setup, Wire, signal};

const RATES: [f64; 10] =
    [8e3, 22_050.0, 44_100.0, 44_100.0, 48_000.0, 48_000.0, 48_000.0, 96_000.0, 192_000.0, 384_000.0];
const WILD_SAMPLES: [f32; 6] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, -1e30, 1e-42];
const MOVES_PER_SCENE: usize = 60;
/// Bytes. Covers what is set up on first use, such as the buffer of standard output.
const HEAP_SLACK: usize = 8 << 10;
/// glibc counts its cache of freed chunks as in use, which would hide a small leak.
const NO_MALLOC_CACHE: (&str, &str) = ("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0");

pub fn run(clap: &Path, seconds: u64, seed: u64) -> Result<()> {
    let (variable, value) = NO_MALLOC_CACHE;
    if env::var(variable).as_deref() == Ok(value) {
        play_and_check(clap, "Unpan Stems", seconds, seed)?;
        // It has far fewer parameters to go through.
        return play_and_check(clap, "Unpan Remix", seconds.div_ceil(4), seed);
    }
    // glibc reads it only as a process starts.
    let mut again = Command::new(env::current_exe()?);
    let status = again.args(env::args_os().skip(1)).env(variable, value).status()?;
    ensure!(status.success(), "the soak ended with {status}");
    Ok(())
}

fn play_and_check(clap: &Path, name: &str, seconds: u64, seed: u64) -> Result<()> {
    let mut plugin = Instance::load(clap, name)?;
    let defaults = plugin.save_state()?;
    let mut soak = Soak {
        params: plugin.params().to_vec(),
        plugin,
        rng: Rng::with_seed(seed),
        setup: Setup::default(),
        kept_state: defaults.clone(),
        counts: Counts::default(),
    };
    soak.check_null(&defaults)?;
    let heap_before = heap_in_use();

    let mut played = 0.0;
    while played < seconds as f64 {
        played += soak.scene().with_context(|| format!("{name}, seed {seed}, {played:.1} s in"))?;
    }
    let null_db = soak.check_null(&defaults)?;
    println!("{name} played {played:.0} s with seed {seed}: {:?}", soak.counts);
    println!("Back at the defaults, the output is {null_db:.1} dB from the input.");

    let Some((before, after)) = heap_before.zip(heap_in_use()) else {
        println!("SKIPPED: the memory check needs glibc.");
        return Ok(());
    };
    println!("Heap in use: {} KiB before, {} KiB after.", before >> 10, after >> 10);
    ensure!(after < before + HEAP_SLACK, "memory grew");
    Ok(())
}

#[derive(Debug, Default)]
struct Counts {
    blocks: usize,
    moves: usize,
    sidechains: usize,
    states: usize,
    resets: usize,
    setups: usize,
}

struct Soak {
    plugin: Instance,
    params: Vec<HostParam>,
    rng: Rng,
    setup: Setup,
    kept_state: Vec<u8>,
    counts: Counts,
}

impl Soak {
    /// Disturbs the plugin, then plays for up to half a second. Returns how long.
    fn scene(&mut self) -> Result<f64> {
        self.disturb()?;
        let frames = self.rng.usize(1..self.setup.sample_rate as usize / 2);
        let channels = self.setup.layout.channels();
        let (input, moves) = (self.input(frames, channels.0), self.moves(frames));
        let sidechain_channels = self.rng.u32(..=2);
        self.plugin.sidechain = self.input(frames, sidechain_channels);
        self.counts.sidechains += usize::from(sidechain_channels > 0);
        // From blocks of 0 to 4 samples up to blocks of eight times the largest announced.
        let longest = 4 << self.rng.u32(..=12);
        let blocks = repeat_with(|| self.rng.usize(..=longest)).inspect(|_| self.counts.blocks += 1);
        let output = self.plugin.play(&input, blocks, &moves)?;
        self.counts.moves += moves.len();
        let wires = self.plugin.wires;
        for (port, wire) in output.chunks(channels.1 as usize).zip(&wires[..Wire::count(&wires)]) {
            ensure!(
                *wire != Wire::On || signal::is_finite(port),
                "a sample is not finite, with {:?}",
                self.setup
            );
        }
        Ok(frames as f64 / self.setup.sample_rate)
    }

    fn disturb(&mut self) -> Result<()> {
        match self.rng.u32(..16) {
            0 => {
                self.setup = Setup {
                    sample_rate: pick(&mut self.rng, &RATES),
                    max_block: 32 << self.rng.u32(..=6),
                    layout: pick(&mut self.rng, &Layout::ALL),
                    offline: self.rng.bool(),
                };
                self.counts.setups += 1;
                self.plugin.activate(self.setup)?;
            }
            1 => {
                self.counts.resets += 1;
                self.plugin.reset();
            }
            2 => {
                self.counts.states += 1;
                let current = self.plugin.save_state()?;
                self.plugin.load_state(&std::mem::replace(&mut self.kept_state, current))?;
            }
            3 => {
                self.counts.states += 1;
                let mut damaged = self.kept_state.clone();
                let at = self.rng.usize(..damaged.len());
                damaged[at] = self.rng.digit(10) as u8;
                // Refusing it is as good as repairing it.
                let _ = self.plugin.load_state(&damaged);
            }
            4 => {
                self.plugin.tempo =
                    pick(&mut self.rng, &[None, Some(0.0), Some(20.0), Some(133.0), Some(999.0)])
            }
            5 => self.plugin.in_place ^= true,
            6 => self.plugin.wires = std::array::from_fn(|_| pick(&mut self.rng, &Wire::ALL)),
            7 | 8 => self.plugin.wires = [Wire::On; _],
            _ => {}
        }
        Ok(())
    }

    fn input(&mut self, frames: usize, channels: u32) -> Audio {
        let mut input = match self.rng.u32(..8) {
            0 => vec![vec![0.0; frames]; 2],
            1 => signal::tone(24e3 * self.rng.f32(), [1.0, -1.0], frames),
            2 => signal::tone(2e3 * self.rng.f32(), [self.rng.f32(), self.rng.f32()], frames),
            _ => signal::noise(self.rng.u32(..).into(), frames),
        };
        if self.rng.u32(..16) == 0 {
            input[self.rng.usize(..2)][self.rng.usize(..frames)] = pick(&mut self.rng, &WILD_SAMPLES);
        }
        input.truncate(channels as usize);
        input
    }

    /// Half of the moves take the parameters in turn, so that none is left out.
    fn moves(&mut self, frames: usize) -> Vec<Move> {
        let draw = |index: usize| {
            let turn =
                if index.is_multiple_of(2) { (self.counts.moves + index) / 2 } else { self.rng.usize(..) };
            let param = &self.params[turn % self.params.len()];
            let anywhere = self.rng.f64() * param.max;
            let modulation = param.automatable && self.rng.u32(..16) == 0;
            let value = if modulation {
                pick(&mut self.rng, &[0.0, 0.0, anywhere, -anywhere])
            } else {
                pick(&mut self.rng, &[0.0, param.max, param.default, param.default, anywhere, anywhere])
            };
            Move { at: self.rng.usize(..frames), clap_id: param.clap_id, value, modulation }
        };
        let mut moves: Vec<Move> = (0..MOVES_PER_SCENE).map(draw).collect();
        moves.sort_by_key(|change| change.at);
        moves
    }

    /// Goes back to the defaults without a reset, where the plugin must be a pure delay again.
    fn check_null(&mut self, defaults: &[u8]) -> Result<f64> {
        if self.setup != Setup::default() || self.plugin.output_channels().is_err() {
            self.setup = Setup::default();
            self.plugin.activate(self.setup)?;
        }
        (self.plugin.wires, self.plugin.sidechain) = ([Wire::On; _], Vec::new());
        let unmodulated =
            |param: &HostParam| Move { at: 0, clap_id: param.clap_id, value: 0.0, modulation: true };
        self.plugin.flush(&self.params.iter().map(unmodulated).collect::<Vec<_>>());
        self.plugin.load_state(defaults)?;
        let second = self.setup.sample_rate as usize;
        let input = signal::noise(0, 3 * second);
        let output = self.plugin.play(&input, repeat(512), &[])?;
        let [output, input] = [&output[..2], &input].map(|audio| signal::after(audio, 2 * second));
        let error = signal::error_db(&output, &input, self.plugin.latency());
        ensure!(error < -120.0, "at the defaults, the output is {error:.1} dB from the input");
        Ok(error)
    }
}

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

/// The bytes that this process, plugin included, holds from `malloc`.
fn heap_in_use() -> Option<usize> {
    cfg_select! {
        all(target_os = "linux", target_env = "gnu") => {
            // SAFETY: it has no preconditions.
            let heap = unsafe { libc::mallinfo2() };
            Some(heap.uordblks + heap.hblkhd)
        }
        _ => None,
    }
}
