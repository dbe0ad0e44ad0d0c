use unpan_cli::Product;
use unpan_media::Container;
use unpan_player::export::{Format, Order};
use unpan_stretch::Change;
use unpan_testkit::*;

use crate::rig::{Folder, Rig, SECOND, read};

fn start(rig: &mut Rig, folder: &Folder, product: Product) {
    rig.player.start_export(Order {
        product,
        format: Format::Sound(Container::Wav),
        folder: folder.path(""),
    });
}

fn finish(rig: &mut Rig) {
    rig.until(|player| player.export().is_none());
    rig.player.tick();
}

fn song(length: usize) -> Audio {
    mixed(&[&dual_mono(&singer(1, RATE, length)), &band(RATE, length)]).map(|channel| scaled(&channel, 0.5))
}

#[test]
fn it_writes_what_is_heard_and_replaces_nothing() {
    let folder = Folder::new();
    let mut rig = Rig::playing(&folder.song("song.wav", &song(SECOND)));
    rig.player.controls.edit(|sound| {
        sound.switch_vocal();
        sound.change = Change { semitones: -2.0, speed_percent: 80.0 };
    });
    rig.player.seek(0.0);
    let heard = rig.hear(60_000);
    for name in ["song (Unpan).wav", "song (Unpan 2).wav"] {
        start(&mut rig, &folder, Product::Mix);
        finish(&mut rig);
        assert!(stereo_error_db(&read(&folder.path(name)), &heard) < -40.0, "{}", rig.messages());
    }
}

#[test]
fn the_stems_add_up_to_the_song_wherever_the_faders_are() {
    let (folder, audio) = (Folder::new(), song(SECOND));
    let mut rig = Rig::playing(&folder.song("song.wav", &audio));
    rig.player.controls.edit(|sound| sound.switch_vocal());
    start(&mut rig, &folder, Product::FourStems);
    finish(&mut rig);
    let stems =
        ["vocals", "drums", "bass", "other"].map(|stem| read(&folder.path(format!("song.{stem}.wav"))));
    assert!(
        stereo_error_db(&mixed(&stems.each_ref()), &audio) < -60.0 && relative_db(&stems[0], &audio) > -20.0
    );
}

#[test]
fn a_cancelled_export_leaves_no_file() {
    let folder = Folder::new();
    let mut rig = Rig::playing(&folder.song("song.wav", &stereo_noise(1, 20 * SECOND)));
    start(&mut rig, &folder, Product::Mix);
    rig.until(|player| player.export().unwrap().fraction() > 0.0);
    rig.player.export().unwrap().cancel();
    finish(&mut rig);
    assert_eq!(
        (std::fs::read_dir(folder.path("")).unwrap().count(), &*rig.messages()),
        (1, "The export was cancelled.\n")
    );
}
