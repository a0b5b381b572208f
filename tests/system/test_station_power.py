"""The queue through a full disk and through a hundred sudden deaths of the station."""

import random
import resource
import sqlite3
import threading

import pytest

from station_link import demo_words, take_over
from terminal import Terminal, terminal  # noqa: F401

KILLS = 100


@pytest.fixture
def state(tmp_path_factory):
    return tmp_path_factory.mktemp("state")


def set_disk_full(screen, full):
    """A file size limit of nothing fails every write: worse than a full disk, and needs no root."""
    limit = 0 if full else resource.RLIM_INFINITY
    resource.prlimit(screen.process.pid, resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))


def rows(state, query):
    database = sqlite3.connect(state / "panto.db")
    try:
        return database.execute(query).fetchall()
    finally:
        database.close()


def test_a_full_disk_refuses_new_work_and_loses_none(terminal, state):  # noqa: F811
    screen = terminal(*demo_words(state, "simulator.speed=50"))
    link = take_over(screen, state)
    link.do("add_job", name="first")
    link.do("add_job", name="second")
    link.follow_advice()
    assert link.settle() == "start"

    set_disk_full(screen, True)
    assert link.ask("add_job", name="refused")
    assert "cannot be recorded" in link.ask("start", id=link["work"]["plan_id"])
    assert link["site"]["storage"]["remedy"] and link["machine"]["in_tank"]
    assert not list(state.glob("jobs/*/*"))

    set_disk_full(screen, False)
    link.start_job()
    link.do("hold")
    link.wait(lambda: link["machine"]["state"] == "held")
    set_disk_full(screen, True)
    link.do("resume")
    link.wait(lambda: link.job(1)["state"] == "done")
    assert link["site"]["storage"]["cause"] and link.ask("photograph")

    set_disk_full(screen, False)
    link.wait(lambda: not link["site"]["storage"]["cause"])
    assert rows(state, "SELECT name, state FROM jobs") == [("first", "done"), ("second", "queued")]
    assert rows(state, "SELECT outcome FROM runs") == [("done",)]


class Operator:
    """Works the station as it advises, and remembers all that it was told."""

    def __init__(self):
        self.jobs = {}
        self.loads_seen_done = {}

    def work(self, link, add_jobs):
        assert link.settle() in ("photograph", "recover") and link["machine"]["in_tank"]
        while True:
            link.settle()
            for job in link["jobs"]:
                assert job["loads_done"] >= self.loads_seen_done.get(job["id"], 0)
                self.loads_seen_done[job["id"]] = job["loads_done"]
            waiting = sum(job["state"] != "done" for job in link["jobs"])
            if add_jobs and waiting < 2:
                name = f"order {random.getrandbits(64)}"
                link.do("add_job", name=name, number=2)
                self.jobs[name] = 2
            elif waiting:
                link.follow_advice()
            else:
                return


def check_books(state, operator):
    assert rows(state, "PRAGMA integrity_check") == [("ok",)]
    jobs = rows(state, "SELECT id, name, state, loads_done, loads_wanted, coats_done FROM jobs")
    names = [job[1] for job in jobs]
    assert len(set(names)) == len(names) and set(operator.jobs) <= set(names)
    for job_id, _, job_state, loads_done, loads_wanted, coats_done in jobs:
        done = rows(state, f"SELECT load, coat FROM runs WHERE job_id = {job_id}"
                           " AND outcome = 'done' ORDER BY id")
        assert done == [(n // 2 + 1, n % 2 + 1) for n in range(2 * loads_done + coats_done)]
        assert (job_state == "done") == (loads_done == loads_wanted)


def check_every_coat_was_laid(state):
    """The controller's own clock is the witness: no coat is done in less than a coat's time."""
    coats = rows(state, "SELECT sum(work_mm), sum(seconds), count(*) FROM runs"
                        " GROUP BY job_id, load, coat HAVING max(outcome = 'done')")
    whole_mm, whole_s, _ = coats[0]
    assert any(runs > 1 for _, _, runs in coats)
    for work_mm, seconds, runs in coats:
        assert 0.99 * whole_mm <= work_mm <= 1.01 * whole_mm + 40 * runs
        assert seconds >= 0.9 * whole_s


def test_no_kill_loses_repeats_or_wrongly_finishes_a_job(terminal, state):  # noqa: F811
    words = demo_words(state, "simulator.speed=400", "recipe.coats=2", "recipe.drying_s=20",
                       "station.simulated_photo_px=1000")
    operator, chance = Operator(), random.Random(1)

    def work_to_the_end():
        screen = terminal(*words)
        link = take_over(screen, state)
        link.do("add_job")
        operator.work(link, add_jobs=False)
        link.close()
        assert screen.wait_exit() == 0

    work_to_the_end()
    for _ in range(KILLS):
        screen = Terminal(*words)
        link = take_over(screen, state)
        killer = threading.Timer(chance.uniform(0, 0.8), screen.process.kill)
        killer.start()
        try:
            with pytest.raises(ConnectionError):
                operator.work(link, add_jobs=True)
        finally:
            killer.join()
            link.close()
        assert screen.wait_exit() == -9
        check_books(state, operator)

    work_to_the_end()
    check_books(state, operator)
    assert rows(state, "SELECT DISTINCT state FROM jobs") == [("done",)]
    check_every_coat_was_laid(state)
