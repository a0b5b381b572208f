"""The station's files call one way: none is reached again through the files that it calls."""
import graphlib
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def symbols(path, *options):
    listing = subprocess.run(["nm", "--format=just-symbols", *options, path], check=True,
                             capture_output=True, text=True)
    return set(listing.stdout.split())


def test_no_files_of_the_station_call_each_other_in_a_circle():
    objects = Path(os.environ.get("PANTO_BUILD", ROOT / "build")) / "objects"
    files = {path.name: objects / path.relative_to(ROOT).with_suffix(".o")
             for path in (ROOT / "src/station").rglob("*.c")
             # How a procedure divides itself into files is its own affair.
             if path.parent.name != "procedures" or path.name.startswith("procedure")}
    home = {symbol: name for name, path in files.items()
            for symbol in symbols(path, "--defined-only", "--extern-only")}
    calls = {name: {home[symbol] for symbol in symbols(path, "--undefined-only") if symbol in home}
             for name, path in files.items()}
    order = list(graphlib.TopologicalSorter(calls).static_order())
    assert "states.c" in calls["cycle.c"]
    assert order.index("run.c") < order.index("cycle.c") < order.index("dispatch.c")
