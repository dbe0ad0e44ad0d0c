use unpan_player::song::Marks;
use unpan_player::sound::{Overrides, Sound};
use unpan_stretch::Change;
use unpan_testkit::*;

use crate::rig::{Folder, Rig, SECOND};

/// Where the end of `heard` lies in `song`, if its samples are the song's own.
fn end_in(song: &[f32], heard: &[f32]) -> Option<usize> {
    let end = &heard[heard.len() - 1000..];
    song.windows(end.len()).position(|window| window == end).map(|start| start + end.len())
}

#[test]
fn a_song_plays_bit_for_bit_and_then_waits_at_its_start() {
    let (folder, song) = (Folder::new(), stereo_noise(1, SECOND));
    let mut rig = Rig::playing(&folder.song("noise.wav", &song));
    assert!(rig.hear(SECOND) == song);
    assert_eq!(peak(&rig.hear(1000)[0]), 0.0);
    assert!(!rig.player.is_playing() && rig.player.seconds() == 0.0);
}

#[test]
fn a_seek_lands_on_its_sample_and_a_pause_loses_none() {
    let (folder, song) = (Folder::new(), stereo_noise(1, 4 * SECOND));
    let mut rig = Rig::playing(&folder.song("noise.wav", &song));
    rig.player.seek(2.5);
    assert_eq!(end_in(&song[0], &rig.hear(5000)[0]), Some(120_000 + 5000));
    rig.player.play_or_pause();
    assert_eq!(peak(&rig.hear(1000)[0][240..]), 0.0);
    rig.player.play_or_pause();
    // The fade at the pause took 5 ms.
    assert_eq!(end_in(&song[0], &rig.hear(5000)[0]), Some(130_000 + 240));
    assert!((rig.player.seconds() - 130_240.0 / 48_000.0).abs() < 1e-4);
}

#[test]
fn nothing_that_the_user_does_clicks() {
    assert_no_click("position", -70.0);
    // What the network takes for drums in the tone keeps its pitch, and roughens a changed key.
    assert_no_click("voice", -66.0);
}

fn assert_no_click(target: &str, limit_db: f64) {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(1));
    let mut rig = Rig::playing(&folder.song("tone.wav", &dual_mono(&tone(211.0, 0.5, 6 * SECOND))));
    rig.player.controls.edit(|sound| sound.values.set_text("target", target).unwrap());
    let mut heard = rig.hear(1000)[0].split_off(500);
    for _ in 0..40 {
        match rng.u8(..7) {
            0 => rig.player.seek(2.0 * rng.f64()),
            1 => (0..2).for_each(|_| {
                rig.player.play_or_pause();
                heard.extend(&rig.hear(rng.usize(..600))[0]);
            }),
            2 => rig.player.controls.edit(|sound| sound.change.semitones = rng.i8(-3..=3).into()),
            3 => rig.player.controls.edit(|sound| sound.change.speed_percent = rng.u8(90..=110).into()),
            4 => rig.player.mark_a(),
            5 => rig.player.mark_b(),
            _ => rig.player.switch_loop(),
        }
        // A song's own start is not faded.
        if rig.player.seconds() == 0.0 {
            rig.player.seek(0.1);
        }
        heard.extend(&rig.hear(rng.usize(..12_000))[0]);
    }
    assert!(level_db(&heard) > -12.0 && click_db(&heard) < limit_db, "{target}: {}", click_db(&heard));
}

#[test]
fn a_loop_goes_round_to_the_sample_with_no_gap() {
    let (folder, song) = (Folder::new(), stereo_noise(1, 2 * SECOND));
    let mut rig = Rig::playing(&folder.song("noise.wav", &song));
    rig.player.set_marks(Marks { a: Some(0.5), b: Some(0.8), is_on: true });
    let [heard, _] = rig.hear(3 * SECOND);
    assert!(heard[..38_400] == song[0][..38_400]);
    for round in heard[38_400..].chunks_exact(14_400) {
        assert!(round[240..] == song[0][24_240..38_400]);
        assert!(level_db(&round[..240]) > level_db(&song[0]) - 3.0);
    }
    assert!((0.5..0.8).contains(&rig.player.seconds()));

    rig.player.switch_loop();
    assert!(end_in(&song[0], &rig.hear(SECOND)[0]).unwrap() > SECOND);
}

#[test]
fn a_loop_to_the_end_of_the_song_goes_round_too() {
    let (folder, song) = (Folder::new(), stereo_noise(1, SECOND / 2));
    let mut rig = Rig::playing(&folder.song("noise.wav", &song));
    rig.player.set_marks(Marks { a: None, b: Some(9.0), is_on: true });
    rig.player.seek(0.0);
    assert_eq!(end_in(&song[0], &rig.hear(SECOND + 9000)[0]), Some(9000));
}

