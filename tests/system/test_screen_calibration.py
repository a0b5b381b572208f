"""A technician works through the guided calibration on the demo's screen."""

import configparser
from pathlib import Path

import pytest

from terminal import terminal  # noqa: F401 (the fixture)

PLAIN_DEMO = ("demo", "--set", "station.state_dir=state", "--set", "simulator.speed=50",
              "--set", "station.simulated_photo_px=1296")
# A small board near the tank keeps the jogging short.
DEMO = (*PLAIN_DEMO, "--set", "board.corners=6x5", "--set", "board.square_mm=20",
        "--set", "board.origin_x_mm=30", "--set", "board.origin_y_mm=30")
STEP_S = 0.2


def saved(name="demo.ini"):
    ini = configparser.ConfigParser()
    ini.read(Path("state") / name)
    return ini


def begin(screen):
    screen.wait_state("idle")
    screen.press("6")
    screen.wait_for("Press Enter to begin")
    screen.press("Enter")
    screen.wait_for("[Views]", "Views of each part")


def take_views(screen, count):
    for view in range(1, count + 1):
        screen.press("c")
        screen.wait_for(f"Kept view {view}, tilted")


def photograph_board_on_table(screen, first_corner="X30.00 Y30.00"):
    screen.press("n")
    screen.wait_for("[Board on table]")
    screen.press("c")
    screen.wait_for("[Machine]", f"Corner 1 expected near {first_corner}")


def jog(screen, start, end):
    """In steps of 10 mm, along X and then along Y."""
    at = list(start)
    for axis, keys in enumerate([("Left", "Right"), ("Down", "Up")]):
        while at[axis] != end[axis]:
            forward = end[axis] > at[axis]
            at[axis] += 10 if forward else -10
            screen.press(keys[forward], gap_s=STEP_S)
            screen.wait_for(f"X {at[0]:.2f} Y {at[1]:.2f}")
            screen.wait_state("idle")


def save(screen):
    screen.press("s")
    screen.wait_for("Use this calibration from now on?")
    screen.answer()
    screen.wait_for("The new one is in use")


@pytest.mark.slow
def test_the_whole_calibration_then_a_job_then_the_previous_one(terminal):  # noqa: F811
    screen = terminal(*DEMO)
    begin(screen)
    take_views(screen, 12)
    screen.press("u")
    screen.wait_for("Dropped view 12", "Views 11")
    photograph_board_on_table(screen)

    screen.press("+", "v")
    jog(screen, (-10, -10), (30, 30))
    screen.press("Enter")
    screen.wait_for("recorded at X30.00 Y30.00")
    screen.press("Enter")
    screen.wait_for("The tip is still at corner 1")
    jog(screen, (30, 30), (130, 30))
    screen.press("Enter")
    screen.wait_for("recorded at X130.00 Y30.00")
    screen.press("n")
    screen.wait_for("Too few corners are recorded")
    jog(screen, (130, 30), (130, 90))
    screen.press("Enter")
    screen.wait_for("75.0% of its width")
    jog(screen, (130, 90), (130, 110))
    screen.press("Enter")
    screen.wait_for("Three are enough")
    screen.press("n")

    screen.wait_for("[Empty table]", "First press t")
    screen.confirm("t")
    screen.wait_gone("First press t")
    screen.wait_state("idle")
    screen.press("c")
    screen.wait_for("[Verdict]", "over 12 photos", "+0.000 deg off square", "Change up to 0.0")
    assert not saved().has_section("calibration")
    save(screen)
    assert saved()["calibration"]["views"] == "12"
    assert Path(saved()["camera"]["empty_table"]).read_bytes().startswith(b"\xff\xd8")
    assert saved("previous-calibration.ini")["calibration"]["views"] == "0"

    screen.press("e")
    screen.wait_for("load the table")
    screen.press("c")
    screen.wait_for("check the preview, then press s")

    begin(screen)
    screen.press("p")
    screen.wait_for("Bring back the calibration of")
    screen.answer()
    screen.wait_for("The earlier one is in use again")
    assert saved()["calibration"]["views"] == "0"
    assert saved("previous-calibration.ini")["calibration"]["views"] == "12"


