"""The screen when the terminal, the link or the typing is not ideal."""

import re
import termios
import time

import pytest

from terminal import ROOT, terminal  # noqa: F401


@pytest.fixture
def demo(terminal):  # noqa: F811
    def start(*settings, **options):
        words = ["station.simulated_photo_px=1296", "station.state_dir=state", *settings]
        screen = terminal("demo", *(f"--set={word}" for word in words), **options)
        screen.wait_for("press c")
        return screen

    return start


def start_job(screen):
    screen.press("c")
    screen.wait_for("press s")
    screen.confirm("s")
    screen.wait_state("running")


def x_mm(screen):
    return float(re.search(r"X +(-?\d+\.\d\d) ", screen.text)[1])


def tip_cell(screen):
    rows = [line for line in screen.lines if "@ tip" not in line]
    return next(((line.index("@"), row) for row, line in enumerate(rows) if "@" in line), None)


def ready_to_jog(screen):
    screen.press("Tab", "Tab")
    screen.confirm("e")
    screen.wait_for("Tip up", "Z    5.00", "IDLE")
    screen.press_for("Up", "Y   -9.00")
    screen.wait_state("idle")
    time.sleep(0.2)
    return x_mm(screen)


def test_the_tip_is_seen_going_round_and_space_holds_it(demo):
    screen = demo("simulator.speed=6", LANG="C")
    start_job(screen)
    places = set()
    screen.wait_until(lambda: places.add(tip_cell(screen)) or len(places) > 4)
    screen.wait_for("###", "No jogging")
    screen.press("Space")
    screen.wait_for("HELD", "Ink off", "Space resumes")
    screen.press("Space")
    screen.wait_for("Resume the job")
    screen.answer()
    screen.wait_state("running")


@pytest.mark.parametrize("keys", [["?", "x"], ["q", "X"], ["Tab", "a", "x", "Ctrl-C"]])
def test_stop_works_from_help_questions_and_forms(demo, keys):
    screen = demo("simulator.speed=1")
    start_job(screen)
    screen.press(*keys[:-1], gap_s=0.1)
    assert screen.lines[0].split()[0] == "RUNNING"
    screen.press(keys[-1])
    screen.wait_state("idle")


def test_stop_is_read_while_the_terminal_takes_no_output(demo, panto):
    screen = demo("simulator.speed=1", size=(200, 60))
    start_job(screen)
    screen.stall()
    screen.press(*["?"] * 60, gap_s=0.02)  # far more frames than a terminal buffers
    screen.press("x")
    screen.wait_until(lambda: '"interrupted"' in
                      panto("status", "--set", "station.state_dir=state").stdout)
    screen.stall(False)
    screen.wait_for("IDLE", "interrupted", "Preview")
    assert screen.output.count(b"Scroll") < 30  # frames were dropped, so it really had stalled


def test_a_held_key_moves_smoothly_and_a_burst_is_one_step(demo):
    screen = demo()
    start_mm = ready_to_jog(screen)
    screen.type("\x1b[C" * 40)
    screen.wait_for("in a burst")
    screen.wait_until(lambda: x_mm(screen) == start_mm + 1)
    time.sleep(0.5)
    assert x_mm(screen) == start_mm + 1

    screen.press("-", "-")
    while x_mm(screen) < start_mm + 6:  # more than steps of 0.01 mm could make
        screen.hold("Right", 0.5)
    time.sleep(0.3)
    screen.wait_state("idle")
    time.sleep(0.3)
    stopped_mm = x_mm(screen)
    time.sleep(0.3)
    assert x_mm(screen) == stopped_mm < 100


def test_it_follows_resizes_down_to_nothing_and_back(demo):
    screen = demo()
    screen.press("c")
    screen.wait_for("press s")
    before = screen.lines[:12]
    screen.resize((160, 50))
    screen.wait_until(lambda: "Recipe" in screen.text and "q Quit" in screen.lines[49])
    screen.resize((60, 15))
    screen.wait_until(lambda: "STOP" in screen.lines[14] and "Queue" not in screen.text)
    screen.resize((30, 6))
    screen.wait_for("IDLE", "too small", "STOP")
    screen.resize((80, 24))
    screen.wait_until(lambda: screen.lines[:12] == before)


@pytest.mark.parametrize("term", ["vt100", "linux", "xterm-256color"])
def test_a_terminal_taller_than_its_type_is_used_whole(demo, term):
    screen = demo(term=term, size=(132, 43))
    for key, title in ("2", "[Log]"), ("?", "[Help]"), ("5", "[Settings]"):
        screen.press(key)
        screen.wait_until(lambda: title in screen.lines[1] and "STOP" in screen.lines[42])
        assert screen.text.count("STOP") == 1
        assert all(line[-1] in "|\u2502" for line in screen.lines[2:40])


def test_an_idle_screen_sends_nothing_and_ctrl_l_sends_it_all(demo):
    screen = demo()
    screen.wait_for("press c", "Connected")
    time.sleep(0.5)
    size = len(screen.output)
    time.sleep(1)
    assert len(screen.output) == size
    screen.press("Ctrl-L")
    screen.wait_until(lambda: b"Camera" in screen.output[size:])


def test_no_color_is_obeyed(demo):
    screen = demo(NO_COLOR="1")
    screen.wait_for("q Quit")
    assert screen.colours() == {"default"}


@pytest.mark.parametrize("ending", ["q", "SIGTERM"])
def test_the_terminal_is_given_back(demo, ending):
    screen = demo()
    assert termios.tcgetattr(screen.master) != screen.shell_modes
    if ending == "q":
        screen.press("q")
    else:
        screen.process.terminate()
    screen.wait_exit()
    assert termios.tcgetattr(screen.master) == screen.shell_modes
    assert screen.output.rindex(b"\x1b[?1049l") > screen.output.rindex(b"\x1b[?1049h")


def test_an_attached_screen_gives_its_terminal_back_too(demo, terminal):  # noqa: F811
    owner = demo()
    killed, orphaned = (terminal("--set", "station.state_dir=state") for _ in range(2))
    killed.wait_for("3 screens")
    killed.process.terminate()
    orphaned.wait_for("2 screens")
    owner.process.terminate()
    for screen in killed, orphaned:
        screen.wait_exit()
        assert termios.tcgetattr(screen.master) == screen.shell_modes


@pytest.mark.parametrize("term", ["dumb", "no-such-terminal"])
def test_an_unusable_terminal_is_named(terminal, term):  # noqa: F811
    screen = terminal("demo", "--set", "station.state_dir=state", term=term)
    assert screen.wait_exit() == 2
    assert term in screen.prose and "Set TERM" in screen.prose


def test_a_refusal_is_explained_and_marked(demo):
    screen = demo("machine.x_max_mm=300", size=(150, 44))
    screen.press("c")
    screen.wait_for("fix the fault", "limit")
    assert screen.text.count(">!<") == 2  # the place, and the legend
    screen.press("s")
    screen.wait_for("There is no plan to run")


@pytest.mark.parametrize("recipe", ["trace", "cut", "relief"])
def test_the_other_jobs_have_a_preview(demo, recipe):
    screen = demo(f"station.default_recipe={recipe}", f"station.recipes_dir={ROOT}/conf/recipes")
    screen.press("c")
    screen.wait_for("press s")
    drawn = [cell for line in screen.lines[2:17] for cell in line[1:46] if cell > "\u257f"]
    assert len(drawn) > 50
