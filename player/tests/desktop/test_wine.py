"""The Windows build opens, and plays through WASAPI. `cargo xtask platforms` runs it."""

from computer import PLAYER, App
from signals import has_tones, tones, write


def test_it_opens_and_plays(computer):
    speakers, song = computer.with_speakers(), write(computer.home / "Песня.wav", tones(200, 300, 400))
    settings = {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml=", "LC_ALL": "C.UTF-8"}
    app = App(
        computer.screen, *computer.start("wine", PLAYER, f"Z:{song}", "--set=target=position", **settings)
    )
    speakers.until("the song", lambda heard: has_tones(heard, 300, 400))
    app.press("Up")
    speakers.until("a higher key", lambda heard: has_tones(heard, 300 * 2 ** (1 / 12), 400 * 2 ** (1 / 12)))
    app.press("alt+F4")
    assert app.process.wait(60) == 0
