"""Several people and one machine: attaching, control, scripts, and terminals that are lost."""

import json
import os
import shutil
import signal
import socket
import stat
import subprocess
import tempfile
from pathlib import Path

import pytest

from station_link import Link, demo_words, take_over
from terminal import PANTO, terminal  # noqa: F401


@pytest.fixture
def state(tmp_path_factory):
    return tmp_path_factory.mktemp("state")


@pytest.fixture
def demo(terminal, state):  # noqa: F811
    def start(*settings):
        screen = terminal(*demo_words(state, *settings))
        screen.wait_state("idle")
        return screen
    return start


def start_by_keys(screen, watcher):
    screen.press("c")
    watcher.wait(lambda: watcher["work"]["next"] == "start")
    screen.wait_for("ready")
    screen.confirm("s")
    watcher.wait(lambda: watcher["machine"]["ink_on"])


def outcomes(panto, state):
    panto("history", "--set", f"station.state_dir={state}", "-o", "runs.csv")
    return [line.split(",")[7] for line in Path("runs.csv").read_text().splitlines()[1:]]


def test_the_demo_runs_a_whole_cycle_without_a_terminal(panto, tmp_path):
    Path("system.ini").write_text("[machine]\nport = /dev/real\nnot a setting\n")
    output = panto("demo", env={**os.environ, "TMPDIR": str(tmp_path)}).stdout
    assert "Patches: 5" in output and "The job is done" in output
    assert [path.name for path in tmp_path.iterdir()] == ["system.ini"]


def test_the_demo_keeps_off_a_real_machines_queue(panto, terminal, state):  # noqa: F811
    screen = terminal("--set", f"station.state_dir={state}", "--set", f"machine.port={state}/tty",
                      "--set", "camera.source=folder")
    screen.wait_state("offline")
    panto(*demo_words(state), status=1)
    second = terminal(*demo_words(state))
    assert second.wait_exit() == 2
    screen.close()
    assert "real machine" in panto(*demo_words(state), status=2).stderr


def test_scripts_say_when_no_station_runs(panto):
    for command in ("status", "stop"):
        assert "no station is running" in panto(command, status=1).stderr
    assert "needs a terminal" in panto(status=1).stderr


def test_status_and_stop_work_from_scripts(panto, demo, state):
    where = ("--set", f"station.state_dir={state}")
    screen, watcher = demo("simulator.speed=1"), Link(state, "script")
    assert "only hold or stop" in watcher.ask("home")
    start_by_keys(screen, watcher)
    status = json.loads(panto("status", *where).stdout)
    assert (status["state"], status["jobs"][0]["state"]) == ("running", "running")

    Path("system.ini").write_text(f"[dye]\nmistake = 1\n[station]\nstate_dir = {state}\n")
    panto("stop")
    Path("system.ini").unlink()
    status = json.loads(panto("status", *where).stdout)
    assert (status["state"], status["jobs"][0]["state"]) == ("idle", "interrupted")
    assert not status["machine"]["ink_on"] and not status["machine"]["spin_on"]


def test_a_job_outlives_its_owners_terminal_and_then_the_station_ends(panto, demo, state):
    screen, watcher = demo("simulator.speed=30"), Link(state, "script")
    start_by_keys(screen, watcher)
    screen.hang_up()
    watcher.wait(lambda: watcher["control"]["screens"] == 0)
    assert watcher["machine"]["state"] == "running"
    assert screen.wait_exit() == 0
    assert outcomes(panto, state) == ["done"]
    assert not (state / "control.sock").exists()


def test_a_held_job_waits_for_the_next_screen(terminal, demo, state):  # noqa: F811
    screen, watcher = demo("simulator.speed=30"), Link(state, "script")
    start_by_keys(screen, watcher)
    watcher.do("hold")
    screen.hang_up()
    watcher.wait(lambda: watcher["control"]["screens"] == 0)
    second = terminal("--set", f"station.state_dir={state}", size=(120, 40))
    second.wait_state("held")
    second.confirm("Space")
    watcher.wait(lambda: watcher.job(1)["state"] == "done")
    second.wait_state("idle")
    second.press("q")
    assert (second.wait_exit(), screen.wait_exit()) == (0, 0)


def test_a_terminal_lost_mid_jog_stops_the_jog(demo, state):
    screen, watcher = demo(), Link(state)
    screen.press("Tab", "Tab")
    start_mm = watcher["machine"]["x_mm"]
    while watcher["machine"]["state"] != "jogging" or watcher["machine"]["x_mm"] < start_mm + 3:
        screen.hold("Right", 0.1)
        watcher.listen(0)
    screen.hang_up()
    watcher.wait(lambda: watcher["control"]["screens"] == 1)
    watcher.wait(lambda: watcher["machine"]["state"] == "idle")
    assert watcher["machine"]["x_mm"] < watcher["machine"]["limits"]["max_x_mm"] / 2
    watcher.close()
    assert screen.wait_exit() == 0


