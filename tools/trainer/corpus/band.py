"""Makes up the parts of a pop or rock band. All are in one key, so that any of them play together."""

from collections.abc import Iterator

import numpy as np

from clips import SECONDS
from midi import Part

MAJOR = [0, 2, 4, 5, 7, 9, 11]
# General MIDI programs.
GUITARS = [24, 25, 25, 25, 26, 27, 27, 28, 29, 30]
KEYS = [0, 0, 0, 1, 2, 4, 5, 16, 17, 18, 21]
PADS = [16, 19, 48, 49, 50, 51, 61, 62, 88, 89, 90, 95]
LEADS = [22, 26, 27, 29, 29, 30, 30, 40, 41, 42, 56, 57, 64, 65, 66, 71, 73, 75, 78, 80, 81, 105, 110]

Note = tuple[float, float, int, float]
"""Start and length in eighth notes, key, and strength in 0...1."""

EIGHTHS = 96


def key(degree: int, tonic: int) -> int:
    return tonic + 12 * (degree // 7) + MAJOR[degree % 7]


def bars(rng: np.random.Generator) -> Iterator[tuple[int, int]]:
    """Each bar's first eighth, and the degree of its chord's root."""
    for start in range(0, EIGHTHS, 8):
        yield start, int(rng.choice([0, 0, 1, 2, 3, 3, 4, 4, 5, 5]))


def hits(rng: np.random.Generator) -> list[tuple[int, int]]:
    """A bar's rhythm, as starts and lengths."""
    density = rng.choice([0.1, 0.4, 0.7, 1])
    starts = [0, *(eighth for eighth in range(1, 8) if rng.random() < density)]
    return [(start, end - start) for start, end in zip(starts, [*starts[1:], 8], strict=True)]


def chords(rng: np.random.Generator, voicing: list[int], tonic: int, strum: float) -> Iterator[Note]:
    rhythm, held = hits(rng), rng.choice([0.6, 0.97, 0.97])
    for bar, root in bars(rng):
        for start, length in rhythm:
            for string, step in enumerate(voicing[:: -1 if start % 2 else 1]):
                yield (
                    bar + start + strum * string,
                    held * length,
                    key(root + step, tonic),
                    0.9 - start % 2 / 5,
                )


def picking(rng: np.random.Generator) -> Iterator[Note]:
    pattern = rng.choice([0, 2, 4, 7, 9, 11, 14], 8)
    for bar, root in bars(rng):
        for eighth, step in enumerate(pattern):
            yield bar + eighth, min(3, 8 - eighth), key(root + int(step), 48), 0.75


def tune(rng: np.random.Generator) -> Iterator[Note]:
    now, degree, pace = 0.0, int(rng.integers(10)), rng.choice([0.5, 1, 2])
    while now < EIGHTHS:
        length = pace * rng.choice([1, 1, 1, 2, 3, 4])
        degree = int(np.clip(degree + rng.integers(-2, 3), -3, 13))
        if rng.random() < 0.9:
            yield now, 0.98 * length, key(degree, 60), 0.85
        now += length


def beat(rng: np.random.Generator) -> Iterator[Note]:
    kicks, cymbal = [0, *rng.choice([1, 3, 4, 4, 5, 7], 2)], int(rng.choice([42, 42, 44, 46, 46, 51, 57]))
    every = rng.choice([1, 1, 2])
    for eighth in range(EIGHTHS):
        fill = eighth % 32 >= 29
        struck = [36] * (eighth % 8 in kicks) + [38] * (eighth % 4 == 2) + [49] * (eighth % 16 == 0)
        struck += [int(rng.choice([38, 41, 45, 47]))] if fill else [cymbal] * int(eighth % every == 0)
        yield from ((eighth, 0.9, drum, 0.9) for drum in struck)


def part(kind: str, rng: np.random.Generator) -> Part:
    """`kind` is drums, bass or instrument."""
    styles = [
        (chords(rng, [0, 4, 7, 9, 11, 14], 36 + 12 * int(rng.integers(2)), 0.04), GUITARS),
        (chords(rng, [0, 4, 7, 9, 11], 48, 0.03), GUITARS),
        (chords(rng, [0, 4, 7], 36 + 12 * int(rng.integers(2)), 0.01), [27, 28, 29, 30, 30]),
        (chords(rng, [-7, 0, 4, 7, 9], 48 + 12 * int(rng.integers(2)), 0), KEYS),
        (chords(rng, [0, 2, 4, 7], 48 + 12 * int(rng.integers(2)), 0), PADS),
        (picking(rng), GUITARS + KEYS[:7] + [105]),
        (tune(rng), LEADS),
    ]
    others: dict[str, tuple[Iterator[Note], list[int]]] = {
        "drums": (beat(rng), []),
        "bass": (chords(rng, [0], 24 + 12 * int(rng.integers(2)), 0), []),
    }
    notes, programs = others.get(kind, styles[rng.integers(len(styles))])
    eighth = rng.uniform(2 * SECONDS / EIGHTHS, 0.3) / (1 if kind == "drums" else 1.4)
    events = []
    for start, length, pitch, strength in notes:
        begin = max(start * eighth + rng.normal(0, 0.004), 0)
        velocity = int(np.clip(127 * strength * rng.uniform(0.75, 1.1), 1, 127))
        events += [(begin, pitch, velocity), ((start + length) * eighth - 0.012, pitch, 0)]
    return Part(kind, sorted(events), programs)
