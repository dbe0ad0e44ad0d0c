//! Files from ffmpeg and SoX, against the source or against ffmpeg's own decoding.

use crate::audio::*;
use crate::sandbox::Sandbox;

/// Not a multiple of any codec's frame.
const FRAMES: usize = 30_001;
const COVER: &str =
    "-f lavfi -i testsrc=s=320x320:d=0.04 -map 0 -map 1 -c:v mjpeg -disposition:v attached_pic";
const UNCHANGED: &str = "--set mode=chain";

pub fn music() -> Vec<Frame> {
    sum(&[tones(&[220.0, 1234.5], -60.0, FRAMES), tones(&[587.0, 3100.0], 40.0, FRAMES)])
}

/// Encodes in.wav to `name`, by way of a pipe if `options` ends in a dash.
pub fn encode(sandbox: &Sandbox, name: &str, options: &str) -> Vec<u8> {
    if options.ends_with(" -") {
        sandbox.write(name, sandbox.tool(&format!("ffmpeg -v error -i in.wav {options}")));
    } else {
        sandbox.tool(&format!("ffmpeg -v error -i in.wav {options} {name}"));
    }
    sandbox.read(name)
}

#[test]
fn lossless_files_give_the_source_exactly() {
    let source = noise(FRAMES);
    let sandbox = Sandbox::with_input(&source);
    for (name, options) in [
        ("rf64.wav", "-rf64 always -write_bext 1 -c:a pcm_s24le"),
        ("piped.wav", "-f wav -"),
        ("16.aiff", "-write_id3v2 1 -metadata title=odd"),
        ("24.aiff", "-c:a pcm_s24be"),
        ("32.aiff", "-c:a pcm_s32be"),
        ("swapped.aifc", "-c:a pcm_s16le"),
        ("float.aifc", "-c:a pcm_f32be"),
        ("double.aifc", "-c:a pcm_f64be"),
        ("piped.aiff", "-f aiff -"),
        ("cover.flac", COVER),
        ("piped.flac", "-sample_fmt s16 -f flac -"),
        ("alac.m4a", "-c:a alac"),
    ] {
        let file = encode(&sandbox, name, options);
        assert!(sandbox.render(name, UNCHANGED) == source, "{name}");
        let piped = sandbox.pipe(&file, "render - -o - --set mode=chain").ok();
        assert!(read_float_wav(&piped.0.stdout) == source, "{name} from a pipe");
    }
}

#[test]
fn sox_files_and_pipes_give_the_source_exactly() {
    let source = noise(FRAMES);
    let sandbox = Sandbox::with_input(&source);
    for kind in ["wav", "aiff", "aifc", "flac"] {
        // Ignoring the input's length leaves SoX with none to write.
        sandbox.write("made", sandbox.tool(&format!("sox -D --ignore-length in.wav -b 24 -t {kind} -")));
        assert!(sandbox.render("made", UNCHANGED) == source, "{kind}");
    }
}

#[test]
fn lossy_files_line_up_with_the_source_to_the_sample() {
    let source = music();
    let sandbox = Sandbox::with_input(&source);
    for (name, options) in [
        ("constant.mp3", "-b:a 192k"),
        ("tagged.mp3", &format!("{COVER} -q:a 2 -write_id3v1 1 -metadata title=Söng")),
        ("vorbis.ogg", "-c:a libvorbis -q:a 6"),
        ("aac.m4a", &format!("{COVER} -b:a 192k -aac_pns 0")),
        ("index-first.m4a", "-b:a 192k -aac_pns 0 -movflags +faststart"),
    ] {
        encode(&sandbox, name, options);
        let output = sandbox.render(name, UNCHANGED);
        // One sample early or late would give −12 dB.
        assert!(error_db(&output, &source) < -20.0, "{name}");
        // ffmpeg's own length is up to a frame off.
        let shared = ..FRAMES - 1024;
        assert!(error_db(&output[shared], &sandbox.decoded_by_ffmpeg(name)[shared]) < -80.0, "{name}");
    }
}

#[test]
fn files_with_no_record_of_their_delay_decode_as_in_ffmpeg() {
    let sandbox = Sandbox::with_input(&music());
    for (name, options) in [
        ("bare.mp3", "-q:a 2 -write_xing 0"),
        ("bare.aac", "-aac_pns 0"),
        ("fragments.m4a", "-aac_pns 0 -movflags empty_moov -frag_duration 200000"),
        ("8.aiff", "-c:a pcm_s8"),
        ("telephone.wav", "-c:a pcm_mulaw"),
        ("adpcm.wav", "-c:a adpcm_ms"),
    ] {
        encode(&sandbox, name, options);
        assert!(
            error_db(&sandbox.render(name, UNCHANGED), &sandbox.decoded_by_ffmpeg(name)) < -80.0,
            "{name}"
        );
    }
}

