"""The VST3 in Ardour: worked in its real window, and scripted for what needs no window."""

import os
from pathlib import Path

import numpy as np
import pytest
from ardour import Ardour
from ardour_window import ArdourWindow
from music import Song, seconds

from desktop import desktop, until
from hosts import RATE, VST3, preset_file, state_of
from measures import error_db, level_db, noise, tone
from places import CORNER, LOW_LATENCY, REMOVE_VOCAL, SIZE

MILLISECOND = RATE // 1000
OFF = -120
# Output pins of "Unpan Stems", from 0.
FIRST_OF_LEFT, SECOND_OF_RIGHT = 2, 7


@pytest.fixture
def ardour(tmp_path):
    return Ardour(tmp_path, VST3)


def test_a_karaoke_track_from_the_insert_to_the_export(ardour):
    song = Song(ardour.home, seconds=6)
    ardour.script('create() add_track("Music", 2) save()')
    ardour.place(Music=song.mix)

    with desktop(size=(1600, 1200)) as screen:
        window = ArdourWindow(ardour, screen)
        editor = window.insert_unpan()
        editor.click(*REMOVE_VOCAL)
        editor.click(*LOW_LATENCY)
        window.photograph("1-remove-vocal")
        editor.zoom(125)
        window.photograph("2-zoom-125")
        editor.zoom(70, now=125)
        window.photograph("3-zoom-70")
        editor.drag(0.7 * CORNER[0], 0.7 * CORNER[1], 70, 35)
        size = (round(0.7 * SIZE[0]) + 70, round(0.7 * SIZE[1]) + 35)
        until("the grip", lambda: editor.size() == size and editor.fills_the_host())
        window.close_editor(editor)
        # The band is heard in its place only if Ardour has taken the new latency.
        assert song.voice_db(window.export(), 0.5, 5.5) < -10
        window.save_and_quit()

        lane = f"{{{{0, 100}}, {{{3 * RATE}, 100}}, {{{3 * RATE + 50}, 0}}}}"
        assert ardour.script(f"""open() local unpan = plugin_on("Music") automate(unpan, "Mix", {lane})
            answer(latency_of(unpan)) save()""") == ["512"]

        window = ArdourWindow(ardour, screen)
        editor = window.open_editor()
        assert editor.size() == size
        window.play_from(editor)
        window.photograph("4-reopened-and-playing")
        window.close_editor(editor)
        export = window.export()
        assert song.voice_db(export, 0.5, 2.9) < -10
        assert abs(song.voice_db(export, 3.1, 5.5)) < 1
        window.save_and_quit()


@pytest.mark.parametrize(
    ("setup", "control"),
    [("", "Center Gain"), ("", "Output Gain"), ('set(unpan, "FX1 Type", AMP)', "FX1 Amp Gain")],
)
def test_a_dip_is_heard_where_it_is_drawn(ardour, setup, control):
    lane = (
        f"{{{{0, 0}}, {{{RATE}, 0}}, {{{RATE + 50}, {OFF}}}, {{{2 * RATE}, {OFF}}}, {{{2 * RATE + 50}, 0}}}}"
    )
    ardour.script(f"""create() local unpan = insert(add_track("Music", 2), "Unpan")
        {setup} automate(unpan, "{control}", {lane}) save()""")
    ardour.place(Music=tone(2000, 3 * RATE))
    peaks = np.abs(ardour.export()[0, : 2900 * MILLISECOND]).reshape(-1, MILLISECOND).max(axis=1)
    dip = 500 + np.flatnonzero(peaks[500:] < 0.25)
    print(f"{control}: drawn from 1000 to 2000 ms, heard from {dip[0]} to {dip[-1]} ms")
    assert abs(dip[0] - 1000) <= 30
    assert abs(dip[-1] - 2000) <= 30


