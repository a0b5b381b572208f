"""Each user's main tasks, typed into the real program, and their screens on each terminal."""

import re

import pytest

from screens import KEPT, alike, assert_screen
from terminal import terminal  # noqa: F401

# Name: how the terminal is opened, and whose kept screens it must match.
TERMINALS = {
    "80x24": ({}, "utf8"),
    "large": ({"size": (120, 40)}, "large"),
    "linux": ({"term": "linux"}, "linux"),
    "vt100": ({"term": "vt100"}, "ascii"),
    "LANG=C": ({"LANG": "C"}, "ascii"),
}
QUICK = ["--set", "station.simulated_photo_px=1296", "--set", "station.state_dir=state"]


@pytest.mark.parametrize("options, kept", TERMINALS.values(), ids=TERMINALS)
def test_each_terminal_shows_each_users_screen(terminal, options, kept):  # noqa: F811
    screen = terminal("demo", *QUICK, **options)
    screen.wait_for("press c")
    screen.press("Tab", "Tab", "+", "v")
    screen.press_for("Right", "X    0.00")
    assert_screen(screen, f"maintenance-jog-{kept}")
    screen.press("5", "/", "dye.gap", "Enter", "Enter", "99", "Enter")
    screen.wait_for("Enter Save", "99")
    assert_screen(screen, f"technician-setting-{kept}")
    screen.press("Ctrl-U", "0.2", "Enter", "1")
    screen.press_for("Left", "X  -10.00")
    screen.wait_state("idle")
    screen.press_for("t", "in the tank")
    screen.wait_for("press c")

    screen.press("BackTab", "a", "Box lids", "Down", "Down", "2", "Enter", "BackTab", "c")
    screen.wait_for("press s", "Patches: 5")
    screen.press("l", "Right", "Enter")
    screen.wait_for("the whole patch is left out", "s Start")
    screen.press("Esc", "r")
    assert_screen(screen, f"operator-plan-{kept}")
    assert (max(screen.output) < 128) == (kept == "ascii")
    assert (screen.colours() == {"default"}) == (options.get("term") == "vt100")


@pytest.mark.parametrize("kind", ["utf8", "ascii", "linux", "large"])
def test_only_the_previews_picture_may_differ(kind):
    kept = (KEPT / f"operator-plan-{kind}.txt").read_text(encoding="utf-8").splitlines()
    assert alike(kept[:3] + [kept[3][:1] + "." + kept[3][2:]] + kept[4:], kept)
    for whole, broken in ("x STOP", "  STOP"), ("-10.00", " 10.00"), ("+ - Zoom", "+   Zoom"):
        assert not alike([line.replace(whole, broken) for line in kept], kept)


def test_an_operator_dyes_a_load_stops_and_carries_on(terminal):  # noqa: F811
    screen = terminal("demo", *QUICK, "--set", "simulator.speed=60")
    screen.wait_for("press c")
    screen.press("Tab", "a", "Box lids", "Down", "Down", "2", "Enter", "BackTab", "c")
    screen.wait_for("press s")
    screen.press("s")
    screen.wait_for('Start "Box lids"?', "Keep hands clear")
    screen.answer()
    screen.wait_for("RUNNING")
    screen.press("x")
    screen.wait_for("press s to carry on")
    screen.confirm("s")
    screen.wait_for("1/2", "press c", "dyed")
    screen.press("4")
    screen.wait_until(lambda: re.search(r"Box lids +\S+ +1 +1 +\d:\d\d done", screen.text))
    screen.press("q")
    assert screen.wait_exit() == 0


def test_a_technician_takes_control_and_edits_a_setting(terminal, tmp_path):  # noqa: F811
    settings = tmp_path / "shop.ini"
    settings.write_text("[dye]\n; agreed with the tannery\ngap_mm = 0.3 ; no less\n"
                        "[machine]\nport = simulator\n[camera]\nsource = simulator\n")
    operator = terminal("-c", settings, *QUICK)
    operator.wait_state("idle")
    screen = terminal("-c", settings, *QUICK)
    screen.wait_for("watch, or press g")
    screen.press("c")
    screen.wait_for("Another screen has control")
    screen.press("g")
    operator.wait_for("asks for control")
    operator.press("g")
    screen.wait_for("Control: you")
    operator.wait_for("watch, or press g")

    screen.press("5", "/", "dye.gap", "Enter", "Enter", "99", "Enter")
    screen.wait_for("Enter Save", "99")
    screen.press("Ctrl-U", "0.25", "Enter")
    screen.wait_for("* 0.25")
    assert "; agreed with the tannery\ngap_mm = 0.25 ; no less\n" in settings.read_text()

    screen.press("3", "Enter", "$I", "Enter")
    screen.wait_for("> $I", "[VER:1.1")
    screen.press("Esc", "2")
    screen.wait_for("[Log]", "has control")


def test_maintenance_homes_jogs_and_purges(terminal):  # noqa: F811
    screen = terminal("demo", *QUICK, "--set", "simulator.homed=no",
                      "--set", "machine.purge_s=30", "--set", "simulator.speed=3")
    screen.wait_for("press h")
    screen.press("Tab", "Tab", "Right")
    screen.wait_for("locked by an alarm")
    screen.confirm("h")
    screen.wait_for("press t")
    screen.confirm("t")
    screen.wait_for("in the tank", "press c")

    screen.press_for("p", "Ink ON")
    screen.press_for("p", "Ink off")
    screen.press_for("e", "Tip up")
    screen.wait_for("Z    5.00", "IDLE")
    screen.press("+", "v")
    screen.press_for("Right", "X    0.00")
    screen.wait_state("idle")
    screen.press("-", "-", "-")
    screen.press_for("Up", "Y   -9.99")
    screen.wait_state("idle")
    screen.press_for("r", "Spin ON")
    screen.press("x")
    screen.wait_for("Spin off")