def test_enough_views_of_a_large_board_are_good(terminal):  # noqa: F811
    screen = terminal(*PLAIN_DEMO)
    begin(screen)
    take_views(screen, 14)
    screen.wait_for("That is enough")
    photograph_board_on_table(screen, "X80.00 Y65.00")
    screen.confirm("n")
    screen.wait_for("[Empty table]")
    screen.press("c")
    screen.wait_for("GOOD", "Change up to 0.00")


def test_the_accuracy_check_maps_the_error(terminal):  # noqa: F811
    screen = terminal(*PLAIN_DEMO)
    screen.wait_state("idle")
    screen.press("6", "m")
    screen.wait_for("Lay the board flat anywhere")
    screen.press("c")
    screen.wait_for("450 corners", "Y275", "X375", "Passed: at most 0.00")
    screen.press("e")
    screen.wait_for("load the table")


@pytest.mark.parametrize("options", [
    {"term": "vt100", "LANG": "C"}, {"term": "linux"}, {"size": (160, 50)}], ids=str)
def test_a_doubtful_calibration_is_called_so_and_can_be_dropped(terminal, options):  # noqa: F811
    screen = terminal(*DEMO, **options)
    begin(screen)
    photograph_board_on_table(screen)
    screen.press("n")
    screen.wait_for("No corner is recorded", "X30 Y30")
    screen.answer()
    screen.wait_for("[Empty table]")
    screen.press("n")
    screen.wait_for("DOUBTFUL", "above the board's face", "no photo of the empty table")
    screen.press("e")
    screen.wait_for("without saving?")
    screen.answer()
    screen.wait_for("load the table")
    assert not saved().has_section("calibration")


def test_the_timer_takes_views_and_another_screen_carries_on(terminal):  # noqa: F811
    first = terminal(*DEMO)
    begin(first)
    first.press("r")
    first.wait_for("The timer is on", "Kept view 1")
    first.press("r")
    first.wait_gone("The timer is on")
    second = terminal(*DEMO)
    second.wait_for("[Views]", "Kept view")
    first.hang_up()
    second.wait_gone("press g for control")
    photograph_board_on_table(second)


def test_the_empty_table_is_retaken_by_itself(terminal):  # noqa: F811
    screen = terminal(*PLAIN_DEMO)
    screen.wait_state("idle")
    screen.press("6", "o")
    screen.wait_for("The calibration stays as it is")
    screen.press("c")
    screen.wait_for("The new photo of the empty table is in use")
    assert Path(saved()["camera"]["empty_table"]).read_bytes().startswith(b"\xff\xd8")
    assert not saved().has_section("calibration")


def ink_marks(screen):
    screen.press("s")
    screen.wait_for("are all hands clear?")
    screen.answer()


def test_a_turned_camera_is_placed_by_marks_with_no_jogging(terminal):  # noqa: F811
    screen = terminal(*DEMO, "--set", "practice.camera_turn_deg=-90",
                      "--set", "simulator.speed=200",
                      "--set", "table.width_mm=200", "--set", "table.height_mm=150",
                      "--set", "table.support_height_mm=0", "--set", "practice.backlash_mm=0.04")
    begin(screen)
    screen.press("n")
    screen.wait_for("[Board on table]")
    screen.press("c")
    screen.wait_for("[Machine]")
    screen.press("m")
    screen.wait_for("[Verdict]", "a sheet of marks comes next")
    save(screen)
    screen.wait_for("Jobs are refused until the machine is measured")
    screen.press("i")
    screen.wait_for("No correction is in use")
    ink_marks(screen)
    screen.wait_for("The machine is measured", "Backlash X 0.0")
    assert not saved()["correction"]["calibration"]
    screen.press("s")
    screen.wait_for("Use this correction")
    screen.answer()
    screen.wait_for("The new correction is in use", "This sheet checks")
    ink_marks(screen)
    screen.wait_for("Whole chain the tip lands up to 0.0")


def test_marks_that_were_stopped_are_not_measured(terminal):  # noqa: F811
    screen = terminal(*PLAIN_DEMO, "--set", "simulator.speed=1")
    screen.wait_state("idle")
    screen.press("6", "i")
    screen.wait_for("No correction is in use")
    screen.press("6")
    screen.wait_for("morning check")
    screen.press("i")
    screen.wait_for("No correction is in use")
    ink_marks(screen)
    screen.wait_for("The machine is inking")
    screen.press("x")
    screen.wait_for("The marks were not finished")
