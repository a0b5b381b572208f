"""Fixtures for tests that run the real program, with home, locale and settings pinned."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PANTO_BUILD", ROOT / "build"))
PANTO = BUILD / "panto"


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes tens of seconds, so it is started first")


def pytest_collection_modifyitems(config, items):
    """Each worker begins with a quarter of its share, in order. A slow test heads each of those."""
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    slow = [item for item in items if item.get_closest_marker("slow")]
    items[:] = [item for item in items if item not in slow]
    first_share = max((len(items) + len(slow)) // workers // 4, 2)
    for index, item in enumerate(slow):
        items.insert(index * first_share, item)


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """Every test works in an empty folder, and reads no settings of this PC."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PANTO_SYSTEM_SETTINGS", str(tmp_path / "system.ini"))
    monkeypatch.setenv("LANG", "C.UTF-8")
    for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_RUNTIME_DIR", "LC_ALL", "LC_CTYPE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def panto():
    """panto("dye", photo, "-o", out, status=0) runs the program and checks its exit status."""

    def run(*words, status=0, **options):
        options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run(
            [PANTO, *map(str, words)], capture_output=True, text=True, errors="replace",
            timeout=300, **options,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return run
