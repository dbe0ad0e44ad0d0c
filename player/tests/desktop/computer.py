"""A user's computer, all in one folder: a home, a sound server with no card, and the app on its screen."""

import os
import signal
import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np

from desktop import Desktop, until
from signals import RATE

PLAYER = os.environ.get("UNPAN_PLAYER", Path(__file__).parents[3] / "target/release/unpan-player")


class Computer(ExitStack):
    def __init__(self, screen: Desktop, home: Path) -> None:
        super().__init__()
        self.screen, self.home, self.started = screen, home, 0
        inherited = {
            name: value for name, value in screen.environment.items() if not name.startswith("PULSE_")
        }
        # Nothing that the tests start may find the real user's sound, bus or files.
        self.environment = inherited | {
            "HOME": str(home),
            "XDG_RUNTIME_DIR": str(home),
            "PULSE_SERVER": f"unix:{home}/pulse/native",
            "ALSA_CONFIG_PATH": str(home / "alsa.conf"),
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={home}/bus",
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={home}/bus",
            "PATH": f"{home}:{os.environ['PATH']}",
            "WINIT_X11_SCALE_FACTOR": "1",
        }
        (home / "alsa.conf").touch()
        (home / "pulse").mkdir()

    def start(self, *command: object, **variables: str) -> tuple[subprocess.Popen[bytes], Path]:
        """Starts a program that ends with the test. Returns the file of what it prints too."""
        self.started += 1
        log = self.home / f"{self.started}.log"
        words, file = [str(word) for word in command], self.enter_context(log.open("wb"))
        process = subprocess.Popen(words, env=self.environment | variables, stdout=file, stderr=file)
        self.callback(process.wait)
        self.callback(process.kill)
        return process, log

    def pactl(self, *words: object) -> str:
        """Nothing if it fails."""
        command = ["pactl", *map(str, words)]
        return subprocess.run(
            command, env=self.environment, capture_output=True, text=True, check=False
        ).stdout.strip()

    def start_pulseaudio(self) -> subprocess.Popen[bytes]:
        socket = f"module-native-protocol-unix socket={self.home}/pulse/native auth-anonymous=1"
        server, _ = self.start("pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "-L", socket)
        until("the sound server", lambda: self.pactl("info"))
        return server

    def plug_in(self, name: str, rate: int = RATE) -> str:
        """Adds an output, and returns its module."""
        settings = f"sink_name={name} rate={rate} format=float32le norewinds=1"
        described = f"sink_properties=device.description={name.title()}"
        return until("the output", lambda: self.pactl("load-module", "module-null-sink", settings, described))

    def with_speakers(self) -> "Recording":
        self.start_pulseaudio()
        self.plug_in("speakers")
        return self.record("speakers")

    def record(self, output: str) -> "Recording":
        form = (f"--rate={RATE}", "--format=float32le", "--latency-msec=20")
        # Or else PipeWire moves it to whatever becomes the default.
        pinned = "--property=node.dont-reconnect=true"
        recording = Recording(self.start("parec", "-d", f"{output}.monitor", *form, pinned)[1])
        until("the recording", recording.frames)
        return recording

    def outputs(self) -> list[str]:
        return [line.split()[1] for line in self.pactl("list", "short", "sinks").splitlines()]

    def app(self, *arguments: object, **variables: str) -> "App":
        return App(self.screen, *self.start(PLAYER, *arguments, **variables))


class Recording:
    def __init__(self, file: Path) -> None:
        self.file = file

    def frames(self) -> int:
        return self.file.stat().st_size // 8

    def since(self, frame: int) -> np.ndarray:
        return np.fromfile(self.file, "<f4", 2 * (self.frames() - frame), offset=8 * frame).reshape(-1, 2)

    def next(self, seconds: float) -> np.ndarray:
        start, frames = self.frames(), int(seconds * RATE)
        until("more sound", lambda: self.frames() >= start + frames)
        return self.since(start)[:frames]

    def until(self, what: str, test: Callable[[np.ndarray], Any], seconds: float = 0.3) -> Any:
        """Listens until a stretch passes `test`. A busy machine may spoil some."""
        return until(what, lambda: test(self.next(seconds)))


class App:
    def __init__(self, screen: Desktop, process: subprocess.Popen[bytes], log: Path) -> None:
        self.screen, self.process, self.log = screen, process, log
        self.drawn: Any = None

    @property
    def window(self) -> Any:
        """Waits until it is drawn."""

        def find() -> Any:
            assert self.process.poll() is None, self.log.read_text()
            window = self.screen.window("Unpan Player")
            with suppress(Exception):  # The last test's window may still be closing.
                return window if len(set(self.screen.pixels(window, 0, 0, 320, 48))) > 50 else None

        self.drawn = self.drawn or until("the first frame", find)
        return self.drawn

    def pixels(self, x: int, y: int, width: int, height: int) -> np.ndarray:
        """Red, green and blue."""
        raw = until("pixels", lambda: self.screen.pixels(self.window, x, y, width, height))
        return np.frombuffer(raw, np.uint8).reshape(height, width, 4)[..., 2::-1].astype(int)

    def press(self, *keys: str) -> None:
        self.screen.xdotool("windowfocus", "--sync", self.window.id, "key", *keys)

    def click(self, x: float, y: float) -> None:
        self.screen.xdotool("mousemove", "--window", self.window.id, int(x), int(y), "click", 1)

    def says(self, words: str) -> None:
        """Waits for a message. Each goes to the terminal as it goes to the window."""
        try:
            until(repr(words), lambda: words in self.log.read_text())
        except TimeoutError as error:
            raise AssertionError(f"{error}; it said:\n{self.log.read_text()}") from None

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    def end(self, how: signal.Signals = signal.SIGTERM) -> int:
        self.process.send_signal(how)
        status = self.process.wait(60)
        until("the window to close", lambda: not self.screen.windows())
        time.sleep(0.1)
        return status
