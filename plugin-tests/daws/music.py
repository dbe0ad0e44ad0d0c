"""Songs whose parts are known, and how much of each part is left in an export."""

import os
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
    """A synthesised speaker between two noises."""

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


def seconds(audio: Audio, start: float, end: float) -> Audio:
    return audio[:, int(start * RATE) : int(end * RATE)]


class FourStems:
    """A real song, repeated: `UNPAN_SONG` names a folder with its vocals, drums, bass and other. Else a synthesised one."""

    NAMES = ("vocals", "drums", "bass", "other")

    def __init__(self, folder: Path, length_seconds: int) -> None:
        if "UNPAN_SONG" in os.environ:
            parts = [read(next(Path(os.environ["UNPAN_SONG"]).glob(f"{name}.*"))) for name in self.NAMES]
        else:
            parts = [Song(folder, 8).voice.astype(np.float32) * np.float32(0.5), *synthesised_band(8)]
        length = length_seconds * RATE
        self.stems = np.array([[np.resize(side, length) for side in part] for part in parts], np.float32)
        self.mix: Audio = self.stems.sum(axis=0)

    def gains_db(self, output: Audio, start: float, end: float) -> dict[str, float]:
        """The gain of each stem in `output` between two times in seconds, by least squares."""
        stems = np.array([seconds(stem, start, end).ravel() for stem in self.stems], np.float64)
        gains = np.linalg.lstsq(stems.T, seconds(output, start, end).ravel())[0]
        result = {
            name: round(float(20 * np.log10(abs(gain))), 1)
            for name, gain in zip(self.NAMES, gains, strict=True)
        }
        print(f"{start:.1f} to {end:.1f} s, in dB: {result}")
        return result


def synthesised_band(length_seconds: int) -> list[Audio]:
    """Drums, bass and a chord on each side, at 120 beats a minute."""
    time = np.arange(length_seconds * RATE) / RATE
    hiss = np.random.default_rng(1).normal(0, 1, time.shape)

    def note(hertz: float, partials: int, period: float, decay: float) -> Audio:
        wave = sum(np.sin(2 * np.pi * hertz * n * time) / n**1.5 for n in range(1, partials + 1))
        return wave * np.exp(-(time % period) / decay) * np.minimum(1, (time % period) / 0.005)

    beat, back_beat = time % 1, (time + 0.5) % 1
    kick = np.sin(2 * np.pi * (50 * beat - 2 * np.expm1(-beat / 0.02))) * np.exp(-beat / 0.08)
    drums = 0.3 * kick + hiss * (0.12 * np.exp(-back_beat / 0.05) + 0.02 * np.exp(-(time % 0.25) / 0.02))
    bass = 0.08 * note(73.4, 5, 2, 4)
    chords = [0.03 * sum(note(hertz, 8, 2, 1.5) for hertz in side) for side in [(294, 440), (370, 587)]]
    return [np.array(part, np.float32) for part in ([drums, drums], [bass, bass], chords)]
