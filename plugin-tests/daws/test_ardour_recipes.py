"""The manual's recipes for Ardour, followed in its window with its default preferences."""

import time
from contextlib import contextmanager

import numpy as np
from ardour import Ardour
from ardour_window import SCRIPTED_SLOT, ArdourWindow
from music import FourStems, seconds

from desktop import desktop
from hosts import RATE, VST3
from measures import error_db, tone
from places import (
    DUCK_DEPTH,
    DUCK_SIDES,
    DUCKING_TAB,
    KNOB_TRAVEL,
    REMIX_DRUMS_FADER,
    REMOVE_VOCAL,
    SOURCE_WIDTH,
)

BUSES = ["Vocals", "Drums", "Bass", "Other"]
# Long enough for a pass on a busy machine.
PASS_SECONDS = 30


def session(folder, plugin, more="", **sounds):
    ardour = Ardour(folder, VST3)
    ardour.script(f'create() insert(add_track("Music", 2), "{plugin}") {more} save()')
    ardour.place(**sounds)
    return ardour


@contextmanager
def opened(ardour):
    with desktop(size=(1600, 1200)) as screen:
        window = ArdourWindow(ardour, screen)
        yield window
        window.save_and_quit()


def record_a_dip(ardour, lane, down, up):
    """Works the editor during one pass with a lane on Write. Returns the times between which the lane is off."""
    with opened(ardour) as window:
        window.write_lane(lane)
        editor = window.open_editor(SCRIPTED_SLOT)
        window.play_from(editor)
        down(editor)
        time.sleep(7)
        window.photograph("in-the-dip")
        up(editor)
        time.sleep(3)
        window.close_editor(editor)
        window.key("space")
        window.show_timeline()
        window.photograph("the-lane")
    points = ardour.recorded_lane()
    off = [moment for moment, value in points if value < -119]
    assert off and off[-1] - off[0] > 7, points
    return off[0], off[-1]


def assert_is_untouched_around(bounce, song, end):
    for span in (0.3, 1.5), (end + 1, end + 2.5):
        assert error_db(seconds(bounce, *span), seconds(song.mix, *span)) < -60, span


def test_remove_vocal_is_recorded_over_a_chorus(tmp_path):
    song = FourStems(tmp_path, PASS_SECONDS)
    ardour = session(tmp_path, "Unpan", Music=song.mix)

    def press(editor):
        editor.click(*REMOVE_VOCAL)

    center_gain = "Right Down Down Down Down"
    start, end = record_a_dip(ardour, center_gain, press, press)
    bounce = ardour.export()
    gains = song.gains_db(bounce, start + 0.1, end - 0.1)
    assert gains.pop("vocals") < -10
    assert min(gains.values()) > -2
    assert_is_untouched_around(bounce, song, end)


def test_a_drum_drop_is_recorded_in_remix(tmp_path):
    song = FourStems(tmp_path, PASS_SECONDS)
    ardour = session(tmp_path, "Unpan Remix", Music=song.mix)

    def pull_down(editor):
        editor.drag(*REMIX_DRUMS_FADER, 0, 200)

    def reset(editor):
        editor.point(REMIX_DRUMS_FADER[0], REMIX_DRUMS_FADER[1] + 160)
        editor.act("click", "--repeat", 2, 1)

    drums_gain = "Down"
    start, end = record_a_dip(ardour, drums_gain, pull_down, reset)
    bounce = ardour.export()
    gains = song.gains_db(bounce, start + 0.1, end - 0.1)
    assert gains.pop("drums") < min(gains.values()) - 6
    assert min(gains.values()) > -6
    assert_is_untouched_around(bounce, song, end)


def test_remixs_four_stems_go_to_four_buses(tmp_path):
    song = FourStems(tmp_path, 8)
    ardour = session(tmp_path, "Unpan Remix", " ".join(f'add_bus("{bus}")' for bus in BUSES), Music=song.mix)
    with opened(ardour) as window:
        window.route_to_buses(len(BUSES))
        window.key("space")
        window.photograph("playing")
        window.key("space")
    assert error_db(seconds(ardour.export(), 0.3, 7.5), seconds(song.mix, 0.3, 7.5)) < -60
    for heard in BUSES:
        faders = (f'set_fader("{bus}", {int(bus == heard)})' for bus in BUSES)
        ardour.script(f"open() {' '.join(faders)} save()")
        gains = song.gains_db(ardour.export(), 0.3, 7.5)
        assert gains.pop(heard.lower()) > max(gains.values()) + 3


def test_a_voice_ducks_the_center_and_the_rest_by_half_as_much(tmp_path):
    center, side = tone(1000, 4 * RATE, (0.2, 0.2)), tone(3000, 4 * RATE, (0, 0.2))
    voice = tone(200, 4 * RATE, (0.2, 0))[:1] * (np.arange(4 * RATE) >= 2 * RATE)
    ardour = session(tmp_path, "Unpan", 'add_track("Voice", 1)', Music=center + side, Voice=voice)
    with opened(ardour) as window:
        window.feed_sidechain()
        editor = window.open_editor(SCRIPTED_SLOT)
        editor.drag(*SOURCE_WIDTH, 0, KNOB_TRAVEL * 3 // 4)
        editor.click(*DUCKING_TAB)
        for knob in (DUCK_DEPTH, DUCK_SIDES):
            editor.drag(*knob, 0, -KNOB_TRAVEL // 2)
        window.play_from(editor)
        window.photograph("ducking")
        window.close_editor(editor)
        window.key("space")

    reads = (
        f'answer(get(plugin_on("Music"), "{name}"))' for name in ("Source Width", "Duck Sides", "Duck Depth")
    )
    width, sides, depth = map(float, ardour.script(f"open() {' '.join(reads)}"))
    assert (round(width), round(sides)) == (25, 50)
    assert depth > 10
    bounce = ardour.export()
    for source, dip in (center, depth), (side, depth / 2):
        before, under = (
            np.vdot(seconds(bounce, *span), seconds(source, *span)) for span in [(0.8, 1.8), (2.8, 3.8)]
        )
        print(f"{20 * np.log10(before / under):.1f} dB down, for {dip:.1f}")
        assert abs(20 * np.log10(before / under) - dip) < 1
