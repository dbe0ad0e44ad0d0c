"""Takes the corpus's finished instrumentals apart with `unpan`, into CORPUS/train/split/WEIGHT_NAME/*.wav.

Each file holds a clip's drums, bass and other, end to end. They are model-labelled: the mean of splits at two
speeds, kept only where those agree.
"""

import argparse
import os
import subprocess
import tempfile
from functools import partial
from multiprocessing import Pool
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

from clips import RATE, Audio

SPEEDS = (0.88, 1.12)
RUN_IN = 3 * RATE // 2
"""Samples of a clip's end that are played before it, as the estimator's first second is its worst."""
LEAST_AGREEMENT = 11.0
"""dB by which each stem must exceed the splits' spread about it."""
FAINT = 0.03
"""Of the mix's energy. A fainter stem's spread is held against this."""


def split(unpan: str, audio: Audio, speed: float) -> Audio:
    """Drums and bass, as stems by samples by channels. What is sped up has its channels swapped."""
    percent, channels = round(100 * speed), 1 if speed < 1 else -1
    played = resample_poly(np.concatenate([audio[-RUN_IN:], audio]), 100, percent)[:, ::channels]
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(clip := Path(folder, "clip.wav"), 0.25 * played, RATE, "FLOAT")
        subprocess.run([unpan, "split", clip, "--four-stems"], capture_output=True, check=True)
        stems = [soundfile.read(Path(folder, f"clip.{name}.wav"))[0] for name in ("drums", "bass")]
    return np.asarray(4 * resample_poly(stems, percent, 100, axis=1)[:, RUN_IN:, ::channels][:, : len(audio)])


def agreement(splits: Audio) -> float:
    """Of the stem that fares worst, in dB."""
    stems = splits.mean(0)
    energies = np.maximum(np.sum(stems**2, (1, 2)), FAINT * np.sum(stems.sum(0) ** 2))
    return float(10 * np.log10(energies / (splits.var(0).sum((1, 2)) + 1e-9)).min())


def label(unpan: str, bed: Path) -> bool:
    """Whether the clip was kept."""
    audio, rate = soundfile.read(bed, always_2d=True)
    audio = resample_poly(audio[:, [0, -1]], RATE, rate)
    splits = np.array([split(unpan, audio, speed) for speed in SPEEDS])
    # Nobody sings, so what was taken for a voice is other.
    splits = np.concatenate([splits, audio - splits.sum(1, keepdims=True)], 1)
    if agreement(splits) < LEAST_AGREEMENT:
        return False
    stems = np.concatenate(splits.mean(0))
    (folder := bed.parents[2] / "split" / bed.parent.name).mkdir(parents=True, exist_ok=True)
    soundfile.write(folder / bed.name, 0.99 * stems / np.abs(stems).max(), RATE, "PCM_16")
    return True


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("unpan", help="the command")
    parser.add_argument("corpus", type=Path)
    arguments = parser.parse_args()
    beds = sorted(arguments.corpus.glob("train/bed/*/*.wav"))
    if not beds:
        raise SystemExit(f"{arguments.corpus} has no instrumentals: run prepare.py first")
    with Pool(os.cpu_count()) as pool:
        kept = sum(pool.imap_unordered(partial(label, arguments.unpan), beds))
    print(f"kept {kept} of {len(beds)} clips")


if __name__ == "__main__":
    main()