@pytest.mark.parametrize(("muted", "is_heard"), [("Left Gain", True), ("Center Gain", False)])
def test_a_mono_track_is_all_center(ardour, muted, is_heard):
    ardour.script(f'create() set(insert(add_track("Music", 1), "Unpan"), "{muted}", {OFF}) save()')
    music = tone(440, 2 * RATE)[:1]
    ardour.place(Music=music)
    gain = level_db(seconds(ardour.export(), 0.5, 1.5)) - level_db(music)
    # Ardour's panner takes 3 dB off a track in the middle.
    assert abs(gain + 3) < 0.2 if is_heard else gain < -40


def test_with_only_the_stem_outputs_wired_the_stems_play(ardour):
    ardour.script(f"""create() insert(add_track("Music", 2), "Unpan Stems")
        wire_outputs("Music", {{{FIRST_OF_LEFT}, {SECOND_OF_RIGHT}}}) save()""")
    sides = tone(300, 2 * RATE, (0.3, 0)) + tone(3000, 2 * RATE, (0, 0.3))
    ardour.place(Music=sides + tone(1000, 2 * RATE))
    assert error_db(seconds(ardour.export(), 0.5, 1.5), seconds(sides, 0.5, 1.5)) < -25


def test_a_loaded_preset_shows_its_values_at_once(ardour):
    folder = ardour.home / ".vst3/presets/Unpan/Unpan"
    folder.mkdir(parents=True)
    (folder / "Quiet.vstpreset").write_bytes(preset_file(state_of(center_gain=-9, latency="low")))
    gain, latency = ardour.script("""create() local unpan = insert(add_track("Music", 2), "Unpan")
        local plugin = unpan:to_insert():plugin(0)
        assert(plugin:load_preset(plugin:preset_by_label("Quiet")))
        answer(get(unpan, "Center Gain"))
        answer(latency_of(unpan))""")
    assert (round(float(gain), 2), latency) == (-9, "512")


DUCK = 'add_track("Voice", 1) feed_sidechain("Music", "Voice") set(plugin_on("Music"), "Duck Depth", 20)'


def assert_ducks(ardour):
    """For a session whose Music is a centered tone of three seconds."""
    ardour.place(Voice=noise(3 * RATE)[:1] * (np.arange(3 * RATE) >= 1.5 * RATE))
    export = ardour.export()
    before = level_db(seconds(export, 0.5, 1.3))
    assert before > -30
    # Ardour gives the sidechain no earlier than it is heard, so the attack of 40 ms follows the voice's start.
    for start, end in [(1.55, 1.56), (1.55, 2.9)]:
        assert abs(level_db(seconds(export, start, end)) - before + 20) < 1.5


def test_a_second_track_ducks_the_center(ardour):
    ardour.script(f'create() insert(add_track("Music", 2), "Unpan") {DUCK} save()')
    ardour.place(Music=tone(1000, 3 * RATE))
    assert_ducks(ardour)


@pytest.mark.skipif(
    "UNPAN_RELEASED_VST3" not in os.environ, reason="UNPAN_RELEASED_VST3 names no earlier bundle"
)
@pytest.mark.parametrize(
    ("name", "wiring"), [("Unpan", ""), ("Unpan Stems", 'wire_outputs("Music", {4, 5, 0, 1, 2, 3, 6, 7})')]
)
def test_a_session_from_before_the_sidechain_sounds_the_same_and_can_duck(tmp_path, name, wiring):
    ardour = Ardour(tmp_path, Path(os.environ["UNPAN_RELEASED_VST3"]))
    ardour.script(f"""create() local unpan = insert(add_track("Music", 2), "{name}") {wiring}
        set(unpan, "Mode", CENTER_CUT) set(unpan, "Center Gain", -4)
        automate(unpan, "Right Gain", {{{{0, -6}}, {{{RATE}, -6}}}}) save()""")
    ardour.place(Music=tone(1000, 3 * RATE) + tone(3000, 3 * RATE, (0, 0.01)))
    before = ardour.export()
    ardour.install(VST3)
    assert error_db(seconds(ardour.export(), 0.5, 2.5), seconds(before, 0.5, 2.5)) < -60
    ardour.script(f"open() {DUCK} save()")
    assert_ducks(ardour)
