"""Ardour's real window, worked with the pointer and the keyboard. Places are in pixels, in Ardour 7.3."""

import time
from xml.etree import ElementTree

from ardour import Ardour
from music import read

from desktop import Desktop, Editor, until
from hosts import RATE, Audio

MAIN = "session - Ardour"
# In the mixer: the first strip's first slot after the fader.
SLOT = (340, 238)
CLOCK = (690, 30, 150, 26)


class ArdourWindow:
    def __init__(self, ardour: Ardour, screen: Desktop) -> None:
        """Opens the session, and shows its mixer."""
        self.ardour, self.screen = ardour, screen
        self.configure()
        own = {name: ardour.environment[name] for name in ("HOME", "ARDOUR_FPU_FLAGS")}
        self.process = screen.start("ardour", "--no-announcements", "--no-splash", ardour.session, **own)
        self.main = screen.window(MAIN)
        screen.xdotool("windowmove", self.main.id, 0, 0)

        def show_mixer() -> bool:
            screen.xdotool("mousemove", "--window", self.main.id, 1326, 73, "click", 1, "sleep", 1)
            # The fader's slot is blue.
            blue, _, red, _ = screen.pixels(self.main, SLOT[0] + 25, 208, 1, 1)
            return blue - red > 25

        until("the mixer", show_mixer)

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

    def open_editor(self) -> Editor:
        self.click(self.main.id, *SLOT, times=2)
        return self.editor()

    def editor(self) -> Editor:
        frame = self.screen.window("Unpan (by Unpan) [VST3]")
        self.screen.xdotool("windowmove", frame.id, 0, 90)
        return Editor(self.screen, frame)

    def close_editor(self, editor: Editor) -> None:
        self.screen.xdotool("windowactivate", "--sync", editor.host_window.id, "key", "alt+F4")
        until("the editor to close", lambda: self.screen.windows() == [self.main.id])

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
