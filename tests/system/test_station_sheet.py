"""Cutting from a sheet at the station: the search, the marks, the rest, and going on after a stop.
No test depends on which layout the search finds."""

import re
import shutil
import signal

import pytest

import sheet_table
from sheet_table import CENTRE, DONE, WORK, accept, distance, hide, lay, length, lines, mark
from sheet_table import moved, plan, scars
from station_link import Link, demo_words, take_over
from terminal import ROOT, terminal  # noqa: F401

# At 0.2 mm/s a layout takes some 20 simulated minutes, so no stop comes too late.
SLOW_CUT = ("cut.feed_mm_s=0.2", "simulator.speed=20")


@pytest.fixture
def state(tmp_path):
    (tmp_path / "state").mkdir()
    lay(tmp_path / "state", hide())
    return tmp_path / "state"


@pytest.fixture
def station(terminal, state):  # noqa: F811
    def start(*more):
        owner = terminal(*sheet_table.settings(state, *more))
        link = take_over(owner, state)
        link.process = owner.process
        link.settle()
        return link
    return start


def end(link, how=signal.SIGTERM):
    link.process.send_signal(how)
    link.process.wait(120)


def searching(link):
    link.wait(lambda: link["work"]["search"]["running"] and link["draft"]["lines"])


def start(link):
    link.do("start", id=link["work"]["plan_id"], tool_fitted=True)


def test_a_search_is_shown_to_all_and_holds_nothing_up(station, state):
    link = station()
    link.do("add_job", recipe="tags")
    link.do("photograph")
    searching(link)
    watcher = Link(state)
    searching(watcher)
    search = watcher["work"]["search"]
    assert len(lines(watcher["draft"], WORK)) == search["parts"] > 5
    assert 0.3 < search["used_share"] < 1 and search["seconds_left"] > 80000
    assert "% used" in watcher["work"]["activity"]  # all that an older screen shows
    assert "control" in watcher.ask("accept_layout")
    assert "being planned" in link.ask("start", id=0)
    watcher.close()
    assert link.ask("photograph", id=7) and link["work"]["search"]["running"]

    first_sheet = link["work"]["sheet_id"]
    link.do("photograph")
    link.wait(lambda: link["work"]["sheet_id"] > first_sheet)
    searching(link)
    link.do("stop")
    assert link.settle() == "start" and not link["draft"]["lines"] and not link["history"]

    link.do("photograph")
    searching(link)
    tank_x_mm = link["machine"]["x_mm"]
    while link["machine"]["x_mm"] == tank_x_mm:  # a jog that waits too long for a core is dropped
        link.ask("jog_step", x=1, feed_mm_min=600)
        link.listen(0.1)
    assert link["work"]["search"]["running"]
    link.do("cancel_job", id=1)
    while link.settle() == "tank":
        link.follow_advice()

    link.do("add_job", recipe="tags")
    link.do("photograph")
    searching(link)
    end(link)


def test_a_scar_and_the_grain_are_marked_with_keys(terminal, state):  # noqa: F811
    screen = terminal(*sheet_table.settings(state, "station.default_recipe=tags"))
    screen.wait_for("press c")
    link = Link(state)
    screen.press("c")
    screen.wait_for("s Accept", "l Mark", "% of the sheet")
    screen.press("l")
    screen.wait_for("Scars: 0", "10 mm wide")
    screen.press("Enter")
    screen.wait_for("Scars: 1")
    screen.press(".", ".", "Enter")
    link.wait(lambda: [scar["width_mm"] for scar in link["scene"]["scars"]] == [20])
    screen.press(*["Right"] * 5, "e")
    screen.wait_for("Scars: 2")
    screen.press(*["Left"] * 14, "u")
    screen.wait_for("Scars: 1")
    screen.press("r", *["Left"] * 6, "Enter")
    screen.wait_for("Grain: 90 degrees", "s Accept")
    screen.press("s")
    link.wait(lambda: link["work"]["plan_id"])
    screen.wait_for("s Start")
    screen.press("Esc")
    screen.wait_for("S scar", "grain")
    assert not link["history"] and link["machine"]["state"] == "idle"

    cuts = lines(link["scene"], WORK)
    assert distance(cuts, scars(link)[0]) > 10
    for cut in cuts:
        assert max(p.imag for p in cut) - min(p.imag for p in cut) > 23  # along Y, as the grain is

    link.close()
    screen.press("c")
    screen.wait_for("s Accept")
    screen.press("q")
    assert screen.wait_exit() == 0


