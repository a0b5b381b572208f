"""Pieces, codes, shifts, supplies, recipes and the report, on a running station."""

import csv
import re
import time
from pathlib import Path

import pytest

import small_table
from terminal import terminal  # noqa: F401

SQUARE = ('<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="40mm" viewBox="0 0 40 40">'
          '<rect width="%g" height="20"/></svg>')
SLOW = "simulator.speed=8"


@pytest.fixture
def state(tmp_path_factory):
    folder = tmp_path_factory.mktemp("state")
    (folder / "parts").mkdir()
    (folder / "parts/Tag.svg").write_text(SQUARE % 20)
    (folder / "parts/loop, 15.svg").write_text(SQUARE % 15)
    return folder


@pytest.fixture
def station(terminal, state):  # noqa: F811
    """Each call kills the station of the call before."""
    owners = []

    def start(*settings):
        if owners:
            owners[-1].process.kill()
            owners[-1].wait_exit()
        owner, link = small_table.take_over(terminal, state, f"library.folder={state / 'parts'}",
                                            f"station.recipes_dir={state / 'recipes'}", *settings)
        owners.append(owner)
        return link
    return start


def counts(link, job_id=1):
    job = link.job(job_id)
    return job["pieces_good"], job["pieces_rejected"], job["pieces_remaining"]


def plan(link, *commands):
    link.do("photograph")
    for kind, fields in commands:
        link.settle()
        link.do(kind, **fields)
    assert link.settle() == "start", link["work"]["refusal"]


def run_load(link, *commands):
    plan(link, *commands)
    link.follow_advice()
    link.settle()


def report(panto, state, *words):
    panto(f"--set=station.state_dir={state}", "report", *words, "-o", "report.csv")
    return list(csv.DictReader(Path("report.csv").read_text(encoding="utf-8").splitlines()))


def test_a_job_runs_until_it_has_each_part(station, state):
    link = station()
    link.lays = False
    link.do("add_job", pieces="1 x tag, 2 LOOP, 15")
    small_table.lay(state, 0)
    run_load(link)
    assert counts(link) == (2, 0, 2), "a spare tag makes up for no loop"
    small_table.lay(state, 4, second_px=60)
    run_load(link)
    assert counts(link) == (4, 0, 1) and link.job(1)["state"] == "queued"
    assert link.ask("set_loads", id=1, number=9)
    assert "already" in link.ask("set_loads", id=1, pieces="3 tag")
    small_table.lay(state, 8, second_px=60)
    run_load(link)
    assert link.job(1)["state"] == "done"
    assert link.job(1)["parts"] == "Tag: 4 of 1; loop, 15: 2 of 2"
    link.do("repeat_job", id=1)
    assert counts(link, 2) == (0, 0, 3)
    link.do("set_loads", id=2, pieces="5 tag")
    plan(link, ("leave_out_patch", {"patch": 0}))
    link.do("cancel_job", id=2)
    link.do("add_job", pieces="5 tag")
    small_table.lay(state, 12, second_px=60)
    plan(link)
    assert "does not ask for \"loop, 15\"" in link["work"]["warning"]["cause"]


def test_pieces_that_cannot_be_counted_are_refused(station):
    link = station()
    for pieces, cause in (("tag", "not a number"), ("0 tag", "from 1"), ("-3 tag", "not a number"),
                          ("99999999999999999999 tag", "from 1"), ("5 tog", "no part"),
                          ("5 tag, 6 Tag", "twice"), (" ", "not a number")):
        assert cause in link.ask("add_job", pieces=pieces)
    assert link["jobs"] == []
    assert "no library" in station("library.folder=").ask("add_job", pieces="5 tag")


