//! Every codec in every container that can hold it, tracks, and surround sound.

use std::f32::consts::FRAC_1_SQRT_2;

use crate::audio::*;
use crate::formats::music;
use crate::sandbox::Sandbox;

const UNCHANGED: &str = "--set mode=chain";
const RATE_48K: u32 = 48_000;

/// Opus has no other rate.
fn sandbox_at_48k(frames: &[Frame]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("in.wav", wav(&format(3, 2, RATE_48K, 32), &float_bytes(frames)));
    sandbox
}

/// Makes a file for each container and codec, named for both.
fn encode_each(sandbox: &Sandbox, table: &[(&str, &str)]) -> Vec<String> {
    let files = table.iter().flat_map(|(extension, codecs)| {
        codecs.split(' ').map(move |codec| (format!("{codec}.{extension}"), format!("-c:a {codec}")))
    });
    let files: Vec<_> = files.collect();
    sandbox.encode_all(&files);
    files.into_iter().map(|(name, _)| name).collect()
}

#[test]
fn lossless_codecs_give_the_source_exactly_in_any_container() {
    let source = noise(9001);
    let sandbox = sandbox_at_48k(&source);
    let table = [
        ("mka", "flac alac pcm_s16le pcm_s24be pcm_f32le"),
        ("mp4", "flac alac"),
        ("mov", "alac pcm_s16le pcm_s16be pcm_s24le pcm_s24be pcm_s32le pcm_f32be pcm_f64le"),
        ("caf", "alac pcm_s16le pcm_s24be pcm_f32le"),
        ("oga", "flac"),
    ];
    for name in encode_each(&sandbox, &table) {
        assert!(sandbox.render(&name, UNCHANGED) == source, "{name}");
    }
}

#[test]
fn lossy_codecs_line_up_with_the_source_where_the_container_records_their_delay() {
    let source = music();
    let sandbox = sandbox_at_48k(&source);
    let exact = [
        ("opus", "libopus"),
        ("webm", "libopus"),
        ("mka", "pcm_u8 pcm_mulaw"),
        ("mp4", "libopus libmp3lame libvorbis aac"),
        ("mov", "aac libmp3lame pcm_alaw pcm_u8 pcm_s8"),
        ("caf", "pcm_mulaw"),
    ];
    for name in encode_each(&sandbox, &exact) {
        // One sample early or late would give −12 dB.
        assert!(error_db(&sandbox.render(&name, UNCHANGED), &source) < -20.0, "{name}");
    }
    let padded = [
        ("webm", "libvorbis"),
        ("mka", "adpcm_ms"),
        ("mov", "libvorbis mp2 adpcm_ima_qt adpcm_ima_wav"),
        ("caf", "adpcm_ima_qt adpcm_ms"),
        ("aifc", "adpcm_ima_qt"),
    ];
    for name in encode_each(&sandbox, &padded) {
        assert!(error_db(&sandbox.render(&name, UNCHANGED)[..source.len()], &source) < -20.0, "{name}");
    }
}

#[test]
fn where_it_records_none_they_decode_as_in_ffmpeg() {
    let sandbox = sandbox_at_48k(&music());
    for name in encode_each(
        &sandbox,
        &[("mka", "libmp3lame"), ("caf", "libmp3lame"), ("wav", "libmp3lame"), ("mp2", "mp2")],
    ) {
        let (ours, theirs) = (sandbox.render(&name, UNCHANGED), sandbox.decoded_by_ffmpeg(&name));
        assert!(error_db(&ours, &theirs) < -60.0, "{name}");
    }
}

#[test]
fn a_film_gives_its_sound() {
    let source = music();
    let sandbox = sandbox_at_48k(&source);
    let films = [
        ("a.mkv", "mpeg4", "flac"),
        ("a.mov", "mjpeg", "pcm_s24be"),
        ("a.mp4", "mpeg4", "alac"),
        ("a.ogv", "libtheora", "flac"),
    ];
    let outputs = films.map(|(name, video, audio)| format!("-c:v {video} -c:a {audio} {name}")).join(" ");
    sandbox.tool(&format!("ffmpeg -v error -f lavfi -i testsrc=s=64x64:d=1 -i in.wav {outputs}"));
    for (name, ..) in films {
        assert!(error_db(&sandbox.render(name, UNCHANGED), &source) < -100.0, "{name}");
    }
}

