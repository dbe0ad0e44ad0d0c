//! Outputs that are off, and the sidechain, in both formats.

use std::iter::repeat;

use unpan_host::signal::{after, error_db, level_db, noise, tone};
use unpan_host::{Audio, Wire};
use vst3::Steinberg::Vst::SpeakerArr::{k51, kEmpty, kMono, kStereo};
use vst3::Steinberg::Vst::kSpeakerR;

use crate::{RATE, play, start, start_vst3};

/// Every way to wire the four outputs, but for those that give no output at all.
fn wirings() -> impl Iterator<Item = [Wire; 4]> {
    let all = (0..256).map(|number: usize| [0, 2, 4, 6].map(|shift| Wire::ALL[number >> shift & 3]));
    all.filter(|wires: &[Wire; 4]| wires[Wire::count(wires)..].iter().all(|wire| *wire == Wire::LeftOut))
}

#[track_caller]
fn assert_only_the_wired_play(output: &Audio, all_on: &Audio, wires: [Wire; 4]) {
    for (index, channel) in output.iter().enumerate() {
        if wires[index / 2] == Wire::On {
            assert!(*channel == all_on[index], "{wires:?}: channel {index} differs");
        } else {
            assert!(channel.iter().all(|sample| sample.is_nan()), "{wires:?}: channel {index} was written");
        }
    }
}

#[test]
fn any_set_of_outputs_may_be_off_and_the_rest_play_as_ever() {
    const SETTINGS: &str = "mode=center-cut fft_size=512 center_gain=-6";
    let input = noise(1, 2000);
    let (mut clap, mut vst3) = (start("Unpan Stems", SETTINGS), start_vst3("Unpan Stems", SETTINGS));
    let all_on = play(&mut clap, &input);
    assert!(all_on.chunks(2).all(|bus| level_db(bus) > -40.0));
    for wires in wirings() {
        clap.reset();
        clap.wires[..wires.len()].copy_from_slice(&wires);
        assert_only_the_wired_play(&play(&mut clap, &input), &all_on, wires);
        vst3.reset();
        vst3.wires = wires.into();
        assert_only_the_wired_play(&vst3.play(&[&input]).unwrap(), &all_on, wires);
    }
}

#[test]
fn clap_ports_keep_the_ids_that_projects_store() {
    let mut plugin = start("Unpan Stems", "");
    assert_eq!(plugin.ports(true), [(0, "Input".into(), 2), (5, "Sidechain".into(), 2)]);
    assert!(plugin.ports(false).into_iter().map(|(id, ..)| id).eq(1..=4));
}

#[test]
fn vst3_takes_any_mix_of_stereo_mono_and_empty_buses_but_no_surround() {
    let plugin = start_vst3("Unpan Stems", "");
    assert_eq!(plugin.buses(true), [("Input".into(), 2, true), ("Sidechain".into(), 2, false)]);
    plugin.arrange(&[kStereo, kMono], &[kEmpty, kStereo, kMono, kEmpty]).unwrap();
    plugin.arrange(&[kStereo], &[kStereo]).unwrap();
    assert!(plugin.arrange(&[kMono, kStereo], &[k51]).is_err());
    assert!(plugin.buses(true).into_iter().map(|(_, channels, _)| channels).eq([2, 1]));
}

/// As Ardour does it, and with no restart.
#[test]
fn a_bus_arranged_as_mono_is_all_center_though_it_comes_with_two_channels() {
    let sound = noise(2, 4096).remove(0);
    for (speaker, wired) in [(kMono, 0), (kSpeakerR, 1)] {
        let plugin = start_vst3("Unpan Stems", "mode=matrix");
        plugin.arrange(&[speaker, kEmpty], &[kMono, kStereo, kStereo, kStereo]).unwrap();
        let mut input = vec![vec![0.0; sound.len()]; 2];
        input[wired].clone_from(&sound);
        let output = plugin.play(&[&input]).unwrap();
        assert!(error_db(&output[..1], &input[wired..][..1], 0) < -120.0);
        assert!(error_db(&output[4..6], &[sound.clone(), sound.clone()], 0) < -120.0);
    }
}

const DUCKING: &str = "mode=matrix duck_depth=20";

/// What a centered tone of half a second has lost by its second half, in dB.
fn dip_db(play: impl FnOnce(&Audio) -> Audio) -> f64 {
    let music = tone(440.0, [0.5; 2], RATE / 2);
    level_db(&music) - level_db(&after(&play(&music)[..2], RATE / 4))
}

#[test]
fn a_stereo_or_mono_sidechain_ducks_and_an_absent_one_does_not() {
    let voice = noise(3, RATE / 2);
    let only_right = [vec![0.0; RATE / 2], voice[1].clone()];
    for (sidechain, expected) in [(&voice[..], 20.0), (&voice[..1], 20.0), (&only_right, 20.0), (&[], 0.0)] {
        for name in ["Unpan", "Unpan Stems"] {
            let mut clap = start(name, DUCKING);
            clap.sidechain = sidechain.to_vec();
            let vst3 = start_vst3(name, DUCKING);
            vst3.switch_sidechain(true).unwrap();
            let in_clap = dip_db(|music| clap.play(music, repeat(3000), &[]).unwrap());
            for dip in [in_clap, dip_db(|music| vst3.play(&[music, sidechain]).unwrap())] {
                assert!((dip - expected).abs() < 0.1, "{name}, {} channels: {dip:.2} dB", sidechain.len());
            }
        }
    }
}

#[test]
fn a_sidechain_that_is_switched_off_or_never_on_is_not_heard_whatever_it_holds() {
    let (plugin, left_over) = (start_vst3("Unpan", DUCKING), noise(4, RATE / 2));
    for (is_on, expected) in [(None, 0.0), (Some(true), 20.0), (Some(false), 0.0)] {
        is_on.inspect(|is_on| plugin.switch_sidechain(*is_on).unwrap());
        plugin.reset();
        let dip = dip_db(|music| plugin.play(&[music, &left_over]).unwrap());
        assert!((dip - expected).abs() < 0.1, "{is_on:?}: {dip:.2} dB");
    }
}
