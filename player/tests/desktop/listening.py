"""What the computer's sound must do, on any sound server."""

import signal

import numpy as np

from computer import Computer, Recording
from desktop import until
from signals import RATE, has_tones, level_db, noise, speech, tones, write


def is_restored(computer: Computer) -> bool:
    return computer.outputs() == ["speakers"] and computer.pactl("get-default-sink") == "speakers"


def above_the_voice(sound: np.ndarray) -> np.ndarray:
    """13 to 16 kHz. PipeWire's own change of rate dulls what is higher."""
    spectrum = np.fft.rfft(sound, axis=0)
    spectrum[abs(np.fft.rfftfreq(len(sound), 1 / RATE) - 14500) > 1500] = 0
    return np.fft.irfft(spectrum, len(sound), axis=0)


def takes_the_singer_out_and_puts_the_output_back(computer: Computer, speakers: Recording) -> None:
    # A hi-hat above all of the voice stands for the band.
    hit = above_the_voice(noise(0.25) * np.exp(-np.linspace(0, 7, RATE // 4))[:, None])
    voice, band = speech(150), np.tile(hit, (600, 1))
    browser, _ = computer.start("paplay", "--latency-msec=100", write(computer.home / "a.wav", voice + band))
    voice_db, band_db = level_db(voice), level_db(band)

    def loses_db(heard: np.ndarray) -> list[float]:
        hi_hat = above_the_voice(heard)
        return [voice_db - level_db(heard - hi_hat), band_db - level_db(hi_hat)]

    speakers.until("the browser", lambda heard: max(loses_db(heard)) < 4, 1)
    app = computer.app("--system")
    speakers.until("the singer to go", lambda heard: loses_db(heard)[0] > 10 and loses_db(heard)[1] < 3, 2)
    assert computer.pactl("get-default-sink") == "unpan_player"

    browser.kill()
    computer.start("paplay", "--latency-msec=100", write(computer.home / "b.wav", tones(150, 3000, 5000)))
    app.press("v", "Down", "Down")
    speakers.until("a lower key", lambda heard: has_tones(heard, 3000 * 2 ** (-1 / 6), 5000 * 2 ** (-1 / 6)))

    assert app.end(signal.SIGTERM) == 0
    until("the old output", lambda: is_restored(computer))
    speakers.until("the browser as it was", lambda heard: has_tones(heard, 3000, 5000))


def cleans_up_after_a_crash(computer: Computer) -> None:
    app = computer.app("--system")
    until("the app's output", lambda: computer.pactl("get-default-sink") == "unpan_player")
    app.end(signal.SIGKILL)
    assert "unpan_player" in computer.outputs()
    computer.app()
    until("the old output", lambda: is_restored(computer))
