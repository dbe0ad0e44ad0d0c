"""Reading and trimming recordings."""

import io
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy.signal import resample_poly

Audio = NDArray[np.float64]
"""Samples by channels."""

RATE = 44100
SECONDS = 10
"""Of a clip."""


class Sample(NamedTuple):
    """One note or hit, at RATE."""

    kind: str
    bank: str
    name: str
    audio: Audio


def read(contents: bytes) -> Audio:
    """A short file that libsndfile knows, at RATE."""
    audio, rate = soundfile.read(io.BytesIO(contents), always_2d=True)
    return np.asarray(resample_poly(audio, RATE, rate)) if len(audio) else audio


def decode(path: Path) -> Audio:
    """Anything that ffmpeg knows, as stereo at RATE."""
    command = ["ffmpeg", "-v", "error", "-threads", "1", "-i", str(path)]
    command += ["-ar", str(RATE), "-ac", "2", "-f", "f32le", "-"]
    raw = subprocess.run(command, capture_output=True, check=True).stdout
    return np.frombuffer(raw, np.float32).reshape(-1, 2).astype(np.float64)


def mono(audio: Audio) -> Audio:
    return np.asarray(audio.mean(1, keepdims=True))


def trimmed(audio: Audio) -> Audio:
    """Without the silence at either end."""
    loud = np.flatnonzero(np.abs(audio).max(1) >= 0.02 * np.abs(audio).max())
    return audio[max(loud[0] - 1500, 0) : loud[-1] + 3000]


def from_onset(audio: Audio, seconds: int) -> Audio:
    """From just before its attack until it has fallen by 60 dB, or for `seconds`."""
    size = np.abs(audio).max(1)
    start = max(int(np.argmax(size >= 0.03 * size.max())) - 40, 0)
    return audio[start : np.flatnonzero(size >= 1e-3 * size.max())[-1] + 1][: seconds * RATE]
