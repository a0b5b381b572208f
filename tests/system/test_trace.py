"""`panto trace`, its four formats as other programs read them, and RML-1 over a serial port."""

import os
import re
import select
import signal
import subprocess
import termios
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import BUILD, PANTO, ROOT
from PIL import Image, ImageDraw
from readers import apart, dxf_entities, dxf_line, hp2xx_strokes, length, needs_rs274, rs274_strokes

SCALE = ("--set", "camera.mm_per_pixel=0.1")
TABLE = ("camera.mm_per_pixel=0.1",)


@pytest.fixture(scope="module")
def boat(tmp_path_factory):
    path = tmp_path_factory.mktemp("trace") / "boat.jpg"
    subprocess.run([BUILD / "tests/sample_photo", "trace", path, *TABLE], check=True)
    return path


def dxf_strokes(panto, *words):
    panto("trace", *words, "-o", "out.dxf")
    return [dxf_line(entity) for entity in dxf_entities("out.dxf")]


@needs_rs274
@pytest.mark.parametrize("tool", ["pen", "engraver", "glue", "laser"])
def test_linuxcnc_and_ezdxf_find_the_same_strokes(panto, boat, tool):
    summary = panto(*SCALE, "--set", f"trace.tool={tool}", "trace", boat, "-o", "out.nc").stdout
    strokes = rs274_strokes("out.nc", laser=tool == "laser")
    assert len(strokes) == 9
    assert f"Strokes: 9, {length(strokes):.0f} mm" in summary
    assert apart(strokes, dxf_strokes(panto, *SCALE, boat)) < 0.01


@pytest.mark.parametrize("unit_mm", [0.01, 0.025])
def test_hp2xx_and_ezdxf_find_the_same_strokes(panto, boat, unit_mm):
    panto(*SCALE, "--set", f"rml.unit_mm={unit_mm}", "trace", boat, "-o", "out.rml")
    plotted, drawn = hp2xx_strokes("out.rml", unit_mm), dxf_strokes(panto, *SCALE, boat)
    first = re.search(r"PU(\d+),(\d+);", Path("out.rml").read_text())
    shift = np.array(first.groups(), float) * unit_mm - plotted[0][0]
    assert len(plotted) == len(drawn) == 9
    assert apart([line + shift for line in plotted], drawn) < 1.5 * unit_mm


def test_the_svg_has_a_path_for_each_stroke_and_keeps_the_name_as_text(panto, boat):
    name = "<a> & (à!).jpg"
    Path(name).symlink_to(boat)
    panto(*SCALE, "trace", name, "-o", "out.svg")
    svg = ElementTree.parse("out.svg")
    assert len(svg.findall(".//{*}path")) == 9 and svg.find("{*}title").text == name
    panto(*SCALE, "trace", name, "-o", "out.nc")
    assert not re.search(rb"[!?~\x80-\xff]", Path("out.nc").read_bytes())


def test_four_reference_points_undo_the_perspective(panto):
    corners = [(100, 560), (800, 540), (680, 80), (210, 100)]
    picture = Image.new("L", (3600, 2560), 220)
    twice_round = [(4 * x + 1.5, 4 * y + 1.5) for x, y in corners * 2]
    ImageDraw.Draw(picture).line(twice_round, 30, 16, "curve")
    picture.reduce(4).save("card.png")
    places = [(10, 10), (90, 10), (90, 70), (10, 70)]
    Path("marks.ini").write_text("".join(
        f"[reference.m{x}]\npixel = {x} {y}\nposition_mm = {place[0]} {place[1]}\n"
        for (x, y), place in zip(corners, places)))
    strokes = dxf_strokes(panto, "-c", "marks.ini", "card.png")
    assert len(strokes) == 1
    assert apart(strokes, [np.array(places + places[:1], float)]) < 0.1


def test_a_drawing_in_any_kind_of_file_gives_the_same_strokes(panto, boat):
    grey = Image.open(boat)
    ink = Image.new("RGBA", grey.size, (0, 0, 0, 255))
    ink.putalpha(grey.point(lambda value: 255 - value))
    ink.save("clear.png", compress_level=1)
    grey.convert("RGB").save("colour.bmp")
    wanted = dxf_strokes(panto, *SCALE, boat)
    for name in ("clear.png", "colour.bmp"):
        assert apart(dxf_strokes(panto, *SCALE, name), wanted) < 0.02


def test_a_dry_run_never_lowers_the_pen(panto, boat):
    panto(*SCALE, "trace", boat, "--dry-run", "-o", "out.nc")
    assert "Z0" not in Path("out.nc").read_text() and "G2" in Path("out.nc").read_text()


