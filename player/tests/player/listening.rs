use unpan_player::sound::{Overrides, Sound};
use unpan_testkit::*;

use crate::rig::{Folder, Rig, SECOND};

/// Feeds a tone as the computer's sound, with a clock that runs `ppm` faster than the output's.
fn heard_with_drift(ppm: f64) -> (Vec<f32>, f64) {
    const BLOCK: usize = 480;
    let mut overrides = Overrides::default();
    overrides.add_setting("mode=chain").unwrap();
    let mut rig = Rig::new(overrides, None);
    rig.player.listen(true);
    let (mut inlet, input) = (rig.player.ports().input(48_000), tone(200.0, 0.5, 41 * SECOND));
    let (mut fed, mut heard) = (0, Vec::new());
    for block in 1..=40 * SECOND / BLOCK {
        let (due, before) = (((block * BLOCK) as f64 * (1.0 + ppm / 1e6)) as usize, rig.outlet.waiting());
        inlet.push(input[fed..due].iter().map(|sample| [*sample; 2]));
        while rig.outlet.waiting() + 2 < before + due - fed {
            std::thread::yield_now();
        }
        fed = due;
        heard.extend((0..BLOCK).map(|_| rig.outlet.pull()[0]));
    }
    (heard, rig.outlet.waiting() as f64 / 48.0)
}

#[test]
fn clocks_that_differ_cause_neither_a_gap_nor_a_growing_delay() {
    // Unchecked, each would gain or lose 32 ms.
    for ppm in [-800.0, 800.0] {
        let (heard, waiting_ms) = heard_with_drift(ppm);
        assert!(heard[SECOND..].chunks(240).all(|cycle| peak(cycle) > 0.49), "{ppm}");
        assert!(click_db(&heard[SECOND..]) < -80.0 && waiting_ms < 22.0, "{ppm}: {waiting_ms}");
    }
}

#[test]
fn the_computers_sound_has_no_singer_and_gives_the_song_back_as_it_was() {
    let folder = Folder::new();
    let mut rig = Rig::playing(&folder.song("song.wav", &stereo_noise(1, 2 * SECOND)));
    rig.player.controls.edit(|sound| sound.change.semitones = 3.0);
    rig.player.seek(1.0);
    rig.player.listen(true);
    assert!(rig.player.song().is_none() && rig.player.controls.get().removes_vocal());
    rig.player.listen(false);
    let sound = rig.player.controls.get();
    assert_eq!((sound.values, sound.change.semitones), (Sound::default().values, 3.0));
    assert_eq!((rig.song_name(), rig.player.seconds(), rig.player.is_playing()), ("song", 1.0, false));
}
