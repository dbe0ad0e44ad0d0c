use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use unpan_player::Player;
use unpan_player::playback::Outlet;
use unpan_player::sound::Overrides;
use unpan_testkit::{Audio, RATE, allocations_in};

pub const SECOND: usize = RATE as usize;

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn song(&self, name: impl AsRef<Path>, [left, right]: &Audio) -> PathBuf {
        let (path, sample_format) = (self.path(name), hound::SampleFormat::Float);
        let spec =
            hound::WavSpec { channels: 2, sample_rate: RATE as u32, bits_per_sample: 32, sample_format };
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        let mut file = hound::WavWriter::create(&path, spec).unwrap();
        left.iter()
            .zip(right)
            .flat_map(|(l, r)| [l, r])
            .for_each(|sample| file.write_sample(*sample).unwrap());
        path
    }
}

pub fn read(path: &Path) -> Audio {
    let mut input = unpan_media::Input::open(path, Default::default()).unwrap();
    let (mut audio, mut left, mut right) = (Audio::default(), [0.0; 4096], [0.0; 4096]);
    while let frames @ 1.. = input.read(&mut left, &mut right).unwrap() {
        audio[0].extend(&left[..frames]);
        audio[1].extend(&right[..frames]);
    }
    audio
}

pub struct Rig {
    pub player: Player,
    pub outlet: Outlet,
}

impl Rig {
    pub fn new(overrides: Overrides, file: Option<PathBuf>) -> Self {
        let player = Player::new(overrides, file);
        Self { outlet: player.ports().output(RATE as u32), player }
    }

    pub fn playing(song: &Path) -> Self {
        let mut rig = Self::new(Overrides::default(), None);
        rig.open(&[song]);
        rig
    }

    pub fn open(&mut self, paths: &[&Path]) {
        let before = self.player.source_count();
        self.player.add(paths.iter().map(PathBuf::from).collect(), true);
        self.until(|player| {
            player.source_count() > before && player.song().is_some_and(|song| song.details.rate > 0)
        });
    }

    pub fn until(&mut self, is_done: impl Fn(&Player) -> bool) {
        let start = Instant::now();
        while !is_done(&self.player) {
            assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
            std::thread::sleep(Duration::from_millis(2));
            self.player.tick();
        }
    }

    /// Like a device that waits for the renderer, so that a slow machine causes no dropout.
    pub fn hear(&mut self, frames: usize) -> Audio {
        let mut heard = [Vec::with_capacity(frames), Vec::with_capacity(frames)];
        let mut last_progress = Instant::now();
        while heard[0].len() < frames {
            self.player.tick();
            if self.player.is_playing() && !self.outlet.is_ready() {
                assert!(last_progress.elapsed() < Duration::from_secs(60), "the sound never came");
                std::thread::sleep(Duration::from_millis(1));
                continue;
            }
            last_progress = Instant::now();
            let callback = || {
                for _ in 0..(frames - heard[0].len()).min(200) {
                    heard
                        .iter_mut()
                        .zip(self.outlet.pull())
                        .for_each(|(channel, sample)| channel.push(sample));
                }
            };
            assert_eq!(allocations_in(callback), (0, 0));
        }
        heard
    }

    pub fn song_name(&self) -> &str {
        &self.player.song().unwrap().details.title
    }

    pub fn messages(&self) -> String {
        self.player.messages.all().iter().map(|message| format!("{}\n", message.text)).collect()
    }
}
