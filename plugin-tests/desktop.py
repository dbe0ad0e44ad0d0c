"""A desktop with no screen, on which DawDreamer shows the real editor and xdotool works it."""

import ctypes
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from Xlib import X, Xatom, display, error

from places import SIZE, ZOOM, ZOOMS

T = TypeVar("T")

PATIENCE_SECONDS = 120


def until(what: str, probe: Callable[[], T | None]) -> T:
    """The first answer of `probe` that is true."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (answer := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.03)
    return answer


class Desktop:
    def __init__(self, stack: ExitStack, dots_an_inch: int, size: tuple[int, int]) -> None:
        self.stack = stack
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
        # Its thread runs at the lowest priority, and on a busy machine keeps a program from ending.
        self.environment["MESA_SHADER_CACHE_DISABLE"] = "true"
        server = self.start(
            "Xvfb", "-displayfd", 1, "-screen", 0, "{}x{}x24".format(*size), "-nolisten", "tcp"
        )
        assert server.stdout
        self.environment["DISPLAY"] = ":" + server.stdout.readline().strip()
        self.display = display.Display(self.environment["DISPLAY"])
        stack.callback(self.display.close)
        self.root = self.display.screen().root
        resources = f"Xft.dpi: {dots_an_inch}\n".encode()
        self.root.change_property(Xatom.RESOURCE_MANAGER, Xatom.STRING, 8, resources)
        self.start("openbox")
        until("the window manager", lambda: self.listed("_NET_DESKTOP_NAMES"))

    def start(self, *command: object, **variables: object) -> subprocess.Popen[str]:
        """Starts a program that ends with the desktop."""
        words = [str(word) for word in command]
        environment = self.environment | {name: str(value) for name, value in variables.items()}
        pipe = subprocess.PIPE
        process = self.stack.enter_context(
            subprocess.Popen(words, env=environment, stdin=pipe, stdout=pipe, text=True)
        )
        self.stack.callback(process.terminate)
        return process

    def xdotool(self, *words: object) -> None:
        subprocess.run(["xdotool", *map(str, words)], env=self.environment, check=True)

    def listed(self, name: str) -> list[int]:
        found = self.root.get_full_property(self.display.intern_atom(name), X.AnyPropertyType)
        return list(found.value) if found else []

    def new_window(self, left: int, width: int, height: int) -> Any:
        """A window that the window manager leaves where it is."""
        window = self.root.create_window(left, 0, width, height, 0, X.CopyFromParent, override_redirect=True)
        window.map()
        self.display.sync()
        return window

    def windows(self) -> list[int]:
        """The programs' own windows."""
        return self.listed("_NET_CLIENT_LIST")

    def window(self, title: str) -> Any:
        """Waits for a program's window with `title` in its own."""

        def find() -> Any:
            with suppress(error.BadWindow):
                windows = (self.display.create_resource_object("window", each) for each in self.windows())
                name = self.display.intern_atom("_NET_WM_NAME")
                return next(
                    (each for each in windows if title in (each.get_full_text_property(name) or "")), None
                )

        return until(f"the window {title!r}", find)

    def pixels(self, window: Any, x: int, y: int, width: int, height: int) -> bytes:
        """Blue, green, red and a spare byte for each, or nothing while the window is hidden or being resized."""
        try:
            return bytes(window.get_image(x, y, width, height, X.ZPixmap, 0xFFFFFF).data)
        except error.BadMatch:
            return b""

    def photograph(self, file: Path, window: Any = None) -> None:
        # The first frame after a resize is drawn for the old size.
        time.sleep(2)
        which = str((window or self.root).id)
        subprocess.run(["import", "-silent", "-window", which, file], env=self.environment, check=True)


@contextmanager
def desktop(dots_an_inch: int = 96, size: tuple[int, int] = (2560, 1700)) -> Iterator[Desktop]:
    with ExitStack() as stack:
        yield Desktop(stack, dots_an_inch, size)


class Daw:
    """DawDreamer in a process of its own, since it does nothing else while an editor is open."""

    def __init__(self, desktop: Desktop, bundle: Path, instances: int = 1) -> None:
        self.desktop = desktop
        self.process = desktop.start(sys.executable, __file__, bundle, instances)

    def call(self, instance: int, method: str, *arguments: object) -> Any:
        self.send(instance, method, *arguments)
        return self.answer()

    def send(self, *request: object) -> None:
        print(json.dumps(request), file=self.process.stdin, flush=True)

    def answer(self) -> Any:
        for line in self.process.stdout or []:
            if line.startswith("answer "):
                return json.loads(line.removeprefix("answer "))
        raise RuntimeError(f"the host ended with status {self.process.wait()}")

    def quit(self) -> int:
        self.process.communicate(timeout=PATIENCE_SECONDS)
        return self.process.returncode

    @contextmanager
    def editor(self, instance: int = 0) -> Iterator["Editor"]:
        self.desktop.xdotool("mousemove", 0, 0)
        self.send(instance, "open_editor")
        yield Editor(self.desktop)
        self.desktop.xdotool("key", "alt+F4")
        until("the window to close", lambda: not self.desktop.windows())
        self.answer()


