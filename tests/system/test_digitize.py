"""panto digitize, with its files read by other programs."""

from pathlib import Path

import ezdxf
import numpy as np
import pytest

from shoe_log import ARM, AXIS, RADIUS, counts, truth

WALK = [("lower", d) for d in range(0, 360, 12)] + [("upper", -d) for d in range(5, 365, 15)]
HEADER = ["line", "j1", "j2", "j3", "j4", "j5", "table"]
ROWS = [[line, *counts(line, degrees)] for line, degrees in WALK]


def text_of(rows, separator=",", ending="\n"):
    return "".join(separator.join(map(str, row)) + ending for row in rows)


@pytest.fixture
def digitize(panto):
    Path("log.csv").write_text(text_of([HEADER, *ROWS]))
    return lambda *words, **options: panto("-c", ARM, "digitize", "log.csv", *words, **options)


def test_csv_has_each_rows_point_and_outward_normal(digitize):
    assert "The upper line: 24 points, closed" in digitize("-o", "out.csv").stdout
    assert Path("out.csv").read_text().startswith("x,y,z,nx,ny,nz\n")
    found = np.loadtxt("out.csv", delimiter=",", skiprows=1)
    assert np.abs(found - [truth(*stop) for stop in WALK]).max() < 0.01


def test_the_path_is_even_and_offset(digitize):
    digitize("-o", "out.csv", "--path")
    path = np.loadtxt("out.csv", delimiter=",", skiprows=1)[:, :3]
    assert np.hypot(*(path[:, :2] - AXIS).T) == pytest.approx(RADIUS + 5, abs=0.02)
    assert path[:, 2] == pytest.approx(106, abs=0.02)
    assert np.linalg.norm(path - np.roll(path, 1, 0), axis=1) == pytest.approx(2, abs=0.01)


def test_ezdxf_reads_points_lines_normals_and_path(digitize):
    digitize("-o", "out.dxf", "--path")
    drawing = ezdxf.readfile("out.dxf")
    assert not drawing.audit().has_errors
    layers = drawing.modelspace().groupby("layer")
    wanted = np.array([truth(*stop) for stop in WALK])
    points = np.array([point.dxf.location.xyz for point in layers["POINTS"]])
    normals = np.array([(line.dxf.end - line.dxf.start).xyz for line in layers["NORMALS"]])
    assert np.abs(np.c_[points, normals / 10] - wanted).max() < 0.01
    for name, radius, z in (("LOWER", 40, 100), ("UPPER", 40, 112), ("PATH", 45, 106)):
        (line,) = layers[name]
        vertices = np.array([vertex.xyz for vertex in line.points()])
        assert line.is_closed and len(vertices) > 100
        assert np.hypot(*(vertices[:, :2] - AXIS).T) == pytest.approx(radius, abs=0.02)
        assert vertices[:, 2] == pytest.approx(z, abs=0.02)


WRAPPED = [[row[0], *(count % 2**24 for count in row[1:])] for row in ROWS]
SHUFFLED = [[str(cell).upper() for cell in reversed(row)] for row in [HEADER, *ROWS]]
TITLED = [["Größe 41, links"], [], HEADER, *ROWS[:9], [""] * 7, *ROWS[9:], []]


@pytest.mark.parametrize("saved", [
    text_of([HEADER, *WRAPPED]).encode(),
    text_of([HEADER, *ROWS], ";", "\r\n").encode("utf-8-sig"),
    text_of(SHUFFLED, "\t", "\r\n").encode("utf-16"),
    text_of(TITLED, ";", "\r").encode("cp1252"),
], ids=["wrapped", "semicolons", "utf-16", "titled"])
def test_a_log_saved_another_way_gives_the_same_file(digitize, saved):
    digitize("-o", "clean.csv")
    Path("log.csv").write_bytes(saved)
    digitize("-o", "out.csv")
    assert Path("out.csv").read_text() == Path("clean.csv").read_text()


def test_a_bad_row_is_named_and_the_old_output_kept(digitize):
    Path("out.csv").write_text("old")
    Path("log.csv").write_text(text_of([HEADER, *ROWS[:3], ["lower", 1, 2, "\x1b[2J", 4, 5, 6]]))
    message = digitize("-o", "out.csv", status=1).stderr
    assert "log.csv: row 5: j3" in message and "\x1b" not in message
    assert Path("out.csv").read_text() == "old"


def test_without_an_arm_the_settings_are_at_fault(panto, digitize):
    assert "[joint.1]" in panto("digitize", "log.csv", "-o", "out.csv", status=2).stderr
