"""A new user sets up a station through the guide, with no settings and no shell."""

import configparser
import json
import subprocess
from pathlib import Path

import pytest
from PIL import Image

from conftest import BUILD
from terminal import terminal  # noqa: F401 (the fixture)

# These describe the simulated world. None of them is something that the guide asks for.
WORLD = ("simulator.homed=no", "simulator.speed=400", "practice.camera_turn_deg=180",
         "practice.error_mm=0.5", "station.simulated_photo_px=1500")
SETTINGS = Path(".config/panto/panto.ini")
STATE = Path(".local/state/panto")
VIEWS = 6
STEP_S = 0.2


@pytest.fixture(autouse=True)
def no_real_camera(tmp_path, monkeypatch):
    """A new station looks for a camera on USB. With no drivers, it leaves this PC's alone."""
    (tmp_path / "no-drivers").mkdir()
    for name in ("CAMLIBS", "IOLIBS"):
        monkeypatch.setenv(name, str(tmp_path / "no-drivers"))


def words(*settings):
    return [word for setting in settings for word in ("--set", setting)]


def saved():
    ini = configparser.ConfigParser()
    ini.read(SETTINGS)
    return ini


def place_guide(**record):
    STATE.mkdir(parents=True)
    (STATE / "guide.json").write_text(json.dumps({"version": 1, **record}))


def guide_has_ended():
    return json.loads((STATE / "guide.json").read_text())["step"] == ""


def set_up_by_hand(text):
    SETTINGS.parent.mkdir(parents=True)
    SETTINGS.write_text("[machine]\nport = simulator\n" + text)


class Person:
    """Presses a key only once the top line has asked for it, and counts the keys."""

    def __init__(self, screen):
        self.screen = screen
        self.keys = 0

    def told(self, text):
        self.screen.wait_until(lambda: text in self.screen.lines[0], f"top line {text!r}")

    def does(self, told, *keys, yes=False):
        self.told(told)
        self.screen.press(*keys)
        self.keys += len(keys) + yes
        if yes:
            self.screen.answer()

    def fills_in(self, told, *values):
        self.does(told, "Enter")
        self.told("check each line")
        for value in values:
            if value:
                self.screen.press("Ctrl-U", *value)
            self.does("check each line", "Down")
        self.does("check each line", "Enter")

    def jogs(self, told, key, place):
        self.told(told)
        self.screen.wait_state("idle")
        self.screen.press(key, gap_s=STEP_S)
        self.screen.wait_for(place)
        self.screen.wait_state("idle")


@pytest.mark.slow
def test_from_no_settings_to_a_dyed_load(terminal):  # noqa: F811
    screen = terminal(*words(*WORLD))
    person = Person(screen)
    screen.wait_for("> z-lift.ini")
    assert "panto ports" not in screen.text
    person.does("choose the machine", "Enter")
    person.does("choose the port", "End", "Enter")
    screen.wait_for("needs no other change")
    person.does("check the motors", "Enter")
    person.does("Enter homes", "Enter", yes=True)
    person.does("press Enter to go on", "Enter")

    person.told("jog to X0 Y0")
    screen.press("t")
    screen.wait_for("The tank's place is not known")
    screen.press("+")
    for key, axis in (("Right", "X {:.2f}  Y"), ("Up", "Y {:.2f}  Z")):
        for place in (-10, 0):
            person.jogs("jog to X0 Y0", key, axis.format(place))
    for place in (10, 0):
        person.jogs("jog to X0 Y0", "z", f"Z {place:.2f}")
    person.does("jog to X0 Y0", "Enter", yes=True)
    person.fills_in("give the limits")
    person.does("jog over the tank", "Enter")
    screen.wait_for("The tip is over the lit table")
    person.does("jog over the tank", "i", yes=True)
    screen.wait_gone("The tip is DOWN")
    person.jogs("jog over the tank", "Left", "X -10.00")
    person.does("jog over the tank", "Enter")
    person.does("press t", "t", yes=True)
    person.does("press Enter to go on", "Enter")
    assert (saved()["machine"]["z_max_mm"], saved()["machine"]["home_y_mm"]) == ("20", "0")

    person.fills_in("fit the tip", "", "", "", "5", "", "5")
    person.does("choose the camera", "End", "Enter")
    screen.wait_for("The camera gave a photo of 1500 x 1000")
    person.fills_in("measure the board", "15x10", "18")
    person.does("Enter to calibrate", "Enter")
    for view in range(1, VIEWS + 1):
        person.does("press ", "c")
        screen.wait_for(f"Kept view {view},")
    person.does("press ", "n")
    person.does("lay the board", "c")
    person.does("press m", "m")
    person.does("s saves it", "s", yes=True)
    person.does("press i", "i")
    person.does("lay a new sheet", "s", yes=True)
    person.does("save the correction", "s", yes=True)
    person.does("lay a new sheet", "s", yes=True)
    person.does("press e", "e")
    person.does("Enter for the empty table", "Enter")
    person.does("clear the table", "c")
    person.does("press e", "e")
    person.does("Enter for the dry run", "Enter")
    person.does("then press c", "c")
    person.does("d makes a dry run", "d", yes=True)
    screen.wait_until(guide_has_ended)
    person.does("then press s", "s", yes=True)
    person.told("done; unload")

    program = sorted(STATE.glob("jobs/**/*program.nc"))[-1]
    length_mm, miss_mm = map(float, subprocess.check_output(
        [BUILD / "tests/ink_miss", SETTINGS, program, "1"]).split())
    print(f"{person.keys} keys; {miss_mm} mm over {length_mm} mm of edge")
    assert person.keys < 80 and length_mm > 1500 and miss_mm < 0.03


