"""The queue through a full disk, controller faults, and a hundred sudden deaths of the station."""

import os
import random
import resource
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import small_table
from conftest import BUILD
from station_link import demo_words, take_over
from terminal import terminal  # noqa: F401
from test_send import board  # noqa: F401

# A board on a serial port has to be greeted and homed after each kill, which takes seconds.
KILLS_WITH_BOARD = int(os.environ.get("KILLS_WITH_BOARD", 3))
# A station spends most of a job waiting for its next turn, so several share the hundred kills.
STATIONS_AT_ONCE = 4
TWO_COATS = ("recipe.coats=2", "recipe.drying_s=0.05", "station.simulated_photo_px=1000")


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


@pytest.fixture
def station(terminal, state, board):  # noqa: F811
    """Starts a station on the serial port of a board that outlives it, and is the witness."""
    def start(*settings):
        words = demo_words(state, "machine.port=by-id", "camera.source=simulator", *settings)[1:]
        screen = terminal(*words, LD_PRELOAD=str(BUILD / "tests/pty_serial.so"))
        return screen, take_over(screen, state)
    return start


@pytest.mark.parametrize("board", [("simulator.speed=60",)], indirect=True)
def test_after_a_fault_nothing_moves_until_asked_and_the_job_resumes(station, board):  # noqa: F811
    _, link = station()
    for fault in ("reset", "limit", "error"):
        inked_mm = board.ask()["inked"]
        link.start_job()
        board.wait_until(lambda truth: truth["inked"] > inked_mm + 100)
        board.ask(fault)
        link.wait(lambda: link.job(1)["state"] == "interrupted")
        assert link["history"][0]["outcome"] == "failed" and link["work"]["refusal"]["remedy"]
        assert link.settle() in ("home", "tank") and link.ask("photograph")
        board.assert_shut_off()
    while link.settle() and link.job(1)["state"] != "done":
        link.follow_advice()
    recorded_mm = sum(run["work_mm"] for run in link["history"])
    assert recorded_mm - 1 < board.ask()["inked"] < 1.5 * recorded_mm


class Operator:
    """Works the station as it advises, and remembers all that it was told."""

    def __init__(self):
        self.jobs = []
        self.loads_seen_done = {}

    def work(self, link, add_jobs):
        while True:
            link.settle()
            for job in link["jobs"]:
                assert job["loads_done"] >= self.loads_seen_done.get(job["id"], 0)
                self.loads_seen_done[job["id"]] = job["loads_done"]
            waiting = sum(job["state"] != "done" for job in link["jobs"])
            if add_jobs and waiting < 2:
                name = f"order {random.getrandbits(64)}"
                link.do("add_job", name=name, number=2)
                self.jobs.append(name)
            elif waiting:
                link.follow_advice()
            else:
                return


