"""The station's files call one way: none is reached again through the files that it calls."""
import graphlib
import subprocess
from pathlib import Path

from conftest import BUILD
from terminal import ROOT


def calls_between(paths):
    listing = subprocess.run(["nm", "--extern-only", "--portability", "--print-file-name", *paths],
                             check=True, capture_output=True, text=True).stdout
    rows = [line.split()[:3] for line in listing.splitlines()]
    home = {symbol: Path(file).stem for file, symbol, kind in rows if kind != "U"}
    calls = {name: set() for name in home.values()}
    for file, symbol, kind in rows:
        if kind == "U" and symbol in home:
            calls[Path(file).stem].add(home[symbol])
    return calls


def test_no_files_of_the_station_call_each_other_in_a_circle():
    sources = [path for path in (ROOT / "src/station").rglob("*.c")
               if path.parent.name in ("cycle", "protocol", "store")
               or "station/core.h" in path.read_text()]
    calls = calls_between(BUILD / "objects" / path.relative_to(ROOT).with_suffix(".o")
                          for path in sources)
    order = list(graphlib.TopologicalSorter(calls).static_order())
    assert "states" in calls["cycle"]
    assert order.index("run") < order.index("cycle") < order.index("dispatch")