def test_the_guide_is_left_and_taken_up_again_after_a_restart(terminal):  # noqa: F811
    screen = terminal()
    screen.wait_for("> z-lift.ini")
    screen.press("Down", "Enter")
    screen.wait_for("Step 2 of")
    assert saved()["gcode"]["tip_up"] == "M4 | G4 P0.4"
    screen.press("b")
    screen.wait_for("> z-lift.ini")
    screen.press("Enter")
    screen.wait_for("Step 2 of")
    assert saved()["gcode"]["tip_up"] == "G0 Z5"
    screen.press("n")
    screen.wait_for("No controller answers")
    screen.press("End", "Enter")
    screen.wait_for("Step 3 of")
    screen.press("e")
    screen.wait_for("press j to go on with the guide")
    screen.close()

    screen = terminal()
    screen.wait_for("Step 3 of", "needs no other change")
    screen.press("m")
    screen.wait_for("[Motors]")
    screen.press("Down", "Ctrl-U", *"300 400 60", "Enter")
    screen.wait_for("$130=300")
    screen.confirm("Enter")
    screen.wait_for("The controller has its new settings", "needs no other change")
    assert saved()["machine"]["x_max_mm"] == "276"  # -20 + 300, less 2 mm at each switch
    screen.confirm("f")
    screen.wait_until(guide_has_ended)


def test_limits_beyond_the_travel_and_a_skipped_calibration_are_refused(terminal):  # noqa: F811
    set_up_by_hand("")
    place_guide(step="limits")
    screen = terminal()
    person = Person(screen)
    person.fills_in("give the limits", "-20 2000")
    screen.wait_for("The controller lets X go only from")
    assert "x_max_mm" not in saved()["machine"]
    screen.press("Up", "Ctrl-U", *"-20 400", "Enter")
    for step in range(7, 12):
        screen.wait_for(f"Step {step} of")
        screen.press("n")
    screen.wait_for("The camera is not calibrated")


def test_a_new_origin_needs_new_marks(terminal):  # noqa: F811
    set_up_by_hand("[camera]\nsource = simulator\n")
    place_guide(step="origin")
    screen = terminal()
    screen.wait_for("Step 5 of")
    screen.wait_state("idle")
    screen.press("Enter")
    screen.wait_for("NO JOB MAY RUN")
    screen.answer()
    screen.wait_for("Step 6 of")
    screen.close()
    record = json.loads((STATE / "guide.json").read_text())
    (STATE / "guide.json").write_text(json.dumps({**record, "step": "marks"}))
    screen = terminal()
    screen.wait_for("Step 12 of")
    screen.press("n")
    screen.wait_for("in the camera's picture is not known")
    screen.confirm("f")
    screen.wait_for("press 6 and i to ink the marks")
    screen.press("c")
    screen.wait_for("The camera is calibrated, but its place")


def test_a_station_set_up_by_hand_is_not_pushed_into_the_guide(terminal):  # noqa: F811
    set_up_by_hand("[camera]\nsource = folder\nfolder = .\n")
    screen = terminal()
    screen.wait_for("press 6 and Enter to calibrate")
    assert not (STATE / "guide.json").exists()
    screen.press("j", "Enter")
    screen.wait_for("Step 1 of")
    screen.press("Enter")
    screen.wait_for("Replace this station's limits")
    screen.press("n")
    screen.wait_gone("Replace this")
    screen.press("e")
    screen.wait_for("press 6 and Enter to calibrate")


def test_a_folder_camera_asks_for_the_shutter(terminal):  # noqa: F811
    set_up_by_hand("")
    place_guide(step="camera")
    Path("photos").mkdir()
    screen = terminal()
    person = Person(screen)
    person.does("choose the camera", "Down")
    person.fills_in("choose the camera", str(Path("photos").resolve()), "120")
    person.told("press the camera's shutter")
    Image.new("L", (300, 200), 180).save("photos/first.jpg")
    screen.wait_for("a photo of 300 x 200", "Step 10 of")
    screen.press("p")
    screen.wait_for("at 100%")
    assert "<svg" in (STATE / "board.svg").read_text()


def test_the_record_of_a_newer_panto_is_kept(terminal):  # noqa: F811
    place_guide(version=2, step="port")
    screen = terminal()
    screen.wait_for("connect the controller")
    screen.press("j", "Enter")
    screen.wait_for("written by a newer panto")
    assert json.loads((STATE / "guide.json").read_text())["version"] == 2
