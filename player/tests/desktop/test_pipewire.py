"""The computer's sound on PipeWire, and its delay there and on PulseAudio. `cargo xtask platforms` runs it."""

import numpy as np
import pytest

import listening
from desktop import until
from signals import RATE, noise, write


def start_pipewire(computer):
    computer.start("dbus-daemon", "--session", f"--address=unix:path={computer.home}/bus")
    until("the bus", (computer.home / "bus").exists)
    computer.start("pipewire")
    until("PipeWire", (computer.home / "pipewire-0").exists)
    computer.start("wireplumber")
    computer.start("pipewire-pulse")
    until("its PulseAudio server", lambda: "PipeWire" in computer.pactl("info"))
    computer.plug_in("speakers")
    until("the default output", lambda: listening.is_restored(computer))
    return computer.record("speakers")


def test_the_computers_sound(computer):
    listening.takes_the_singer_out_and_puts_the_output_back(computer, start_pipewire(computer))


def test_the_next_start_cleans_up_after_a_crash(computer):
    start_pipewire(computer)
    listening.cleans_up_after_a_crash(computer)


@pytest.mark.parametrize("semitones", [0, -2])
@pytest.mark.parametrize("server", ["PipeWire", "PulseAudio"])
def test_the_delay_from_input_to_output(computer, server, semitones):
    speakers = start_pipewire(computer) if server == "PipeWire" else computer.with_speakers()
    app = computer.app("--system", "--transpose", semitones)
    until("the app's output", lambda: computer.pactl("get-default-sink") == "unpan_player")
    app.press("2")
    bursts = noise(60) * (np.arange(60 * RATE) % RATE < 200)[:, None]
    computer.start("paplay", "--latency-msec=100", write(computer.home / "bursts.wav", bursts))
    recordings = [computer.record("unpan_player"), speakers]
    speakers.next(6)
    # Both recorders write as the sound comes, so their ends are the same moment, within their 20 ms.
    delays = []
    for _ in range(12):
        speakers.next(0.31)
        ends = [recording.frames() for recording in recordings]
        seconds = [each.since(end - RATE)[:RATE] for each, end in zip(recordings, ends, strict=True)]
        entered, left = (np.abs(second).sum(1).argmax() for second in seconds)
        delays.append((left - entered) % RATE / RATE * 1000)
    print(f"\n{server}, {semitones} semitones: {np.median(delays):.0f} ms")
    # The separation alone takes 11 ms.
    assert 11 < np.median(delays) < 250
