import json
from pathlib import Path

import numpy as np
import pedalboard
import pytest

from hosts import RATE, VST3, Pedalboard, state_of
from measures import click_db, error_db, level_db, noise, tone

FIXTURES = Path(__file__).parent.parent / "fixtures"
SPECTRAL_MODES = ["min-bin", "center-cut", "pan-mask", "adaptive"]
MODES = ["matrix", "chain", *SPECTRAL_MODES]
SIZES = [512, 1024, 2048, 4096, 8192, 16384]
BUSY = {"center_gain": -9, "fx1_type": "reverb", "fx1_wet": 30, "fx2_type": "compressor"}


def test_the_bundle_holds_three_plugins_with_unpan_first():
    assert pedalboard.VST3Plugin.get_plugin_names_for_file(str(VST3)) == [
        "Unpan",
        "Unpan Stems",
        "Unpan Remix",
    ]


@pytest.mark.parametrize(
    ("name", "table"), [("Unpan", "unpan"), ("Unpan Stems", "unpan"), ("Unpan Remix", "remix")]
)
def test_scripts_keep_the_numbers_of_parameters(name, table):
    """Hosts built on JUCE count group by group, so a new parameter needs a new top-level group at the end."""
    frozen = (FIXTURES / f"{table}-order-in-juce.txt").read_text().splitlines()
    assert [parameter.name for parameter in Pedalboard(VST3, name).plugin._parameters] == frozen


