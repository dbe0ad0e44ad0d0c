"""Single drums, each a folder of its hits from soft to hard, and drummers' grooves as text."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import mido
import numpy as np

import midi
from clips import RATE, Audio, Sample, from_onset, read
from manifest import Source, Take

SECONDS = 3
LAYERS = 5
# The first that matches a name says what it is.
KINDS = {
    "": r"roll|choke|whistle|zap|fx|rest|clicks|snareoff",
    "percussion": r"stick|click|rim ?c|/ss_|bell|agogo|clave|wood|snap|"
    r"conga|bongo|djembe|darbuka|maraca|tambo|shak",
    "clap": r"clap",
    "open-hat": r"open|op\b|ohh|swish|hat free|/h[ho]_",
    "hat": r"hat|hh|closed|pedal|/h[cflt]_",
    "kick": r"kick|kdrum|bass ?drum|drum_bass|/bd_|/ks_",
    "snare": r"snare|/sn_|/s[ce]_",
    "tom": r"tom|/t[hlm]_",
    "ride": r"ride",
    "crash": r"crash|china|splash|cymbal",
}
# General MIDI's keys, and those of the Roland kit that the grooves were played on.
KEYS = {
    "kick": [35, 36],
    "snare": [38, 40],
    "clap": [39],
    "tom": [43, 45, 47, 48, 50, 58],
    "hat": [42, 44, 22],
    "open-hat": [46, 26],
    "ride": [51, 53, 59],
    "crash": [49, 52, 55, 57],
    "percussion": [37, 54, 69, 70],
}
# Of a kit with many microphones: a file's drum, hit and microphone.
MICROPHONES = [
    r"/(?P<drum>\w+)/(?P<hit>\d+)-\w+-(?P<mic>\w+)\.flac$",
    r"/(?P<mic>\w+)_mic(?P<drum>/\w\w_)(?P<hit>vl\d+_rr1)\.wav$",
]


def kind_of(name: str) -> str:
    return next((kind for kind, pattern in KINDS.items() if re.search(pattern, name, re.IGNORECASE)), "")


def layers(kind: str, drum: str, hits: list[Audio]) -> Iterator[Sample]:
    heard = sorted((hit for hit in hits if np.any(hit)), key=lambda hit: float(np.sum(hit[: RATE // 5] ** 2)))
    for layer, index in enumerate(
        np.unique(np.linspace(len(heard) // 4, len(heard) - 1, LAYERS).astype(int))
    ):
        if kind and heard:
            yield Sample(kind, drum, str(layer), from_onset(heard[index], SECONDS))


def sampled(source: Source, take: Take, downloads: Path) -> Iterator[Sample]:
    """From Hydrogen's kits, or from files whose names say what they are."""
    drums = defaultdict(list)
    for name in source.names(downloads, take.files):
        if not name.endswith(".xml"):
            drums[re.sub(r"(#\d+|_v\d.*|_hard|_soft)?\.\w+$", "", name)].append(name)
            continue
        for element in ElementTree.parse(name).iterfind(".//{*}instrument"):
            paths = [
                Path(name).with_name(file.text) for file in element.iterfind(".//{*}filename") if file.text
            ]
            title = element.findtext("{*}name", "").replace("/", " ")
            drums[f"{Path(name).parent}/{title}"] += map(str, filter(Path.exists, paths))
    for index, (drum, files) in enumerate(drums.items()):
        if kind := kind_of(f"/{Path(drum).name}"):
            yield from layers(kind, str(index), [read(source.contents(downloads, name)) for name in files])


def mixed(source: Source, take: Take, downloads: Path) -> Iterator[Sample]:
    """Each drum in `take.clips` mixes of its microphones."""
    drums: dict[str, dict[str, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    for name in source.names(downloads, take.files):
        for found in filter(None, (re.search(pattern, name) for pattern in MICROPHONES)):
            drums[found["drum"]][found["hit"]][found["mic"]] = name
    rng = np.random.default_rng(1)
    for drum, hits in drums.items():
        chosen = list(hits.values())[:: -(-len(hits) // 8)]
        heard = [
            {mic: read(source.contents(downloads, name))[: SECONDS * RATE, :1] for mic, name in hit.items()}
            for hit in chosen
        ]
        for mix in range(take.clips):
            gains = {}
            for mic in heard[0]:
                is_far = re.search("amb|oh|front|side|wndw|retro", mic, re.IGNORECASE)
                pan = {"L": -0.9, "R": 0.9}.get(mic[-1], rng.uniform(-0.7, 0.7)) if is_far else 0
                gains[mic] = 10 ** (rng.uniform(-20 if is_far else -10, 0) / 20) * np.array(
                    [1 - pan, 1 + pan]
                )
            length = min(len(audio) for hit in heard for audio in hit.values())
            sums = [np.sum([audio[:length] * gains[mic] for mic, audio in hit.items()], 0) for hit in heard]
            yield from layers(kind_of(drum), f"{drum.strip('/_')}{mix}", sums)


def from_soundfont(source: Source, take: Take, downloads: Path) -> Iterator[Sample]:
    """A soundfont that is only a kit holds it as an ordinary instrument."""
    kits = [(midi.DRUM_CHANNEL, kit) for kit in midi.DRUM_KITS] if take.clips > 1 else [(0, 0)]
    drums = [(kind, *kit, key) for kit in kits for kind, keys in KEYS.items() for key in keys[:3] if key > 34]
    for index, font in enumerate(source.names(downloads, take.files)):
        notes = midi.single_notes(
            [(*drum[1:], velocity) for drum in drums for velocity in (70, 120)], SECONDS, Path(font)
        )
        for kind, _, kit, key in drums:
            yield from layers(kind, f"{index}-{kit}-{key}", [next(notes), next(notes)])


def grooves(source: Source, take: Take, downloads: Path) -> Iterator[tuple[int, str]]:
    """The tempo of each groove in four, and a line for each hit: beat, kind, and strength in 0...1."""
    kinds = {key: kind for kind, keys in KEYS.items() for key in keys}
    (index,) = source.names(downloads, take.files)
    for row in csv.DictReader(io.StringIO(source.contents(downloads, index).decode())):
        if row["beat_type"] == "beat" and row["time_signature"] == "4-4":
            contents = source.contents(downloads, str(Path(index).parent / row["midi_filename"]))
            file, now, lines = mido.MidiFile(file=io.BytesIO(contents)), 0, []
            for message in file.tracks[0]:
                now += message.time
                if message.type == "note_on" and message.velocity and message.note in kinds:
                    beat = now / file.ticks_per_beat
                    lines.append(f"{beat:.3f} {kinds[message.note]} {message.velocity / 127:.2f}\n")
            if now > 24 * file.ticks_per_beat:
                yield int(row["bpm"]), "".join(lines)
