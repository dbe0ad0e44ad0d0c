"""Four stems in another key, beside a busy core. `cargo xtask dropouts` runs it."""

import os
import sys

import numpy as np

from signals import RATE, noise, speech, write

FADERS = ["center_gain=-9", "drums_gain=2", "bass_gain=-2", "other_gain=1"]


def test_there_is_no_dropout(computer):
    seconds = int(60 * float(os.environ.get("UNPAN_MINUTES", "10")))
    speakers = computer.with_speakers()
    # The noise never rests, so any gap in it is a dropout.
    song = write(
        computer.home / "song.wav", np.tile((noise(10) + speech(10)).astype("f4"), (seconds // 10 + 9, 1))
    )
    computer.start(sys.executable, "-c", "while True: pass")
    app = computer.app(song, "--transpose", -2, *(f"--set={fader}" for fader in FADERS))
    assert app.window
    speakers.until("the song", lambda heard: heard.all())

    start = speakers.frames()
    for _ in range(seconds // 10):
        speakers.next(10)
    heard = speakers.since(start)[: seconds * RATE]
    levels = np.square(heard).reshape(-1, 200).mean(1)
    gaps = np.flatnonzero(np.diff((levels < 0.1 * np.median(levels)).astype(int)) > 0) * 100 / RATE
    print(f"\n{len(gaps)} dropouts in {seconds} s; at most {app.peak_megabytes():.0f} MB")
    assert list(gaps) == []
