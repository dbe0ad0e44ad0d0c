import os
from pathlib import Path

import pytest

from hosts import VST3, Pedalboard


def pytest_sessionstart():
    if not VST3.exists():
        pytest.exit(f"{VST3} is missing: run `cargo xtask test`", returncode=1)


@pytest.fixture(params=["release", "allocation-checked"])
def bundle(request):
    """The VST3 that users get, then a debug build that aborts if the audio thread allocates."""
    if request.param == "release":
        return VST3
    if "UNPAN_CHECKED_VST3" not in os.environ:
        pytest.skip("UNPAN_CHECKED_VST3 is not set: `cargo xtask test` makes that build")
    return Path(os.environ["UNPAN_CHECKED_VST3"])


@pytest.fixture
def host(bundle):
    return Pedalboard(bundle)
