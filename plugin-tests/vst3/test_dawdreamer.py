import numpy as np
import pytest

from hosts import RATE, DawDreamer
from measures import click_db, error_db, level_db, noise, tone

BLOCK = 128
LATENCY = 4096
# The travel of a gain is ((dB + 120) / 144) ** 3.
UNITY = (120 / 144) ** 3
SECTION = RATE // 2 // BLOCK * BLOCK


def steps(*travels):
    return np.repeat(travels, SECTION)


def test_a_gain_move_lands_on_its_own_input_sample_and_glides(bundle):
    audio = tone(2400, 3 * SECTION)
    output = DawDreamer(bundle, block=BLOCK).render(audio, center_gain=steps(UNITY, 0, 0))[:, LATENCY:]
    first_change = np.argmax(np.abs(output - audio[:, :-LATENCY]).max(axis=0) > 1e-6)
    assert SECTION <= first_change < SECTION + 4
    assert level_db(output[:, SECTION : SECTION + 20]) > level_db(audio) - 1
    assert level_db(output[:, SECTION + RATE // 5 :]) < -90


@pytest.mark.parametrize(
    ("control", "travel"),
    [
        ("center_gain", np.linspace(0, UNITY, 3 * SECTION)),
        ("mask_right", np.linspace(0, 1, 3 * SECTION)),
        ("mode", steps(1, 0.8, 0.6, 0.4, 0.2, 0, 1)),
        ("bypass", steps(0, 1, 0)),
        ("fx1_type", steps(*np.linspace(0, 1, 8))),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_automation_makes_no_click(bundle, control, travel):
    audio = tone(110, len(travel), (0.5, 0.45))
    output = DawDreamer(bundle, block=BLOCK).render(audio, **{"center_gain": 0.4, control: travel})
    assert level_db(output) > -40
    assert click_db(output[:, RATE // 4 :]) < -46


def test_bypass_stays_in_time(bundle):
    audio = noise(2 * SECTION)[[0, 0]]
    output = DawDreamer(bundle, block=BLOCK).render(audio, center_gain=0, bypass=steps(0, 1))
    late = SECTION + RATE // 5
    assert error_db(output[:, :SECTION], audio[:, :SECTION], LATENCY) > -20
    assert error_db(output[:, late:], audio[:, late:], LATENCY) < -120
