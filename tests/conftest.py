import os
import signal

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from graphlode._miners import frequent

matplotlib.use("agg")

# A shell starts its background jobs with Ctrl-C ignored, and some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)

# The default is seeded and quick. GRAPHLODE_EXAMPLES=2000 searches harder, with fresh examples each time.
_examples = os.environ.get("GRAPHLODE_EXAMPLES")
settings.register_profile(
    "graphlode",
    max_examples=int(_examples or 60),
    derandomize=not _examples,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("graphlode")


def pytest_make_parametrize_id(val, argname):
    """Compressed bytes hold the time of day, and parallel workers must give a test the same name."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(params=[None, 0, 3], ids=["listed", "matched", "mixed"])
def listing(request, monkeypatch):
    """Makes small graphs take the paths that are meant for too many occurrences."""
    monkeypatch.setattr(frequent, "MAX_LISTED", request.param)


@pytest.fixture
def file(tmp_path):
    """Writes text or bytes, and returns the path."""

    def write(content, name="input.txt"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
