//! WAV as recorders, editors and pipes write it.

use crate::audio::*;
use crate::sandbox::Sandbox;

const RENDER_PIPE: &str = "render - -o - --set mode=chain";

/// Checks the file both by name and down a pipe.
#[track_caller]
fn assert_reads_as(file: &[u8], expected: &[Frame]) {
    let sandbox = Sandbox::new();
    sandbox.write("in.wav", file);
    for run in [sandbox.run("render in.wav -o - --set mode=chain"), sandbox.pipe(file, RENDER_PIPE)] {
        assert!(read_float_wav(&run.ok().0.stdout) == expected);
    }
}

fn integer_bytes(frames: &[Frame], bytes: usize) -> Vec<u8> {
    let sample = |sample: &f32| ((sample * 2_147_483_648.0) as i32).to_le_bytes()[4 - bytes..].to_vec();
    frames.as_flattened().iter().flat_map(sample).collect()
}

fn extensible(tag: u16, bits: u16, valid_bits: u16) -> Vec<u8> {
    let guid_end = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    let extension = [22, valid_bits, 3, 0, tag].map(u16::to_le_bytes).concat();
    [&format(0xfffe, 2, RATE, bits), &extension, &guid_end[..]].concat()
}

fn with_sizes(mut file: Vec<u8>, riff_size: u32, data_size: u32) -> Vec<u8> {
    let data = after(&file, b"data");
    file[4..8].copy_from_slice(&riff_size.to_le_bytes());
    file[data..data + 4].copy_from_slice(&data_size.to_le_bytes());
    file
}

fn rf64(frames: &[Frame], data_size: u64, ending: &[u8]) -> Vec<u8> {
    let sizes =
        [data_size.saturating_add(72 + ending.len() as u64), data_size, data_size / 8].map(u64::to_le_bytes);
    let ds64 = chunk(b"ds64", &[sizes.as_flattened(), &[0; 4]].concat());
    let chunks =
        [ds64, chunk(b"fmt ", &format(3, 2, RATE, 32)), chunk(b"data", &float_bytes(frames)), ending.into()];
    [b"RF64", &with_sizes(riff(&chunks), u32::MAX, u32::MAX)[4..]].concat()
}

#[test]
fn every_sample_format_gives_the_same_audio() {
    let audio = noise(20_001);
    let doubles: Vec<u8> = audio.as_flattened().iter().flat_map(|&s| f64::from(s).to_le_bytes()).collect();
    for (format, data) in [
        (format(1, 2, RATE, 16), integer_bytes(&audio, 2)),
        (format(1, 2, RATE, 20), integer_bytes(&audio, 3)),
        (format(1, 2, RATE, 24), integer_bytes(&audio, 3)),
        (format(1, 2, RATE, 32), integer_bytes(&audio, 4)),
        (format(3, 2, RATE, 64), doubles),
        (extensible(1, 32, 24), integer_bytes(&audio, 4)),
        (extensible(3, 32, 32), float_bytes(&audio)),
    ] {
        assert_reads_as(&wav(&format, &data), &audio);
    }
}

#[test]
fn twenty_four_bits_are_found_at_either_end_of_four_bytes() {
    let (audio, mut slots) = (noise(5000), format(1, 2, RATE, 32));
    slots[14] = 24;
    let places: [fn(i32) -> i32; 3] = [|sample| sample << 8, |sample| sample, |sample| sample & 0xff_ffff];
    for place in places {
        let samples = audio.as_flattened().iter().map(|sample| place((sample * 8_388_608.0) as i32));
        assert_reads_as(&wav(&slots, &samples.flat_map(i32::to_le_bytes).collect::<Vec<_>>()), &audio);
    }
}

#[test]
fn eight_bits_are_unsigned_and_an_odd_size_is_not_padded_with_sound() {
    let expected = [[-1.0; 2], [0.0; 2], [0.5; 2]];
    assert_reads_as(&wav(&format(1, 1, RATE, 8), &[0, 128, 192]), &expected);
}

#[test]
fn rifx_is_big_endian_throughout() {
    let audio = noise(100);
    let chunk = |id: &[u8], contents: &[u8]| [id, &(contents.len() as u32).to_be_bytes(), contents].concat();
    for (tag, bytes, mut data) in
        [(1, 2, integer_bytes(&audio, 2)), (1, 3, integer_bytes(&audio, 3)), (3, 4, float_bytes(&audio))]
    {
        let mut format = format(tag, 2, RATE, 8 * bytes);
        [0..2, 2..4, 4..8, 8..12, 12..14, 14..16].into_iter().for_each(|field| format[field].reverse());
        data.chunks_mut(bytes.into()).for_each(<[u8]>::reverse);
        assert_reads_as(
            &chunk(b"RIFX", &[b"WAVE", &chunk(b"fmt ", &format)[..], &chunk(b"data", &data)].concat()),
            &audio,
        );
    }
}

#[test]
fn companded_samples_follow_g711_whatever_the_size_of_the_format_chunk() {
    // The ends and the middle of the tables in the standard, scaled to 16 bits.
    let mu_law = ([0x00, 0x80, 0xff, 0xfe, 0x4f, 0xcf], [-32_124.0, 32_124.0, 0.0, 8.0, -924.0, 924.0]);
    let a_law = ([0x2a, 0xaa, 0xd5, 0x55, 0x80, 0x00], [-32_256.0, 32_256.0, 8.0, -8.0, 5504.0, -5504.0]);
    for (tag, (data, values)) in [(7, mu_law), (6, a_law)] {
        let expected = scaled(values.as_chunks().0, 1.0 / 32768.0);
        for extension in [&[][..], &[0, 0], &[2, 0, 0, 0], &[0; 4]] {
            assert_reads_as(&wav(&[&format(tag, 2, 8000, 8), extension].concat(), &data), &expected);
        }
    }
}

