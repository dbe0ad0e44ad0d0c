"""The command, the CLAP and the VST3 give the same sound."""

import subprocess

import numpy as np
import pytest
from pedalboard.io import AudioFile

from hosts import CLAP, CLAP_HOST, COMMAND, RATE, Pedalboard
from measures import error_db, level_db, noise

CASES = {
    "matrix": {"mode": "matrix", "matrix_io": "encode", "matrix_scale": "orthonormal"},
    "chain": {"mode": "chain", "fx1_type": "fir", "fx2_type": "saturation", "fx2_saturation_drive": "12"},
    "min-bin": {"mode": "min-bin", "center_gain": "-inf", "band_low": "120", "fft_size": "1024"},
    "center-cut": {"mode": "center-cut", "sides_gain": "-7.25", "latency": "low", "mix": "80"},
    "pan-mask": {"mode": "pan-mask", "mask_left": "-33.3", "left_mute": "on", "align": "0.2"},
    "adaptive": {"center_gain": "6", "fx1_type": "reverb", "fx1_channel": "center-stem", "fx2_type": "delay"},
}


def read(path):
    with AudioFile(str(path)) as file:
        return file.read(file.frames)


def run(*words):
    subprocess.run(words, check=True)


@pytest.mark.parametrize("settings", CASES.values(), ids=CASES)
def test_both_formats_render_what_the_command_does(tmp_path, settings):
    audio, source = noise(RATE), tmp_path / "in.wav"
    with AudioFile(str(source), "w", RATE, num_channels=2, bit_depth=32) as file:
        file.write(audio)
    words = [f"{name}={value}" for name, value in settings.items()]
    run(COMMAND, "render", source, "-o", tmp_path / "command.wav", *(f"--set={word}" for word in words))
    run(CLAP_HOST, CLAP, "play", source, tmp_path / "clap.wav", *words)

    expected = read(tmp_path / "command.wav")
    assert error_db(expected, audio) > -40
    assert error_db(read(tmp_path / "clap.wav"), expected) < -120
    assert error_db(Pedalboard().render(audio, **settings), expected) < -120


def test_the_demo_writes_the_commands_stems_and_a_karaoke_version(tmp_path):
    run(CLAP_HOST, CLAP, "demo", tmp_path)
    run(COMMAND, "split", tmp_path / "mix.wav", "-o", tmp_path)
    mix = read(tmp_path / "mix.wav")
    assert np.abs(mix).max() < 1
    for stem in ["left", "center", "right"]:
        assert error_db(read(tmp_path / f"{stem}.wav"), read(tmp_path / f"mix.{stem}.wav")) < -120
    assert level_db(read(tmp_path / "karaoke.wav")) < level_db(mix) - 1
