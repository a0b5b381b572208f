"""Each user's main tasks, typed into the real program on each kind of terminal."""

import re

import pytest

from screens import assert_screen
from terminal import terminal  # noqa: F401

# Name: how the terminal is opened, and whose kept screens it must match.
TERMINALS = {
    "80x24": ({}, "utf8"),
    "large": ({"size": (150, 44)}, "large"),
    "linux": ({"term": "linux"}, "linux"),
    "vt100": ({"term": "vt100"}, "ascii"),
    "LANG=C": ({"LANG": "C"}, "ascii"),
}
QUICK = ["--set", "station.simulated_photo_px=1296", "--set", "station.state_dir=state"]


@pytest.fixture(params=TERMINALS)
def kind(request):
    return TERMINALS[request.param]


def check_bytes(screen, kind):
    options, kept = kind
    assert (max(screen.output) < 128) == (kept == "ascii")
    assert (screen.colours() == {"default"}) == (options.get("term") == "vt100")


def test_an_operator_queues_leaves_out_and_dyes(terminal, kind):  # noqa: F811
    options, kept = kind
    screen = terminal("demo", *QUICK, "--set", "simulator.speed=200", **options)
    screen.wait_for("press c")
    screen.press("Tab", "a", "Box lids", "Down", "Down", "2", "Enter", "BackTab", "c")
    screen.wait_for("press s", "Patches: 5")
    screen.press("l", "Right", "Enter")
    screen.wait_for("the whole patch is left out", "s Start")
    screen.press("Esc", "r")
    assert_screen(screen, f"operator-plan-{kept}")

    screen.press("r", "s")
    screen.wait_for('Start "Box lids"?', "Keep hands clear")
    screen.press("y")
    screen.wait_for("1/2", "press c", "dyed")
    screen.press("4")
    screen.wait_until(lambda: re.search(r"Box lids +\S+ +1 +1 +\d:\d\d done", screen.text))
    check_bytes(screen, kind)
    screen.press("q")
    assert screen.wait_exit() == 0


def test_a_technician_takes_control_and_edits_a_setting(terminal, kind, tmp_path):  # noqa: F811
    options, kept = kind
    settings = tmp_path / "shop.ini"
    settings.write_text("[dye]\n; agreed with the tannery\ngap_mm = 0.3 ; no less\n"
                        "[machine]\nport = simulator\n[camera]\nsource = simulator\n")
    operator = terminal("-c", settings, *QUICK)
    operator.wait_state("idle")
    screen = terminal("-c", settings, *QUICK, **options)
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
    assert_screen(screen, f"technician-setting-{kept}")
    screen.press("Ctrl-U", "0.25", "Enter")
    screen.wait_for("* 0.25")
    assert "; agreed with the tannery\ngap_mm = 0.25 ; no less\n" in settings.read_text()

    screen.press("3", "Enter", "$I", "Enter")
    screen.wait_for("> $I", "[VER:1.1")
    screen.press("Esc", "2")
    screen.wait_for("[Log]", "has control")
    check_bytes(screen, kind)


def test_maintenance_homes_jogs_and_purges(terminal, kind):  # noqa: F811
    options, kept = kind
    screen = terminal("demo", *QUICK, "--set", "simulator.homed=no",
                      "--set", "machine.purge_s=30", **options)
    screen.wait_for("press h")
    screen.press("Tab", "Tab", "Right")
    screen.wait_for("locked by an alarm")
    screen.press("h", "y")
    screen.wait_for("press t")
    screen.press("t", "y")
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
    assert_screen(screen, f"maintenance-jog-{kept}")
    screen.press("x")
    screen.wait_for("Spin off")
    check_bytes(screen, kind)
