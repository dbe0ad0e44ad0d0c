"""Plays single parts of MIDI files, and single notes, dry, on a soundfont."""

import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import mido
import numpy as np
import soundfile

from clips import RATE, SECONDS, Audio

TICKS = 1000
"""In a second, at the default tempo of two beats a second."""
DRUM_CHANNEL = 9
BASS_PROGRAMS = range(32, 40)
DRUM_KITS = [0, 8, 16, 24, 25, 32, 40]
# General MIDI's pitched instruments but for basses and choirs; keyboards, guitars, strings and
# winds count twice.
PITCHED_PROGRAMS = [*range(32), *range(40, 52), *range(56, 85), *range(86, 91), *range(104, 112)]
PITCHED_PROGRAMS += [0, 0, 0, 1, 2, 4, *range(24, 31), *range(40, 43), *range(56, 74)]


@dataclass
class Part:
    kind: str
    notes: list[tuple[float, int, int]]
    """Seconds, key and velocity; a velocity of 0 ends the note."""
    programs: list[int] = field(default_factory=list)
    """What may play it, if not everything of its kind."""


def parts(path: Path) -> Iterator[Part]:
    """The file's channels that have enough to play."""
    notes: dict[int, list[tuple[float, int, int]]] = {}
    programs: dict[int, int] = {}
    now = 0.0
    for message in mido.MidiFile(path, clip=True):
        now += message.time
        if message.type == "program_change":
            programs[message.channel] = message.program
        elif message.type in ("note_on", "note_off"):
            velocity = message.velocity if message.type == "note_on" else 0
            notes.setdefault(message.channel, []).append((now, message.note, velocity))
    for channel, played in notes.items():
        pitched = "bass" if programs.get(channel, 0) in BASS_PROGRAMS else "instrument"
        if len(played) >= 80:
            yield Part("drums" if channel == DRUM_CHANNEL else pitched, played)


def play(chosen: list[Part], soundfont: Path, rng: np.random.Generator) -> Iterator[Audio]:
    """One clip from each part. They are rendered in one go, as a soundfont is slow to load."""
    events = []
    for slot, part in enumerate(chosen):
        channel = DRUM_CHANNEL if part.kind == "drums" else 0
        programs = {"drums": DRUM_KITS, "bass": list(BASS_PROGRAMS)}.get(part.kind, PITCHED_PROGRAMS)
        begin = slot * SECONDS * TICKS
        program = int(rng.choice(part.programs or programs))
        events.append((begin, mido.Message("program_change", channel=channel, program=program)))
        start = part.notes[rng.integers(len(part.notes) // 2)][0]
        slowness = rng.uniform(0.9, 1.3 if part.kind == "drums" else 2.2)
        for time, key, velocity in part.notes:
            if 0 <= (at := (time - start) * slowness) < SECONDS:
                note = mido.Message("note_on", channel=channel, note=key, velocity=velocity)
                events.append((begin + int(at * TICKS), note))
        events += silencing(begin + SECONDS * TICKS, channel)
    yield from render(events, soundfont, SECONDS, len(chosen))


def single_notes(notes: list[tuple[int, int, int, int]], seconds: int, soundfont: Path) -> Iterator[Audio]:
    """Each channel, program, key and velocity, held for `seconds`."""
    events = []
    for slot, (channel, program, key, velocity) in enumerate(notes):
        begin = slot * seconds * TICKS
        events.append((begin, mido.Message("program_change", channel=channel, program=program)))
        events.append((begin + 50, mido.Message("note_on", channel=channel, note=key, velocity=velocity)))
        events += silencing(begin + seconds * TICKS - 50, channel)
    yield from render(events, soundfont, seconds, len(notes))


def silencing(tick: int, channel: int) -> list[tuple[int, mido.Message]]:
    """After the last note too: one left hanging would keep the synthesiser writing for ever."""
    return [
        (tick, mido.Message("control_change", channel=channel, control=control)) for control in (120, 123)
    ]


def render(
    events: list[tuple[int, mido.Message]], soundfont: Path, seconds: int, count: int
) -> Iterator[Audio]:
    times = [time for time, _ in events]
    track = mido.MidiTrack(m.copy(time=t - last) for (t, m), last in zip(events, [0, *times], strict=False))
    with tempfile.TemporaryDirectory() as folder:
        score, sound = f"{folder}/parts.mid", f"{folder}/parts.w64"
        mido.MidiFile(ticks_per_beat=TICKS // 2, tracks=[track]).save(score)
        command = ["fluidsynth", "-niq", "-R0", "-C0", f"-r{RATE}", "-Ofloat", "-F", sound]
        subprocess.run([*command, str(soundfont), score], check=True, capture_output=True)
        with soundfile.SoundFile(sound) as file:
            yield from (file.read(seconds * RATE, fill_value=0) for _ in range(count))
