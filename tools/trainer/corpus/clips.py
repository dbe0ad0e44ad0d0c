"""Reading recordings, and writing them as the trainer's clips."""

import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy.signal import resample_poly

Audio = NDArray[np.float64]
"""Samples by channels."""

RATE = 44100
CLIP = 10 * RATE


def read(path: Path) -> Audio:
    """A short file that libsndfile knows, at RATE."""
    audio, rate = soundfile.read(path, always_2d=True)
    return resample(audio, rate)


def resample(audio: Audio, rate: int) -> Audio:
    return np.asarray(resample_poly(audio, RATE, rate)) if len(audio) else audio


def decode(data: bytes | Path, *options: str) -> Audio:
    """Anything that ffmpeg knows, as stereo at RATE. The options apply to the input."""
    source, piped = (str(data), None) if isinstance(data, Path) else ("-", data)
    command = ["ffmpeg", "-v", "error", "-threads", "1", *options, "-i", source]
    command += ["-ar", str(RATE), "-ac", "2", "-f", "f32le", "-"]
    raw = subprocess.run(command, input=piped, capture_output=True, check=True).stdout
    return np.frombuffer(raw, np.float32).reshape(-1, 2).astype(np.float64)


def mono(audio: Audio) -> Audio:
    return np.asarray(audio.mean(1, keepdims=True))


def trimmed(audio: Audio) -> Audio:
    """Without the silence at either end."""
    loud = np.flatnonzero(np.abs(audio).max(1) >= 0.02 * np.abs(audio).max())
    return audio[max(loud[0] - 1500, 0) : loud[-1] + 3000]


def joined(parts: Iterable[Audio]) -> Iterator[Audio]:
    """Short mono utterances, end to end, as clips."""
    held: list[Audio] = []
    for part in parts:
        held.append(mono(part))
        if sum(map(len, held)) >= CLIP:
            yield np.concatenate(held)[:CLIP]
            held = []


def active(audio: Audio, most: int) -> Iterator[Audio]:
    """Up to `most` clips from across a track that has its long rests cut out."""
    seconds = audio[: len(audio) // RATE * RATE].reshape(-1, RATE, audio.shape[1])
    power = np.mean(seconds**2, axis=(1, 2))
    played = seconds[power > 0.003 * power.max(initial=0)].reshape(-1, audio.shape[1])
    count = min(most, len(played) // CLIP)
    for start in np.linspace(0, len(played) - CLIP, count).astype(int):
        yield played[start : start + CLIP]


def write(folder: Path, name: str, clips: Iterable[Audio]) -> None:
    """Writes the clips that are not silent as 16-bit WAV at full scale."""
    folder.mkdir(parents=True, exist_ok=True)
    for index, clip in enumerate(clips):
        peak = np.abs(clip).max(initial=0)
        if peak > 1e-3:
            soundfile.write(folder / f"{name}-{index:03}.wav", 0.99 * clip / peak, RATE, "PCM_16")
