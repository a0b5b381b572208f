"""Stop always gets through, and the machine's own console always shows a screen or a reason."""

import json
import os
import re
import shlex
import time
from pathlib import Path

import pytest

from station_link import Link, demo_words
from terminal import PANTO, ROOT, terminal  # noqa: F401

SIMULATED = ("[machine]\nport = simulator\n[camera]\nsource = simulator\n"
             "[station]\nstate_dir = state\nsimulated_photo_px = 1296\n")


def start_job(screen):
    screen.wait_for("press c")
    screen.press("c")
    screen.wait_for("press s")
    screen.confirm("s")
    screen.wait_state("running")


def test_stop_waits_for_no_user_name_and_no_folder(terminal, panto, tmp_path):  # noqa: F811
    screen = terminal(*demo_words(Path("state"), "simulator.speed=1"),
                      LD_PRELOAD=str(PANTO.parent / "tests/slow_lookups.so"),
                      PANTO_NETWORK_BACK=str(tmp_path / "back"))
    start_job(screen)
    watcher = Link(Path("state"), "script")
    screen.press("Tab", "a", "Up", "/lost-network/a", "Tab")
    screen.wait_for("/lost-network/a")
    screen.press("Ctrl-C")
    watcher.wait(lambda: watcher.job(1)["state"] == "interrupted")
    panto("stop", "--set", "station.state_dir=state")
    assert watcher["control"]["holder_name"].startswith(f"user {os.getuid()}")
    (tmp_path / "back").touch()
    watcher.wait(lambda: watcher["control"]["holder_name"].startswith("far-user"))


def test_panto_stop_gets_past_a_broken_and_a_hanging_settings_file(terminal, panto):  # noqa: F811
    Path("shop.ini").write_text(SIMULATED)
    terminal("-c", "shop.ini").wait_state("idle")
    Path("broken.ini").write_text("[dye]\nnot a setting\ngap_mm = wide\n" + SIMULATED)
    os.mkfifo("hanging.ini")
    assert panto("stop", "-c", "broken.ini", "-c", "hanging.ini").stdout == "Stopped.\n"


@pytest.fixture
def console(terminal):  # noqa: F811
    """Starts what the service's unit does."""
    unit = (ROOT / "share/system/panto.service").read_text()
    words = shlex.split(re.search(r"^ExecStart=\S+ (.*)", unit, re.M)[1])
    return lambda: terminal(*[word.replace("@SYSCONFDIR@/panto/", "") for word in words],
                            term="linux")


def test_the_console_shows_a_typo_recovers_and_never_closes(console, panto):
    Path("panto.ini").write_text(SIMULATED + "[dye]\ngap_m = 0.3\n")
    screen = console()
    screen.wait_for("panto cannot start", "line 9", "gap_mm")
    screen.press("c")
    Path("panto.ini").write_text(SIMULATED)
    screen.wait_for("press c")
    assert json.loads(panto("status", "-c", "panto.ini").stdout)["jobs"] == []
    start_job(screen)
    screen.press("q")
    screen.wait_for("It stays open")
    screen.press("y", "x")
    screen.wait_for("interrupted")


def test_the_console_joins_a_station_despite_a_typo(console, terminal):  # noqa: F811
    Path("panto.ini").write_text(SIMULATED)
    owner = terminal("-c", "panto.ini")
    owner.wait_state("idle")
    Path("panto.ini").write_text("[dye]\ngap_m = 0.3\n" + SIMULATED)
    screen = console()
    screen.wait_for("x STOP", "2 screens")
    owner.close()
    screen.wait_for("panto cannot start")


@pytest.mark.parametrize("answers", [True, False])
def test_only_a_y_after_a_look_starts(terminal, answers):  # noqa: F811
    screen = terminal(*demo_words(Path("state"), "simulator.speed=1"), answers=answers)
    screen.wait_for("press c")
    screen.press("c")
    screen.wait_for("press s")
    screen.type("sy")
    screen.wait_for("Too soon")
    if answers:
        screen.press("n")
        screen.wait_gone("Too soon")
        screen.stall()
        screen.press("s", gap_s=0.6)
        screen.press("y")
        screen.stall(False)
        screen.wait_for("Too soon")
    time.sleep(0.2)
    assert screen.lines[0].split()[0] == "IDLE"
    screen.answer()
    screen.wait_state("running")


def test_a_further_coat_is_announced(terminal):  # noqa: F811
    screen = terminal(*demo_words(Path("state"), "simulator.speed=200", "recipe.coats=2",
                                  "recipe.drying_s=3000"))
    screen.wait_for("press c")
    screen.press("c")
    screen.wait_for("press s")
    screen.press("s")
    screen.wait_for("STARTS BY ITSELF")
    screen.answer()
    screen.wait_for("DRYING", "next coat in")
    assert b"\a" not in screen.output
    screen.confirm("s")
    screen.wait_for("done; unload")
    screen.wait_until(lambda: b"\a" in screen.output, "bell")
