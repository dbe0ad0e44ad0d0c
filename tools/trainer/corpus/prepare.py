"""Builds the position estimator's corpus: OUT/{train,check}/KIND/*.wav.

SOURCES is the folder that download.py fills.
No speaker, piece or soundfont is in both `train` and `check`.
"""

import argparse
import re
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import manifest
import midi
from clips import CLIP, Audio, active, decode, joined, mono, read, trimmed, write
from singing import sing

PJS, ALBUM, SOLOS = "TEST", "everythingisremixed", "sms-tools-materials"

# The pack's other sounds are kept for measuring.
ALBUM_SONGS = "Sodium|Rubidium|Caesium"
SOLO_SOUNDS = "bendir|flute-A4|mridangam|oboe-A4|organ-C3|trumpet-A4|vibraphone-C6|violin-B3"

MUSIC = {
    "train": [
        "wesnoth-1.16-music",
        "warzone2100-music",
        "colobot-common-sounds",
        "planetblupi-music-ogg",
        "xmoto-data",
    ],
    "check": ["drascula-music"],
}


def files(folder: Path, pattern: str) -> list[Path]:
    found = sorted(p for p in folder.rglob(pattern) if not p.is_symlink())
    if not found:
        raise SystemExit(f"no {pattern} in {folder}")
    return found


def tracked(sources: Path, repository: str, pattern: str) -> Iterator[tuple[str, Audio]]:
    """The sounds of a repository whose paths match."""
    for path, contents in manifest.sources()[repository].files(sources, pattern):
        with tempfile.NamedTemporaryFile(suffix=Path(path).suffix, buffering=0) as file:
            file.write(contents)
            yield path, (read if path.endswith(".wav") else decode)(Path(file.name))


def voices(sources: Path, out: Path, rng: np.random.Generator) -> None:
    def speaker(split: str, name: str, clips: Iterator[Audio], spoken: int, sung: int) -> None:
        taken = [clip for _, clip in zip(range(spoken), clips, strict=False)]
        write(out / split / "speech", name, taken)
        write(out / split / "singing", name, (sing(clip, rng) for clip in taken[:sung]))

    for split, language, most in (("train", "cs", 130), ("check", "nl", 24)):
        lines = files(sources / f"fillets-ng-data-{language}", "*.ogg")
        rooms = [[p for p in lines if p.parent == room] for room in sorted({p.parent for p in lines})]
        # Sorting by the speaker's tag keeps one actor to a clip.
        scripts = (sorted(room, key=lambda p: p.name.split("-")[1:]) for room in rooms)
        clips = [clip for script in scripts for clip in joined(map(read, script))]
        shuffled = (clips[i] for i in rng.permutation(len(clips)))
        speaker(split, f"fillets-{language}", shuffled, most, most // 3)
    for folder in sorted({p.parents[1] for p in files(sources / "klettres-data", "*.ogg")}):
        syllables = (trimmed(read(p)) for p in files(folder, "*.ogg"))
        speaker("train", f"klettres-{folder.name}", joined(syllables), 4, 3)
    for language in ("en", "fr", "it", "ru"):
        prompts = files(sources / f"asterisk-core-sounds-{language}-g722", "vm-*.g722")
        long = (decode(p, "-f", "g722") for p in prompts if p.stat().st_size > 24000)
        speaker("train", f"asterisk-{language}", joined(long), 14, 8)


def singer(sources: Path, out: Path, _: np.random.Generator) -> None:
    songs = tracked(sources, PJS, r"downloads/PJS_corpus_ver1.1/pjs\d+/pjs\d+_song.wav$")
    write(out / "train/singing", "pjs", (mono(audio)[:CLIP] for _, audio in songs))
    readings = tracked(sources, PJS, r"downloads/PJS_corpus_ver1.1/pjs0[0-2]\d/pjs\d+_speech.wav$")
    write(out / "train/speech", "pjs", joined(audio for _, audio in readings))


def instruments(sources: Path, out: Path, rng: np.random.Generator) -> None:
    scores = [
        p for name in ("openttd-openmsx", "planetblupi-music-midi") for p in files(sources / name, "*.mid")
    ]
    parts = [part for score in scores for part in midi.parts(score)]
    for font, pattern in (("fluid-soundfont-gm", "*.sf2"), ("musescore-general-soundfont", "*.sf3")):
        chosen = []
        for kind, count in (("instrument", 220), ("drums", 45), ("bass", 30)):
            fitting = [part for part in parts if part.kind == kind]
            chosen += [fitting[i] for i in rng.integers(len(fitting), size=count)]
        played = midi.play(chosen, files(sources / font, pattern)[0], rng)
        for index, (part, clip) in enumerate(zip(chosen, played, strict=False)):
            write(out / "train" / part.kind, f"{font}-{index:03}", [clip])

    for index, path in enumerate(files(sources / "fretsonfire-songs-sectoid", "guitar.ogg")):
        write(out / "train/instrument", f"sectoid-{index}", active(decode(path), 7))
        write(out / "train/bed", f"sectoid-{index}", active(decode(path.with_name("song.ogg")), 3))
    for path in files(sources / "sonic-pi-samples", "*.flac"):
        if re.match("guit_|ambi_(drone|glass|piano|haunted)", path.name):
            write(out / "train/instrument", path.stem, [read(path)[:CLIP]])
        elif re.match("loop_(?!tabla|amen|drone|3d)", path.name):
            write(out / "train/drums", path.stem, [read(path)[:CLIP]])
    for name, audio in tracked(sources, SOLOS, rf"sounds/({SOLO_SOUNDS})\.wav"):
        kind = "drums" if re.search("bendir|mridangam", name) else "instrument"
        write(out / "check" / kind, Path(name).stem, [audio])


def stems(sources: Path, out: Path, _: np.random.Generator) -> None:
    kinds = [
        ("singing", 14, "VOX LEAD"),
        ("singing", 3, "BGVOX"),
        ("bass", 5, "BASS"),
        ("instrument", 6, "SYNTH|PLUCK|MELODY|STABS|EFFECT"),
        ("drums", 3, "DRUMS|BEAT|KICK|K & SN|CLAP|TOPS|FAST HATS"),
    ]
    for kind, most, pattern in kinds:
        for path, audio in tracked(sources, ALBUM, rf"({ALBUM_SONGS})_Stem_.*({pattern}).*_mobile\.m4a"):
            write(out / "train" / kind, re.sub(r"\W+", "-", Path(path).stem), active(audio, most))


def beds(sources: Path, out: Path, _: np.random.Generator) -> None:
    excerpt = ("-ss", "15", "-t", "45")
    for split, packages in MUSIC.items():
        for package in packages:
            for index, path in enumerate(files(sources / package, "*.o[gp][gu]*")):
                write(out / split / "bed", f"{package}-{index:02}", active(decode(path, *excerpt), 3))
    with zipfile.ZipFile(files(sources / "nexuiz-music", "music.pk3")[0]) as pack:
        for index, name in enumerate(sorted(n for n in pack.namelist() if n.endswith(".ogg"))):
            write(out / "train/bed", f"nexuiz-{index:02}", active(decode(pack.read(name), *excerpt), 3))


def main() -> None:
    steps = {step.__name__: step for step in (voices, instruments, stems, beds, singer)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sources", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--only", choices=steps)
    arguments = parser.parse_args()
    for seed, (name, step) in enumerate(steps.items()):
        if arguments.only in (None, name):
            print(name, flush=True)
            step(arguments.sources, arguments.out, np.random.default_rng(seed))


if __name__ == "__main__":
    main()
