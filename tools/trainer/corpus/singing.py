"""Turns speech into singing with the WORLD vocoder (Morise, Yokomori and Ozawa, 2016).

Openly licensed solo singing is scarce, and speech by many people is not.
"""

import numpy as np
import pyworld
from scipy.ndimage import gaussian_filter1d

from clips import CLIP, RATE, Audio

FRAME = 0.01
"""Seconds between the vocoder's frames."""

SCALE = np.array([-5, -3, -1, 0, 2, 4, 5, 7, 9])
"""Semitones from the key note."""


def sing(speech: Audio, rng: np.random.Generator) -> Audio:
    """A clip in which the speech's vowels are held on the notes of a random tune."""
    stretch = rng.uniform(2.5, 7)
    samples = np.ascontiguousarray(speech[: int(1.8 * CLIP / stretch), 0])
    spoken, times = pyworld.dio(samples, RATE, frame_period=1000 * FRAME)
    envelope = pyworld.cheaptrick(samples, spoken, times, RATE)
    voiced = spoken > 0
    if not voiced.any():
        return speech

    frames = int(CLIP / RATE / FRAME)
    ends = np.cumsum(np.where(voiced, stretch, 1))
    place = np.interp(np.arange(min(frames, ends[-1])), ends, np.arange(len(ends)))
    nearest = np.rint(place).astype(int)
    envelope = gaussian_filter1d(envelope[nearest], stretch / 2, axis=0)

    key = np.clip(np.median(spoken[voiced]) * rng.uniform(1.1, 2.2), 110, 620)
    pitch = key * 2 ** (tune(len(place), rng) / 12) * voiced[nearest]
    breath = np.linspace(0, 1, envelope.shape[1]) ** rng.uniform(0.7, 1.6)
    noisiness = np.where(voiced[nearest, None], np.clip(1.5 * breath, 0.003, 0.999), 0.999)
    return np.asarray(pyworld.synthesize(pitch, envelope, noisiness, RATE, 1000 * FRAME))[:, None]


def tune(frames: int, rng: np.random.Generator) -> Audio:
    """Semitones at each frame, with glides, vibrato and drift."""
    lengths = rng.integers(12, rng.integers(40, 160), frames)
    steps = np.cumsum(rng.integers(-2, 3, frames)) % (2 * len(SCALE) - 2)
    notes = SCALE[np.abs(steps - len(SCALE) + 1)]
    line = gaussian_filter1d(np.repeat(notes, lengths)[:frames].astype(float), rng.uniform(1.5, 5))
    age = np.concatenate([np.arange(n) for n in lengths])[:frames] * FRAME
    depth = gaussian_filter1d(np.minimum(age / 0.4, 1), 4) * rng.uniform(0, 1) ** 2
    vibrato = depth * np.sin(2 * np.pi * rng.uniform(4.5, 7) * FRAME * np.arange(frames))
    drift = gaussian_filter1d(rng.standard_normal(frames), 6) * rng.uniform(0.1, 0.7)
    return np.asarray(line + vibrato + drift + 0.03 * rng.standard_normal(frames))
