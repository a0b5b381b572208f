"""A state directory that the first release wrote opens whole."""

import csv
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import small_table
from terminal import terminal  # noqa: F401

KEPT = Path(__file__).parent / "released_state"


@pytest.fixture
def state(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("TZ", "UTC")
    folder = tmp_path_factory.mktemp("state")
    shutil.copytree(KEPT / "jobs", folder / "jobs")
    run_sql(folder, (KEPT / "panto.sql").read_text(encoding="utf-8"))
    return folder


def run_sql(state, script):
    with closing(sqlite3.connect(state / "panto.db")) as database:
        database.executescript(script)


def contents(state):
    with closing(sqlite3.connect(state / "panto.db")) as database:
        return [*database.execute("PRAGMA user_version"), *database.iterdump()]


def export(panto, state, *words):
    panto(f"--set=station.state_dir={state}", *words, "-o", "out.csv")
    return Path("out.csv").read_text(encoding="utf-8")


def test_reading_gives_the_same_history_and_leaves_the_file_alone(panto, state):
    before = (state / "panto.db").read_bytes()
    assert export(panto, state, "history") == (KEPT / "history.csv").read_text(encoding="utf-8")
    jobs = list(csv.DictReader(export(panto, state, "report", "--by", "job").splitlines()))
    assert [(job["name"], job["loads"], job["good"]) for job in jobs] == [
        ("Tags", "0", "0"), ("'=Belts, \"Zo\u00eb\"", "2", "0")]
    assert float(jobs[1]["edge_m"]) == pytest.approx(4 * 0.1979, abs=0.001)
    assert float(jobs[1]["running_s"]) == pytest.approx(10.5 + 4 * 10.7, abs=0.3)
    assert (state / "panto.db").read_bytes() == before


def test_the_queue_goes_on_and_the_stopped_load_resumes(panto, terminal, state):  # noqa: F811
    _, link = small_table.take_over(terminal, state, "recipe.coats=2", "recipe.drying_s=1")
    assert [(job["name"], job["state"], job["loads_done"], job["loads_wanted"])
            for job in link["jobs"]] == [
        ("Tags", "interrupted", 0, 1), ("Straps", "queued", 0, 7),
        ("Cancelled", "cancelled", 0, 1), ("=Belts, \"Zo\u00eb\"", "done", 2, 2)]
    link.finish(3)
    second_coat, rest, stopped = link["history"][:3]
    assert rest["work_mm"] < 0.5 * second_coat["work_mm"]
    assert rest["work_mm"] + stopped["work_mm"] >= second_coat["work_mm"]
    assert link.job(3)["pieces_good"] == 1, "the other patch was left out"

    released = (KEPT / "history.csv").read_text(encoding="utf-8").splitlines()
    assert export(panto, state, "history").splitlines()[:6] == released[:6]
    totals = csv.DictReader(export(panto, state, "report", "--by", "operator").splitlines())
    assert [(total["loads"], total["good"]) for total in totals] == [("3", "1")]


def test_an_upgrade_that_fails_half_way_changes_nothing(terminal, state):  # noqa: F811
    run_sql(state, "CREATE TABLE shift (in_the_way)")
    before = contents(state)
    screen = terminal(*small_table.settings(state))
    assert screen.wait_exit() == 1
    assert contents(state) == before
