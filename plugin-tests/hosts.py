"""Loads the built VST3 in pedalboard and DawDreamer, and finds the other things that were built."""

import json
import os
import struct
from pathlib import Path
from typing import Any
from unittest import mock

import dawdreamer
import numpy as np
import pedalboard
from numpy.typing import NDArray

Audio = NDArray[np.float32]

RATE = 48_000
TARGET = Path(os.environ.get("UNPAN_TARGET", Path(__file__).parent.parent / "target"))
VST3 = TARGET / "bundled" / "Unpan.vst3"
CLAP = TARGET / "bundled" / "Unpan.clap"
COMMAND = TARGET / "release" / "unpan"
CLAP_HOST = TARGET / "release" / "unpan-host"

# A .vstpreset file starts with a tag, a version and a class id; then comes the offset of its list of chunks.
PRESET_HEADER = 48


def state_of(**settings: object) -> bytes:
    """A state with these settings as typed text, and the rest at their defaults."""
    params = {name: {"string": str(value)} for name, value in settings.items()}
    return json.dumps({"params": params, "fields": {"unpan_format": "2"}}).encode()


def preset_file(state: bytes, plugin_id: bytes = b"UnpanLCRInsert01") -> bytes:
    """A .vstpreset file that holds `state`."""
    start = struct.pack("<4si32sq", b"VST3", 1, plugin_id.hex().upper().encode(), PRESET_HEADER + len(state))
    return start + state + b"List" + struct.pack("<i4sqq", 1, b"Comp", PRESET_HEADER, len(state))


class UnsurveyedPlugin(pedalboard.VST3Plugin):
    """Skips pedalboard's survey of a thousand values of every parameter, which takes many seconds."""

    def _get_parameters(self) -> dict[str, Any]:
        return {}


class Pedalboard:
    """The VST3 in pedalboard, which takes the latency out of what it returns."""

    def __init__(self, bundle: Path = VST3, name: str = "Unpan") -> None:
        # While it is being made, the object still has the base class.
        with mock.patch.object(pedalboard.VST3Plugin, "_get_parameters", UnsurveyedPlugin._get_parameters):
            self.plugin: Any = UnsurveyedPlugin(str(bundle), plugin_name=name)

    def load(self, state: bytes) -> None:
        self.plugin.preset_data = preset_file(state, bytes.fromhex(self.plugin.preset_data[8:40].decode()))

    def saved(self) -> dict[str, Any]:
        text = self.plugin.preset_data[PRESET_HEADER:].decode(errors="replace")
        return json.JSONDecoder().raw_decode(text)[0]

    def render(self, audio: Audio, rate: int = RATE, block: int = 512, **settings: object) -> Audio:
        if settings:
            self.load(state_of(**settings))
        return self.plugin.process(audio, rate, buffer_size=block)


class DawDreamer:
    """The VST3 in DawDreamer, which automates once a block and leaves the latency in."""

    def __init__(self, bundle: Path = VST3, rate: int = RATE, block: int = 128) -> None:
        self.rate = rate
        self.engine = dawdreamer.RenderEngine(rate, block)
        self.plugin = self.engine.make_plugin_processor("unpan", str(bundle))
        names = (self.plugin.get_parameter_name(i) for i in range(self.plugin.get_plugin_parameter_size()))
        self.index = {name.lower().replace(" ", "_"): i for i, name in enumerate(names)}

    def render(self, audio: Audio, **automation: float | Audio) -> Audio:
        """Each of `automation` is a control's travel, from 0 to 1: one number, or one for each sample."""
        for name, travel in automation.items():
            self.plugin.set_automation(self.index[name], np.full(audio.shape[1], travel, dtype=np.float32))
        source = self.engine.make_playback_processor("source", audio)
        self.engine.load_graph([(source, []), (self.plugin, ["source"])])
        self.engine.render((audio.shape[1] + 0.5) / self.rate)
        return self.engine.get_audio()

    def render_silence(self) -> int:
        """Leaves the plugin ready to play, and returns its latency in samples."""
        self.render(np.zeros((2, self.rate // 10), dtype=np.float32))
        return self.plugin.get_latency_samples()
