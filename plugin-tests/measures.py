"""Test signals, and measures of what comes back. Audio has one row a channel."""

import numpy as np

from hosts import RATE, Audio


def noise(length: int, seed: int = 1) -> Audio:
    """A part in the center, and a part of each channel's own."""
    center, left, right = np.random.default_rng(seed).uniform(-0.25, 0.25, (3, length))
    return np.array([center + left, center + right], dtype=np.float32)


def tone(hertz: float, length: int, peaks: tuple[float, float] = (0.5, 0.5)) -> Audio:
    return np.outer(peaks, np.sin(2 * np.pi * hertz / RATE * np.arange(length))).astype(np.float32)


def level_db(audio: Audio) -> float:
    with np.errstate(divide="ignore"):
        return float(10 * np.log10(np.mean(np.square(audio, dtype=np.float64))))


def error_db(output: Audio, reference: Audio, delay: int = 0) -> float:
    """How far `output`, moved earlier by `delay` samples, is from `reference`."""
    assert output.shape == reference.shape
    return level_db(output[:, delay:] - reference[:, : reference.shape[1] - delay]) - level_db(reference)


def click_db(audio: Audio) -> float:
    """The height of the worst step in a signal of low tones, in dBFS."""
    return float(20 * np.log10(np.abs(np.diff(audio.astype(np.float64), 4)).max() / 3))
