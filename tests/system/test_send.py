"""`panto send` through the real libserialport, to a simulated controller on a pseudo-terminal."""

import contextlib
import json
import os
import pty
import signal
import subprocess
import time
from pathlib import Path

import pytest
from conftest import BUILD, PANTO, ROOT

SQUARE = "G0 Z5\nG0 X0 Y0\nG0 Z0\nM3 S300\nM8\nG1 X25.4 F3048\nY25.4\nG3 X0 I-12.7\nG1 Y0\nM9\nM2\n"
SQUARE_INK_MM = 3 * 25.4 + 12.7 * 3.14159265
# Inks for minutes, with lines still to send all the while.
ENDLESS = "M3 S300\nM8\nG1 F600\n" + "X0\nX1\n" * 5000
SIMULATOR = ("--set", "machine.port=simulator", "--set", "simulator.speed=1000")


class Board:
    def __init__(self, *settings):
        self.process = subprocess.Popen(
            [BUILD / "tests/grbl_pty", "simulator.speed=4", *settings],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1,
        )
        Path("by-id").symlink_to(self.process.stdout.readline().strip())
        self.senders = []

    def ask(self, fault=""):
        print(fault, file=self.process.stdin)
        return json.loads(self.process.stdout.readline())

    def wait_until(self, condition):
        deadline = time.monotonic() + 30
        while not condition(truth := self.ask()):
            assert time.monotonic() < deadline, truth
            time.sleep(0.01)
        return truth

    def send(self, program, *words, stdin=subprocess.DEVNULL):
        Path("job.nc").write_bytes(program if isinstance(program, bytes) else program.encode())
        self.senders.append(subprocess.Popen(
            [PANTO, "--set", "machine.port=by-id", *words, "send", "job.nc"],
            env={**os.environ, "LD_PRELOAD": str(BUILD / "tests/pty_serial.so")},
            stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
        ))
        return self.senders[-1]

    def start_inking(self, **options):
        sender = self.send(ENDLESS, **options)
        self.wait_until(lambda truth: truth["inked"] > 2)
        return sender

    def assert_shut_off(self):
        stopped = self.wait_until(lambda t: not (t["ink"] or t["spin"] or t["speed"]))
        time.sleep(0.1)
        assert self.ask()["travelled"] == stopped["travelled"]

    def close(self):
        for process in (*self.senders, self.process):
            process.kill()
            process.communicate()


@pytest.fixture
def board(request):
    made = Board(*getattr(request, "param", ()))
    yield made
    made.close()


def finish(sender, status):
    said = sender.communicate(timeout=60)[0]
    assert sender.returncode == status, said
    return said


@pytest.mark.parametrize(
    "board", [(f"simulator.firmware={name}", "simulator.homed=no")
              for name in ("grbl", "grblhal", "fluidnc")], indirect=True)
def test_homes_then_runs_to_the_end(board):
    said = finish(board.send(SQUARE), 0)
    truth = board.ask()
    assert "Homing" in said and "Done" in said and "warning" not in said
    assert (truth["x"], truth["y"], truth["speed"], truth["ink"], truth["lost"]) == (0, 0, 0, 0, 0)
    assert truth["inked"] == pytest.approx(SQUARE_INK_MM, abs=0.02)


def test_real_time_bytes_in_comments_never_reach_the_controller(board):
    text = ("%\r\nO12 (Ärmel à la main!)\r\nn10 g20 g0 x0 y0 ; what? ~\r\n"
            "n20 g91 g1 x1 f120 (à)\r\nm30\r\n%\r\n")
    finish(board.send(text.encode("utf-8-sig")), 0)
    assert (board.ask()["x"], board.ask()["inked"]) == (25.4, 0)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "latin-1", "shift_jis"])
def test_any_encoding_gives_the_same_run(panto, encoding):
    Path("job.nc").write_bytes(("(革 café!)\n" + SQUARE).encode(encoding, "replace"))
    assert "Done: 140 mm" in panto(*SIMULATOR, "send", "job.nc").stdout


@pytest.mark.parametrize("line, cause", [("G2 X0 Y0 I300", "arc reaches"), ("G42 D2", "support"),
                                         ("G1 X1,5", "letter")])
def test_a_bad_last_line_is_named_before_the_port_is_touched(board, line, cause):
    said = finish(board.send(f"G0 X0 Y0\nG1 X0 F600\n{line}\n"), 1)
    assert "line 3" in said and cause in said
    assert board.ask()["heard"] == 0


@pytest.mark.parametrize("line, cause", [("M7", "line 2"), ("M4 S100", "laser mode")])
def test_what_this_controller_cannot_do_is_refused_before_homing(board, line, cause):
    assert cause in finish(board.send(f"G0 X0 Y0\n{line}\n"), 1)
    assert board.ask()["travelled"] == 0


