"""panto relief, with its files read by other programs."""

import shutil
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from conftest import ROOT

WIDTH, HEIGHT, RADIUS, CENTRE = 120, 90, 30, (45, 35)
SIZE = ("--set", "camera.mm_per_pixel=0.25", "--set", "camera.gamma=1")
PHOTOGRAPH = Path("/usr/share/doc/opencv-doc/examples/data/apple.jpg")


@pytest.fixture
def dome():
    """Writes dome.png, a half ball towards the top left, and gives its heights in mm."""
    row, column = np.mgrid[:HEIGHT, :WIDTH]
    heights = np.sqrt(np.clip(RADIUS**2 - (column - CENTRE[0])**2 - (row - CENTRE[1])**2, 0, None))
    Image.fromarray(np.round(heights / RADIUS * 230).astype(np.uint8)).save("dome.png")
    return heights * 0.25


def test_csv_has_a_height_for_each_pixel_top_row_first(panto, dome):
    done = panto("relief", "dome.png", "-o", "out.csv", *SIZE)
    assert "30.0 x 22.5 mm" in done.stdout
    assert np.abs(np.loadtxt("out.csv", delimiter=",") - dome).mean() < 0.1
    panto("relief", "dome.png", "-o", "out.csv", *SIZE, "--set", "relief.detail_px=50")
    assert np.abs(np.loadtxt("out.csv", delimiter=",") - dome).mean() < 0.2


def test_png_is_16_bit_and_reads_back_as_a_height_map(panto, dome):
    depth = ("--set", "relief.depth_mm=3")
    panto("relief", "dome.png", "-o", "first.csv", *SIZE, *depth)
    panto("relief", "dome.png", "-o", "map.png", *SIZE, *depth)
    assert Path("map.png").read_bytes()[24] == 16
    assert np.array(Image.open("map.png")).max() == 65535
    panto("relief", "map.png", "-o", "again.csv", "--set", "relief.width_mm=30", *depth,
          "--set", "relief.source=height_map")
    first, again = (np.loadtxt(name, delimiter=",") for name in ("first.csv", "again.csv"))
    assert first.max() == 3
    assert np.abs(first - again).max() < 0.0011


def test_stl_is_watertight_faces_outward_and_has_the_right_volume(panto, dome):
    panto("relief", "dome.png", "-o", "out.stl", *SIZE)
    data = Path("out.stl").read_bytes()
    facets = np.frombuffer(data[84:], [("normal", "<f4", 3), ("corners", "<f4", (3, 3)),
                                       ("spare", "<u2")])
    assert len(facets) == int.from_bytes(data[80:84], "little")
    corners = facets["corners"].astype(float)
    _, ids = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    edges = Counter((a, b) for i, j, k in ids.reshape(-1, 3) for a, b in ((i, j), (j, k), (k, i)))
    assert all(count == 1 and edges[b, a] == 1 for (a, b), count in edges.items())
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    assert ((areas * facets["normal"]).sum(1) > 0).all()
    plate = 2 * (WIDTH - 1) * (HEIGHT - 1) * 0.25**2
    volume = (areas * corners[:, 0]).sum() / 6
    assert volume - plate == pytest.approx(dome.sum() * 0.25**2, rel=0.1)


@pytest.mark.skipif(not shutil.which("rs274"), reason="needs rs274, from linuxcnc-uspace")
@pytest.mark.parametrize("keys", [("roughing=lines",), ("roughing=contours", "cutter=flat")])
def test_linuxcnc_reads_the_program(panto, dome, keys):
    options = [word for key in (*keys, "depth_mm=3") for word in ("--set", "relief." + key)]
    panto("relief", "dome.png", "-o", "out.nc", *SIZE, *options)
    read = subprocess.run(["rs274", "-g", "out.nc"], capture_output=True, text=True, check=True)
    feeds = [line.split("(")[1].split(",") for line in read.stdout.splitlines()
             if "STRAIGHT_FEED" in line]
    assert len(feeds) == Path("out.nc").read_text().count("\nG1 ") > 500
    assert min(float(feed[2]) for feed in feeds) == pytest.approx(-3, abs=0.02)
    assert "SET_SPINDLE_SPEED(0, 10000" in read.stdout


def test_a_program_rises_first_and_a_dry_run_stays_up(panto, dome):
    placed = (*SIZE, "--set", "relief.top_z_mm=-4", "--set", "relief.depth_mm=2")
    panto("relief", "dome.png", "-o", "out.nc", *placed)
    lines = Path("out.nc").read_text().splitlines()
    assert lines[2] == "G0 Z1" and lines[-3:] == ["G0 Z1", "M5", "M2"]
    panto("relief", "dome.png", "-o", "dry.nc", "--dry-run", *placed)
    dry = Path("dry.nc").read_text()
    assert dry.count("Z") == 1 and "M3" not in dry and dry.count("G1") > 500


def test_rml_moves_in_three_axes_in_the_machines_units(panto, dome):
    panto("relief", "dome.png", "-o", "out.rml", *SIZE, "--set", "relief.depth_mm=2",
          "--set", "rml.unit_mm=0.025")
    moves = np.array([line[1:-1].split(",") for line in Path("out.rml").read_text().splitlines()
                      if line.startswith("Z")], int)
    assert np.abs(moves.max(0) - (1195, 895, 200)).max() <= 4 and moves[:, 2].min() == -80


@pytest.mark.parametrize("setting, status, cause", [
    ("camera.mm_per_pixel=", 2, "relief.width_mm"),
    ("relief.step_over_mm=2", 2, "over the cutter's radius"),
    ("relief.rough_step_over_mm=2.9", 2, "pillars"),
    ("relief.origin_x_mm=410", 1, "travel limits"),
    ("relief.depth_mm=60", 1, "machine.z_min_mm"),
    ("relief.step_over_mm=0.01", 2, "too fine to plan"),
    ("relief.cutter_length_mm=5", 1, "only 5 mm long"),
])
def test_a_refusal_says_why_and_writes_nothing(panto, dome, setting, status, cause):
    done = panto("relief", "dome.png", "-o", "out.nc", *SIZE, "--set", setting, status=status)
    assert cause in done.stderr and not Path("out.nc").exists()


@pytest.mark.parametrize("recipe", ["relief", "relief-height-map"])
def test_the_example_recipes_carve(panto, dome, recipe):
    done = panto("-c", ROOT / f"conf/recipes/{recipe}.ini", "relief", "dome.png", "-o", "out.nc")
    assert "3 layers" in done.stdout


@pytest.mark.skipif(not PHOTOGRAPH.exists(), reason="needs the photographs of opencv-doc")
def test_a_real_glossy_apple_is_guessed_at_and_carved(panto):
    size = ("--set", "relief.width_mm=50", "--set", "relief.depth_mm=5")
    assert "Several colours" in panto("relief", PHOTOGRAPH, "-o", "out.csv", *size).stdout
    heights = np.loadtxt("out.csv", delimiter=",")
    assert heights[150:350, 150:350].mean() > 1.5 + heights[:, :30].mean()
    panto("relief", PHOTOGRAPH, "-o", "out.nc", *size)