def test_a_slow_step_ends_with_the_screen_that_asked_for_it(demo, state):
    link, watcher = take_over(demo(), state), Link(state)
    start_mm = link["machine"]["y_mm"]
    link.do("jog_step", y=10, feed_mm_min=12)
    link.wait(lambda: link["machine"]["y_mm"] > start_mm)
    link.close()
    watcher.wait(lambda: watcher["control"]["screens"] == 1)
    watcher.wait(lambda: watcher["machine"]["state"] == "idle")
    assert watcher["machine"]["y_mm"] < start_mm + 5


def test_two_screens_contend_for_control(demo, state):
    first = take_over(demo("simulator.speed=1"), state)
    second, third = Link(state), Link(state)
    for kind in ("photograph", "home", "jog_step", "add_job", "grant_control", "set_setting"):
        assert "has control" in second.ask(kind)
    second.do("ask_control")
    assert "already asked" in third.ask("ask_control")
    first.do("deny_control")
    second.wait(lambda: "keeps control" in second["notice"]["text"]["cause"])

    second.do("ask_control")
    first.do("grant_control")
    assert not first.has_control()
    second.start_job()
    third.do("hold")
    third.wait(lambda: third["machine"]["state"] == "held")
    assert "has control" in third.ask("resume")
    first.do("ask_control")
    second.close()
    first.wait(first.has_control)
    assert first["machine"]["state"] == "held"
    third.do("stop")
    first.wait(lambda: first.job(1)["state"] == "interrupted")


def test_starting_at_once_makes_one_station(terminal, state):  # noqa: F811
    screens = [terminal(*demo_words(state)) for _ in range(4)]
    for screen in screens:
        screen.wait_state("idle")
    assert Link(state, "script")["control"]["screens"] == 4


def test_stalled_and_garbling_clients_delay_nobody(panto, demo, state):
    screen = demo("simulator.speed=200")
    stalled = Link(state)
    link = take_over_from(screen, state)
    idlers = [socket.socket(socket.AF_UNIX) for _ in range(60)]
    for number, idler in enumerate(idlers):
        idler.connect(str(state / "control.sock"))
        idler.sendall([b"", b"{", b"\xff\n", b"[" * 20000][number % 4])
    link.write({"kind": "jog_step", "x": "far"})
    link.wait(lambda: link["notice"]["serial"])
    assert "cannot be read" in link["notice"]["text"]["cause"]
    link = replace(link, state)
    for job in (1, 2):
        while not any(seen["id"] == job and seen["state"] == "done" for seen in link["jobs"]):
            link.follow_advice()
            link.settle()
    panto("stop", "--set", f"station.state_dir={state}")
    stalled.wait(lambda: [job["state"] for job in stalled["jobs"]] == ["done", "done"])


def take_over_from(screen, state):
    """Leaves the owner's screen open, but stalled."""
    link = Link(state)
    link.do("ask_control")
    screen.wait_for("asks")
    screen.press("g")
    link.wait(link.has_control)
    screen.stall()
    return link


def replace(link, state):
    fresh = Link(state)
    fresh.do("ask_control")
    link.close()
    fresh.wait(fresh.has_control)
    return fresh


def test_sigterm_stops_the_job_and_records_it(panto, demo, state):
    screen, watcher = demo("simulator.speed=1"), Link(state, "script")
    start_by_keys(screen, watcher)
    screen.process.send_signal(signal.SIGTERM)
    assert screen.wait_exit() == 0
    assert outcomes(panto, state) == ["interrupted"]


def test_a_long_state_path_works_and_no_port_is_open(panto, terminal, state):  # noqa: F811
    deep = state / ("a long name " * 12).strip()
    screen = terminal(*demo_words(deep))
    screen.wait_state("idle")
    assert json.loads(panto("status", "--set", f"station.state_dir={deep}").stdout)["jobs"] == []
    process = Path("/proc") / str(screen.process.pid)
    held = {os.readlink(fd) for fd in (process / "fd").iterdir()}
    unix = {f"socket:[{line.split()[6]}]" for line in (process / "net/unix").open()}
    sockets = {name for name in held if name.startswith("socket:")}
    assert sockets and sockets <= unix


def test_the_state_is_closed_to_others(demo, state):
    link = take_over(demo("simulator.speed=200"), state)
    link.start_job()
    assert stat.S_IMODE((state / "control.sock").stat().st_mode) == 0o660
    for path in state.rglob("*"):
        assert path.stat().st_mode & 0o067 == 0o060, path


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can run as other users")
def test_only_the_stations_group_can_attach(terminal):  # noqa: F811
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        program = shutil.copy(PANTO, folder)
        state_dir = Path(folder) / "state"
        terminal(*demo_words(state_dir, "station.group=users")).wait_state("idle")

        def status(*groups):
            return subprocess.run(
                [program, "-c", "/dev/null", "--set", f"station.state_dir={state_dir}", "status"],
                user="nobody", group="nogroup", extra_groups=groups, cwd=folder,
                capture_output=True, text=True)

        assert json.loads(status("users").stdout)["state"] == "idle"
        for mode in (0o2770, 0o2777):
            state_dir.chmod(mode)
            assert status().returncode == 1 and "group users" in status().stderr
