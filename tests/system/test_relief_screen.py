"""The lamp photos for a relief, guided on the demo's screen."""

from pathlib import Path

from conftest import ROOT
from terminal import terminal  # noqa: F401 (the fixture)

DEMO = ("demo", "--set", "station.state_dir=state", "--set", "station.simulated_photo_px=1296",
        "--set", f"station.recipes_dir={ROOT}/conf/recipes")


def take(screen, lamps):
    for lamp in lamps:
        screen.wait_for(f"Photo {lamp} of 3")
        screen.press("c")


def test_lamps_are_measured_and_an_object_becomes_a_job(terminal):  # noqa: F811
    screen = terminal(*DEMO)
    screen.wait_state("idle")
    screen.press("v")
    screen.wait_for("measure 4 lamps")
    screen.press("-")
    screen.wait_for("measure 3 lamps")
    screen.press("m")
    take(screen, (1, 2, 3))
    screen.wait_for("Lamp 2: at 4 o'clock")
    assert Path("state/demo.ini").read_text().count("|") == 2
    take(screen, (1,))
    screen.wait_for("Photo 2 of 3")
    screen.press("u")
    take(screen, (1, 2, 3))
    screen.wait_for("Heights from 3 lamps", "a Add job")
    assert len(list(Path("state/reliefs").glob("*/*.png"))) == 4
    screen.press("a")
    screen.wait_for("Queue", "heights.png")
