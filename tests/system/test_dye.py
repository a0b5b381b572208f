"""`panto dye` from a photo to a program, and that program in other readers."""

import math
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import BUILD, ROOT

RECIPES = [
    path for path in sorted((ROOT / "conf/recipes").glob("*.ini"))
    if re.search(r"^kind = dye$", path.read_text(), re.M)
]


@pytest.fixture(scope="module")
def photos(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dye")
    subprocess.run([BUILD / "tests/dye_photos"], cwd=folder, check=True)
    return folder


@pytest.fixture
def dye(panto, photos):
    def run(*words, photo="goods.jpg", output="job.nc", status=0):
        return panto("-c", photos / "station.ini", "dye", photos / photo, "-o", output, *words,
                     status=status)

    return run


def figure(summary, name):
    return float(re.search(rf"^{name}: (\d+)", summary, re.M)[1])


def openings():
    return Path("job.nc").read_text().splitlines().count("M8")


def test_the_summary_accounts_for_the_edges(dye):
    summary = dye().stdout
    assert figure(summary, "Patches") == 2
    assert figure(summary, "Edge length") == pytest.approx(340 + math.pi * 93, abs=3)
    assert figure(summary, "Skipped") == pytest.approx(math.pi * 3, abs=1)
    assert "1 hole too small for the tip" in summary and "X70 Y85" in summary
    assert 26 < figure(summary, "Estimated time") < 45
    assert openings() == 3


def test_the_program_is_plain_and_the_simulator_runs_it(dye, panto):
    dye()
    lines = Path("job.nc").read_bytes().decode("ascii").split("\n")
    assert lines[-2:] == ["M2", ""] and max(map(len, lines)) <= 79 and len(lines) < 400
    panto("--set", "machine.port=simulator", "--set", "simulator.speed=100", "send", "job.nc")


@pytest.mark.skipif(not shutil.which("rs274"), reason="LinuxCNC's rs274 is not installed")
@pytest.mark.parametrize("machine", ["z-lift", "pneumatic"])
def test_linuxcnc_finds_the_disc_dyed_at_its_distance(dye, machine):
    dye("-c", ROOT / f"conf/machines/{machine}.ini")
    moves = subprocess.run(["rs274", "-g", "job.nc"], capture_output=True, text=True, check=True)
    strokes = re.findall(r"FLOOD_ON(.*?)FLOOD_OFF", moves.stdout, re.S)
    ends = [re.findall(r"_FEED\(([-\d.]+), ([-\d.]+)", stroke)[:-1] for stroke in strokes]
    radii = [[math.dist(map(float, end), (300, 200)) for end in stroke] for stroke in ends]
    assert len(strokes) == 3
    assert min(max(abs(radius - 32.2) for radius in stroke) for stroke in radii) < 0.08


def test_the_plan_can_be_drawn(dye):
    dye(output="plan.svg")
    dye(output="plan.png")
    layers = {element.get("class") for element in ElementTree.parse("plan.svg").iter()}
    assert {"leather", "skipped", "travel", "dyeing"} <= layers
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")


def test_a_dry_run_never_opens_the_valve(dye):
    assert "dry run" in dye("--dry-run").stdout
    assert openings() == 0


@pytest.mark.parametrize("spin_on, written", [
    ("M3 S300", "M3 S450"), ("m4 | G4 P1", "M4 S450"), ("s12.5 M3", "S450 M3"),
])
def test_the_spin_replaces_the_machines_speed(dye, spin_on, written):
    dye("--set", "dye.spin_rpm=450", "--set", f"gcode.spin_on={spin_on}")
    assert {line for line in Path("job.nc").read_text().splitlines() if "S" in line} == {written}


def test_places_leave_edges_bare(dye):
    summary = dye("--omit-patch", "300,200", "--omit-edge", "135,85:71.5,85",
                  "--omit-stretch", "50,50,150,50").stdout
    assert figure(summary, "Left out") == pytest.approx(math.pi * 93 + 100, abs=2)
    assert figure(summary, "Skipped") == 0 and openings() == 1


@pytest.mark.parametrize("words, photo, status, said", [
    ([], "close.jpg", 1, r"no room for the tip between patches 1 and 2 at X15[01].* Y8.*apart"),
    (["--set", "machine.x_max_mm=331"], "goods.jpg", 1, r"X332\.2 .*x_max_mm = 331.*Move"),
    (["--set", "gcode.tip_up=G0 Z60"], "goods.jpg", 2, r"Z60.*z_max_mm"),
    (["--omit-edge", "200,20"], "goods.jpg", 1, r"X200\.0 Y20\.0"),
    (["--omit-edge", "200"], "goods.jpg", 2, r"--omit-edge takes X,Y"),
    (["--omit-stretch", "1,2,3,4,5"], "goods.jpg", 2, r"takes X,Y,X,Y"),
])
def test_a_refusal_says_why_and_spares_the_old_program(dye, words, photo, status, said):
    Path("job.nc").write_text("old")
    assert re.search(said, dye(*words, photo=photo, status=status).stderr, re.S)
    assert Path("job.nc").read_text() == "old"


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda path: path.stem)
def test_each_recipe_plans(dye, recipe):
    assert figure(dye("-c", recipe).stdout, "Patches") == 2
    assert openings() >= 3
