"""The real window, opened from the built bundles and worked with a real pointer and keyboard."""

import sys
import time

import numpy as np
import pytest
from Xlib import X

from desktop import Daw, Editor, desktop, until
from hosts import CLAP_HOST, VST3
from places import (
    CORNER,
    KNOB_TRAVEL,
    LOW_LATENCY,
    MIX_KNOB,
    MIX_VALUE,
    REMIX_DRUMS_FADER,
    REMIX_LOW_LATENCY,
    REMIX_SIZE,
    REMOVE_VOCAL,
    SIZE,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the window is driven through X11")


def number(daw, name, instance=0):
    return float(daw.call(instance, "get_parameter_text", name).split()[0])


@pytest.mark.parametrize("scale", [1, 1.5, 2])
def test_the_host_reads_what_the_pointer_did(scale):
    with desktop(int(96 * scale)) as screen:
        daw = Daw(screen, VST3)
        with daw.editor() as editor:
            assert editor.size() == (SIZE[0] * scale, SIZE[1] * scale)
            editor.drag(MIX_KNOB[0] * scale, MIX_KNOB[1] * scale, 0, int(0.4 * KNOB_TRAVEL * scale))
            editor.click(REMOVE_VOCAL[0] * scale, REMOVE_VOCAL[1] * scale)
        assert number(daw, "mix") == 60
        assert number(daw, "center_gain") == float("-inf")


def test_an_edit_acts_and_is_saved_while_the_host_is_ready_but_plays_nothing(tmp_path):
    with desktop() as screen:
        daw = Daw(screen, VST3, instances=2)
        daw.call(0, "render_silence")
        with daw.editor() as editor:
            editor.click(*LOW_LATENCY)
        daw.call(0, "save_state", str(tmp_path / "state"))
        daw.call(1, "load_state", str(tmp_path / "state"))
        assert [daw.call(instance, "render_silence") for instance in (1, 0)] == [512, 512]


@pytest.mark.parametrize(("dots_an_inch", "size"), [(96, (1366, 768)), (144, (1920, 1080))])
def test_the_first_window_fits_a_small_screen(dots_an_inch, size):
    with desktop(dots_an_inch, size) as screen, Daw(screen, VST3).editor() as editor:
        frame = editor.host_window.get_geometry()
        assert editor.fills_the_host()
        assert 0.7 * size[0] < frame.width <= size[0]
        assert 0.8 * size[1] < frame.height <= size[1] - 40


def test_keys_reach_the_host_except_while_a_value_is_typed():
    with desktop() as screen:
        daw = Daw(screen, VST3)
        with daw.editor() as editor:
            heard = editor.listen_as_the_host()
            editor.click(*MIX_VALUE)
            editor.act_and_see("key", 3, 7, "space")
            editor.act_and_see("key", "Return")
            assert heard() == []

            # On a slow machine, the first press can fall into the frame in which the typing ends.
            def press_space():
                editor.act("key", "space")
                return heard()

            assert set(until("the space bar", press_space)) == {ord(" ")}
        assert number(daw, "mix") == 37


def test_ctrl_z_undoes_in_the_editor_and_not_in_the_host():
    with desktop() as screen:
        daw = Daw(screen, VST3)
        with daw.editor() as editor:
            heard = editor.listen_as_the_host()
            editor.drag(*MIX_KNOB, 0, 88)
            editor.click(*REMOVE_VOCAL)
            editor.act_and_see("key", "ctrl+z")
            editor.settle()
            assert ord("z") not in heard()
        assert (number(daw, "mix"), number(daw, "center_gain")) == (60, 0)


def test_the_keyboard_is_taken_back_from_the_host_only_at_a_click():
    with desktop() as screen:
        elsewhere = screen.new_window(2000, 10, 10)

        def take_the_keyboard():
            elsewhere.set_input_focus(X.RevertToParent, X.CurrentTime)
            screen.display.sync()

        with Daw(screen, VST3).editor() as editor:
            editor.point(*MIX_KNOB)
            editor.act_and_see("mousedown", 1)
            take_the_keyboard()
            until("the keyboard", lambda: screen.display.get_input_focus().focus == editor.window)
            editor.act("mouseup", 1)
            time.sleep(2)
            take_the_keyboard()
            editor.point(*REMOVE_VOCAL)
            assert screen.display.get_input_focus().focus == elsewhere
            # So that Alt+F4 reaches the window.
            editor.host_window.set_input_focus(X.RevertToParent, X.CurrentTime)
            screen.display.sync()


def test_the_size_and_zoom_are_kept_with_the_project(tmp_path):
    with desktop() as screen:
        daw = Daw(screen, VST3, instances=2)
        with daw.editor(0) as editor:
            editor.zoom(150)
            editor.settle()
            editor.drag(1.5 * CORNER[0], 1.5 * CORNER[1], -120, -90)
            until("the new size", lambda: editor.size() == (1650, 1050))
            editor.settle()
        daw.call(0, "save_state", str(tmp_path / "state"))
        daw.call(1, "load_state", str(tmp_path / "state"))
        for instance in (0, 1):
            with daw.editor(instance) as editor:
                assert editor.size() == (1650, 1050)


def test_two_instances_open_and_close_twenty_times():
    with desktop() as screen:
        daw = Daw(screen, VST3, instances=2)
        for _ in range(20):
            for instance in (0, 1):
                with daw.editor(instance):
                    pass
        with daw.editor(1) as editor:
            editor.click(*REMOVE_VOCAL)
        assert [number(daw, "center_gain", instance) for instance in (0, 1)] == [0, float("-inf")]
        assert daw.quit() == 0


def library_of(bundle):
    return next(bundle.glob("Contents/*/*.so"))


@pytest.mark.parametrize(
    ("name", "size", "low_latency", "control"),
    [
        ("Unpan", SIZE, LOW_LATENCY, MIX_KNOB),
        ("Unpan Remix", REMIX_SIZE, REMIX_LOW_LATENCY, REMIX_DRUMS_FADER),
    ],
)
def test_a_vst3_host_hears_of_edits_and_their_latency_on_its_ui_thread(
    bundle, name, size, low_latency, control
):
    """The host plays on another thread, and sends no edit back."""
    with desktop() as screen:
        frame = screen.new_window(0, *size)
        host = screen.start(CLAP_HOST, library_of(bundle), "edit", name, frame.id)
        editor = Editor(screen, frame)
        assert editor.size() == size
        editor.click(*low_latency)
        editor.point(*control)
        # Closing the window ends this gesture.
        editor.act_and_see("mousedown", 1)
        editor.act_and_see("mousemove_relative", 0, 40)
        *calls, latency = host.communicate(timeout=60)[0].splitlines()
    latency_changed = "Restart(8)"
    assert set(calls) == {
        f"{call} on ui" for call in ("BeginEdit", "PerformEdit", "EndEdit", latency_changed)
    }
    assert (calls.count("BeginEdit on ui"), calls.count("EndEdit on ui")) == (2, 2)
    assert latency == "latency 512"


def test_a_hundred_openings_of_the_vst3s_editor_leak_nothing():
    with desktop() as screen:
        host = screen.start(CLAP_HOST, library_of(VST3), "reopen", screen.new_window(0, *SIZE).id, 100)
        report = host.communicate(timeout=600)[0]
    assert report.strip() == "0 descriptors, 0 threads, 0 handlers, 0 references"


def test_closing_the_editor_unloads_no_library_that_an_ending_thread_may_call(tmp_path):
    with desktop() as screen:
        words = CLAP_HOST, library_of(VST3), "reopen", screen.new_window(0, *SIZE).id, 2
        screen.start(*words, LD_DEBUG="files", LD_DEBUG_OUTPUT=tmp_path / "loader").communicate(timeout=60)
    log = "".join(path.read_text() for path in tmp_path.iterdir()).splitlines()
    graphics = [line for line in log if "libGLdispatch" in line or "libEGL.so" in line]
    assert any("generating link map" in line for line in graphics)
    assert not [line for line in graphics if "destroying link map" in line]


def lit_streaks(editor):
    """Whether the field has bright blue to the left of its center, and bright pink to the right."""
    image = np.frombuffer(editor.pixels(), np.uint8).reshape(SIZE[1], SIZE[0], 4).astype(int)
    blue, green, red, _ = image[210:440].transpose(2, 0, 1)
    return [bool((blue - red)[:, 50:370].max() > 80), bool((red - green)[:, 480:800].max() > 80)]


def test_two_claps_show_the_sound_that_they_play_and_take_clicks(bundle):
    with desktop() as screen:
        frames = [screen.new_window(left, *SIZE) for left in (0, 1200)]
        host = screen.start(CLAP_HOST, bundle.with_suffix(".clap"), "live", *(frame.id for frame in frames))
        first, second = (Editor(screen, frame) for frame in frames)
        until("the streaks", lambda: all(lit_streaks(first) + lit_streaks(second)))
        second.click(*REMOVE_VOCAL)
        # The lit button is a solid amber.
        until("the button", lambda: second.pixels()[4 * (65 * SIZE[0] + 870) + 2] > 240)
        second.act("sleep", 0.5)
        assert host.communicate(timeout=30)[0].splitlines() == ["0 dB", "-inf dB"]
        assert host.returncode == 0