#[test]
fn opus_takes_the_gain_in_its_header() {
    let sandbox = sandbox_at_48k(&music());
    sandbox.encode_all(&[("plain.webm", "-c:a libopus")]);
    let mut file = sandbox.read("plain.webm");
    let gain = after(&file, b"OpusHead") + 8;
    file[gain..gain + 2].copy_from_slice(&(-6 * 256i16).to_le_bytes());
    sandbox.write("quiet.webm", file);
    let expected = scaled(&sandbox.render("plain.webm", UNCHANGED), 10f32.powf(-6.0 / 20.0));
    assert!(error_db(&sandbox.render("quiet.webm", UNCHANGED), &expected) < -100.0);
}

#[test]
fn the_default_track_is_read_unless_another_is_picked() {
    let source = noise(5000);
    let sandbox = Sandbox::with_input(&source);
    let tracks = "-map 0 -map 0 -map 0 -c:a alac -filter:a:0 volume=0.5 -filter:a:2 volume=-1 \
        -disposition:a:0 0 -disposition:a:1 default -disposition:a:2 0";
    sandbox.encode_all(&[("a.mp4", tracks), ("a.mkv", tracks)]);
    for name in ["a.mp4", "a.mkv"] {
        sandbox.run(&format!("render {name} -fo out.wav {UNCHANGED}")).notes(&["track 2 of 3", "--track"]);
        assert!(sandbox.audio("out.wav") == source, "{name}");
        for (track, gain) in [(1, 0.5), (3, -1.0)] {
            assert!(
                sandbox.render(name, &format!("{UNCHANGED} --track {track}")) == scaled(&source, gain),
                "{name}"
            );
        }
        sandbox.run(&format!("split {name} --track 4")).fails(&["no track 4", "3 audio tracks"]);
    }
    sandbox.run("split in.wav --track 2").fails(&["no track 2"]);
}

#[test]
fn surround_sound_is_folded_down_by_bs_775() {
    // In the order of WAV: the front pair, center, low frequency effects and the surround pair.
    let (half, frames) = (FRAC_1_SQRT_2, 20_000);
    let gains = [[1.0, 0.0], [0.0, 1.0], [half, half], [0.0, 0.0], [half, 0.0], [0.0, half]];
    let channels = [300.0, 470.0, 710.0, 60.0, 1100.0, 1700.0].map(|hz| tones(&[hz], -100.0, frames));
    let samples =
        (0..frames).flat_map(|n| channels.iter().flat_map(move |channel| channel[n][0].to_le_bytes()));
    let folded = |(channel, gains): (&Vec<Frame>, [f32; 2])| {
        channel.iter().map(|frame| gains.map(|gain| gain * frame[0])).collect()
    };
    let expected = sum(&channels.iter().zip(gains).map(folded).collect::<Vec<_>>());

    let sandbox = Sandbox::new();
    sandbox.write("in.wav", wav(&format(3, 6, RATE_48K, 32), &samples.collect::<Vec<_>>()));
    let table = [
        ("wav", "pcm_s24le"),
        ("flac", "flac"),
        ("m4a", "aac alac"),
        ("mov", "pcm_s16be"),
        ("caf", "pcm_s16le"),
        ("ogg", "libvorbis libopus"),
        ("mka", "libopus pcm_s16le"),
    ];
    for name in encode_each(&sandbox, &table).into_iter().chain(["in.wav".into()]) {
        sandbox.run(&format!("render {name} -fo out.wav {UNCHANGED}")).warns(&["6 channels", "folded down"]);
        // One channel in the wrong place would give −8 dB or more.
        assert!(error_db(&sandbox.audio("out.wav"), &expected) < -20.0, "{name}");
    }
    // Three channels, of which the last is not the center that it would be by default.
    let low = "-af pan=2.1|c0=c0|c1=c1|c2=c2";
    let stated = "-af pan=3.0|c0=c0|c1=c1|c2=c2 -metadata WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0xB";
    sandbox.encode_all(&[
        ("low.wav", low),
        ("low.flac", stated),
        ("low.caf", low),
        ("low.mka", &format!("{stated} -c:a flac")),
        ("low.oga", &format!("{stated} -c:a flac")),
        ("pcm.mka", &format!("{stated} -c:a pcm_s16le")),
    ]);
    let expected = sum(&channels.iter().zip(gains).take(2).map(folded).collect::<Vec<_>>());
    for name in ["low.wav", "low.flac", "low.caf", "low.mka", "low.oga", "pcm.mka"] {
        assert!(error_db(&sandbox.render(name, "-s mode=chain --no-tags"), &expected) < -60.0, "{name}");
    }
}

