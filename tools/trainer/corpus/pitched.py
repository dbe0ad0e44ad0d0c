"""Banks of single notes: KIND/WEIGHT_BANK/KEY_N.wav, where KEY is the MIDI key that sounds."""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

import midi
from clips import RATE, Audio, Sample, from_onset, mono, read
from manifest import Source, Take

SECONDS = 4
NAMED = re.compile(r"(?:^|[ _-])([a-g])([#b]?)(\d)(?!\d)", re.IGNORECASE)
# For each kind, General MIDI's programs and the keys that they are played at. Choirs are left out.
PROGRAMS = {
    "bass-notes": (list(range(32, 40)), range(28, 56, 4)),
    "guitar-notes": ([*range(24, 31), 105], range(40, 81, 4)),
    "key-notes": ([*range(13), *range(16, 22), 46], range(32, 89, 5)),
    "pad-notes": ([19, 44, *range(48, 52), 61, 62, 63, 88, 89, 90, 92, 93, 95], range(42, 85, 6)),
    "lead-notes": ([22, 40, 41, 42, *range(56, 61), *range(64, 76), 77, 80, 81, 110], range(44, 85, 5)),
}


def heard_key(audio: Audio) -> float:
    """By the first deep dip of the normalised difference function (de Cheveigné and Kawahara, 2002)."""
    part = np.resize(audio[RATE // 12 :, 0], 8192)
    matches = np.fft.irfft(np.abs(np.fft.rfft(part, 16384)) ** 2)[:1700] / (1 - np.arange(1700) / 8192)
    difference = matches[0] - matches[1:]
    normalised = difference * np.arange(1, 1700) / (np.abs(np.cumsum(difference)) + 1e-12)
    lag = int(np.argmax(normalised < max(0.1, normalised.min() + 0.03)))
    lag += int(np.argmin(normalised[lag : lag + lag // 4 + 2]))
    return float(69 + 12 * np.log2(RATE / (lag + 1) / 440))


def sampled(source: Source, take: Take, downloads: Path) -> Iterator[Sample]:
    """A bank of each folder's files that name a note. Makers count octaves apart, so that is measured."""
    names = (name for name in source.names(downloads, take.files) if NAMED.search(Path(name).stem))
    for folder, group in groupby(names, lambda name: Path(name).parent.name):
        files, notes = list(group), []
        for name in files[:: -(-len(files) // take.clips)]:
            letter, accidental, octave = NAMED.findall(Path(name).stem)[0]
            key = (
                "c d ef g a b".index(letter.lower()) + {"#": 1, "b": -1}.get(accidental, 0) + 12 * int(octave)
            )
            notes.append((key, from_onset(mono(read(source.contents(downloads, name))), SECONDS)))
        shift = 12 * round(np.median([heard_key(audio) - key for key, audio in notes]) / 12)
        for index, (key, audio) in enumerate(notes):
            yield Sample(take.kind, folder, f"{key + shift:03}_{index}", audio)


def from_soundfont(source: Source, take: Take, downloads: Path) -> Iterator[Sample]:
    wanted = [
        (kind, program, key)
        for kind, (programs, keys) in PROGRAMS.items()
        for program in programs
        for key in keys
    ]
    for font in source.names(downloads, take.files):
        notes = midi.single_notes([(0, program, key, 100) for _, program, key in wanted], SECONDS, Path(font))
        for (kind, program, key), audio in zip(wanted, notes, strict=True):
            if np.any(audio):
                yield Sample(kind, str(program), f"{key:03}_0", from_onset(mono(audio), SECONDS))
