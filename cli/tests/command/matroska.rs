//! What other muxers than ffmpeg write, built byte by byte.

use crate::audio::*;
use crate::sandbox::Sandbox;

fn element(id: u32, contents: &[u8]) -> Vec<u8> {
    let id = &id.to_be_bytes()[id.leading_zeros() as usize / 8..];
    [id, &(1 << 28 | contents.len() as u32).to_be_bytes(), contents].concat()
}

fn block(flags: u8, body: &[&[u8]]) -> Vec<u8> {
    [&[0x81, 0, 0, flags], &body.concat()[..]].concat()
}

/// A live recording of float samples, whose segment and cluster have no size.
fn recording(track_extras: &[u8], blocks: &[Vec<u8>]) -> Vec<u8> {
    let audio = [element(0xb5, &(RATE as f32).to_be_bytes()), element(0x9f, &[2]), element(0x6264, &[32])];
    let entry = [
        element(0xd7, &[1]),
        element(0x83, &[2]),
        element(0x86, b"A_PCM/FLOAT/IEEE"),
        element(0xe1, &audio.concat()),
    ];
    [
        element(0x1a45_dfa3, &element(0x4282, b"matroska")),
        b"\x18\x53\x80\x67\xff".to_vec(),
        element(0x1549_a966, &[]),
        element(0x1654_ae6b, &element(0xae, &[&entry.concat(), track_extras].concat())),
        b"\x1f\x43\xb6\x75\xff\xe7\x81\0".to_vec(),
        blocks.concat(),
    ]
    .concat()
}

fn read(file: Vec<u8>) -> Vec<Frame> {
    let sandbox = Sandbox::new();
    sandbox.write("in.mka", file);
    sandbox.render("in.mka", "-s mode=chain")
}

#[test]
fn each_kind_of_lacing_is_undone() {
    let source = noise(60);
    let bytes = float_bytes(&source);
    // Frames of 320, 16 and 144 bytes, or three of 160.
    for (flags, sizes) in [(2, &[2, 255, 65, 16][..]), (4, &[2]), (6, &[2, 0x41, 0x40, 0x5e, 0xcf])] {
        assert!(read(recording(&[], &[element(0xa3, &block(flags, &[sizes, &bytes]))])) == source, "{flags}");
    }
}

#[test]
fn a_stripped_header_is_put_back() {
    let source = noise(10);
    let bytes = float_bytes(&source);
    let compression = element(0x5034, &[element(0x4254, &[3]), element(0x4255, &bytes[..3])].concat());
    let encodings = element(0x6d80, &element(0x6240, &compression));
    assert!(read(recording(&encodings, &[element(0xa3, &block(0, &[&bytes[3..]]))])) == source);
}

#[test]
fn the_delay_and_the_padding_are_dropped() {
    let source = noise(1000);
    // 10 ms and 1 ms, in nanoseconds.
    let (delay, padding) =
        (element(0x56aa, &10_000_000u32.to_be_bytes()), element(0x75a2, &1_000_000u32.to_be_bytes()));
    let group = element(0xa0, &[element(0xa1, &block(0, &[&float_bytes(&source)])), padding].concat());
    assert!(read(recording(&delay, &[group])) == source[441..1000 - 44]);
}
