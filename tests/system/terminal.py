"""The real program in a pseudo-terminal, with pyte showing what a person would see.

    from terminal import terminal  # noqa: F401 (the fixture)

    def test_cycle(terminal):
        screen = terminal("demo", "--set", "simulator.speed=20")
        screen.press("c")
        screen.wait_for("press s")
        screen.confirm("s")
"""

from __future__ import annotations

import contextlib
import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import termios
import threading
import time
from pathlib import Path
from typing import Callable, Iterator

import pyte  # type: ignore
import pytest

ROOT = Path(__file__).resolve().parents[2]
PANTO = Path(os.environ.get("PANTO_BUILD", ROOT / "build")) / "panto"
PATIENCE_S = float(os.environ.get("PANTO_PATIENCE_S", "120"))
QUERY = b"\x1b[6n"
HINTS = ("Too soon", "The link is slow", "More keys came", "says yes")

KEYS = {
    "Up": "\x1b[A", "Down": "\x1b[B", "Right": "\x1b[C", "Left": "\x1b[D",
    "Home": "\x1b[H", "End": "\x1b[F", "PgUp": "\x1b[5~", "PgDn": "\x1b[6~",
    "Delete": "\x1b[3~", "BackTab": "\x1b[Z", "Backspace": "\x7f", "Esc": "\x1b",
    "Enter": "\r", "Tab": "\t", "Space": " ", "Ctrl-C": "\x03", "Ctrl-L": "\x0c", "Ctrl-U": "\x15",
}


class Screen(pyte.Screen):  # type: ignore
    """Adds what ncurses sends and pyte lacks: scrolling by lines, and repeating a letter."""

    last_letter = " "
    reply: Callable[[str], None]

    def write_process_input(self, data: str) -> None:
        self.reply(data)

    def draw(self, data: str) -> None:
        self.last_letter = data[-1]
        super().draw(data)

    def repeat(self, count: int = 1) -> None:
        self.draw(self.last_letter * (count or 1))

    def _scroll(self, step: Callable[[], None], edge: int, count: int) -> None:
        row = self.cursor.y
        self.cursor.y = (self.margins or (0, self.lines - 1))[edge]
        for _ in range(count or 1):
            step()
        self.cursor.y = row

    def scroll_up(self, count: int = 1) -> None:
        self._scroll(self.index, 1, count)

    def scroll_down(self, count: int = 1) -> None:
        self._scroll(self.reverse_index, 0, count)


class Stream(pyte.ByteStream):  # type: ignore
    csi = {**pyte.ByteStream.csi, "S": "scroll_up", "T": "scroll_down", "b": "repeat"}