#[test]
fn flac_of_32_bits_is_read_where_its_side_channel_needs_33() {
    use flac_codec::encode::{FlacSampleWriter, Options};

    let sine = |n: usize| (0.9 * (n as f64 / 10.0).sin() * 2f64.powi(31)) as i32;
    let samples: Vec<i32> = (0..5000).flat_map(|n| [sine(n), -sine(n)]).collect();
    let mut file = std::io::Cursor::new(Vec::new());
    let mut writer = FlacSampleWriter::new(&mut file, Options::default(), RATE, 32, 2, None).unwrap();
    writer.write(&samples).unwrap();
    writer.finalize().unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("in.flac", file.into_inner());
    let expected: Vec<f32> = samples.iter().map(|&sample| sample as f32 / 2f32.powi(31)).collect();
    assert!(sandbox.render("in.flac", UNCHANGED).as_flattened() == expected);
}

#[test]
fn flac_that_changes_its_rate_is_not_cut_short_in_silence() {
    let sandbox = Sandbox::with_input(&noise(30_000));
    let [first, second] = [44_100, 32_000]
        .map(|rate| sandbox.tool(&format!("ffmpeg -v error -i in.wav -ar {rate} -sample_fmt s16 -f flac -")));
    let frames = after(&second[42..], b"\xff\xf8") + 40;
    sandbox.write("in.flac", [&first, &second[frames..]].concat());
    sandbox.run("split in.flac").fails(&["unsupported", "changes part of the way"]);
}

/// A FLAC file of uncompressed frames at 44.1 kHz, with blocks of these sizes that are numbered by sample.
fn variable_flac(source: &[Frame], sizes: &[usize], sync: u8) -> Vec<u8> {
    fn crc(bytes: &[u8], polynomial: u32, bits: u32) -> u32 {
        let shift = |crc: u32, _| (crc << 1) ^ if crc >> (bits - 1) & 1 == 1 { polynomial } else { 0 };
        bytes
            .iter()
            .fold(0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte) << (bits - 8), shift) & ((1 << bits) - 1))
    }
    let [smallest, largest] =
        [sizes.iter().min(), sizes.iter().max()].map(|size| (*size.unwrap() as u16).to_be_bytes());
    let fields = u64::from(RATE) << 44 | 1 << 41 | 15 << 36 | source.len() as u64;
    let mut file =
        [&b"fLaC\x80\0\0\x22"[..], &smallest, &largest, &[0; 6], &fields.to_be_bytes(), &[0; 16]].concat();
    let mut start = 0;
    for &size in sizes {
        // The number is written as a character is in UTF-8.
        let number = char::from_u32(start as u32).unwrap().to_string();
        let mut frame =
            [&[0xff, sync, 0x79, 0x18], number.as_bytes(), &(size as u16 - 1).to_be_bytes()].concat();
        frame.push(crc(&frame, 0x07, 8) as u8);
        for side in [0, 1] {
            frame.push(2);
            frame.extend(
                source[start..][..size]
                    .iter()
                    .flat_map(|frame| ((frame[side] * 32768.0) as i16).to_be_bytes()),
            );
        }
        frame.extend((crc(&frame, 0x8005, 16) as u16).to_be_bytes());
        file.extend(frame);
        start += size;
    }
    file
}

#[test]
fn flac_with_varying_blocks_is_read_with_the_old_mark_or_the_new() {
    let sizes = [1152, 576, 4608, 1024, 2304, 576, 300];
    let (sandbox, source) = (Sandbox::new(), noise(sizes.iter().sum()));
    for sync in [0xf8, 0xf9] {
        let mut file = variable_flac(&source, &sizes, sync);
        sandbox.write("in.flac", &file);
        assert!(sandbox.render("in.flac", UNCHANGED) == source);

        file[10_000] ^= 1;
        sandbox.write("in.flac", file);
        let mut expected = source.clone();
        expected[1152 + 576..][..4608].fill([0.0; 2]);
        assert!(sandbox.render("in.flac", "-s mode=chain --salvage") == expected);
    }
}
