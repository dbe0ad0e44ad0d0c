use std::fs;
use std::path::Path;

use unpan_player::song::Marks;
use unpan_player::sound::{Overrides, Sound};
use unpan_stretch::Change;
use unpan_testkit::stereo_noise;

use crate::rig::{Folder, Rig, SECOND};

const FORMAT_1: &str = include_str!("fixtures/format-1.json");

fn started(folder: &Folder) -> Rig {
    let mut rig = Rig::new(Overrides::default(), Some(folder.path("player.json")));
    rig.player.resume();
    rig
}

fn started_from(folder: &Folder, text: &str) -> Rig {
    fs::write(folder.path("player.json"), text).unwrap();
    started(folder)
}

#[test]
fn format_1_opens_whole() {
    let Rig { player, .. } = started_from(&Folder::new(), FORMAT_1);
    assert_eq!(player.queue.songs(), ["/music/one.flac", "/music/Два.mp3"].map(Path::new));
    let (song, sound) = (player.song().unwrap(), player.controls.get());
    assert_eq!(
        (&*song.details.title, player.seconds(), song.marks.looped()),
        ("Два", 70.0, Some(61.5..80.25))
    );
    assert_eq!(sound.change, Change { semitones: -2.0, speed_percent: 85.0 });
    assert!(sound.removes_vocal() && sound.values.settings().bass.gain_db == 3.0);
    assert_eq!((player.wish().output.as_deref(), player.is_playing()), (Some("speakers"), false));
}

#[test]
fn each_song_keeps_its_own_settings_through_a_crash() {
    let (folder, audio) = (Folder::new(), stereo_noise(1, SECOND));
    #[cfg(target_os = "linux")]
    let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"caf\xe9.wav");
    #[cfg(not(target_os = "linux"))]
    let name = "café.wav";
    let [first, second] = [folder.song(name, &audio), folder.song("second.wav", &audio)];
    let (mut rig, marks) = (started(&folder), Marks { a: Some(0.25), b: Some(0.75), is_on: true });
    rig.open(&[&first, &second]);
    rig.player.set_marks(marks);
    rig.player.controls.edit(|sound| {
        sound.change = Change { semitones: 4.0, speed_percent: 75.0 };
        sound.values.set_text("drums_gain", "-7.5").unwrap();
        sound.switch_vocal();
    });
    let sound = rig.player.controls.get();
    rig.player.skip_forward();
    assert_eq!(
        (rig.player.controls.get(), rig.player.song().unwrap().marks),
        (Sound::karaoke(), Marks::default())
    );
    rig.until(|_| {
        fs::read_to_string(folder.path("player.json"))
            .is_ok_and(|text| text.contains("-7.5") && text.matches("second.wav").count() == 3)
    });

    let mut again = started(&folder);
    assert_eq!((again.player.queue.songs(), again.song_name()), (&[first, second][..], "second"));
    assert!(again.player.controls.get().removes_vocal());
    again.player.skip_back();
    assert_eq!((again.player.controls.get(), again.player.song().unwrap().marks), (sound, marks));
}

#[test]
fn the_command_line_goes_before_what_is_remembered_and_does_not_replace_it() {
    let folder = Folder::new();
    fs::write(folder.path("player.json"), FORMAT_1).unwrap();
    let mut overrides = Overrides { semitones: Some(5.0), ..Overrides::default() };
    overrides.add_setting("center_gain=-6").unwrap();
    let Rig { mut player, .. } = Rig::new(overrides, Some(folder.path("player.json")));
    player.resume();
    let (sound, settings) = (player.controls.get(), player.controls.get().values.settings());
    assert_eq!((sound.change.semitones, sound.change.speed_percent), (5.0, 85.0));
    assert_eq!((settings.center.gain_db, settings.bass.gain_db), (-6.0, 3.0));
    player.shut_down();
    assert_eq!(started(&folder).player.controls.get().change.semitones, -2.0);
}

#[test]
fn two_windows_keep_each_others_songs() {
    let (folder, audio) = (Folder::new(), stereo_noise(1, 1000));
    let songs = ["a.wav", "b.wav"].map(|name| folder.song(name, &audio));
    for (mut rig, song) in [started(&folder), started(&folder)].into_iter().zip(&songs) {
        rig.open(&[song]);
        rig.player.controls.edit(|sound| sound.change.semitones = 1.0);
        rig.player.shut_down();
    }
    for song in &songs {
        let mut rig = started(&folder);
        rig.open(&[song]);
        assert_eq!(rig.player.controls.get().change.semitones, 1.0);
    }
}

#[test]
fn a_damaged_file_and_a_newer_one_are_not_lost() {
    let newer = FORMAT_1.replace("\"format\": 1", "\"format\": 2");
    for (text, kept_as, says) in
        [(&FORMAT_1[..200], "player.json.damaged", "It is kept as"), (&newer, "player.json", "newer")]
    {
        let folder = Folder::new();
        let mut rig = started_from(&folder, text);
        rig.open(&[&folder.song("song.wav", &stereo_noise(1, 1000))]);
        rig.player.shut_down();
        assert!(rig.messages().contains(says), "{}", rig.messages());
        assert_eq!(fs::read_to_string(folder.path(kept_as)).unwrap(), text);
    }
}