def test_what_is_left_out_or_left_lying_is_not_counted_again(station, state):
    link = station()
    link.lays = False
    link.do("add_job", pieces="9 tag")
    small_table.lay(state, 0)
    run_load(link, ("leave_out_patch", {"patch": 1}))
    assert counts(link) == (1, 0, 8)
    small_table.lay(state, 4)
    run_load(link, ("leave_out_ring", {"patch": 0, "ring": 0}))
    assert counts(link) == (2, 0, 7)
    small_table.lay(state, 8, second_px=110)
    run_load(link, ("leave_out_rejects", {}))
    assert counts(link) == (3, 1, 6)

    link = station()
    link.lays = False
    small_table.lay(state, 12, second_px=110, second_shift_px=8)
    run_load(link, ("leave_out_rejects", {}))
    assert counts(link) == (4, 1, 5), "the reject was never taken off"
    run_load(link, ("leave_out_rejects", {}))
    assert counts(link) == (4, 1, 5) and link.job(1)["loads_done"] == 5


def test_coats_dry_runs_stops_and_restarts_count_a_load_once(panto, station, state):
    two_coats = ("recipe.coats=2", "recipe.drying_s=1")
    link = station(SLOW, *two_coats)
    link.do("add_job", pieces="2 tag")
    link.start_job()
    link.wait(lambda: link["work"]["fraction"] > 0.2)
    link.do("stop")
    link.wait(lambda: link.job(1)["state"] == "interrupted")

    link = station(*two_coats, "station.wait_between_coats=yes")
    while link.settle() != "start":
        link.follow_advice()
    link.do("dry_run", id=link["work"]["plan_id"])
    for _ in range(2):
        while link.settle() and link["work"]["coat"] == 1:
            link.follow_advice()
        assert counts(link) == (0, 0, 2)
        if link["work"]["can_restart_load"]:
            link.do("restart_load", id=1)
    link.finish(1)
    assert counts(link) == (2, 0, 0)

    dyed_m = sum(run["work_mm"] for run in link["history"]) / 1000
    day, = report(panto, state, "--by", "day")
    assert (day["loads"], day["good"], day["rejected"]) == ("1", "2", "0")
    assert float(day["edge_m"]) == pytest.approx(dyed_m, abs=0.001)
    assert link["site"]["ink"]["dyed_m"] == pytest.approx(dyed_m)


def test_a_code_chooses_a_job_and_ends_another_jobs_plan(station):
    link = station()
    link.do("add_job", name="First", code="A-1")
    link.do("add_job", name="Second", code=" sy-X2 ")
    assert "has that code" in link.ask("add_job", code="a-1")
    plan(link)
    assert "no job" in link.ask("choose_job", code="sy") and link["work"]["plan_id"]
    link.do("choose_job", code="SY-x2")
    assert [job["name"] for job in link["jobs"]] == ["Second", "First"]
    assert link["work"]["plan_id"] == 0 and link["history"] == []
    link.finish(2)
    assert "has ended" in link.ask("choose_job", code="sy-X2")
    link.do("choose_job", code="first")


def test_names_and_supplies_outlast_the_station_and_reach_the_report(panto, station, state):
    reminders = ("station.ink_reminder_m=0.3", "station.felt_reminder_m=0")
    link = station(*reminders)
    link.do("add_job", name="@job\x1b[2J", number=3)
    run_load(link)
    link.do("set_operator", name=" =Ana, \"A\" ")
    assert not link["site"]["ink"]["due"]
    link = station(*reminders)
    run_load(link)
    assert link["site"]["ink"]["due"] and not link["site"]["felt"]["due"]
    assert link.ask("supply_renewed", number=2)
    link.do("supply_renewed", number=0)
    run_load(link)
    site = link["site"]
    assert site["felt"]["dyed_m"] == pytest.approx(3 * site["ink"]["dyed_m"], rel=0.05)
    assert not site["ink"]["due"]

    assert [(total["by"], total["name"], total["good"]) for total in report(panto, state)
            if total["by"] != "day"] == [
        ("job", "'@job?[2J", "6"), ("operator", "'=Ana, \"A\"", "4"), ("operator", "", "2")]
    ask = (f"--set=station.state_dir={state}", "report")
    assert re.search(r"^ +3 +6 +0 +0.6 .* \(total\)$", panto(*ask).stdout, re.MULTILINE)
    day = time.strftime("%Y-%m-%d", time.localtime(link["history"][0]["started_at"]))
    assert report(panto, state, "--from", day, "--to", day)
    assert not report(panto, state, "--to", "2001-01-31")
    for wrong in (("--from", "2026-02-31"), ("--to", "1.2.2026"), ("--by", "week"),
                  ("--from", "2026-02-02", "--to", "2026-02-01")):
        panto(*ask, *wrong, status=2)


