"""The queue, and leaving edges out, through the screen."""

import re

import pytest

from terminal import terminal  # noqa: F401

PROGRAM = "G21 G90\nG0 Z5\nG0 X50 Y50\nG1 X150 F3000\nG0 X-10 Y-10\nG0 Z0\nM2\n"


@pytest.fixture
def screen(terminal):  # noqa: F811
    opened = terminal("demo", "--set=station.simulated_photo_px=1296",
                      "--set=station.state_dir=state", "--set=simulator.speed=200", size=(150, 40))
    opened.wait_for("press c")
    return opened


def wait_for_queue(screen, *jobs):
    def listed():
        return re.findall(r"\u2502 [> ] (\w+) +\S+ +(\d+/\d+ \w+)", screen.text)
    screen.wait_until(lambda: listed() == list(jobs), repr(jobs))


def test_jobs_are_added_reordered_changed_cancelled_and_repeated(screen):
    screen.press("Tab", "a", "Belts", "Enter", "a", "\u00c9tuis", "Enter")
    wait_for_queue(screen, ("Belts", "0/1 queued"), ("\u00c9tuis", "0/1 queued"))
    screen.press("Down", "+", "e", "12", "Enter")
    wait_for_queue(screen, ("\u00c9tuis", "0/12 queued"), ("Belts", "0/1 queued"))
    screen.confirm("n")
    wait_for_queue(screen, ("Belts", "0/1 queued"), ("\u00c9tuis", "0/12 cancelled"))
    screen.press("r")
    wait_for_queue(screen, ("Belts", "0/1 queued"), ("\u00c9tuis", "0/12 queued"),
                   ("\u00c9tuis", "0/12 cancelled"))


def test_a_job_runs_from_a_file_whose_name_is_completed(screen, tmp_path):
    (tmp_path / "name plate.nc").write_text(PROGRAM)
    screen.press("Tab", "a", "Plate", "Up", "nothing.nc", "Enter")
    screen.wait_for("Add a job", "No such file")
    screen.press("Ctrl-U", "nam", "Tab", "Enter", "c")
    screen.wait_for("press s")
    screen.confirm("s")
    wait_for_queue(screen, ("Plate", "1/1 done"))


def test_a_dry_run_is_no_load(screen):
    screen.press("c")
    screen.wait_for("press s")
    screen.press("d")
    screen.wait_for("with no ink")
    screen.answer()
    screen.press("4")
    screen.wait_until(lambda: re.search(r"dry +\d:\d\d done", screen.text))
    screen.press("1")
    screen.wait_for("0/1")


def test_the_plan_follows_a_stretch_that_is_left_out_and_put_back(screen):
    screen.press("c")
    screen.wait_for("press s")
    screen.press("l", "e", "Enter", "Down", "Down", "Down")
    screen.wait_until(lambda: re.search(r"[1-9][\d.]* mm so far", screen.text))
    screen.press("Enter")
    screen.wait_for("mm left out", "Left out: ")
    walked = float(re.search(r"(\d+) mm left out", screen.text)[1])
    planned = float(re.search(r"Left out: (\d+) mm", screen.text)[1])
    assert walked > 5 and planned == pytest.approx(walked, abs=2)
    screen.press("u")
    screen.wait_gone("Left out: ")
    screen.wait_for("nothing is left out")