def test_marks_follow_their_own_sheet_and_no_other(station, state):
    link = station()
    link.do("add_job", recipe="discs")
    assert not plan(link)
    scar, first_sheet = CENTRE - 15, link["work"]["sheet_id"]
    assert "not on the sheet" in link.ask("mark_scar", id=first_sheet, number=5)
    mark(link, scar, 12)
    link.do("set_grain", id=first_sheet, number=30)
    end(link)

    link = station()
    assert not plan(link) and scars(link) == [scar]
    assert "keeps its marks" in link["work"]["warning"]["cause"]
    lay(state, hide(waves=(4, 7)))
    assert not plan(link) and not scars(link) and not link["scene"]["has_grain"]
    assert "looks like another" in link["work"]["warning"]["cause"]
    assert "photo has changed" in link.ask("clear_marks", id=link["work"]["sheet_id"] - 1)

    lay(state, hide(turn_deg=100, shift=6 - 2j))
    assert not plan(link) and "moved with it" in link["work"]["warning"]["cause"]
    assert abs(scars(link)[0] - moved(scar, 100, 6 - 2j)) < 0.2
    assert link["scene"]["grain_deg"] == pytest.approx(130, abs=0.3)
    cuts = lines(link["scene"], WORK)
    assert distance(cuts, scars(link)[0]) > 6

    start(link)
    link.wait(lambda: link.job(1)["state"] == "done")
    link.do("add_job", recipe="discs")
    assert not plan(link) and not scars(link)
    assert "shows no cuts" in link["work"]["warning"]["cause"]
    lay(state, hide(turn_deg=100, shift=6 - 2j), holes=cuts)
    assert not plan(link) and len(scars(link)) == 1
    assert "was cut last, so it keeps" in link["work"]["warning"]["cause"]


def test_the_layout_that_was_seen_is_the_one_that_runs(station, state):
    link = station("station.plan_fresh_s=0")
    link.do("add_job", recipe="tags")
    assert not plan(link)
    lay(state, hide(shift=2))
    start(link)
    searching(link)
    assert not link["work"]["moves_by_itself"]
    assert not accept(link) and "has moved" in link["work"]["warning"]["cause"]
    assert not link["history"]

    seen = lines(link["scene"], WORK)
    link.do("dry_run", id=link["work"]["plan_id"], tool_fitted=True)
    link.wait(lambda: link["history"] and link["work"]["plan_id"])
    start(link)
    link.wait(lambda: link.job(1)["state"] == "done")
    assert lines(link["scene"], WORK) == seen


def test_the_rest_is_saved_and_found_again_where_it_is_laid(station, state):
    link = station()
    link.do("add_job", recipe="discs")
    assert not plan(link)
    scar = CENTRE + 15
    mark(link, scar, 14)
    link.do("set_grain", id=link["work"]["sheet_id"], number=20)
    assert not accept(link) and "no rest" in link.ask("save_rest", name="early")
    used = lines(link["scene"], WORK)
    start(link)
    link.wait(lambda: link["work"]["can_save_rest"])
    end(link)

    link = station()
    assert link.ask("save_rest", name="a/b")
    link.do("save_rest", name="brown")
    link.wait(lambda: "is saved" in link["notice"]["text"]["cause"])
    assert "already" in link.ask("save_rest", name="brown")
    assert "no sheet named" in link.ask("add_job", recipe="tags", text="green")
    link.do("add_job", recipe="tags", text="brown")
    end(link)
    (state / "sheet.json").write_text("{")  # so the drawing alone knows the scar

    link = station()
    lay(state, hide(waves=(4, 7)))
    assert "not the one in this job's drawing" in plan(link)
    lay(state, hide(), holes=[[CENTRE + 20j + corner for corner in (0, 40j, -20 + 40j, -20 - 30j)],
                              [CENTRE - 20j + corner for corner in (0, 14, 14 + 12j, 12j)]])
    assert "not the one in this job's drawing" in plan(link)  # since more has been cut from it
    lay(state, hide(turn_deg=-70, shift=4j))  # the cut parts are still in it
    assert not plan(link) and "not seen" not in str(link["scene"]["summary"])
    cuts = lines(link["scene"], WORK)
    assert distance(cuts, moved(scar, -70, 4j)) > 7
    for disc in used:
        centre = complex(*[(min(axis) + max(axis)) / 2
                           for axis in zip(*[(p.real, p.imag) for p in disc])])
        assert distance(cuts, moved(centre, -70, 4j)) > 8
    assert link["scene"]["grain_deg"] == pytest.approx(130, abs=0.5)


