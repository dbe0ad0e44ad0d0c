"""Songs whose place and pitch can be read off a recording. Sound is frames by two channels."""

import struct
import subprocess
from pathlib import Path

import numpy as np

RATE = 44100


def noise(seconds: float) -> np.ndarray:
    return np.random.default_rng(1).uniform(-0.25, 0.25, (int(seconds * RATE), 2)).astype(np.float32)


def tones(seconds: float, left_hz: float, right_hz: float) -> np.ndarray:
    time = np.arange(int(seconds * RATE)) / RATE
    return 0.25 * np.sin(2 * np.pi * np.outer(time, [left_hz, right_hz]))


def speech(seconds: float) -> np.ndarray:
    """The separation takes it for singing."""
    words = "Row, row, row your boat gently down the stream merrily merrily merrily life is but a dream"
    spoken = subprocess.run(
        ["espeak-ng", "--stdout", words.replace(",", "")], capture_output=True, check=True
    )
    voice = np.trim_zeros(np.frombuffer(spoken.stdout[44:], "<i2")) / 65536
    voice = np.fft.irfft(np.fft.rfft(voice), 2 * len(voice)) * 2  # From 22,050 Hz.
    return np.outer(np.resize(voice, int(seconds * RATE)), [1, 1])


def write(path: Path, sound: np.ndarray, seconds: float | None = None) -> Path:
    """A float WAV. With `seconds`, silence that takes no room on the disk makes it so long."""
    size = 8 * (int(seconds * RATE) if seconds else len(sound))
    form = struct.pack("<4sIHHIIHH", b"fmt ", 16, 3, 2, RATE, 8 * RATE, 8, 32)
    with path.open("wb") as file:
        file.write(
            struct.pack("<4sI4s", b"RIFF", size + 36, b"WAVE") + form + struct.pack("<4sI", b"data", size)
        )
        file.write(sound.astype("<f4").tobytes())
        file.truncate(44 + size)
    return path


def place_in(song: np.ndarray, heard: np.ndarray) -> float | None:
    """The second of `song` at which `heard` ends, if it is a part of it bit for bit."""
    found = song.tobytes().find(heard.tobytes()) if heard.any() else -1
    return (found // 8 + len(heard)) / RATE if found >= 0 else None


def level_db(sound: np.ndarray) -> float:
    return float(10 * np.log10(np.mean(np.square(sound, dtype=float)) + 1e-20))


def has_tones(heard: np.ndarray, left_hz: float, right_hz: float) -> bool:
    """Whether each channel is its own tone alone, within 5 cents."""
    power = np.abs(np.fft.rfft(heard.T * np.hanning(len(heard)), 1 << 18)) ** 2
    hertz = np.fft.rfftfreq(1 << 18, 1 / RATE)
    return level_db(heard) > -40 and all(
        abs(hertz[channel.argmax()] / wanted - 1) < 0.0029
        and channel[abs(hertz - wanted) < 20].sum() > 0.999 * channel.sum()
        for channel, wanted in zip(power, (left_hz, right_hz), strict=True)
    )


def click_db(heard: np.ndarray) -> float:
    """The worst jump among low tones."""
    return float(20 * np.log10(np.abs(np.diff(heard.astype(float), 4, axis=0)).max() / 3 + 1e-20))
