"""A synthesised speaker in the middle of a band, and how much of the speaker is left in an export."""

import subprocess
from pathlib import Path

import numpy as np
from pedalboard.io import AudioFile

from hosts import RATE, Audio

WORDS = "Row, row, row your boat, gently down the stream. Merrily, merrily, life is but a dream."


def read(file: Path) -> Audio:
    with AudioFile(str(file)).resampled_to(RATE) as reader:
        return reader.read(reader.frames)


def write(file: Path, audio: Audio) -> None:
    with AudioFile(str(file), "w", RATE, len(audio), bit_depth=32) as writer:
        writer.write(audio.astype(np.float32))


class Song:
    def __init__(self, folder: Path, seconds: int) -> None:
        subprocess.run(["espeak-ng", "-p", "99", "-s", "120", "-w", folder / "voice.wav", WORDS], check=True)
        voice = np.resize(read(folder / "voice.wav"), seconds * RATE)
        self.voice = 0.4 * np.array([voice, voice])
        # Noise of each side's own, dull enough to survive a change of rate.
        hiss = np.random.default_rng(1).normal(0, 0.005, self.voice.shape)
        self.band = np.apply_along_axis(np.convolve, 1, hiss, np.hanning(12), "same")
        self.mix = (self.voice + self.band).astype(np.float32)

    def voice_db(self, output: Audio, start: float, end: float) -> float:
        """The voice's gain against the band's, between two times in seconds. The band must be in time."""
        part = np.s_[:, int(start * RATE) : int(end * RATE)]
        sources = np.array([self.voice[part].ravel(), self.band[part].ravel()]).T
        voice, band = np.linalg.lstsq(sources, output[part].ravel())[0]
        rest = output[part] - voice * self.voice[part]
        share = np.mean((band * self.band[part]) ** 2) / np.mean(rest**2)
        assert share > 0.1, f"the band is late, early or gone: it makes {share:.0%} of all but the voice"
        print(f"{start} to {end} s: the voice's gain is {voice:.3f}, the band's {band:.3f} ({share:.0%})")
        return float(20 * np.log10(abs(voice / band)))
