"""Reliefs and live digitizing, typed into the real screen."""

import os
import threading
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

from conftest import BUILD, ROOT
from shoe_log import ARM, counts, truth
from terminal import terminal  # noqa: F401 (the fixture)

DEMO = ("demo", "--set", "station.state_dir=state", "--set", "station.simulated_photo_px=1296")


def start_shoe(screen, name):
    screen.wait_state("idle")
    screen.press("7")
    screen.wait_for("n New shoe")
    screen.press("n")
    screen.wait_for("Digitize a shoe")
    screen.type(name + "\r")
    screen.wait_for("[lower: 0]")


def take(screen, line, first, last):
    for count in range(first, last + 1):
        screen.press("Enter")
        screen.wait_for(f"[{line}: {count}]")


@pytest.mark.parametrize("options", [{}, {"term": "vt100", "LANG": "C"}])
def test_a_shoe_is_walked_and_exported(terminal, panto, options):  # noqa: F811
    screen = terminal(*DEMO, **options)
    start_shoe(screen, "left 41")
    screen.wait_for("Probe  X   508.0", "Turntable 180.0", "From above", "From the side")
    take(screen, "lower", 1, 12)
    screen.press("e")
    screen.wait_for("The upper line has fewer than two")
    screen.press("l")
    take(screen, "upper", 1, 11)
    screen.press("u")
    screen.wait_for("lower: 12", "[upper: 10]")
    screen.press("e")
    screen.wait_for("Wrote points.csv")
    folder = Path("state/shoes/left 41")
    panto("-c", ARM, "digitize", folder / "log.csv", "-o", "again.csv")
    assert (folder / "points.csv").read_text() == Path("again.csv").read_text()
    assert len((folder / "points.csv").read_text().splitlines()) == 23
    assert (folder / "shoe.dxf").exists() and (folder / "path.csv").exists()


def test_every_point_shown_survives_a_kill(terminal):  # noqa: F811
    screen = terminal(*DEMO)
    start_shoe(screen, "right")
    take(screen, "lower", 1, 5)
    screen.press("l")
    take(screen, "upper", 1, 3)
    screen.process.kill()
    screen.wait_exit()
    screen = terminal(*DEMO)
    screen.wait_state("idle")
    screen.press("7")
    screen.wait_for("o Last shoe")
    screen.press("o")
    screen.wait_for("lower: 5", "[upper: 3]", "Shoe right")


class Board:
    """A counter board on a pseudo-terminal, repeating `body` until it is changed."""

    def __init__(self):
        self.master, self.slave = os.openpty()
        os.set_blocking(self.master, False)
        self.body = "WAIT"
        self.ended = threading.Event()
        self.thread = threading.Thread(target=self.stream)
        self.thread.start()

    def stream(self):
        while not self.ended.wait(0.02):
            body = self.body.encode()
            try:
                os.write(self.master, b"$%s*%02X\r\n" % (body, reduce(int.__xor__, body)))
            except BlockingIOError:
                pass

    def point_at(self, line, degrees, switch=0):
        self.body = ",".join(map(str, ["ARM", *counts(line, degrees), switch]))

    def unplug(self):
        if not self.ended.is_set():
            self.ended.set()
            self.thread.join()
            os.close(self.master)
            os.close(self.slave)


@pytest.fixture
def board():
    made = Board()
    yield made
    made.unplug()


def test_an_arm_on_a_serial_port_with_a_foot_switch(terminal, board):  # noqa: F811
    screen = terminal(*DEMO, "-c", ARM, "--set", f"digitize.port={os.ttyname(board.slave)}",
                      LD_PRELOAD=str(BUILD / "tests/pty_serial.so"))
    start_shoe(screen, "can")
    screen.wait_for("counters are not zeroed")
    screen.press("Enter")
    stops = [(line, degrees) for line in ("lower", "upper") for degrees in (10, 25, 40, 55)]
    for index, (line, degrees) in enumerate(stops):
        if index == 4:
            screen.press("l")
        screen.wait_for(f"[{line}: {index % 4}]")
        board.point_at(line, degrees)
        screen.wait_for(f"Turntable {180 - degrees:5.1f}")
        board.point_at(line, degrees, switch=1)
        screen.wait_for(f"[{line}: {index % 4 + 1}]")
    board.unplug()
    screen.wait_gone("Probe  X")
    screen.press("Enter", "e")
    screen.wait_for("Wrote points.csv", "[upper: 4]")
    found = np.loadtxt("state/shoes/can/points.csv", delimiter=",", skiprows=1)
    assert np.abs(found - [truth(*stop) for stop in stops]).max() < 0.02


def test_the_demos_relief_is_previewed_and_carved(terminal):  # noqa: F811
    screen = terminal(*DEMO, "--set", "station.default_recipe=relief",
                      "--set", f"station.recipes_dir={ROOT}/conf/recipes",
                      "--set", "simulator.speed=200")
    screen.wait_state("idle")
    plain = screen.colours()
    screen.press("c")
    screen.wait_for("press s", "4.00 mm deep")
    assert len(screen.colours() - plain) >= 5, "the shaded heights need several greys"
    screen.press("s")
    screen.wait_for("3 layers by contours")
    screen.answer()
    screen.wait_for("1/1 loads")
