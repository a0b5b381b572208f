"""`panto outline` on the command line."""

import json
import os
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from PIL import Image, ImageDraw

from conftest import BUILD


@pytest.fixture(scope="module")
def photos(tmp_path_factory):
    folder = tmp_path_factory.mktemp("leather")
    subprocess.run([BUILD / "tests/leather_photos", "2400"], cwd=folder, check=True)
    return folder


def rings(path):
    patches = json.loads(Path(path).read_text())["patches"]
    return [np.array(ring) for patch in patches for ring in (patch["outer"], *patch["holes"])]


def area(ring):
    x, y = ring.T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def test_every_format_holds_the_true_leather(panto, photos):
    for name in ("out.json", "out.svg", "out.dxf"):
        done = panto("-c", photos / "station.ini", "outline", photos / "goods.jpg", "-o", name)
        assert done.stderr == ""
    found, truth = rings("out.json"), rings(photos / "goods.json")
    assert sorted(map(area, found)) == pytest.approx(sorted(map(area, truth)), rel=0.002, abs=0.2)
    assert f"holes    {sum(area(ring) < 0 for ring in truth)}\n" in done.stdout
    assert not any((ring[0] == ring[-1]).all() for ring in found)
    drawn = [np.array(list(map(tuple, line.points())))[:, :2]
             for line in ezdxf.readfile("out.dxf").modelspace()]
    assert list(map(area, drawn)) == pytest.approx(list(map(area, found)), abs=0.05)
    paths = ElementTree.parse("out.svg").iter("{http://www.w3.org/2000/svg}path")
    assert sum(path.get("d").count("M") for path in paths) == len(found)


def test_a_refusal_keeps_the_old_file(panto, photos):
    Path("out.json").write_text("old")
    done = panto("-c", photos / "station.ini", "outline", photos / "empty.jpg", "-o", "out.json",
                 status=1)
    assert "the table is empty" in done.stderr and "Lay the leather" in done.stderr
    assert Path("out.json").read_text() == "old"


def test_without_a_calibration_it_says_what_is_needed(panto, photos):
    done = panto("outline", photos / "goods.jpg", "-o", "out.json", status=2)
    assert "calibrat" in done.stderr and not Path("out.json").exists()


def test_the_result_is_the_same_on_one_core(panto, photos):
    words = ["-c", photos / "station.ini", "outline", photos / "goods.jpg", "-o"]
    panto(*words, "all.json")
    subprocess.run(["taskset", "-c", str(min(os.sched_getaffinity(0))), BUILD / "panto",
                    *words, "one.json"],
                   check=True, capture_output=True)
    assert Path("one.json").read_bytes() == Path("all.json").read_bytes()


def washer(gamma, white):
    """Diameters of 30 and 12 mm about X20 Y25, at 0.1 mm a pixel."""
    fine = Image.new("L", (4800, 4000), 255)
    draw = ImageDraw.Draw(fine)
    for radius, grey in ((1200, 0), (480, 255)):
        draw.ellipse((1600 - radius, 2000 - radius, 1599 + radius, 1999 + radius), fill=grey)
    light = 0.01 + 0.7 * np.asarray(fine.reduce(8)) / 255
    return np.round(white * light ** (1 / gamma))


@pytest.mark.parametrize("gamma, bits", [(1, np.uint8), (2.2, np.uint8), (1, np.uint16)])
def test_a_plain_scale_measures_from_the_bottom_left_corner(panto, gamma, bits):
    Image.fromarray(washer(gamma, np.iinfo(bits).max).astype(bits)).save("washer.png")
    panto("--set", "camera.mm_per_pixel=0.1", "--set", f"camera.gamma={gamma}",
          "outline", "washer.png", "-o", "out.json")
    found = rings("out.json")
    assert len(found) == 2
    for ring, radius in zip(found, (15, 6)):
        assert np.hypot(*(ring - (20, 25)).T) == pytest.approx(radius, abs=0.015)