#[test]
fn the_gapless_tag_of_itunes_trims_an_m4a() {
    let source = music();
    let sandbox = Sandbox::with_input(&source);
    let mut file = encode(&sandbox, "plain.m4a", "-b:a 192k -use_editlist 0");
    let atom = |kind: &[u8], body: &[u8]| [&(8 + body.len() as u32).to_be_bytes(), kind, body].concat();
    let words = format!("\0\0\0\x01\0\0\0\0 00000000 00000400 000002CF {FRAMES:016X} 00000000");
    let parts = [
        atom(b"mean", b"\0\0\0\0com.apple.iTunes"),
        atom(b"name", b"\0\0\0\0iTunSMPB"),
        atom(b"data", words.as_bytes()),
    ];
    let tag = atom(b"----", &parts.concat());
    // The list of tags ends the file, so it and the boxes around it just grow.
    let index = after(&file, b"moov") - 8;
    for kind in [b"moov", b"udta", b"meta", b"ilst"] {
        let start = index + after(&file[index..], kind) - 8;
        let size = (file.len() + tag.len() - start) as u32;
        file[start..start + 4].copy_from_slice(&size.to_be_bytes());
    }
    sandbox.write("itunes.m4a", [file, tag].concat());
    assert!(error_db(&sandbox.render("itunes.m4a", UNCHANGED), &source) < -20.0);
}

#[test]
fn aac_at_96_khz_keeps_its_length() {
    let sandbox = Sandbox::new();
    sandbox.write("in.wav", wav(&format(3, 2, 96_000, 32), &float_bytes(&music())));
    encode(&sandbox, "high.m4a", "-b:a 400k");
    assert!(error_db(&sandbox.render("high.m4a", UNCHANGED), &music()) < -20.0);
}

#[test]
fn files_joined_end_to_end_lose_nothing() {
    let sandbox = Sandbox::with_input(&music());
    for name in ["part.mp3", "part.ogg"] {
        let part = encode(&sandbox, name, "-q:a 4");
        sandbox.write("joined", part.repeat(2));
        let ratio = energy(&sandbox.render("joined", UNCHANGED)) / energy(&sandbox.render(name, UNCHANGED));
        assert!((ratio - 2.0).abs() < 0.01, "{name}: {ratio}");
    }
}

#[test]
fn tags_before_or_after_any_format_leave_its_audio_alone() {
    let sandbox = Sandbox::with_input(&noise(9000));
    let names = ["a.flac", "a.mp3", "a.aac", "a.ogg", "a.opus", "a.m4a", "a.mka", "a.wav", "a.aiff", "a.caf"];
    sandbox.encode_all(&names.map(|name| (name, "")));
    // Each holds what looks like audio, as a picture may.
    let junk = &sandbox.read("a.mp3")[..2000];
    let id3v2 = |flags: u8| [b"ID3\x04\0", &[flags, 0, 0, 15, 80][..], junk].concat();
    let with_footer = [id3v2(0x10), b"3DI\x04\0\x10\0\0\x0f\x50".to_vec()].concat();
    let ape = [junk, b"APETAGEX", &[2000u32, 2032, 0, 0, 0, 0].map(u32::to_le_bytes).concat()].concat();
    let id3v1 = [b"TAG", &junk[..125]].concat();
    let lyrics = b"LYRICSBEGINLYR00002la000021LYRICS200".to_vec();
    for name in names {
        let (file, expected) = (sandbox.read(name), sandbox.render(name, UNCHANGED));
        for (before, after) in [
            ([id3v2(0), vec![0; 99], with_footer.clone()].concat(), id3v1.clone()),
            (Vec::new(), [&ape[..], &lyrics, &id3v1].concat()),
            (Vec::new(), with_footer.clone()),
            (Vec::new(), id3v2(0)),
        ] {
            sandbox.write("tagged", [&before[..], &file, &after].concat());
            assert!(
                sandbox.render("tagged", UNCHANGED) == expected,
                "{name} between {} and {} bytes",
                before.len(),
                after.len()
            );
        }
    }
}

#[test]
fn a_tag_at_the_end_of_an_mp3_is_not_taken_for_audio() {
    let sandbox = Sandbox::with_input(&music());
    let file = encode(&sandbox, "bare.mp3", "-write_xing 0 -id3v2_version 0");
    // A picture in an APE tag can hold anything, even what looks like frames.
    let picture = &file[..2000];
    let footer = [2000, picture.len() as u32 + 32, 0, 0, 0, 0].map(u32::to_le_bytes).concat();
    sandbox.write("tagged.mp3", [&file, picture, b"APETAGEX", &footer].concat());
    assert!(sandbox.render("tagged.mp3", UNCHANGED) == sandbox.render("bare.mp3", UNCHANGED));
}

#[test]
fn a_long_compressed_pipe_is_read_whole() {
    let sandbox = Sandbox::with_input(&music());
    let frames = encode(&sandbox, "bare.mp3", "-write_xing 0 -id3v2_version 0");
    let padded = [&frames[..], &vec![0; 2 << 20], &frames].concat();
    let output = sandbox.pipe(&padded, "render - -o - --set mode=chain").ok().0.stdout;
    assert_eq!(read_float_wav(&output).len(), 2 * sandbox.render("bare.mp3", UNCHANGED).len());
}

#[test]
fn the_name_does_not_matter() {
    let source = noise(1000);
    let sandbox = Sandbox::with_input(&source);
    let file = encode(&sandbox, "made.flac", "-sample_fmt s16");
    for name in ["LOUD.FLAC", "wrong.mp3", "none", "Песня 歌 v1.2.wav"] {
        sandbox.write(name, &file);
        sandbox.run_args(&["render", name, "-fo", "вывод 出.WAV", "-s", "mode=chain"]).ok();
        assert!(sandbox.audio("вывод 出.WAV") == source, "{name}");
    }
}
