//! Videos that come back with their new sound.

use crate::audio::*;
use crate::sandbox::Sandbox;

const PICTURE: &str = "-f lavfi -i testsrc=s=32x32:r=10:d=1.5";

/// Silence, and a tone from half a second on.
fn sandbox_with_sound() -> Sandbox {
    let mut sandbox = Sandbox::with_input(&[vec![[0.0; 2]; 22_050], tones(&[150.0], 30.0, 22_050)].concat());
    sandbox.offers_ffmpeg = true;
    sandbox
}

fn probe(sandbox: &Sandbox, name: &str, options: &str) -> String {
    String::from_utf8(sandbox.tool(&format!("ffprobe -v error {options} -of csv=p=0 {name}"))).unwrap()
}

/// The middle of the sound's energy, in seconds after the first picture.
fn sound_time(sandbox: &Sandbox, name: &str) -> f64 {
    let line = format!(
        "ffmpeg -v error -copyts -i {name} -af aresample=44100:async=1:first_pts=0:min_hard_comp=0.001 -f f32le -"
    );
    let frames = frames_of(&sandbox.tool(&line));
    let moment: f64 = frames.iter().zip(0..).map(|(frame, n)| f64::from(n) * energy(&[*frame])).sum();
    let picture = probe(sandbox, name, "-select_streams v -show_entries stream=start_time");
    moment / energy(&frames) / f64::from(RATE)
        - picture.split([',', '\n']).next().unwrap().parse::<f64>().unwrap()
}

#[test]
fn the_picture_subtitles_and_chapters_are_copied_and_the_sound_is_in_step() {
    let sandbox = sandbox_with_sound();
    sandbox.write("a.srt", "1\n00:00:00,200 --> 00:00:00,900\nla la\n");
    sandbox.write("chapters", ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=9\ntitle=Verse\n");
    let all = "-map 0 -map 1 -map 2 -map_chapters 3 -metadata:s:a language=fra";
    sandbox.tool(&format!(
        "ffmpeg -v error {PICTURE} -itsoffset 0.3 -i in.wav -i a.srt -i chapters {all} -c:v mpeg4 -c:s mov_text a.mp4 \
         {all} -c:v mpeg4 -c:a ac3 a.mkv {all} -c:v libvpx a.webm"
    ));
    for (input, output) in [("a.mp4", "b.mp4"), ("a.mp4", "b.mkv"), ("a.mkv", "b.mov"), ("a.webm", "b.webm")]
    {
        sandbox.run(&format!("render {input} -o {output} -s mode=chain -s output_gain=-20")).quietly();
        let picture = |name| sandbox.tool(&format!("ffmpeg -v error -i {name} -map 0:v -c copy -f md5 -"));
        assert_eq!(picture(output), picture(input));
        let listed = probe(
            &sandbox,
            output,
            "-show_entries stream=codec_type:stream_tags=language:chapter_tags=title",
        );
        assert!(
            ["audio,fra", "subtitle", "Verse"].iter().all(|part| listed.contains(part)),
            "{output}: {listed}"
        );
        let late = sound_time(&sandbox, output) - sound_time(&sandbox, input);
        assert!(late.abs() < 0.008, "{output}: {late}");
        let level = peak(&sandbox.render(output, "-s mode=chain --no-tags")) / peak(&sandbox.audio("in.wav"));
        assert!((level - 0.1).abs() < 0.01, "{output}: {level}");
    }
}

#[test]
fn a_folder_run_keeps_videos_and_refusals_say_why() {
    let mut sandbox = sandbox_with_sound();
    sandbox.write("cd/song.wav", sandbox.read("in.wav"));
    sandbox.tool(&format!(
        "ffmpeg -v error {PICTURE} -i in.wav -c:v mpeg4 cd/a.mp4 -c:v mpeg4 cd/b.avi -vn cd/c.mp4"
    ));
    let line = "render cd -o out -s mode=chain --keep-video --format flac --skip-existing";
    sandbox.run(line).counts("4 done, 0 failed, 0 passed over").quietly();
    assert_eq!(sandbox.names("out"), ["a.mp4", "b.mkv", "c.flac", "song.flac"]);
    sandbox.tool("ffmpeg -v error -i out/a.mp4 -i out/b.mkv -map 0 -map 1 -f null -");
    sandbox.run(line).counts("0 done, 0 failed, 4 passed over (4 done before)").quietly();

    sandbox.run("render cd/a.mp4 -o x.mp4 --speed 80").fails(&["--speed", "picture"]);
    sandbox.run("render in.wav -o x.mp4").fails(&["in.wav", "no picture"]);
    sandbox.run("render cd/a.mp4 -o x.webm -s mode=chain").fails(&["x.webm", "VP9", ".mkv"]);
    sandbox.offers_ffmpeg = false;
    sandbox.run("render cd/a.mp4 -o x.mp4").fails(&["ffmpeg", "install"]);
    assert_eq!(sandbox.names("."), ["cd", "in.wav", "out"]);
}

#[test]
fn a_broadcast_stays_in_step_whether_its_sound_or_its_picture_comes_first() {
    let sandbox = sandbox_with_sound();
    sandbox.tool(&format!("ffmpeg -v error {PICTURE} -itsoffset 0.6 -i in.wav late.ts"));
    sandbox.tool(&format!("ffmpeg -v error -itsoffset 0.6 {PICTURE} -i in.wav -vsync passthrough early.ts"));
    for input in ["late.ts", "early.ts"] {
        sandbox.run(&format!("render {input} -fo out.mkv -s mode=chain --no-tags")).quietly();
        let late = sound_time(&sandbox, "out.mkv") - sound_time(&sandbox, input);
        assert!(late.abs() < 0.008, "{input}: {late}");
    }
}

#[test]
fn the_peaks_that_its_codec_adds_do_not_clip() {
    let sandbox = sandbox_with_sound();
    sandbox.write("in.wav", float_wav(&scaled(&noise(9000), 4.0)));
    sandbox.tool(&format!("ffmpeg -v error {PICTURE} -i in.wav -c:v mpeg4 -c:a pcm_s16le a.mov"));
    sandbox.run("render a.mov -o b.mp4 -s mode=chain --no-clip").notes(&["turned down"]);
    assert!((0.8..=1.0).contains(&peak(&sandbox.decoded_by_ffmpeg("b.mp4"))));
}
