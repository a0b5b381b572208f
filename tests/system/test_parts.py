"""`panto parts`, on files that another program wrote."""

import json
import math
from pathlib import Path
from xml.etree import ElementTree

import pytest

SVG = "{http://www.w3.org/2000/svg}"
MAGNETS = ("--set", "table.magnet_diameter_mm=10")
STRAPS = """<svg xmlns="http://www.w3.org/2000/svg" width="300mm" viewBox="0 0 300 100">
<rect width="150" height="24"/><circle cx="75" cy="12" r="3"/>
<rect x="160" width="80" height="8"/>
<g id="bare" stroke="red"><line y2="24"/></g></svg>"""


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_a_cad_file_is_listed_and_written(panto, version):
    ezdxf = pytest.importorskip("ezdxf")
    document = ezdxf.new(version, units=1)
    space = document.modelspace()
    space.add_polyline2d([(0, 0, 0), (4, 0, 1), (4, 2, 0), (0, 2, 0)], format="xyb", close=True)
    space.add_circle((-1, 1), 0.25, dxfattribs={"extrusion": (0, 0, -1)})
    space.add_line((0, 0), (0, 2), dxfattribs={"layer": "BARE"})
    space.add_line((1, 1), (2, 2), dxfattribs={"layer": "Grain"})
    document.saveas('the "flap".dxf')
    done = panto("parts", 'the "flap".dxf', "-o", "out.json")
    assert "127.0 x 50.8 mm, 1 hole, 51 mm bare, grain at 45 deg" in done.stdout
    assert ("does not state its unit" in done.stderr) == (version == "R12")
    [part] = json.loads(Path("out.json").read_text())["parts"]
    assert part["name"] == 'the "flap"'
    assert all(abs(math.dist(xy, (25.4, 25.4)) - 6.35) < 0.001 for xy in part["holes"][0])


def test_the_list_needs_no_output_and_a_fault_writes_none(panto):
    Path("straps.svg").write_text(STRAPS)
    assert "straps-2" in panto("parts", "straps.svg").stdout
    Path("open.svg").write_text('<svg><path stroke="red" d="M0 0H96V96H0V9"/></svg>')
    done = panto("parts", "straps.svg", "open.svg", "-o", "out.png", status=1)
    assert "open.svg: an edge has a gap of 2.38 mm" in done.stderr
    assert not Path("out.png").exists()
    panto("parts", "straps.svg", "-o", "out.png")
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


def test_a_template_is_true_to_size_and_names_a_part_too_narrow(panto):
    Path("straps.svg").write_text(STRAPS)
    words = ("parts", "straps.svg", "--template", "-o", "template.svg")
    assert "table.magnet_diameter_mm" in panto(*words, status=2).stderr
    assert "straps-2 is too narrow" in panto(*words, *MAGNETS).stderr
    panto(*words, *MAGNETS, "--only", "belt", status=2)
    done = panto(*words, *MAGNETS, "--only", "straps-1")
    page = ElementTree.parse("template.svg").getroot()
    assert page.get("width") == page.get("viewBox").split()[2] + "mm"
    magnets = page.find(f"{SVG}g[@class='magnet-guides']")
    assert f"straps-1: {len(magnets)} magnets" in done.stdout and len(magnets) >= 3
    assert "150.0 x 24.0 mm, 1 hole" in panto("parts", "template.svg").stdout
