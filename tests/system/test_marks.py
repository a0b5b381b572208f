"""panto marks, on a machine that is not true under a camera that is upside down.

The machine, the ink and the camera are modelled here, apart from panto's own simulation."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw

from conftest import ROOT

SIZE, PX_PER_MM = (900, 700), 4
STATION = """
[table]
width_mm = 200
height_mm = 150
wire_mm = 0
[material]
thickness_mm = 0
[calibration]
width_px = 900
height_px = 700
fx = 1000
fy = 1000
cx = 0
cy = 0
homography = 0.004 0 0.03 0 -0.004 0.68 0 0 1
"""
PLAIN = ("-c", "station.ini")
CORRECTED = (*PLAIN, "-c", "marks.ini")


def reach(xy, worn=0.0):
    u, v = (np.atleast_2d(xy) / (100, 75) - 1).T
    return xy + np.c_[0.6 + (0.4 + worn) * u + 0.2 * v + 0.15 * v * v, -0.4 - 0.3 * v + 0.2 * u * u]


def pixel(xy):
    return (np.array([200 - xy[0], xy[1]]) + (12, 12)) * PX_PER_MM


def moves(path):
    """(points, tip down, ink or beam on, words) for each line."""
    at, z, on = np.array([-10.0, -10.0]), 0.0, False
    for line in Path(path).read_text().splitlines():
        words = {} if line.startswith("(") else dict(re.findall(r"([A-Z])(-?[\d.]+)", line))
        on = {"8": True, "4": True, "9": False, "5": False}.get(words.get("M"), on)
        z = float(words.get("Z", z))
        to = np.array([float(words.get("X", at[0])), float(words.get("Y", at[1]))])
        points = np.linspace(at, to, 9)
        if "I" in words:
            centre = complex(*at) + complex(float(words["I"]), float(words["J"]))
            first, last = complex(*at) - centre, complex(*to) - centre
            turn = 1 if words["G"] == "3" else -1
            sweep = turn * (turn * np.angle(last / first) % (2 * np.pi))
            arc = centre + first * np.exp(1j * np.linspace(0, sweep, 9))
            points = np.c_[arc.real, arc.imag]
        yield points, z <= 0, on, words
        at = to


def shoot(path, discs, ink=70):
    photo = np.full(SIZE[::-1], 200.0)
    for centre, radius_mm in discs:
        x, y = pixel(centre)
        reach_px = int(radius_mm * PX_PER_MM) + 3
        left, top = int(x) - reach_px, int(y) - reach_px
        rows, columns = np.mgrid[top:top + 2 * reach_px, left:left + 2 * reach_px]
        cover = np.clip((radius_mm * PX_PER_MM - np.hypot(columns - x, rows - y)) / 2 + 0.5, 0, 1)
        light = (200 ** 2.2 * (1 - cover) + ink ** 2.2 * cover) ** (1 / 2.2)
        photo[rows, columns] = np.minimum(photo[rows, columns], light)
    Image.fromarray(photo.round().astype(np.uint8)).save(path)


def ink_sheet(panto, settings, photo, worn=0.0, change=lambda dots: dots):
    panto(*settings, "marks", "-o", "marks.nc")
    dots = [reach(points[-1], worn)[0] for points, down, _, words in moves("marks.nc")
            if down and words.get("M") == "8"]
    shoot(photo, [(dot, 2) for dot in change(dots)])


def worked(path):
    return reach(np.vstack([points for points, down, on, _ in moves(path)
                            if on and np.ptp(points, axis=0).any()]))


def diagonals(points):
    return [np.hypot(*(points[along.argmax()] - points[along.argmin()]))
            for along in (points @ (1, 1), points @ (1, -1))]


@pytest.fixture
def measured(panto):
    Path("station.ini").write_text(STATION)
    ink_sheet(panto, PLAIN, "first.png", change=lambda dots: dots[:7] + dots[11:])
    return panto(*PLAIN, "marks", "first.png", "-o", "marks.ini").stdout


def test_the_tip_then_keeps_its_gap_and_a_second_sheet_says_so(panto, measured):
    assert re.search(r"Scale +X \+0\.(39|40)\d%, Y -0\.(39|40)\d%", measured)
    assert re.search(r"turned -?179\.9", measured) and "none shows" in measured
    shoot("leather.png", [((150, 100), 30)], ink=15)
    panto(*CORRECTED, "dye", "leather.png", "-o", "dye.nc")
    gaps = np.hypot(*(worked("dye.nc") - (150, 100)).T) - 32
    assert gaps.min() > 0.17 and np.percentile(gaps, 75) < 0.23
    assert list(moves("dye.nc"))[-1][0][-1] == pytest.approx((-10, -10), abs=1e-9)

    ink_sheet(panto, CORRECTED, "second.png")
    assert re.search(r"up to 0\.00\d mm off.*GOOD", panto(*CORRECTED, "marks", "second.png").stdout,
                     re.S)
    ink_sheet(panto, CORRECTED, "later.png", worn=0.2)
    assert re.search(r"lands 0\.1[67]\d mm off at X",
                     panto(*CORRECTED, "marks", "later.png", status=1).stderr)
    panto(*CORRECTED, "marks", "later.png", "--tolerance", "0.2")


def test_the_other_jobs_come_out_at_their_true_size(panto, measured):
    shoot("ring.png", [((100, 75), 50)], ink=15)
    panto(*CORRECTED, "--set", "trace.mode=outline", "trace", "ring.png", "-o", "trace.nc")
    line = reach(np.vstack([points for points, down, _, _ in moves("trace.nc")
                            if down and np.ptp(points, axis=0).any()]))
    assert np.hypot(*(line - (100, 75)).T) == pytest.approx(50, abs=0.02)

    Path("cut.ini").write_text("[part.disc]\nshape = circle\ndiameter_mm = 80\n")
    cut = (*CORRECTED, "-c", ROOT / "conf/machines/laser.ini", "-c", "cut.ini", "cut", "ring.png")
    panto(*cut, "-o", "cut.nc")
    panto(*cut, "-o", "cut.json")
    outer = np.array(json.loads(Path("cut.json").read_text())["parts"][0]["outer"])
    beam = worked("cut.nc")
    middle = np.linalg.lstsq(np.c_[2 * beam, np.ones(len(beam))], (beam ** 2).sum(1), rcond=None)[0]
    radii = np.hypot(*(beam - middle[:2]).T)
    assert np.ptp(outer, axis=0) == pytest.approx((80, 80), abs=0.02)
    assert np.ptp(radii) < 0.03 and 39.99 < radii.mean() < 40.2

    hill = Image.new("L", (40, 30))
    ImageDraw.Draw(hill).ellipse((5, 5, 35, 25), 255)
    hill.save("hill.png")
    relief = ("--set", "relief.width_mm=12", "relief", "hill.png")
    panto(*PLAIN, *relief, "-o", "plain.nc")
    panto(*CORRECTED, *relief, "-o", "relief.nc")
    wanted, sent = (np.vstack([p for p, _, _, words in moves(name) if "F" in words])
                    for name in ("plain.nc", "relief.nc"))
    assert diagonals(reach(sent)) == pytest.approx(diagonals(wanted), abs=0.004)
    assert diagonals(sent) != pytest.approx(diagonals(wanted), abs=0.015)


def test_a_check_holds_where_the_limits_cut_the_pattern_short(panto, measured):
    short = (*CORRECTED, "--set", "machine.x_max_mm=170")
    ink_sheet(panto, short, "second.png")
    panto(*short, "marks", "second.png", "--tolerance", "0.01")


def test_the_marks_go_round_a_clamp(panto):
    clamp = ("--set", "keep_out.clamp.corners_mm=150 100 250 200")
    panto(*clamp, "marks", "-o", "marks.nc")
    way = np.vstack([points for points, _, _, _ in moves("marks.nc")])
    assert np.abs(way - (200, 150)).max(axis=1).min() > 52


def test_wrong_sheets_and_wrong_calibrations_are_refused(panto, measured):
    kept = Path("marks.ini").read_text()

    def refusal(settings, photo, status=1):
        return panto(*settings, "marks", photo, "-o", "marks.ini", status=status).stderr

    ink_sheet(panto, CORRECTED, "second.png")
    assert "not the pattern" in refusal(PLAIN, "second.png")
    assert "not the pattern" in refusal((*PLAIN, "--set", "table.width_mm=199.5"), "first.png")
    ink_sheet(panto, PLAIN, "over.png", change=lambda dots: [(200 - x, y) for x, y in dots])
    assert "mirror image" in refusal(PLAIN, "over.png")
    shoot("bare.png", [])
    assert "only 0 of the" in refusal(PLAIN, "bare.png")
    assert "different heights" in refusal((*PLAIN, "--set", "marks.height_mm=4"), "first.png", 2)
    assert "plain scale" in refusal((*PLAIN, "--set", "camera.mm_per_pixel=0.25"), "first.png", 2)
    assert "cannot check one" in panto(*CORRECTED, "marks", "first.png", status=1).stderr
    assert "laser" in panto("--set", "machine.laser=yes", "marks", "-o", "x.nc", status=2).stderr
    for words in [(), ("-o", "x.ini"), ("first.png", "-o", "x.nc")]:
        panto(*PLAIN, "marks", *words, status=2)
    assert Path("marks.ini").read_text() == kept and not list(Path().glob("x.*"))

    other = (*CORRECTED, "--set", "calibration.cx=3")
    for job in ("dye", "relief"):
        assert "another calibration" in panto(*other, job, "first.png", "-o", "x.nc",
                                              status=2).stderr
    ink_sheet(panto, other, "anew.png")
    panto(*other, "marks", "anew.png", "-o", "marks.ini")
    ink_sheet(panto, other, "check.png")
    panto(*other, "marks", "check.png")