class Editor:
    """An open editor. Places are in pixels from its top left corner."""

    def __init__(self, desktop: Desktop, host_window: Any = None) -> None:
        """Waits for it in `host_window`, or else in the one program's window that there is."""
        self.desktop = desktop
        self.host_window = host_window
        self.window: Any = None
        until(
            "the first frame", lambda: self.is_drawn([host_window.id] if host_window else desktop.windows())
        )

    def is_drawn(self, candidates: list[int]) -> bool:
        for opened in candidates:
            self.host_window = self.desktop.display.create_resource_object("window", opened)
            # The host replaces its window once while it opens.
            with suppress(error.BadWindow, error.BadDrawable):
                self.window = self.find_window(self.host_window)
                return self.window is not None and len(set(self.pixels()[::7])) > 50
        return False

    def find_window(self, parent: Any) -> Any:
        for child in parent.query_tree().children:
            if found := child if child.get_wm_name() == "Unpan" else self.find_window(child):
                return found
        return None

    def size(self) -> tuple[int, int]:
        geometry = self.window.get_geometry()
        return geometry.width, geometry.height

    def pixels(self) -> bytes:
        return self.desktop.pixels(self.window, 0, 0, *self.size())

    def fills_the_host(self) -> bool:
        """Whether the host's window ends where the editor does, but for a thin border."""
        frame, corner = (
            self.host_window.get_geometry(),
            self.host_window.translate_coords(self.window, *self.size()),
        )
        return 0 <= frame.width - corner.x <= 8 and 0 <= frame.height - corner.y <= 8

    def listen_as_the_host(self) -> Callable[[], list[int]]:
        """Returns a function for the symbols of the keys pressed since, that the host's window got."""
        connection = self.desktop.display
        symbols: list[int] = []
        self.host_window.change_attributes(event_mask=X.KeyPressMask)
        connection.sync()

        def heard() -> list[int]:
            events = (connection.next_event() for _ in range(connection.pending_events()))
            symbols.extend(connection.keycode_to_keysym(e.detail, 0) for e in events if e.type == X.KeyPress)
            return symbols

        return heard

    def act(self, *words: object) -> None:
        """Runs xdotool, then leaves time for the window to follow."""
        self.desktop.xdotool(*words)
        time.sleep(0.25)

    def act_and_see(self, *words: object) -> None:
        """Also waits until the window has drawn an effect, as a slow machine may take longer."""
        before = self.pixels()
        self.desktop.xdotool(*words)
        until(f"the window to show {words}", lambda: self.pixels() != before)
        time.sleep(0.15)

    def settle(self) -> None:
        """Needed between a resize and a close.

        DawDreamer leaves a resize's last X events unread until the next one comes. If that is the close, it
        acts on them after it has freed the window, and crashes. Moving its window makes it read them.
        """
        for place in (10, 20):
            self.act("windowmove", self.host_window.id, place, place)

    def point(self, x: float, y: float) -> None:
        self.act_and_see("mousemove", "--window", self.window.id, int(x), int(y))

    def click(self, x: float, y: float) -> None:
        self.point(x, y)
        self.act_and_see("click", 1)

    def zoom(self, percent: int, now: int = 100) -> None:
        """For a window of the default size."""
        button, entry = ([round(side * now / 100) for side in place] for place in (ZOOM, ZOOMS[percent]))
        self.point(*button)
        covered = self.desktop.pixels(self.window, entry[0], entry[1], 1, 12)
        self.act("click", 1)
        until("the menu", lambda: self.desktop.pixels(self.window, entry[0], entry[1], 1, 12) != covered)
        self.click(*entry)
        size = tuple(round(side * percent / 100) for side in SIZE)
        until(f"a zoom of {percent} %", lambda: self.size() == size and self.fills_the_host())

    def drag(self, x: float, y: float, right: int, down: int) -> None:
        self.point(x, y)
        self.act_and_see("mousedown", 1)
        self.act_and_see("mousemove_relative", "--", right, down)
        self.act("mouseup", 1)


class XError(ctypes.Structure):
    _fields_ = (
        ("type", ctypes.c_int),
        ("display", ctypes.c_void_p),
        ("resource", ctypes.c_ulong),
        ("serial", ctypes.c_ulong),
        ("code", ctypes.c_ubyte),
        ("request", ctypes.c_ubyte),
    )


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(XError))
def on_x_error(_display: int, fault: Any) -> int:
    """As it closes, DawDreamer may ask about the window manager's frame just after that has gone."""
    query_tree = 15
    if (fault.contents.code, fault.contents.request) != (X.BadWindow, query_tree):
        print(
            f"X error {fault.contents.code} in request {fault.contents.request}", file=sys.stderr, flush=True
        )
        os._exit(1)
    return 0


def serve(bundle: str, instances: str) -> None:
    """Calls the hosts' and the plugins' methods, one for each line of input."""
    from hosts import DawDreamer

    ctypes.CDLL("libX11.so.6").XSetErrorHandler(on_x_error)
    hosts = [DawDreamer(Path(bundle)) for _ in range(int(instances))]
    for line in sys.stdin:
        instance, method, *arguments = json.loads(line)
        host = hosts[instance]
        arguments = [host.index.get(argument, argument) for argument in arguments]
        print(
            "\nanswer",
            json.dumps(getattr(host if hasattr(host, method) else host.plugin, method)(*arguments)),
            flush=True,
        )


if __name__ == "__main__":
    serve(*sys.argv[1:])
