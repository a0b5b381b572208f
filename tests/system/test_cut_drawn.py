"""`panto cut` with drawn parts. Other programs write its input and read its output."""

import json
import os
import pty
import re
import signal
import subprocess
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from conftest import BUILD, PANTO, ROOT
from readers import distances, dxf_entities, needs_rs274, rs274_strokes

KERF_MM = 0.15
LASER = ("-c", ROOT / "conf/machines/laser.ini")
JOB = (*LASER, "-c", "job.ini")
STEPS = ("--set", "cut.steps=3x2")


@pytest.fixture(autouse=True)
def drawings(private_home):
    """A flap of 2 x 1 inch with a round end and a hole, and a sheet in cm with a defect."""
    flap = ezdxf.new(units=1)
    flap.modelspace().add_lwpolyline([(0, 0, 0), (1.5, 0, 1), (1.5, 1, 0), (0, 1, 0)], "xyb",
                                     close=True)
    flap.modelspace().add_circle((1.5, 0.5), 0.2)
    flap.saveas("flap.dxf")
    sheet = ezdxf.new(units=5)
    sheet.modelspace().add_lwpolyline([(1, 1), (21, 1), (20, 9), (2, 8)], close=True)
    sheet.modelspace().add_circle((5, 4), 0.5)
    sheet.saveas("sheet.dxf")
    Path("job.ini").write_text("[part.flap]\ndrawing = flap.dxf\ncount = 5\n")


def closed(ring):
    return np.array([*ring, ring[0]])


def area(ring):
    x, y = closed(ring).T
    return abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def parts_in(path):
    return json.loads(Path(path).read_text())["parts"]


def test_parts_keep_their_size_and_holes_and_lie_apart(panto):
    panto(*JOB, *STEPS, "cut", "sheet.dxf", "-o", "out.json")
    parts = parts_in("out.json")
    assert [part["name"] for part in parts] == ["flap"] * 5
    for part in parts:
        assert area(part["outer"]) == pytest.approx((1.5 + np.pi / 8) * 25.4 ** 2, rel=0.001)
        assert [area(hole) for hole in part["holes"]] == [pytest.approx(81.07, rel=0.002)]
        others = [closed(other["outer"]) for other in parts if other is not part]
        assert distances(np.array(part["outer"]), others).min() > KERF_MM - 0.004
    panto(*JOB, *STEPS, "cut", "sheet.dxf", "-o", "out.dxf")
    assert [entity.dxf.layer for entity in dxf_entities("out.dxf")] == ["sheet"] * 2 + ["flap"] * 10


@needs_rs274
def test_linuxcnc_finds_each_hole_cut_before_its_part_and_half_a_kerf_out(panto):
    panto(*JOB, *STEPS, "cut", "sheet.dxf", "-o", "out.json")
    panto(*JOB, *STEPS, "cut", "sheet.dxf", "-o", "out.nc")
    cuts = rs274_strokes("out.nc", laser=True)
    assert len(cuts) == 10 and len(Path("out.nc").read_text().splitlines()) < 160
    for part in parts_in("out.json"):
        order = []
        for ring in (*part["holes"], part["outer"]):
            points = np.array(ring)[::5]
            order.append(np.argmin([distances(points, [cut]).max() for cut in cuts]))
            assert np.abs(distances(points, [cuts[order[-1]]]) - KERF_MM / 2).max() < 0.01
        assert order[0] < order[1]


def test_the_summary_says_how_to_repeat_a_timed_search_on_one_core(panto):
    summary = panto(*JOB, "--set", "cut.search_s=0.05", "--set", "cut.seed=5", "cut", "sheet.dxf",
                    "-o", "first.nc").stdout
    again = re.search(r"To repeat this layout: (.*)", summary)[1].split()
    panto(*JOB, *again, "cut", "sheet.dxf", "-o", "again.nc",
          preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]))
    assert Path("again.nc").read_text() == Path("first.nc").read_text()


def test_the_rest_of_a_sheet_takes_the_next_job(panto):
    panto(*JOB, *STEPS, "cut", "sheet.dxf", "-o", "first.json", "--rest", "rest.dxf")
    panto(*JOB, *STEPS, "cut", "rest.dxf", "-o", "second.json")
    earlier = [closed(part["outer"]) for part in parts_in("first.json")]
    for part in parts_in("second.json"):
        assert distances(np.array(part["outer"]), earlier).min() > 2


@pytest.mark.parametrize("words, status, cause", [
    ("-o out.nc --rest sheet.dxf", 2, "would write over"),
    ("-o out.dxf --rest ./out.dxf", 2, "would write over"),
    ("-o out.nc --rest rest.png", 2, "cannot be rest.png"),
    ("-o out.nc --rest none/rest.dxf", 1, "cannot write none/rest.dxf"),
    ("-o flap.dxf", 2, "is the drawing of [part.flap]"),
    ("-o out.nc --set part.flap.drawing=lost.dxf", 1, "lost.dxf"),
    ("-o out.nc --set part.flap.turns_deg=0,180", 2, "ambiguous"),
    ("-o out.nc --set part.flap.turns_deg=grain", 2, "not a number"),
])
def test_a_refusal_changes_no_file(panto, words, status, cause):
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    assert cause in panto(*JOB, *STEPS, "cut", "sheet.dxf", *words.split(), status=status).stderr
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before


def test_a_terminal_shows_the_search_and_ctrl_c_leaves_no_file():
    ours, theirs = pty.openpty()
    command = [PANTO, *JOB, "--set", "cut.steps=1000000x1", "cut", "sheet.dxf", "-o", "out.nc"]
    with subprocess.Popen(command, stderr=theirs,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as run:
        os.close(theirs)
        line = os.read(ours, 200)
        run.send_signal(signal.SIGINT)
    os.close(ours)
    assert re.search(rb"Nesting, 0% done: \d parts", line)
    assert run.returncode == -signal.SIGINT and not Path("out.nc").exists()


def test_the_wallet_recipe_gives_whole_wallets_from_the_sample_hide(panto):
    scale = "camera.mm_per_pixel=0.17"
    subprocess.run([BUILD / "tests/sample_photo", "cut", "hide.jpg", scale, "part.a.pairs=yes"],
                   check=True)
    summary = panto(*LASER, "-c", ROOT / "conf/recipes/cut-wallet.ini", "--set", scale, *STEPS,
                    "cut", "hide.jpg", "-o", "out.png").stdout
    assert re.search(r"Whole sets of wallet: [1-9]", summary) and "2 defects" in summary
    assert "Warning" not in summary and Path("out.png").read_bytes().startswith(b"\x89PNG")
