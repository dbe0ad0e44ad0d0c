"""The CLAP in Qtractor's real window, heard through JACK's dummy driver. Places are in pixels, in Qtractor 0.9.31."""

import subprocess
from pathlib import Path

import numpy as np
from music import read, write

from desktop import Editor, desktop, until
from hosts import CLAP, RATE
from measures import tone
from places import MUTE_CENTER

HERE = Path(__file__).parent
PLUGIN = (180, 180)
PLAY = (240, 77)
# From the bottom right corner of the question about saving.
DISCARD = (-138, -22)
SIDE_HERTZ, CENTER_HERTZ = 300, 1000


def test_the_clap_plays_and_follows_its_editor(tmp_path):
    music = tone(SIDE_HERTZ, 20 * RATE, (0.25, 0)) + tone(CENTER_HERTZ, 20 * RATE, (0.25, 0.25))
    write(tmp_path / "music.wav", music)
    session = tmp_path / "session.qtr"
    session.write_text(
        (HERE / "qtractor.qtr").read_text().format(folder=tmp_path, length=20 * RATE, clap=CLAP)
    )
    sequencer = tmp_path / "sequencer.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", sequencer, HERE / "empty_sequencer.c"], check=True)

    with desktop(size=(1600, 1100)) as screen:
        screen.environment |= {
            "HOME": str(tmp_path),
            "JACK_DEFAULT_SERVER": "unpan",
            "JACK_NO_START_SERVER": "1",
        }
        screen.start(*f"jackd --no-realtime --sync --timeout 10000 -d dummy -r {RATE} -p 4096".split())
        assert screen.start("jack_wait", "--wait", "--timeout", 60).wait() == 0

        def gains_db():
            """Of the side's tone and of the center's, in the left channel of a second of what is playing."""
            file = tmp_path / "heard.wav"
            screen.start("jack_rec", "-f", file, "-d", 1, "-B", 1 << 20, "Qtractor:Master/out_1").wait()
            heard = read(file)[0, : RATE // 2]
            # Short stretches, so that a dropout spoils only a few.
            spectra = np.abs(np.fft.rfft(heard.reshape(-1, RATE // 100))) / (0.25 * RATE / 200)
            return 20 * np.log10(
                np.median(spectra[:, [SIDE_HERTZ // 100, CENTER_HERTZ // 100]], axis=0) + 1e-9
            )

        qtractor = screen.start("qtractor", session, LD_PRELOAD=sequencer)
        # After a failure, it would wait for ever for an answer about saving.
        screen.stack.callback(qtractor.kill)
        main = screen.window("session.qtr")

        def starts_playing():
            # A click is lost while the session is still loading.
            screen.xdotool("sleep", 3, "mousemove", "--window", main.id, *PLAY, "click", 1, "sleep", 1)
            return gains_db().max() > -60

        until("any sound", starts_playing)
        until("both tones", lambda: np.abs(gains_db()).max() < 0.5)

        screen.xdotool("mousemove", "--window", main.id, *PLUGIN, "click", "--repeat", 2, 1)
        editor = Editor(screen, screen.window("Unpan - Music"))
        editor.click(*MUTE_CENTER)
        until("the side alone", lambda: abs((gains := gains_db())[0]) < 0.5 and gains[1] < -30)
        editor.zoom(80)
        screen.photograph(tmp_path / "qtractor.png")

        qtractor.terminate()
        question = screen.window("Warning")
        size = question.get_geometry()
        button = (size.width + DISCARD[0], size.height + DISCARD[1])
        screen.xdotool("sleep", 1, "mousemove", "--window", question.id, *button, "click", 1)
        assert qtractor.wait(60) == 0
