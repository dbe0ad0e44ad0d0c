import sys
import tempfile
from pathlib import Path

import pytest

from computer import Computer
from desktop import desktop


@pytest.fixture(scope="session")
def screen():
    if sys.platform != "linux":
        pytest.skip("the app is driven under Xvfb and PulseAudio, on Linux only")
    with desktop(size=(1366, 768)) as opened:
        yield opened


@pytest.fixture
def computer(screen):
    """One with no sound server yet."""
    # A socket's path must be short, and pytest's own folders are not.
    with tempfile.TemporaryDirectory(prefix="unpan-") as folder, Computer(screen, Path(folder)) as made:
        yield made
