"""`panto cut`, and its formats as other programs read them."""

import json
import math
import os
import re
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, ROOT
from readers import distances, dxf_entities, dxf_line, length, needs_rs274, rs274_strokes

KERF_MM = 0.15
SCALE = "camera.mm_per_pixel=0.11"
AREAS_MM2 = {"disc": math.pi * 100, "square": 36, "strip": 72}
LASER = ("-c", ROOT / "conf/machines/laser.ini")
JOB = (*LASER, "-c", ROOT / "conf/recipes/cut.ini", "--set", SCALE)
SIMULATOR = ("--set", "machine.port=simulator", "--set", "simulator.speed=1000")


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    path = tmp_path_factory.mktemp("cut") / "sheet.jpg"
    subprocess.run([BUILD / "tests/sample_photo", "cut", path, SCALE], check=True)
    return path


def parts_of(panto, *words):
    summary = panto(*JOB, "cut", *words, "-o", "out.json").stdout
    parts = json.loads(Path("out.json").read_text())["parts"]
    return [(part["name"], np.array(part["outer"])) for part in parts], summary


def closed(ring):
    return np.vstack([ring, ring[:1]])


def test_the_summary_gives_the_true_counts_and_shares(panto, sheet):
    parts, summary = parts_of(panto, sheet)
    usable = float(re.search(r"(\d+) mm2 usable", summary)[1])
    counts = Counter(name for name, _ in parts)
    for name, area in AREAS_MM2.items():
        count, share = re.search(rf"{name}: (\d+), ([\d.]+)%", summary).groups()
        assert int(count) == counts[name] > 0
        assert float(share) == pytest.approx(100 * counts[name] * area / usable, abs=0.06)
    uncut = 100 - 100 * sum(AREAS_MM2[name] for name, _ in parts) / usable
    assert float(re.search(r"uncut ([\d.]+)%", summary)[1]) == pytest.approx(uncut, abs=0.06)
    assert "4 defects" in summary


def test_ezdxf_finds_the_same_parts_with_true_circles(panto, sheet):
    parts, _ = parts_of(panto, sheet)
    panto(*JOB, "cut", sheet, "-o", "out.dxf")
    entities = dxf_entities("out.dxf")
    for name in AREAS_MM2:
        rings = [ring for part, ring in parts if part == name]
        drawn = [entity for entity in entities if entity.dxf.layer.lower() == name]
        assert len(drawn) == len(rings)
        for entity, ring in zip(drawn, rings):
            assert entity.dxftype() == ("CIRCLE" if name == "disc" else "POLYLINE")
            assert distances(dxf_line(entity), [closed(ring)]).max() < 0.008


@needs_rs274
def test_linuxcnc_finds_a_cut_half_a_kerf_outside_every_edge(panto, sheet):
    parts, summary = parts_of(panto, sheet)
    panto(*JOB, "cut", sheet, "-o", "out.nc")
    cuts = rs274_strokes("out.nc", laser=True)
    edges = np.vstack([ring[::9] if name == "disc" else (ring + np.roll(ring, 1, 0)) / 2
                       for name, ring in parts])
    assert np.abs(distances(edges, cuts) - KERF_MM / 2).max() < 0.002
    assert length(cuts) == pytest.approx(float(re.search(r"Cutting: (\d+)", summary)[1]), abs=1)
    assert length(cuts) < length([closed(ring) for _, ring in parts])  # only by sharing edges


def test_one_core_gives_the_same_layout_as_several(panto, sheet):
    panto(*JOB, "cut", sheet, "-o", "several.nc")
    panto(*JOB, "cut", sheet, "-o", "one.nc",
          preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]))
    assert Path("one.nc").read_text() == Path("several.nc").read_text()


def test_a_count_that_cannot_be_met_is_said(panto, sheet):
    parts, summary = parts_of(panto, sheet, "--set", "part.disc.count=500",
                              "--set", "part.square.count=7")
    counts = Counter(name for name, _ in parts)
    assert counts["square"] == 7 and f"{500 - counts['disc']} short of its count" in summary


def test_only_a_controller_in_laser_mode_runs_it(panto, sheet):
    panto(*JOB, "--set", "part.strip.count=3", "--set", "part.square.count=3", "cut", sheet,
          "-o", "out.nc")
    assert "Done" in panto(*LASER, *SIMULATOR, "send", "out.nc").stdout
    assert "laser mode" in panto(*SIMULATOR, "send", "out.nc", status=1).stderr


def test_a_dry_run_never_arms_the_beam(panto, sheet):
    panto(*JOB, "cut", sheet, "--dry-run", "-o", "out.nc")
    assert "M4" not in Path("out.nc").read_text() and "G3" in Path("out.nc").read_text()


@pytest.mark.parametrize("setting, status, cause", [
    ("gcode.beam_on=M3 S800", 2, "must use M4"),
    ("gcode.beam_off=S0", 2, "must use M5"),
    ("part.disc.side_mm=4", 2, "[part.disc] is a circle"),
    ("machine.x_max_mm=150", 1, "travel limits"),
    ("cut.margin_mm=90", 1, "not one part fits"),
    ("cut.sheet=lighter", 1, "no sheet"),
])
def test_a_refusal_says_why_and_writes_nothing(panto, sheet, setting, status, cause):
    done = panto(*JOB, "--set", setting, "cut", sheet, "-o", "out.nc", status=status)
    assert cause in done.stderr and not Path("out.nc").exists()