def check_books(state, operator):
    """Returns the number of coats that are called done."""
    assert rows(state, "PRAGMA integrity_check") == [("ok",)]
    jobs = rows(state, "SELECT id, name, state, loads_done, loads_wanted, coats_done FROM jobs")
    names = [job[1] for job in jobs]
    assert len(set(names)) == len(names) and set(operator.jobs) <= set(names)
    for job_id, _, job_state, loads_done, loads_wanted, coats_done in jobs:
        done = rows(state, f"SELECT load, coat FROM runs WHERE job_id = {job_id}"
                           " AND outcome = 'done' ORDER BY id")
        assert done == [(n // 2 + 1, n % 2 + 1) for n in range(2 * loads_done + coats_done)]
        assert (job_state == "done") == (loads_done == loads_wanted)
    return sum(2 * job[3] + job[5] for job in jobs)


def work_to_the_end(start, operator):
    screen, link = start()
    link.do("add_job")
    began = time.monotonic()
    operator.work(link, add_jobs=False)
    link.close()
    assert screen.wait_exit() == 0
    return time.monotonic() - began


def work_until_killed(screen, link, operator, seconds):
    killer = threading.Timer(seconds, screen.process.kill)
    killer.start()
    try:
        with pytest.raises(ConnectionError):
            operator.work(link, add_jobs=True)
    finally:
        killer.join()
        link.close()
    assert screen.wait_exit() == -9


def check_every_coat_was_laid_once(state):
    assert rows(state, "SELECT DISTINCT state FROM jobs") == [("done",)]
    coats = rows(state, "SELECT sum(work_mm), count(*) FROM runs GROUP BY job_id, load, coat")
    whole_mm, _ = coats[0]
    for work_mm, runs in coats:
        assert 0.99 * whole_mm <= work_mm <= 1.01 * whole_mm + 40 * runs


def check_every_piece_was_counted_once(state):
    for loads, of_job, of_runs in rows(
            state, "SELECT loads_done, job_counts.good, sum(run_counts.good) FROM jobs"
                   " JOIN job_counts ON job_counts.job_id = jobs.id"
                   " JOIN runs ON runs.job_id = jobs.id"
                   " JOIN run_counts ON run_id = runs.id GROUP BY jobs.id"):
        assert of_job == of_runs == loads * small_table.PIECES_A_LOAD
    (ink_mm, work_mm), = rows(state, "SELECT ink_mm, sum(work_mm) FROM shift, runs")
    assert ink_mm == pytest.approx(work_mm)


def kill_many_times(terminal, state, seed):  # noqa: F811
    """Returns how many runs were cut short."""
    def start():
        return small_table.take_over(terminal, state, "simulator.speed=40", *TWO_COATS)

    operator, chance = Operator(), random.Random(seed)
    job_s = work_to_the_end(start, operator)
    for _ in range(100 // STATIONS_AT_ONCE):
        screen, link = start()
        assert {job["state"] for job in link["jobs"]} <= {"queued", "interrupted", "done"}
        work_until_killed(screen, link, operator, chance.uniform(0, 0.6 * job_s))
        check_books(state, operator)
    work_to_the_end(start, operator)
    check_books(state, operator)
    check_every_coat_was_laid_once(state)
    check_every_piece_was_counted_once(state)
    # The simulator's own clock shows that no coat was called done in less than a coat's time.
    coats_s = rows(state, "SELECT sum(seconds) FROM runs GROUP BY job_id, load, coat")
    assert min(coats_s)[0] >= 0.9 * coats_s[0][0]
    return len(rows(state, "SELECT id FROM runs WHERE outcome = 'interrupted'"))


@pytest.mark.slow
def test_100_kills_lose_repeat_and_wrongly_finish_no_job(terminal, tmp_path_factory):  # noqa: F811
    with ThreadPoolExecutor(STATIONS_AT_ONCE) as pool:
        stations = [pool.submit(kill_many_times, terminal, tmp_path_factory.mktemp("state"), seed)
                    for seed in range(STATIONS_AT_ONCE)]
    assert sum(station.result() for station in stations) > 0


@pytest.mark.slow
@pytest.mark.parametrize("board", [("simulator.speed=400",)], indirect=True)
def test_a_board_that_outlives_the_kills_bears_out_the_books(station, board, state):  # noqa: F811
    operator, chance = Operator(), random.Random(2)
    job_s = work_to_the_end(lambda: station(*TWO_COATS), operator)
    coat_mm = board.ask()["inked"] / 2
    for _ in range(KILLS_WITH_BOARD):
        screen, link = station(*TWO_COATS)
        link.settle()
        assert not board.ask()["ink"] and not board.ask()["speed"]
        work_until_killed(screen, link, operator, chance.uniform(0, 0.7 * job_s))
        assert board.ask()["inked"] >= 0.995 * coat_mm * check_books(state, operator)
    work_to_the_end(lambda: station(*TWO_COATS), operator)
    assert board.ask()["inked"] >= 0.995 * coat_mm * check_books(state, operator)
    check_every_coat_was_laid_once(state)