#[test]
fn other_chunks_are_passed_over_with_or_without_their_padding() {
    let audio = noise(100);
    let mut unpadded = chunk(b"iXML", b"odd");
    unpadded.pop();
    let chunks = [
        chunk(b"bext", &[b'x'; 603]),
        chunk(b"fmt ", &format(3, 2, RATE, 32)),
        chunk(b"JUNK", &vec![0; 2_000_000]),
        unpadded,
        chunk(b"data", &float_bytes(&audio)),
        chunk(b"LIST", b"INFOINAM\x05\0\0\0title\0"),
    ];
    assert_reads_as(&riff(&chunks), &audio);
}

#[test]
fn rf64_takes_its_length_from_the_long_size() {
    let audio = noise(100);
    assert_reads_as(&rf64(&audio, 800, &chunk(b"LIST", &[1; 40])), &audio);
}

#[test]
fn an_unknown_length_runs_to_the_end() {
    let audio = noise(100);
    for (riff_size, data_size) in [
        (u32::MAX, u32::MAX),
        (0x7fff_f024, 0x7fff_f000),
        (0x8000_0024, 0x8000_0000),
        (0xffff_ffbf, 0xffff_ff9b),
        (36, 0),
        (0, 0),
    ] {
        assert_reads_as(&with_sizes(float_wav(&audio), riff_size, data_size), &audio);
    }
    assert_reads_as(&rf64(&audio, 0, &[]), &audio);
}

#[test]
fn a_cut_is_noticed_in_a_file_and_in_a_pipe() {
    let whole = float_wav(&noise(100));
    let unknown = with_sizes(whole.clone(), u32::MAX, u32::MAX);
    let sandbox = Sandbox::new();
    for cut in [&whole[..whole.len() - 8], &whole[..44], &whole[..30], &unknown[..unknown.len() - 3]] {
        sandbox.write("in.wav", cut);
        sandbox.run("render in.wav -o out.wav").fails(&["in.wav", "truncated"]);
        sandbox.pipe(cut, "render - -o out.wav").fails(&["standard input", "truncated"]);
    }
    assert_eq!(sandbox.names("."), ["in.wav"]);
}

#[test]
fn salvage_keeps_what_there_is_and_says_so() {
    let audio = noise(RATE as usize);
    let sandbox = Sandbox::new();
    sandbox.write("in.wav", &float_wav(&audio)[..44 + 8 * 22_050 + 5]);
    sandbox.run("render in.wav -o out.wav -s mode=chain --salvage").warns(&["truncated", "first 0:00.50"]);
    assert!(sandbox.audio("out.wav") == audio[..22_050]);
}

#[test]
fn an_absurd_or_empty_header_is_refused() {
    let data = [0; 96];
    let sandbox = Sandbox::new();
    for (file, cause) in [
        (wav(&format(1, 0, RATE, 16), &data), "no channels"),
        (wav(&format(1, 2, 0, 16), &data), "0 Hz"),
        (wav(&format(1, 2, u32::MAX, 16), &data), "4294967295 Hz"),
        (wav(&format(1, 2, RATE, 0), &data), "0 bits"),
        (wav(&format(3, 2, RATE, 16), &data), "16 bits"),
        (wav(&format(0x1234, 2, RATE, 16), &data), "unsupported codec"),
        (wav(&format(1, 2, RATE, 16), &[]), "no audio"),
        (riff(&[chunk(b"data", &data)]), "no format chunk"),
        (with_sizes(float_wav(&noise(10)), 116, 0xf000_0000), "claims"),
        (rf64(&noise(10), 1 << 62, &[]), "claims"),
        (rf64(&noise(10), u64::MAX, &[]), "claims"),
        (Vec::new(), "empty"),
        (b"just some words".to_vec(), "unknown format"),
    ] {
        sandbox.write("in.wav", &file);
        sandbox.run("split in.wav").fails(&["in.wav", cause]);
        sandbox.pipe(&file, "split -").fails(&["standard input", cause]);
    }
    assert_eq!(sandbox.names("."), ["in.wav"]);
}

#[test]
fn a_live_pipe_gives_back_each_piece_before_it_gets_the_next() {
    use std::io::{Read, Write};
    use std::process::Stdio;

    let (sandbox, audio) = (Sandbox::new(), scaled(&noise(4410), 0.77));
    let mut command = sandbox.command(crate::sandbox::UNPAN);
    command.args(RENDER_PIPE.split(' ')).args(["--bits", "16"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (teller, heard) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let mut piece = vec![0; 44];
        while output.read_exact(&mut piece).is_ok() && teller.send(piece.clone()).is_ok() {
            piece.resize(441 * 4, 0);
        }
    });
    let file = float_wav(&audio);
    let next = || heard.recv_timeout(std::time::Duration::from_secs(60)).expect("it holds sound back");
    input.write_all(&file[..44]).unwrap();
    let mut live = Vec::new();
    for piece in file[44..].chunks(441 * 8) {
        input.write_all(piece).unwrap();
        live.extend(if live.is_empty() { [next(), next()].concat() } else { next() });
    }
    drop(input);
    assert!(child.wait().unwrap().success());
    // The dither too is as if it had come in one piece.
    assert!(live == sandbox.pipe(&file, &format!("{RENDER_PIPE} --bits 16")).0.stdout);
}
