"""Ardour 7 with a home of its own, with no window: its session, its scripts and its exports."""

import os
import shutil
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

from music import read, write

from hosts import RATE, Audio

LIBRARIES = "/usr/lib/ardour7"
# A lane counts 1920 ticks a beat, and a new session has 120 beats a minute.
BEAT_TICKS_A_SECOND = 3840
PRELUDE = Path(__file__).with_suffix(".lua")


class Ardour:
    def __init__(self, home: Path, bundle: Path) -> None:
        self.home = home
        self.session = home / "session" / "session.ardour"
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
        self.environment["HOME"] = str(home)
        # With its AVX-512 routines, some exports hold a stray value every 2048 samples, even with no plugin.
        self.environment["ARDOUR_FPU_FLAGS"] = "0"
        self.install(bundle)

    def install(self, bundle: Path) -> None:
        installed = self.home / ".vst3" / bundle.name
        shutil.rmtree(installed, ignore_errors=True)
        shutil.copytree(bundle, installed)
        # Ardour distrusts a scan that is no newer than the plugin, and counts in seconds.
        time.sleep(2)
        scanner = [f"{LIBRARIES}/ardour-vst3-scanner", "--force", "--quiet", str(installed)]
        subprocess.run(scanner, env={**self.environment, "LD_LIBRARY_PATH": LIBRARIES}, check=True)

    def run(self, *command: object) -> str:
        """Returns what it printed. The status says nothing: these programs may abort as they leave."""
        words = [str(word) for word in command]
        return subprocess.run(
            words, check=False, env=self.environment, stdout=subprocess.PIPE, text=True, timeout=180
        ).stdout

    def script(self, lua: str) -> list[str]:
        """Runs it with no window, and returns what it passed to `answer`."""
        file = self.home / "script.lua"
        start = 'function answer(value) print("answer " .. tostring(value)) end'
        file.write_text(f'{PRELUDE.read_text()}\n{start}\n{lua}\nclose_session()\nanswer("done")\n')
        lines = self.run("ardour7-lua", file).splitlines()
        answers = [line.removeprefix("answer ") for line in lines if line.startswith("answer ")]
        assert answers[-1:] == ["done"], "\n".join(lines)
        return answers[:-1]

    def place(self, **sounds: Audio) -> None:
        """Puts each sound at the start of the track of its name, which scripts cannot do."""
        tree = ElementTree.parse(self.session)

        def add(parent: str, tag: str, attributes: dict[str, object]) -> str:
            root = tree.getroot()
            number = root.attrib["id-counter"] = str(int(root.attrib["id-counter"]) + 1)
            words = {name: str(value) for name, value in attributes.items()}
            ElementTree.SubElement(root.findall(parent)[0], tag, words, id=number)
            return number

        ticks_a_sample = int(tree.findall("TempoMap")[0].attrib["superclocks-per-second"]) // RATE
        for track, sound in sounds.items():
            end = f"a{sound.shape[1] * ticks_a_sample}"
            region: dict[str, object] = {"name": track, "type": "audio", "channels": len(sound)}
            for channel, samples in enumerate(sound):
                file = self.session.parent / "interchange/session/audiofiles" / f"{track}-{channel}.wav"
                write(file, samples[None])
                source = add(
                    "Sources", "Source", {"name": file.name, "type": "audio", "flags": "", "channel": 0}
                )
                region |= {f"source-{channel}": source, f"master-source-{channel}": source}
            playlist = tree.findall(f"Routes/Route[@name='{track}']")[0].attrib["audio-playlist"]
            add(
                f"Playlists/Playlist[@id='{playlist}']",
                "Region",
                region | {"start": "a0", "length": f"{end}@a0"},
            )
        if not tree.findall("Locations/Location"):
            add(
                "Locations",
                "Location",
                {"name": "session", "start": "a0", "end": end, "flags": "IsSessionRange"},
            )
        tree.write(self.session)

    def recorded_lane(self) -> list[tuple[float, float]]:
        """The saved session's one lane that has points: each one's time in seconds, and its value."""
        tree = ElementTree.parse(self.session)
        (points,) = (events.text for events in tree.findall(".//Processor/Automation//events") if events.text)
        pairs = (line.split() for line in points.strip().splitlines())
        return [(int(ticks.removeprefix("b")) / BEAT_TICKS_A_SECOND, float(value)) for ticks, value in pairs]

    def export(self) -> Audio:
        """The master bus, bounced with no window."""
        file = self.home / "export.wav"
        file.unlink(missing_ok=True)
        self.run("ardour7-export", "--bitdepth", "float", "--output", file, self.session.parent, "session")
        return read(file)