#[test]
fn after_a_seek_the_singer_is_as_far_down_as_without_one() {
    let (folder, voice) = (Folder::new(), dual_mono(&singer(1, RATE, 4 * SECOND)));
    let song = folder.song("song.wav", &mixed(&[&voice, &band(RATE, 4 * SECOND)]));
    let mut rig = Rig::new(Overrides { preset: Some(Sound::karaoke().values), ..Overrides::default() }, None);
    rig.open(&[&song]);
    let [through, _] = rig.hear(7 * SECOND / 2);
    for start in [2 * SECOND, 5 * SECOND / 2, 3 * SECOND] {
        rig.player.play_or_pause();
        rig.hear(1000);
        rig.player.seek(start as f64 / 48_000.0);
        rig.player.play_or_pause();
        let [heard, _] = rig.hear(SECOND / 4);
        let span = start + 240..start + SECOND / 4;
        let extra = sum(&[&heard[240..], &scaled(&through[span.clone()], -1.0)]);
        let down_db = level_db(&voice[0][span]) - level_db(&extra);
        assert!(down_db > 15.0, "{start}: {down_db}");
    }
}

#[test]
fn what_is_set_in_a_pause_holds_from_its_first_moment() {
    let folder = Folder::new();
    let mut rig = Rig::playing(&folder.song("noise.wav", &stereo_noise(1, 2 * SECOND)));
    rig.hear(10_000);
    rig.player.play_or_pause();
    rig.hear(1000);
    rig.player.controls.edit(|sound| sound.values.set_text("output_gain", "-20").unwrap());
    rig.player.play_or_pause();
    assert!(peak(&rig.hear(10_000)[0]) < 0.046);
}

#[test]
fn key_speed_and_the_devices_rate_leave_the_time_of_the_song_right() {
    let folder = Folder::new();
    let song = dual_mono(&sum(&[&tone(440.0, 0.1, 2 * SECOND), &impulse(SECOND, 2 * SECOND)]));
    let mut rig = Rig::playing(&folder.song("song.wav", &song));
    rig.player.controls.edit(|sound| {
        sound.change = Change { semitones: -2.0, speed_percent: 80.0 };
        sound.values.set_text("target", "position").unwrap();
    });
    rig.outlet = rig.player.ports().output(44_100);
    rig.player.seek(0.0);
    let [heard, _] = rig.hear(66_150);
    assert!(db(tone_amplitude_at(44_100.0, &heard[10_000..50_000], 392.0) / 0.1).abs() < 0.1);
    assert!(peak_index(&heard).abs_diff(55_125) < 20, "{}", peak_index(&heard));
    assert!((rig.player.seconds() - 1.2).abs() < 0.002, "{}", rig.player.seconds());
}

#[test]
fn a_new_device_goes_on_where_the_old_one_stopped() {
    let (folder, song) = (Folder::new(), stereo_noise(1, SECOND));
    let mut rig = Rig::playing(&folder.song("noise.wav", &song));
    rig.hear(20_000);
    rig.outlet = rig.player.ports().output(48_000);
    assert_eq!(end_in(&song[0], &rig.hear(5000)[0]), Some(24_999));
}

#[test]
fn what_is_made_louder_does_not_clip() {
    let folder = Folder::new();
    let mut rig = Rig::playing(&folder.song("tone.wav", &dual_mono(&tone(200.0, 0.9, SECOND))));
    rig.player.controls.edit(|sound| sound.values.set_text("output_gain", "12").unwrap());
    let [heard, _] = rig.hear(40_000);
    assert!(peak(&heard) < 1.000_001 && tone_amplitude(&heard[25_000..], 200.0) > 0.95);
    assert!(db(tone_amplitude(&heard[25_000..], 600.0)) < -45.0);
}

#[test]
fn the_queue_plays_a_folder_in_order_past_a_file_that_it_cannot_read() {
    let (folder, song) = (Folder::new(), stereo_noise(1, SECOND / 4));
    for name in ["album/1 Один.wav", "album/3 三.wav"] {
        folder.song(name, &song);
    }
    std::fs::write(folder.path("album/2 broken.mp3"), "no music").unwrap();
    let mut rig = Rig::playing(&folder.path("album"));
    assert_eq!((rig.song_name(), rig.player.queue.songs().len()), ("1 Один", 3));
    rig.hear(SECOND / 4 + 6000);
    assert_eq!(rig.song_name(), "3 三");
    assert!(rig.messages().starts_with("Cannot play “2 broken.mp3”: "), "{}", rig.messages());

    rig.player.skip_back();
    assert_eq!(rig.song_name(), "1 Один");
    rig.player.remove(&folder.path("album/1 Один.wav"));
    rig.until(|player| player.song().is_some_and(|song| song.details.title == "3 三"));
    rig.player.clear_queue();
    assert!(rig.player.song().is_none() && !rig.player.is_playing());
}

#[test]
fn the_waveform_shows_where_the_song_is_loud() {
    let (folder, length) = (Folder::new(), 30 * SECOND);
    let mut rig = Rig::playing(
        &folder.song("song.wav", &dual_mono(&bursts(&noise(1, 0.5, length), &[(length / 3, length / 2)]))),
    );
    rig.until(|player| player.song().unwrap().waveform.seconds() == Some(30.0));
    let levels = rig.player.song().unwrap().waveform.levels(30.0, 6);
    assert_eq!(
        levels.iter().map(|level| (level * 5.0).round()).collect::<Vec<_>>(),
        [0.0, 0.0, 5.0, 0.0, 0.0, 0.0]
    );
}