def cut_for(link, length_mm):
    """Starts, and returns once about that much has been cut."""
    share = length_mm / length(lines(link["scene"], WORK))
    start(link)
    link.wait(lambda: link["work"]["job_state"] == "running" and link["work"]["fraction"] > share)


def check_only_the_rest_is_planned(link, layout):
    done, rest = lines(link["scene"], DONE), lines(link["scene"], WORK)
    assert link["work"]["resuming"] and not link["work"]["sheet_id"]
    assert length(done) > 2 and 0 <= length(done) + length(rest) - length(layout) + 0.5 < 4
    assert all(distance(layout, point) < 0.05 for line in rest for point in line)
    assert all(distance(done + rest, point) < 0.05 for line in layout for point in line)


@pytest.mark.parametrize("recipe", ["squares", "tags"])
def test_a_stopped_cut_goes_on_with_its_own_layout(station, state, recipe):
    link = station("cut.feed_mm_s=0.2", "simulator.speed=200" if recipe == "tags" else SLOW_CUT[1])
    link.do("add_job", recipe=recipe)
    assert not plan(link)
    layout = lines(link["scene"], WORK)
    cut_for(link, 70 if recipe == "tags" else 3)
    link.do("stop")
    assert not plan(link)
    check_only_the_rest_is_planned(link, layout)

    done = lines(link["scene"], DONE)
    fallen = [line for line in done if abs(line[0] - line[-1]) < 2 < length([line]) / 10]
    assert fallen or recipe != "tags"
    lay(state, hide(), holes=fallen, kerfs=done)
    assert not plan(link)
    check_only_the_rest_is_planned(link, layout)

    lay(state, hide(shift=0.25))
    assert "the sheet has moved" in plan(link) and not link["work"]["plan_id"]
    link.do("restart_load", id=1)
    assert not accept(link) and not lines(link["scene"], DONE)
    assert "shows no cuts" in link["work"]["warning"]["cause"]


def test_a_cut_goes_on_after_a_power_cut_and_then_ends(station, state):
    link = station(*SLOW_CUT)
    link.do("add_job", recipe="tags")
    assert not plan(link)
    layout = lines(link["scene"], WORK)
    cut_for(link, 8)
    end(link, signal.SIGKILL)

    link = station("cut.feed_mm_s=50")
    link.do("recover", id=1, tool_fitted=True)
    assert link.settle() == "start"  # since the settings have changed
    check_only_the_rest_is_planned(link, layout)
    start(link)
    link.wait(lambda: link.job(1)["state"] == "done")


def test_what_cannot_be_checked_is_refused_and_an_older_run_still_opens(station, state):
    link = station(*SLOW_CUT)
    link.do("add_job", recipe="discs", text=str(shutil.copy(state / "photo.pgm", state / "a.pgm")))
    assert not plan(link) and "has not been checked" in link["work"]["warning"]["cause"]
    cut_for(link, 0)
    link.do("stop")
    assert "takes no photo" in plan(link)
    end(link)

    run = state / "jobs/1/1"
    (run / "sheet.json").write_text((run / "sheet.json").read_text().replace('n":1', 'n":2'))
    link = station()
    assert "later version" in link.ask("photograph")
    for name in ("sheet.json", "layout.json"):  # as panto 0.2.0 left it
        (run / name).unlink()
    assert not plan(link) and "nested anew" in link["work"]["warning"]["cause"]


def test_the_demo_cuts_wallets_from_a_hide(terminal, tmp_path):  # noqa: F811
    screen = terminal(*demo_words(tmp_path / "demo", "simulator.speed=2000", "cut.steps=2x1",
                                  "station.default_recipe=cut-wallet",
                                  f"station.recipes_dir={ROOT}/conf/recipes"))
    screen.wait_for("press c")
    screen.press("c")
    screen.wait_for("s Start")
    assert int(re.search(r"Parts: (\d+)", screen.text)[1]) >= 4
    screen.confirm("s")
    screen.wait_for("l Save the rest")
    screen.press("l", "offcut", "Enter")
    screen.wait_for("is saved")
    assert (tmp_path / "demo/sheets/offcut.dxf").exists()
