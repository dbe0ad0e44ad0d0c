"""Ardour's real window, worked with the pointer and the keyboard. Places are in pixels, in Ardour 7.3."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

from ardour import Ardour
from music import read

from desktop import Desktop, Editor, until
from hosts import RATE, Audio

MAIN = "session - Ardour"
# In the mixer: the first strip's first slot after the fader.
SLOT = (340, 238)
# The same, for a plugin that a script has put before the fader.
SCRIPTED_SLOT = (340, 215)
STRIP_NAME = (332, 140)
PANNER = (332, 305)
# In the timeline: the first track's A button, and the mode of a lane under it.
LANES = (164, 370)
LANE_MODE = (150, 442)
# How far down two buttons at the right edge lie.
EDIT_BUTTON, MIX_BUTTON = 43, 73
CLOCK = (690, 30, 150, 26)
# The keys that lead to entries of a strip's menu.
OUTPUTS = "Down Down Down"
PIN_CONNECTIONS = "End Up Up Up"


class ArdourWindow:
    def __init__(self, ardour: Ardour, screen: Desktop) -> None:
        """Opens the session, and shows its mixer."""
        self.ardour, self.screen = ardour, screen
        self.configure()
        own = {name: ardour.environment[name] for name in ("HOME", "ARDOUR_FPU_FLAGS")}
        self.process = screen.start("ardour", "--no-announcements", "--no-splash", ardour.session, **own)
        self.main = screen.window(MAIN)
        screen.xdotool("windowmove", self.main.id, 0, 0)
        self.show_mixer()

    def show_mixer(self) -> None:
        until("the mixer", lambda: self.is_mixer_shown_by(MIX_BUTTON))

    def show_timeline(self) -> None:
        until("the timeline", lambda: not self.is_mixer_shown_by(EDIT_BUTTON))

    def is_mixer_shown_by(self, button: int) -> bool:
        # The window widens with the figures in its status bar, and a click on the button beside opens a dialog.
        right = self.main.get_geometry().width
        self.screen.xdotool("sleep", 1, "key", "Escape")
        if self.main.get_geometry().width != right:
            return False
        self.click(self.main.id, right - 22, button)
        time.sleep(2)
        # The master's fader slot is blue.
        blue, _, red, _ = self.screen.pixels(self.main, right - 13, 189, 1, 1)
        return blue - red > 25

    def configure(self) -> None:
        """Answers what Ardour would ask as it starts and after an export, and keeps it off the network."""
        folder = self.ardour.home / ".config" / "ardour7"
        for name in (".a7", ".offthegrid", ".nevernag"):
            (folder / name).touch()
        (folder / "instant.xml").write_text("<instant><no-memory-warning/></instant>")
        options = {"hide-dummy-backend": 0, "try-autostart-engine": 1}
        engine = {"backend": "None (Dummy)", "driver": "Normal Speed", "device": "Silence", "active": 1}
        engine |= {"sample-rate": RATE, "buffer-size": 1024, "midi-option": "No MIDI I/O"}
        engine |= dict.fromkeys(("input-device", "output-device"), "")
        engine |= dict.fromkeys(("input-latency", "output-latency", "use-buffered-io"), 0)
        config = "".join(f'<Option name="{name}" value="{value}"/>' for name, value in options.items())
        state = " ".join(f'{name}="{value}"' for name, value in engine.items())
        setup = f"<AudioMIDISetup><EngineStates><State {state}/></EngineStates></AudioMIDISetup>"
        (folder / "config").write_text(f"<Ardour><Config>{config}</Config><Extra>{setup}</Extra></Ardour>")
        # Scripts name the same engine otherwise, which Ardour would warn of.
        session = ElementTree.parse(self.ardour.session)
        session.findall("EngineHints")[0].clear()
        session.write(self.ardour.session)

    def click(self, window: int, x: int, y: int, times: int = 1) -> None:
        self.screen.xdotool(
            "mousemove", "--window", window, x, y, "sleep", 0.5, "click", "--repeat", times, 1
        )

    def choose(self, window: int, x: int, y: int, keys: str, button: int = 1) -> None:
        """Opens a menu, and chooses the entry that `keys` lead to from its first."""
        self.screen.xdotool(
            "mousemove", "--window", window, x, y, "sleep", 0.5, "click", button, "sleep", 1.5
        )
        self.screen.xdotool("key", "--delay", 300, "Home", *keys.split(), "Return", "sleep", 1)

    @contextmanager
    def strip_dialog(self, keys: str, title: str) -> Iterator[int]:
        """One of those in the first strip's menu."""
        self.choose(self.main.id, *STRIP_NAME, keys, button=3)
        dialog = self.screen.window(title).id
        time.sleep(2)
        yield dialog
        self.photograph(title.lower().replace(" ", "-"))
        self.close(dialog)

    def feed_sidechain(self) -> None:
        """The first track's, from the only other."""
        with self.strip_dialog(PIN_CONNECTIONS, "Pin Configuration") as pins:
            self.click(pins, 549, 28)
            time.sleep(2)
            self.choose(pins, 544, 49, "")

    def route_to_buses(self, stems: int) -> None:
        """Sends each stem of the first track's plugin to the bus in its place, and nothing to the master."""
        with self.strip_dialog(PIN_CONNECTIONS, "Pin Configuration") as pins:
            self.click(pins, 72, 28)
            for _ in range(2 * stems):
                self.click(pins, 46, 110)
        self.choose(self.main.id, *PANNER, "", button=3)
        with self.strip_dialog(OUTPUTS, "Music output") as grid:
            for channel in range(2 + 2 * stems):
                self.click(grid, 30 + 24 * channel, 101 + 24 * channel)

    def write_lane(self, keys: str) -> None:
        """Shows the lane that `keys` lead to in the first plugin's list, and puts it on Write."""
        self.show_timeline()
        self.choose(self.main.id, *LANES, f"Down Down Down Right Right {keys}")
        self.choose(self.main.id, *LANE_MODE, "Down Down")
        self.show_mixer()

    def key(self, key: str) -> None:
        self.screen.xdotool("windowactivate", "--sync", self.main.id, "sleep", 0.5, "key", key)

    def insert_unpan(self) -> Editor:
        """On the first track. Ardour then opens its editor."""
        self.click(self.main.id, SLOT[0], SLOT[1] + 12, times=2)
        self.screen.window("Discover VST Plugins?")
        self.screen.xdotool("sleep", 1, "key", "alt+n")
        selector = self.screen.window("Plugin Selector").id
        self.screen.xdotool("sleep", 1, "type", "Unpan")
        self.screen.xdotool("sleep", 2)
        self.click(selector, 100, 55, times=2)
        self.click(selector, 777, 629)
        return self.editor()

    def open_editor(self, slot: tuple[int, int] = SLOT) -> Editor:
        self.click(self.main.id, *slot, times=2)
        return self.editor()

    def editor(self) -> Editor:
        frame = self.screen.window("(by Unpan) [VST3]")
        self.screen.xdotool("windowmove", frame.id, 0, 90)
        return Editor(self.screen, frame)

    def close_editor(self, editor: Editor) -> None:
        self.close(editor.host_window.id)

    def close(self, window: int) -> None:
        self.screen.xdotool("windowactivate", "--sync", window, "key", "alt+F4")
        until("the window to close", lambda: self.screen.windows() == [self.main.id])

    def play_from(self, editor: Editor) -> None:
        """With the space bar, while the editor has the keyboard."""
        stopped = self.screen.pixels(self.main, *CLOCK)
        self.screen.xdotool(
            "mousemove", "--window", editor.window.id, 150, 15, "click", 1, "sleep", 1, "key", "space"
        )
        until("the clock to run", lambda: self.screen.pixels(self.main, *CLOCK) != stopped)
        self.screen.xdotool("sleep", 2)

    def export(self) -> Audio:
        """By Quick Export, as for a CD."""
        folder = self.ardour.session.parent / "export"
        for earlier in folder.glob("*"):
            earlier.unlink()
        self.key("ctrl+e")
        dialog = self.screen.window("Quick Audio Export").id
        # The wheel turns "After export" to "Do nothing".
        self.screen.xdotool("mousemove", "--window", dialog, 250, 80, "sleep", 1, "click", 5)
        self.click(dialog, 365, 117)
        until("the export", lambda: list(folder.glob("*.wav")) and self.screen.windows() == [self.main.id])
        return read(next(folder.glob("*.wav")))

    def save_and_quit(self) -> None:
        saved = self.ardour.session.stat().st_mtime_ns

        def is_saved() -> bool:
            # Ardour drops keys while it is still clearing up after an export.
            self.key("ctrl+s")
            time.sleep(3)
            return self.ardour.session.stat().st_mtime_ns > saved

        until("the save", is_saved)
        self.key("ctrl+q")
        until("Ardour to quit", lambda: self.process.poll() is not None)
        assert self.process.returncode == 0

    def photograph(self, name: str) -> None:
        self.screen.photograph(self.ardour.home / f"{name}.png")
