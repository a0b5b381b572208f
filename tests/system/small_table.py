"""A station whose photos are tiny, so that a whole load takes a moment."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

from station_link import Link
from terminal import Terminal

MM_PER_PIXEL = 0.25
WIDTH_PX, HEIGHT_PX = 360, 200
DARK, LIGHT, HALF_LIT = 20, 230, 169
PIECES_A_LOAD = 2


def lay(state: Path, shift_px: int, second_px: int = 80,
        second_shift_px: int | None = None) -> None:
    """A 20 mm square, and a piece `second_px` wide. Each edge halves a pixel."""
    rows = [bytearray([LIGHT]) * WIDTH_PX for _ in range(HEIGHT_PX)]
    second_left = 200 + (shift_px if second_shift_px is None else second_shift_px)
    for left, width in ((50 + shift_px, 80), (second_left, second_px)):
        for y in range(60, 141):
            inside = HALF_LIT if y in (60, 140) else DARK
            rows[y][left:left + width + 1] = bytes([HALF_LIT, *[inside] * (width - 1), HALF_LIT])
    (state / "photo.pgm").write_bytes(b"P5 %d %d 255\n" % (WIDTH_PX, HEIGHT_PX) + b"".join(rows))


def settings(state: Path, *more: str) -> list[str]:
    return [f"--set={setting}" for setting in (
        f"station.state_dir={state}", "machine.port=simulator", "simulator.speed=500",
        "camera.source=command", f"camera.command=cat {state / 'photo.pgm'}",
        f"camera.mm_per_pixel={MM_PER_PIXEL}", *more)]


class Loader(Link):
    """Lays each load in another place than the last, unless it is told not to."""

    def __init__(self, state: Path) -> None:
        self.state = state
        self.lays = True
        super().__init__(state)

    def send(self, kind: str, **fields: Any) -> None:
        if kind == "photograph" and self.lays:
            job = self["jobs"][0]
            lay(self.state, 8 * (job["id"] % 4) + 4 * (job["loads_done"] % 2))
        super().send(kind, **fields)

    def finish(self, job_id: int) -> None:
        while self.settle() and self.job(job_id)["state"] != "done":
            self.follow_advice()


def take_over(terminal: Callable[..., Terminal], state: Path,
              *more: str) -> tuple[Terminal, Loader]:
    """Starts the station, attaches to it, and takes its own terminal away."""
    owner = terminal(*settings(state, *more))
    link = Loader(state)
    link.wait(lambda: link["control"]["screens"] == 2)
    owner.hang_up()
    link.wait(lambda: link["control"]["screens"] == 1)
    link.do("ask_control")
    return owner, link
