"""A second screen without a terminal: it speaks the control socket's JSON lines itself."""

from __future__ import annotations

import json
import select
import socket
import time
from pathlib import Path
from typing import Any, Callable

from terminal import PATIENCE_S, Terminal


def demo_words(state_dir: Path, *settings: str) -> list[str]:
    """A demo on small photos, whose state lasts from one start to the next."""
    words = ["demo"]
    for setting in (f"station.state_dir={state_dir}", "station.simulated_photo_px=1296", *settings):
        words += ["--set", setting]
    return words


class Link:
    """link["machine"] and so on are the parts of the latest snapshot."""

    def __init__(self, state_dir: Path, role: str = "screen", remote: bool = False) -> None:
        self.parts: dict[str, Any] = {"answered": 0, "notice": {"serial": 0}}
        self._sent = 0
        self._input = b""
        self.socket = self._connect(state_dir)
        self.write({"version": 1, "role": role, "remote": remote})
        self.wait(lambda: "machine" in self.parts)

    @staticmethod
    def _connect(state_dir: Path) -> socket.socket:
        deadline = time.monotonic() + PATIENCE_S
        while True:
            link = socket.socket(socket.AF_UNIX)
            try:
                link.connect(str(state_dir / "control.sock"))
                return link
            except (FileNotFoundError, ConnectionRefusedError):
                link.close()
                assert time.monotonic() < deadline, "no station started"
                time.sleep(0.005)

    def __getitem__(self, part: str) -> Any:
        return self.parts[part]

    def write(self, message: dict[str, Any]) -> None:
        self.socket.sendall(json.dumps(message).encode() + b"\n")

    def listen(self, seconds: float) -> None:
        if select.select([self.socket], [], [], seconds)[0]:
            data = self.socket.recv(1 << 20)
            if not data:
                raise ConnectionError("the station has gone")
            *lines, self._input = (self._input + data).split(b"\n")
            for line in lines:
                self.parts.update(json.loads(line))

    def wait(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline, (self["machine"], self["work"], self["notice"])
            self.listen(0.1)

    def send(self, kind: str, **fields: Any) -> None:
        self._sent += 1
        self.write({"kind": kind, **fields})

    def ask(self, kind: str, **fields: Any) -> str:
        """The cause of the refusal, or "" when the command was obeyed."""
        before = self["notice"]["serial"]
        self.send(kind, **fields)
        self.wait(lambda: self["answered"] >= self._sent)
        notice = self["notice"]
        return notice["text"]["cause"] if notice["serial"] != before and notice["refused"] else ""

    def do(self, kind: str, **fields: Any) -> None:
        refusal = self.ask(kind, **fields)
        assert not refusal, refusal

    def settle(self) -> str:
        """Waits until the station wants something of a person, and says what."""
        self.wait(lambda: self["work"]["next"] not in ("wait", "connect"))
        return str(self["work"]["next"])

    def follow_advice(self) -> None:
        """Does the one thing that the station asks for next."""
        wanted = self.settle()
        if wanted == "start":
            self.do("start", id=self["work"]["plan_id"], tool_fitted=True, same_leather=True)
        else:
            assert wanted != "mend", self["work"]["refusal"]
            self.do("photograph" if wanted == "recover" else wanted)

    def start_job(self) -> None:
        while self["machine"]["state"] != "running" or self["work"]["job_state"] != "running":
            self.follow_advice()

    def job(self, job_id: int) -> Any:
        return next(job for job in self["jobs"] if job["id"] == job_id)

    def has_control(self) -> bool:
        return bool(self["control"]["holder"] == self["control"]["you"])

    def close(self) -> None:
        self.socket.close()


def take_over(owner: Terminal, state_dir: Path) -> Link:
    """Attaches to the owner's station, then takes the owner's terminal away."""
    link = Link(state_dir)
    link.wait(lambda: link["control"]["screens"] == 2)
    owner.hang_up()
    link.wait(lambda: link["control"]["screens"] == 1)
    link.do("ask_control")
    return link
