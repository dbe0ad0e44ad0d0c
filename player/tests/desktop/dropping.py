"""Drops files on a window as a file manager does, by the XDND protocol."""

from pathlib import Path
from typing import Any

from Xlib import X
from Xlib.protocol import event

from desktop import Desktop, until


def drop(screen: Desktop, window: Any, paths: list[Path]) -> None:
    display, source = screen.display, screen.root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
    atom = display.intern_atom

    def send(kind: str, *data: int) -> None:
        window.send_event(
            event.ClientMessage(window=window, client_type=atom(kind), data=(32, [source.id, *data]))
        )
        display.flush()

    def asked() -> Any:
        events = [display.next_event() for _ in range(display.pending_events())]
        return next((each for each in events if each.type == X.SelectionRequest), None)

    source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
    send("XdndEnter", 5 << 24, atom("text/uri-list"), 0, 0)
    send("XdndPosition", 0, 400 << 16 | 300, X.CurrentTime, atom("XdndActionCopy"))
    request = until("the window to ask what is dragged", asked)
    uris = "".join(f"{path.as_uri()}\r\n" for path in paths)
    window.change_property(request.property, request.target, 8, uris.encode())
    fields = {
        name: getattr(request, name) for name in ("time", "requestor", "selection", "target", "property")
    }
    window.send_event(event.SelectionNotify(**fields))
    send("XdndDrop", 0, X.CurrentTime, 0, 0)
