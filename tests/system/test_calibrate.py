"""panto calibrate, board and check, on simulated photos and on real ones."""

import configparser
import re
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
from PIL import Image, ImageDraw

from conftest import BUILD, PANTO

REAL = Path("/usr/share/doc/opencv-doc/examples/data")
STATION = ("-c", "station.ini")
CALIBRATED = (*STATION, "-c", "camera.ini", "--set", "camera.empty_table=empty.jpg")


def calibration(path):
    ini = configparser.ConfigParser()
    ini.read(path)
    return ini["calibration"]


def edge_error_mm(done):
    return float(re.search(r"Edges stand (\S+) mm", done.stdout).group(1))


@pytest.fixture(scope="module")
def photos(tmp_path_factory):
    """A camera that sharpens its pictures, and its calibration."""
    folder = tmp_path_factory.mktemp("boards")
    subprocess.run([BUILD / "tests/board_photos", "8", "0.5"], cwd=folder, check=True)
    subprocess.run([PANTO, *STATION, "calibrate", "--table", "table.jpg",
                    *sorted(folder.glob("view*")), "-o", "camera.ini"],
                   cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture
def station(photos, tmp_path):
    shutil.copytree(photos, tmp_path, dirs_exist_ok=True)


@pytest.mark.skipif(not REAL.exists(), reason="the real photos come with opencv-doc")
def test_real_photos_calibrate_as_opencv_does(panto):
    first, *rest = sorted(REAL.glob("left[0-9]*.jpg"))
    done = panto("--set", "board.corners=9x6", "calibrate", "--table", first, *rest, "-o", "c.ini")
    found = calibration("c.ini")
    assert "skipped" not in done.stdout and found["views"] == "13"
    assert float(found["rms_px"]) <= 0.18
    for key, value, tolerance in [("fx", 533.1, 2), ("fy", 533.3, 2), ("cx", 342.2, 1),
                                  ("cy", 234.0, 1), ("k1", -0.290, 0.005), ("k2", 0.101, 0.02)]:
        assert float(found[key]) == pytest.approx(value, abs=tolerance)


def test_each_view_is_reported_and_bad_ones_are_named(panto, station):
    Path("cut \x1b[2J.jpg").write_bytes(Path("view04.jpg").read_bytes()[:9000])
    done = panto(*STATION, "calibrate", "--table", "table.jpg", "view01.jpg", "view02.jpg",
                 "view03.jpg", "empty.jpg", "missing.jpg", "cut \x1b[2J.jpg", "-o", "new.ini")
    assert len(re.findall(r"0\.0\d\d px  (table|view0\d)\.jpg", done.stdout)) == 4
    assert "skipped  empty.jpg: no checkerboard" in done.stdout
    assert done.stderr.count("warning: skipped") == 3
    assert "do not pin the lens down" in done.stderr
    assert "\x1b" not in done.stdout + done.stderr
    assert float(calibration("new.ini")["fx"]) == pytest.approx(2.6 * 1800, rel=0.002)


def test_a_failure_keeps_the_old_file_and_success_keeps_its_other_settings(panto, station):
    mine = "# mine\n[dye]\ngap_mm = 0.3 ; tried\n" + Path("camera.ini").read_text()
    Path("all.ini").write_text(mine)
    done = panto(*STATION, "calibrate", "--table", "empty.jpg", "-o", "all.ini", status=1)
    assert "the table photo empty.jpg: no checkerboard" in done.stderr
    assert "--table" in panto("calibrate", "view01.jpg", "-o", "all.ini", status=2).stderr
    assert Path("all.ini").read_text() == mine
    panto(*STATION, "calibrate", "--table", "table.jpg", "-o", "all.ini")
    assert Path("all.ini").read_text().startswith("# mine\n[dye]\ngap_mm = 0.3 ; tried\n")
    assert calibration("all.ini")["views"] == "1"
    assert calibration("all.ini")["lens_position_mm"] == ""


def test_a_photo_of_another_size_is_refused(panto, station):
    Image.open("gauges.jpg").resize((900, 600)).save("small.jpg")
    done = panto(*STATION, "-c", "camera.ini", "outline", "small.jpg", "-o", "o.json", status=1)
    assert "900x600" in done.stderr and "1800x1200" in done.stderr


def test_check_maps_the_board_anywhere_and_sees_a_wrong_height_or_place(panto, station):
    done = panto(*CALIBRATED, "check", "table.jpg", "elsewhere.jpg", "--tolerance", "0.01")
    assert "Passed" in done.stdout and len(re.findall(r" 0\.00\d(?= |$)", done.stdout)) > 25
    panto(*CALIBRATED, "check", "--placed", "table.jpg")
    done = panto(*CALIBRATED, "check", "--placed", "table.jpg", "--set", "board.origin_x_mm=80.2",
                 status=1)
    assert re.search(r"is 0\.20\d mm, over the tolerance", done.stderr)
    panto(*CALIBRATED, "check", "table.jpg", "--set", "board.thickness_mm=3", status=1)


def test_the_edge_shift_from_the_board_corrects_the_gauges(panto, station):
    check = (*CALIBRATED, "check", "gauges.jpg", "--gauge", "40", "--tolerance", "1")
    corrected = panto(*check)
    assert corrected.stdout.count("disc at") == 2 and corrected.stdout.count("hole at") == 1
    uncorrected = panto(*check, "--set", "calibration.edge_shift_px=0")
    assert edge_error_mm(corrected) < edge_error_mm(uncorrected) / 3


def test_a_gauge_sets_the_edge_shift(panto, station):
    Path("camera.ini").write_text(
        re.sub("edge_shift_px.*", "edge_shift_px = 0.4", Path("camera.ini").read_text()))
    check = (*CALIBRATED, "check", "gauges.jpg", "--gauge", "40")
    assert "edges are" in panto(*check, status=1).stderr
    panto(*check, "--save", "camera.ini")
    assert edge_error_mm(panto(*check)) < 0.003


@pytest.mark.parametrize("words, status, cause", [
    (["gauges.jpg", "--gauge", "30"], 1, "nothing on the table is round"),
    (["gauges.jpg", "--gauge", "big"], 2, "takes a length"),
    (["gauges.jpg"], 1, "gauges.jpg: no checkerboard"),
    (["table.jpg", "--save", "camera.ini"], 2, "needs a gauge"),
])
def test_check_refuses(panto, station, words, status, cause):
    assert cause in panto(*CALIBRATED, "check", *words, status=status).stderr


def test_the_printed_board_is_true_to_size_and_its_pointers_mark_the_first_corner(panto):
    board = ("--set", "board.corners=8x5", "--set", "board.square_mm=12.5")
    panto(*board, "board", "-o", "board.svg")
    svg = ElementTree.parse("board.svg").getroot()
    left, top, width, height = map(float, svg.get("viewBox").split())
    assert (svg.get("width"), svg.get("height")) == (f"{12.5 * width:g}mm", f"{12.5 * height:g}mm")
    squares, pointers = (path.get("d") for path in svg.findall("{*}path"))
    assert re.findall(r"M(\S+) ([\d.]+)", pointers) == [("1", "6.4"), ("-.4", "5")]
    picture = Image.new("L", (int(width * 40), int(height * 40)), 220)
    for x, y in re.findall(r"M(\d+) (\d+)h1v1h-1z", squares):
        x, y = (int(x) - left) * 40, (int(y) - top) * 40
        ImageDraw.Draw(picture).rectangle((x, y, x + 39, y + 39), 20)
    picture.save("board.png")
    # Tied corners are counted by colour and the origin by the photo: the two must agree.
    Path("ties.ini").write_text("".join(
        f"[tie.{x}{y}]\ncorner = {x} {y}\nposition_mm = {12.5 * x} {12.5 * y}\n"
        for x, y in [(0, 0), (7, 0), (0, 4)]))
    panto(*board, "-c", "ties.ini", "calibrate", "--table", "board.png", "-o", "c.ini")
    panto(*board, "-c", "c.ini", "check", "--placed", "board.png")