class Terminal:
    """Starts panto with `words`. With `answers`, it tells the cursor's place when asked."""

    def __init__(self, *words: object, size: tuple[int, int] = (80, 24),
                 term: str = "screen-256color", answers: bool = True,
                 **environment: str) -> None:
        self.output = bytearray()
        self.last_output_at = 0.0
        self._screen = Screen(*size)
        self._screen.reply = self._reply
        self._answers = answers
        self._stream = Stream(self._screen)
        self._shown = 0
        self._lines: list[str] = []
        self._lock = threading.RLock()
        self._reading = threading.Event()
        self._reading.set()
        self._open = True
        self.master, slave = os.openpty()
        self._set_size(size)
        self.shell_modes = termios.tcgetattr(slave)
        inherited = {name: text for name, text in os.environ.items() if name != "SSH_CONNECTION"}
        self.process = subprocess.Popen(
            ["setsid", "--ctty", str(PANTO), *map(str, words)],
            stdin=slave, stdout=slave, stderr=slave,
            env={**inherited, "TERM": term, "NO_COLOR": "", **environment})
        os.close(slave)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _set_size(self, size: tuple[int, int]) -> None:
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))

    def _read(self) -> None:
        while self._open:
            if not self._reading.wait(0.02) or not select.select([self.master], [], [], 0.02)[0]:
                continue
            try:
                data = os.read(self.master, 65536)
            except OSError:
                return
            with self._lock:
                self.output += data
                self.last_output_at = time.monotonic()
            if QUERY in self.output[-len(data) - len(QUERY):]:
                self._catch_up()

    def _reply(self, text: str) -> None:
        if self._answers and self._open:
            with contextlib.suppress(OSError):
                self.type(text)

    def _catch_up(self) -> None:
        with self._lock:
            news = bytes(self.output[self._shown:])
            self._shown += len(news)
            self._stream.feed(news)
            if news:
                self._lines = []

    @property
    def lines(self) -> list[str]:
        with self._lock:
            self._catch_up()
            self._lines = self._lines or [line.rstrip() for line in self._screen.display]
            return self._lines

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    @property
    def prose(self) -> str:
        """The text without frames or line breaks, to find a sentence that wraps at full width."""
        return " ".join(re.sub("[|\u2502]", " ", self.text).split())

    def colours(self) -> set[str]:
        with self._lock:
            self._catch_up()
            return {colour for row in self._screen.buffer.values() for cell in row.values()
                    for colour in (cell.fg, cell.bg)}

    def type(self, text: str) -> None:
        """Sends the text in one write."""
        os.write(self.master, text.encode())

    def press(self, *keys: str, gap_s: float = 0.0) -> None:
        """Each is a name in KEYS or a letter. Jog steps need gap_s=0.2, or they are a burst."""
        for key in keys:
            self.type(KEYS.get(key, key))
            time.sleep(gap_s)

    def answer(self) -> None:
        """Says yes as a person does: waits for the question, looks, and presses y alone."""
        self.wait_for("answer y or n")
        deadline = time.monotonic() + PATIENCE_S
        while "answer y or n" in self.lines[0] and self.process.poll() is None:
            assert time.monotonic() < deadline, self.text
            time.sleep(1.2 if any(hint in self.text for hint in HINTS) else 0.4)
            if "answer y or n" in self.lines[0] and "One moment" not in self.text:
                self.press("y")
            time.sleep(0.05)
            self.wait_until(lambda: "One moment" not in self.text or not self._reader.is_alive())

    def confirm(self, *keys: str) -> None:
        """Presses the keys, and says yes to the question that the last one brings."""
        self.press(*keys)
        self.answer()

    def hold(self, key: str, seconds: float) -> None:
        """As a keyboard repeats a key that is held down."""
        self.press(*[key] * round(seconds * 30), gap_s=1 / 30)

    def wait_until(self, condition: Callable[[], object], what: str = "the condition",
                   timeout_s: float = PATIENCE_S) -> None:
        deadline = time.monotonic() + timeout_s
        while True:
            ended = not self._reader.is_alive()
            if condition():
                return
            assert not ended and time.monotonic() < deadline, f"no {what} in:\n{self.text}"
            time.sleep(0.02)

    def wait_for(self, *texts: str, timeout_s: float = PATIENCE_S) -> None:
        """Until all are on the screen together."""
        def shown() -> bool:
            seen = self.text + "\n" + self.prose
            return all(text in seen for text in texts)
        self.wait_until(shown, repr(texts), timeout_s)

    def press_for(self, key: str, text: str) -> None:
        """Presses until it has that effect, since the machine may still be coming to rest."""
        deadline = time.monotonic() + PATIENCE_S
        while True:
            assert time.monotonic() < deadline, f"{key} gave no {text!r} in:\n{self.text}"
            self.press(key)
            # On a busy PC, a jog key that waited too long for its turn is dropped.
            again_at = time.monotonic() + 10
            self.wait_until(lambda: time.monotonic() > again_at
                            or any(sign in self.text for sign in (text, "Wait ", "y or n")))
            if "y or n" in self.lines[0]:
                self.answer()
                self.wait_until(lambda: text in self.text or "Wait " in self.text, repr(text))
            if text in self.text:
                return
            if "Wait " in self.text:
                self.press("Esc", gap_s=0.2)
                self.wait_gone("Wait ")

    def wait_gone(self, text: str) -> None:
        self.wait_until(lambda: text not in self.text, f"end of {text!r}")

    def wait_state(self, state: str) -> None:
        """For the machine's state in the top line: idle, running, held..."""
        self.wait_until(lambda: self.lines[0].split()[:1] == [state.upper()], f"state {state}")

    def resize(self, size: tuple[int, int]) -> None:
        with self._lock:
            self._catch_up()
            self._screen.resize(size[1], size[0])
            self._lines = []
        self._set_size(size)

    def stall(self, stalled: bool = True) -> None:
        """Stops taking output, as a stuck link does. Keys still go in."""
        (self._reading.clear if stalled else self._reading.set)()

    def hang_up(self) -> None:
        """Loses the terminal, as when an SSH link drops."""
        if self._open:
            self._open = False
            self._reader.join()
            os.close(self.master)

    def wait_exit(self) -> int:
        status = self.process.wait(PATIENCE_S)
        self._reader.join(PATIENCE_S)
        return status

    def close(self) -> None:
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGTERM)
            try:
                self.process.wait(30)
            except subprocess.TimeoutExpired:
                self.process.kill()
                self.process.wait()
        self.hang_up()


@pytest.fixture
def terminal() -> Iterator[Callable[..., Terminal]]:
    """Opens Terminals and closes them after the test, failing it if a sanitizer spoke."""
    opened: list[Terminal] = []

    def open_terminal(*words, **options):  # type: ignore
        opened.append(Terminal(*words, **options))
        return opened[-1]

    yield open_terminal
    for screen in reversed(opened):
        screen.close()
    for screen in opened:
        report = re.search(rb"\w+Sanitizer|runtime error:", screen.output)
        assert not report, screen.output[report.start():].decode(errors="replace")
