"""The Windows VST3 and its editor, in `unpan-host` under wine. `cargo xtask platforms windows` builds them."""

import pytest

from desktop import Editor, desktop, until
from hosts import TARGET
from places import MIX_VALUE, MUTE_CENTER, SIZE

STAGE = TARGET / "windows"
LIBRARY = STAGE / "bundled/Unpan.vst3/Contents/x86_64-win/Unpan.vst3"
# With .NET and a browser off, which wine would offer to download.
WINE = {"WINEPREFIX": TARGET / "wine", "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
SPACE = 32


class WineEditor(Editor):
    """Wine 8 draws a child window's OpenGL off the screen, and fails to copy it. So the picture is read there."""

    def find_window(self, parent):
        hidden = (each for each in self.desktop.root.query_tree().children if each.get_geometry().width == 1)
        children = (child for each in hidden for child in each.query_tree().children)
        self.picture = next((child for child in children if child.get_geometry().width >= SIZE[0]), None)
        return self.picture and parent

    def pixels(self):
        # It starts one pixel outside the screen.
        return self.desktop.pixels(self.picture, 1, 1, *(side - 1 for side in self.size()))


@pytest.mark.parametrize("scale", [1, 1.5])
def test_the_vst3_plays_and_its_editor_takes_clicks_and_text_and_passes_other_keys_on(tmp_path, scale):
    with desktop(size=(1920, 1400)) as screen:
        # Without the second, wine does not let the host choose how it meets the scale.
        for name, value in [("LogPixels", int(96 * scale)), ("DpiScalingVer", 1)]:
            setting = [r"HKCU\Control Panel\Desktop", "/v", name, "/t", "REG_DWORD", "/d", value, "/f"]
            assert screen.start("wine", "reg", "add", *setting, **WINE).wait() == 0
        screen.start("wineserver", "--wait", **WINE).wait()
        host = screen.start("wine", STAGE / "unpan-host.exe", LIBRARY, "window", **WINE)
        editor = WineEditor(screen, screen.window("unpan-host"))
        size = tuple(round(side * scale) for side in SIZE)
        until("the whole window", lambda: editor.size() == size)

        for x, y in (MUTE_CENTER, MIX_VALUE):
            editor.click(x * scale, y * scale)
        editor.act_and_see("sleep", 2, "key", 5, 0, "space")
        editor.act_and_see("key", "Return")
        editor.act("sleep", 2, "key", "space", "sleep", 2)
        screen.photograph(tmp_path / "editor.png", editor.picture)

        lines = host.communicate(timeout=120)[0].splitlines()
        # Half of the dry sound is left.
        lines = [line.replace("-0.0", "0.0") for line in lines]
        assert lines == ["gain 0.0", f"key {SPACE}", "size {} {}".format(*size), "gain -6.0", "mix 50.0"]
        assert host.returncode == 0
