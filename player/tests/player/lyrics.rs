use unpan_player::lyrics::{Line, Lyrics, line_at};

use crate::rig::Folder;

fn timed(lyrics: Option<Lyrics>) -> Vec<Line> {
    let Some(Lyrics::Timed(lines)) = lyrics else { panic!("{lyrics:?}") };
    lines
}

#[test]
fn lines_come_in_the_order_of_their_times_in_every_way_of_writing_them() {
    let text = "\u{feff}[ti:Song]\r\n[offset:+500]\r\n[00:20.50][01:02]Chorus [x2]\r\n[00:10:25] Verse\r\n[00:10.25]Куплет\r[1:00:00.5]\n[00:30,5][Bridge]";
    let lines = timed(Lyrics::parse(text));
    let found: Vec<_> = lines.iter().map(|line| (line.seconds, &*line.text)).collect();
    let expected = [
        (9.75, "Verse\nКуплет"),
        (20.0, "Chorus [x2]"),
        (30.0, "[Bridge]"),
        (61.5, "Chorus [x2]"),
        (3600.0, ""),
    ];
    assert_eq!(found, expected);
    assert_eq!(
        [9.7, 9.75, 25.0, 9999.0].map(|seconds| line_at(&lines, seconds)),
        [None, Some(0), Some(1), Some(4)]
    );
}

#[test]
fn words_light_up_at_their_own_times() {
    let [line] =
        &timed(Lyrics::parse("[00:01.00] <00:01.00> 夜空 <00:02.00> a <b> <00:03.00>c<00:04.00>"))[..]
    else {
        panic!()
    };
    assert_eq!(
        [0.5, 1.5, 2.5, 9.0].map(|seconds| &line.text[..line.sung(seconds)]),
        ["", "夜空 ", "夜空 a <b> ", "夜空 a <b> c"]
    );
}

#[test]
fn text_with_no_times_stays_text() {
    assert_eq!(Lyrics::parse("[ar:Someone]\n[Verse]\nla la\n"), Some(Lyrics::Plain("[Verse]\nla la".into())));
    assert_eq!(Lyrics::parse("[ar:Someone]\n[00:01.00]\n"), None);
}

#[test]
fn a_file_beside_the_song_is_read_in_the_encodings_that_people_have() {
    let folder = Folder::new();
    let samples = [
        (encoding_rs::WINDOWS_1251, "Во поле берёза стояла, во поле кудрявая стояла"),
        (
            encoding_rs::SHIFT_JIS,
            "さくら さくら やよいの空は 見わたす限り かすみか雲か 匂いぞ出ずる いざや いざや 見に行かん",
        ),
        (encoding_rs::GBK, "好一朵美丽的茉莉花，芬芳美丽满枝桠"),
        (encoding_rs::EUC_KR, "아리랑 아리랑 아라리요 아리랑 고개로 넘어간다"),
        (encoding_rs::WINDOWS_1252, "Frère Jacques, dormez-vous ? Sonnez les matines"),
        (encoding_rs::UTF_8, "Frère 茉莉花 берёза"),
        (encoding_rs::UTF_16LE, "Frère 茉莉花 берёза"),
    ];
    for (encoding, words) in samples {
        let text = format!("[00:01.00]{words}\n");
        let wide = || format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let bytes =
            if encoding == encoding_rs::UTF_16LE { wide() } else { encoding.encode(&text).0.into_owned() };
        std::fs::write(folder.path("a.b.lrc"), bytes).unwrap();
        assert_eq!(timed(Lyrics::beside(&folder.path("a.b.mp3")))[0].text, words);
    }
}

#[test]
fn any_text_gives_lines_in_order_that_can_be_cut_where_they_are_sung() {
    let pieces = [
        "[", "]", "<", ">", ":", ".", "0", "9", "[00:01]", "<00:02>", "\n", " ", "é", "空", "[offset:", "-",
        "e", "inf",
    ];
    let (mut rng, mut timed) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let text: String = (0..rng.usize(..40)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        if let Some(Lyrics::Timed(lines)) = Lyrics::parse(&text) {
            timed += 1;
            assert!(lines.is_sorted_by(|a, b| a.seconds < b.seconds), "{text:?}");
            assert!(lines.iter().all(|line| line.text.is_char_boundary(line.sung(1.5))), "{text:?}");
        }
    }
    assert!(timed > 100);
}