@pytest.mark.parametrize("fault, cause", [
    ("silence", "not answered"), ("error", "error:20"), ("limit", "limit switch"),
    ("reset", "controller"), ("hold", "stopped"),
])
def test_a_fault_stops_the_machine_and_says_how_far_it_got(board, fault, cause):
    sender = board.start_inking()
    board.ask(fault)
    said = finish(sender, 1)
    assert cause in said and "executed up to line" in said
    board.assert_shut_off()


def test_a_pulled_cable_is_told_from_silence(board):
    sender = board.start_inking()
    board.ask("hang-up")
    assert "link to the controller is lost" in finish(sender, 1)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGHUP", "SIGSEGV", "SIGABRT", "SIGKILL"])
def test_however_panto_ends_the_outputs_go_off(board, name):
    sender = board.start_inking()
    sender.send_signal(getattr(signal, name))
    sender.communicate(timeout=60)
    assert sender.returncode != 0
    board.assert_shut_off()


def guards_of(process):
    found = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            words = status.read_text().split()
            if words[1] == "(machine-guard)" and words[2] != "Z" and words[3] == str(process.pid):
                found.append(int(words[0]))
    return found


def test_a_guard_that_dies_is_replaced(board):
    sender = board.start_inking()
    (first,) = guards_of(sender)
    os.kill(first, signal.SIGKILL)
    board.wait_until(lambda _: guards_of(sender) not in ([], [first]))
    assert sender.poll() is None
    sender.kill()
    board.assert_shut_off()


def test_a_tool_change_waits_for_an_enter_that_comes_after_its_question(board):
    keyboard, terminal = pty.openpty()
    sender = board.send("G64\nT7 M6\nG0 X5 Y5\n", stdin=terminal)
    assert "G64" in sender.stdout.readline()
    assert any("Line 2 asks for tool 7" in line for line in sender.stdout)
    assert board.ask()["x"] != 5
    os.write(keyboard, b"\n")
    finish(sender, 0)
    assert board.ask()["x"] == 5
    os.close(keyboard)
    os.close(terminal)


@pytest.mark.parametrize("homed", ["yes", "no"])
@pytest.mark.parametrize("program, statuses", [
    ("G28 G91 Z0\nG90 G0 X5 Y5\nM1\nG53 G0 Z0\n", (0, 0)), ("G91 G0 X-5\n", (0, 1)),
    ("G91 G0 X300\nX300\n", (1, 1)), ("G91 G0 Z5\n", (0, 1)), ("G2 X0 Y0 I1 F99\n", (1, 1))])
def test_the_check_agrees_with_the_run(panto, homed, program, statuses):
    Path("job.nc").write_text(program)
    for words in (["--check"], []):
        panto(*SIMULATOR, "--set", f"simulator.homed={homed}", "--set",
              "simulator.firmware=grblhal", "send", *words, "job.nc",
              status=statuses[homed == "no"])


def test_a_second_sender_is_turned_away_and_disturbs_nothing(board):
    first = board.start_inking()
    assert "in use" in finish(board.send(ENDLESS), 1)
    inked = board.ask()["inked"]
    board.wait_until(lambda truth: truth["inked"] > inked + 2)
    assert first.poll() is None


def test_enter_holds_and_resumes(board):
    keyboard, terminal = pty.openpty()
    sender = board.start_inking(stdin=terminal)
    os.write(keyboard, b"\n")
    assert any("Held" in line for line in sender.stdout)
    board.assert_shut_off()
    os.write(keyboard, b"\n")
    board.wait_until(lambda truth: truth["ink"] and truth["speed"])
    os.close(keyboard)
    os.close(terminal)


@pytest.mark.parametrize("port, cause", [
    ("", "no serial port is set"), ("missing", "No such file"), ("job.nc", "not a serial port")])
def test_a_wrong_port_comes_with_its_remedy(panto, port, cause):
    Path("job.nc").write_text(SQUARE)
    said = panto("--set", f"machine.port={port}", "send", "job.nc", status=1).stderr
    assert cause in said and "panto ports" in said


@pytest.mark.parametrize("line", ["M0", "T1 M6"])
def test_a_pause_needs_somebody_to_ask(panto, line):
    Path("job.nc").write_text(f"G0 X1\n{line}\n")
    assert "line 2 pauses" in panto(*SIMULATOR, "send", "job.nc", status=1).stderr
    assert "passes" in panto("send", "--check", "job.nc").stdout


@pytest.mark.parametrize("profile, lines", [("z-lift", "G0 Z5\nG0 X9 Y0\nG0 Z0\n"),
                                            ("pneumatic", "M4\nG4 P0.4\nG0 X9 Y0\nM3\n")])
def test_the_profiles_agree_with_their_machines(panto, profile, lines):
    Path("job.nc").write_text(lines)
    done = panto("-c", ROOT / f"conf/machines/{profile}.ini", *SIMULATOR, "send", "job.nc")
    assert "X9.000 Y0.000" in done.stdout and not done.stderr


def test_ports_lists_devices_or_says_that_there_are_none(panto):
    assert panto("ports").stdout.startswith(("/dev/", "No serial port"))