def test_a_recipe_is_made_and_changed_and_a_bad_value_changes_nothing(station, state):
    (state / "recipes").mkdir()
    (state / "recipes/belt.ini").write_text("# ours\n[recipe]\ncoats = 3\n")
    link = station()
    for name in ("", "../up", ".hidden", "BELT", "default"):
        assert link.ask("new_recipe", recipe=name, name="belt")
    link.do("new_recipe", recipe="Gürtel", name="belt")
    link.do("set_recipe", recipe="Gürtel", name="recipe.coats", text="1")
    saved = (state / "recipes/Gürtel.ini").read_text()
    assert saved == "# ours\n[recipe]\ncoats = 1\n"
    for name, text in (("recipe.coats", "99"), ("machine.port", "x"), ("recipe.nothing", "1"),
                       ("machine.x_min_mm", "9000")):
        assert link.ask("set_recipe", recipe="Gürtel", name=name, text=text)
    assert link.ask("set_recipe", recipe="../none", name="recipe.coats", text="2")
    assert (state / "recipes/Gürtel.ini").read_text() == saved
    assert sorted(path.name for path in (state / "recipes").iterdir()) == ["Gürtel.ini", "belt.ini"]

    link.do("add_job", recipe="Gürtel", number=2)
    plan(link)
    link.do("set_recipe", recipe="Gürtel", name="recipe.pressure_kpa", text="35")
    assert link["work"]["plan_id"] == 0
    plan(link)
    assert link["work"]["pressure_change"]
    assert "35 kPa" in link.ask("start", id=link["work"]["plan_id"]) and link["history"] == []
    plan(link)
    link.do("start", id=link["work"]["plan_id"], pressure_set=True)
    link.settle()
    plan(link)
    assert not link["work"]["pressure_change"]


def test_the_screen_takes_a_shift_a_recipe_and_a_job_of_pieces(terminal, state):  # noqa: F811
    small_table.lay(state, 0)
    screen = terminal(*small_table.settings(
        state, f"library.folder={state / 'parts'}", f"station.recipes_dir={state / 'recipes'}",
        "station.ink_reminder_m=0.1"))
    screen.wait_for("press c", "your name")
    screen.press("m", "Max", "Enter", "9", "r", "a", "thin", "Enter")
    screen.wait_for("< thin >")
    screen.press("Down", "Down", "Down", "Down", "Enter", "35", "Enter")
    screen.wait_until(lambda: re.search(r"recipe.pressure_kpa +\* 35", screen.text))
    screen.press("1", "Tab", "a", "Other", "Enter", "a")
    screen.wait_for("0/1 loads", "Add a job")
    screen.press("Tags", "Down", "Right", "Down", "Down", "5 tag", "Down", "sy-x7", "Enter")
    screen.wait_for("0/5 pieces")
    screen.type("sy-x7\r")
    screen.wait_for("Tags is the next job")
    screen.press("c")
    screen.wait_for("press s")
    screen.press("s")
    screen.wait_for("35 kPa")
    screen.answer()
    screen.wait_for("2/5 pieces", "Refill the ink")
    screen.press("9", "Left")
    screen.wait_until(lambda: re.search(r"Max +1 +2 +0 +0.2", screen.text))
    screen.confirm("i")
    screen.wait_gone("Refill the ink")