def test_parameters_work_by_name_with_units():
    plugin = pedalboard.load_plugin(str(VST3), plugin_name="Unpan")
    plugin.mode = "matrix"
    plugin.center_gain_db = -6.0
    assert plugin.parameters["band_low_hz"].label.strip() == "Hz"
    assert plugin.parameters["fft_size"].valid_values == SIZES
    mono = tone(1000, RATE // 4)
    assert level_db(plugin.process(mono, RATE)) - level_db(mono) == pytest.approx(-6.0, abs=0.1)


@pytest.mark.parametrize("mode", MODES)
def test_the_stems_sum_to_the_input_delayed_as_reported(host, mode):
    audio = noise(RATE // 2)
    # `chain` has no stems to solo.
    solos = ["left_solo", "center_solo", "right_solo"][: 1 if mode == "chain" else 3]
    for size in SIZES:
        total = sum(host.render(audio, mode=mode, fft_size=size, **{solo: "on"}) for solo in solos)
        assert host.plugin.reported_latency_samples == (size if mode in SPECTRAL_MODES else 0)
        assert error_db(total, audio) < -120, size


@pytest.mark.parametrize("by_state", [False, True], ids=["control", "state"])
def test_a_size_change_during_playback_fades_and_reaches_the_host(host, by_state):
    audio = tone(110, 2 * RATE) + tone(173, 2 * RATE, (0.2, 0))
    before = host.plugin.process(audio[:, :RATE], RATE, buffer_size=512, reset=False)
    if by_state:
        host.load(state_of(fft_size=1024))
    else:
        host.plugin._get_parameter("FFT Size").raw_value = SIZES.index(1024) / (len(SIZES) - 1)
    after = host.plugin.process(audio[:, RATE:], RATE, buffer_size=512, reset=False)

    assert host.plugin.reported_latency_samples == 1024
    assert error_db(after[:, -RATE // 2 :], audio[:, -RATE // 2 :], 1024) < -120
    assert click_db(np.hstack([before, after])[:, RATE // 4 :]) < -46


@pytest.mark.parametrize("mode", ["matrix", *SPECTRAL_MODES])
def test_muting_center_drops_dual_mono_tones_by_90_db(host, mode):
    for hertz in [500, 997, 4000, 15_000]:
        audio = tone(hertz, RATE // 2)
        output = host.render(audio, mode=mode, center_gain="-inf")
        assert level_db(audio) - level_db(output[:, 8192:-8192]) >= 90, hertz


@pytest.mark.parametrize("mode", SPECTRAL_MODES)
def test_a_hard_panned_source_stays_out_of_center(host, mode):
    for side in [[1], [0]], [[0], [1]]:
        audio = noise(RATE // 2) * np.float32(side)
        assert level_db(host.render(audio, mode=mode, center_solo="on")) - level_db(audio) < -90


@pytest.mark.parametrize("position", [-100, -63, 0, 28, 100])
def test_pan_mask_finds_a_source_at_any_position(host, position):
    audio = noise(RATE // 2)[0] * np.float32([[100 - position], [100 + position]]) / 200
    window = {"mask_left": position - 2, "mask_right": position + 2, "mask_softness": 0}
    assert error_db(host.render(audio, mode="pan-mask", center_solo="on", **window), audio) < -90


@pytest.mark.parametrize("mode", MODES)
def test_any_block_size_gives_the_same_output(host, mode):
    audio = noise(RATE // 4)
    expected = host.render(audio, block=512, mode=mode, **BUSY)
    for block in [1, 37, 8192]:
        assert np.array_equal(host.render(audio, block=block), expected), block


@pytest.mark.parametrize("mode", MODES)
def test_wild_samples_give_finite_output_and_the_sound_recovers(host, mode):
    audio = noise(RATE)
    wild = audio.copy()
    wild[:, 1000:6000:1000] = [np.nan, np.inf, -3e38, 1e-42, 0]
    output = host.render(wild, mode=mode)
    assert np.isfinite(output).all()
    assert error_db(output[:, RATE // 2 :], audio[:, RATE // 2 :]) < -120


def test_mono_and_a_change_of_rate_keep_the_settings(host):
    audio = noise(RATE // 2)
    expected = host.render(audio, mode="min-bin", center_gain=-12)

    mono = host.render(audio[:1], rate=96_000)
    assert error_db(mono, audio[:1] * 10 ** (-12 / 20)) < -90
    assert host.plugin.reported_latency_samples == 8192

    assert np.array_equal(host.render(audio), expected)


@pytest.mark.parametrize("version", [1, 2])
def test_a_state_of_each_format_opens_whole(host, version):
    fixture = (FIXTURES / f"state-{version}.json").read_bytes()
    host.load(fixture)
    saved = host.saved()["params"]
    assert {name: saved[name] for name in json.loads(fixture)["params"]} == json.loads(fixture)["params"]


def test_remix_works_by_the_names_of_its_lanes():
    plugin = pedalboard.load_plugin(str(VST3), plugin_name="Unpan Remix")
    plugin.vocals_gain_db = plugin.drums_gain_db = plugin.bass_gain_db = plugin.other_gain_db = -6.0
    audio = noise(RATE // 2)
    assert error_db(plugin.process(audio, RATE), audio * 10 ** (-6 / 20)) < -40


def test_the_host_sees_a_loaded_presets_values_at_once(host):
    host.load(state_of(mix=25))
    assert host.plugin._get_parameter("Mix").raw_value == pytest.approx(0.25)


def test_values_out_of_range_are_clamped(host):
    params = {"left_gain": {"f32": 1e30}, "mode": {"i32": 99}}
    host.load(json.dumps({"params": params, "fields": {"unpan_format": "1"}}).encode())
    assert np.isfinite(host.render(noise(RATE // 4))).all()
    saved = host.saved()["params"]
    assert (saved["left_gain"], saved["mode"]) == ({"f32": 24.0}, {"i32": MODES.index("adaptive")})


@pytest.mark.parametrize("state", [b"", state_of(mix=10)[:-5], b"\xff" * 99, b"<PARAMS/>"], ids=range(4))
def test_a_truncated_or_foreign_state_is_refused(host, state):
    host.load(state_of(mix=70))
    with pytest.raises(RuntimeError):
        host.load(state)
    assert host.saved()["params"]["mix"] == {"f32": 70.0}


def test_with_its_stem_outputs_off_the_second_plugin_plays_as_the_first_does(bundle):
    audio = noise(RATE // 2)
    first, second = (
        Pedalboard(bundle, name).render(audio, center_gain=-9) for name in ("Unpan", "Unpan Stems")
    )
    assert error_db(first, audio) > -20
    assert np.array_equal(second, first)
