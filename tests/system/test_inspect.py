"""`panto inspect`, and `panto dye` with a library of parts."""

import csv
import json
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import BUILD

# The photo has a 100 x 70 mm patch with holes of 30 and 3 mm, and a 60 mm disc.
PANEL = ('<rect width="100" height="70"/><circle cx="70" cy="35" r="15"/>'
         '<circle cx="20" cy="35" r="1.5"/>')
DISC = '<circle r="30"/>'
ODD_NAME = '=2+2, "größe" <&>'


@pytest.fixture(scope="module")
def photos(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inspect")
    subprocess.run([BUILD / "tests/dye_photos"], cwd=folder, check=True)
    return folder


@pytest.fixture
def run(panto, photos):
    Path("parts").mkdir()

    def with_library(command, *words, status=0):
        return panto("-c", photos / "station.ini", "--set", "library.folder=parts", command,
                     photos / "goods.jpg", *words, status=status)

    return with_library


def draw(name, elements):
    Path(f"parts/{name}.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="200mm" '
        f'viewBox="0 0 200 200">{elements}</svg>')


def test_the_report_has_each_verdict_and_keeps_names_as_text(run):
    draw(ODD_NAME, PANEL + '<circle cx="20" cy="15" r="2"/><circle cx="20" cy="55" r="1"/>')
    assert "a hole of 4.0 mm is missing" in run("inspect", "-o", "report.json").stdout
    disc, panel = json.loads(Path("report.json").read_text())["patches"]
    assert (disc["part"], disc["verdict"], disc["worst_mm"]) == (None, "unknown", None)
    assert disc["centre"] == pytest.approx([300, 200], abs=0.1)
    assert (panel["part"], panel["verdict"], panel["flaw"]) == (ODD_NAME, "bad", "missing_hole")
    assert panel["centre"] == pytest.approx([97.78, 85], abs=0.1)
    x, y = panel["worst_at"]
    assert [x, abs(y - 85)] == pytest.approx([70, 20], abs=0.2)

    draw("disc", DISC)
    run("inspect", "-o", "report.csv")
    disc, panel = csv.DictReader(Path("report.csv").read_text().splitlines())
    assert (disc["part"], disc["verdict"]) == ("disc", "good") and float(disc["worst_mm"]) < 0.2
    assert panel["part"].endswith(ODD_NAME) and not panel["part"].startswith("=")
    run("inspect", "-o", "report.svg")
    assert f"2 {ODD_NAME}" in "".join(ElementTree.parse("report.svg").getroot().itertext())


def test_dye_refuses_an_unknown_patch_unless_it_is_left_out(run):
    draw("panel", PANEL)
    assert "patch 1 at X300 Y200 is unknown" in run("dye", "-o", "job.nc", status=1).stderr
    assert not Path("job.nc").exists()
    assert "1 x panel" in run("dye", "-o", "job.nc", "--omit-rejects").stdout
    assert 152 < max(map(float, re.findall(r" X([\d.]+)", Path("job.nc").read_text()))) < 160


def test_a_damaged_drawing_is_named_and_no_library_is_a_fault_of_the_settings(run, panto, photos):
    draw("disc", DISC)
    Path("parts/torn.svg").write_text("<svg><path d=")
    for command, output in (("inspect", "report.json"), ("dye", "job.nc")):
        assert "library of parts: torn.svg" in run(command, "-o", output, status=1).stderr
        assert not Path(output).exists()
    assert "library.folder" in panto("inspect", photos / "goods.jpg", status=2).stderr