@pytest.mark.parametrize("settings, output, status, cause", [
    ((), "out.nc", 2, "not calibrated"),
    ((*TABLE, "machine.x_max_mm=100"), "out.nc", 1, "travel limits"),
    ((*TABLE, "trace.tool=glue"), "out.rml", 2, "RML-1 has no commands"),
    ((*TABLE, "trace.tool=laser", "gcode.beam_on=M3 S500"), "out.nc", 2, "must use M4"),
    ((*TABLE, "trace.speck_mm=50", "camera.mm_per_pixel=0.01"), "out.nc", 1, "no drawing"),
])
def test_a_refusal_says_why_and_writes_nothing(panto, boat, settings, output, status, cause):
    words = [word for setting in settings for word in ("--set", setting)]
    assert cause in panto(*words, "trace", boat, "-o", output, status=status).stderr
    assert not Path(output).exists()


@pytest.mark.parametrize("machine", ["pen-plotter", "laser"])
def test_the_simulator_runs_each_machines_program(panto, boat, machine):
    words = ("-c", ROOT / f"conf/machines/{machine}.ini", *SCALE)
    panto(*words, "trace", boat, "-o", "out.nc")
    sent = panto(*words, "--set", "machine.port=simulator", "--set", "simulator.speed=1000",
                 "send", "out.nc")
    assert "ending at X0.000 Y0.000" in sent.stdout


class Roland:
    """The far end of a pseudo-terminal. Until it reads, the sender is held back."""

    def __init__(self, program, *words):
        self.master, self.slave = os.openpty()
        self.sender = subprocess.Popen(
            [PANTO, "-c", ROOT / "conf/machines/engraver.ini",
             "--set", f"rml.port={os.ttyname(self.slave)}", *words, "send", program],
            env={**os.environ, "LD_PRELOAD": str(BUILD / "tests/pty_serial.so")},
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    def wait_for_first_bytes(self):
        assert select.select([self.master], [], [], 60)[0]

    def read_to_end(self):
        received = b""
        while self.sender.poll() is None or select.select([self.master], [], [], 0.1)[0]:
            if select.select([self.master], [], [], 0.01)[0]:
                received += os.read(self.master, 4096)
        return received.decode()

    def result(self):
        said = self.sender.communicate(timeout=60)[0]
        os.close(self.master)
        os.close(self.slave)
        return self.sender.returncode, said


@pytest.fixture
def long_plot():
    Path("long.rml").write_text("IN;!MC1;" + "PD1234,5678;PD4321,8765;" * 10000)
    return "long.rml"


def test_a_traced_drawing_reaches_the_engraver_whole(panto, boat):
    panto("-c", ROOT / "conf/machines/engraver.ini", *SCALE, "trace", boat, "-o", "out.rml")
    roland = Roland("out.rml")
    roland.wait_for_first_bytes()
    assert termios.tcgetattr(roland.slave)[2] & termios.CRTSCTS
    time.sleep(0.3)
    received = roland.read_to_end()
    assert received == Path("out.rml").read_text().replace("\n", "")
    assert received.index("!MC1;") < received.index("PD") < received.rindex("!MC0;")
    assert roland.result()[0] == 0


def test_a_machine_that_takes_nothing_is_reported(long_plot):
    status, said = Roland(long_plot, "--set", "rml.stall_s=0.3").result()
    assert status == 1 and "took nothing for 0.3 s" in said


def test_an_interrupted_send_lifts_the_tool(long_plot):
    roland = Roland(long_plot)
    roland.wait_for_first_bytes()
    roland.sender.send_signal(signal.SIGINT)
    assert re.fullmatch(r"IN;!MC1;(PD\d{4},\d{4};){1,19000}PU;!MC0;", roland.read_to_end())
    assert roland.result()[0] == 1


@pytest.mark.parametrize("program, words, status, cause", [
    ("IN;PU100,100;PD99999,100;", (), 1, "travel limits"),
    ("IN;PU100,100;\nAA5,5,90;", (), 1, "line 2"),
    ("IN;PU100,100;", ("--check",), 0, "passes"),
])
def test_nothing_is_sent_of_a_bad_file_or_on_a_check(program, words, status, cause):
    Path("plot.RML").write_text(program, encoding="utf-16")
    roland = Roland("plot.RML", *words)
    assert roland.read_to_end() == ""
    result = roland.result()
    assert result[0] == status and cause in result[1]
