"""A laser's station with tiny photos of a hide, which the test lays, cuts and moves."""

from __future__ import annotations

import cmath
import math
import struct
from pathlib import Path
from typing import Any, Iterable

import numpy as np
from PIL import Image, ImageDraw

import small_table
from station_link import Link

WIDTH_PX, HEIGHT_PX, FINER = 480, 400, 6
CENTRE = 60 + 50j
WORK, DONE = 4, 6
Line = list[complex]

RECIPES = {
    "discs": "[part.disc]\nshape = circle\ndiameter_mm = 16\ncount = 4\n",
    "squares": "[part.square]\nshape = square\nside_mm = 14\ncount = 6\n",
    # Only a key or a stop ends this search.
    "tags": "[cut]\nsearch_s = 86400\n[part.tag]\ndrawing = tag.svg\nturns_deg = 0 180\n",
}


def hide(waves: tuple[int, int] = (3, 5), turn_deg: float = 0, shift: complex = 0) -> Line:
    def radius(angle: float) -> float:
        return 34 + 5 * math.sin(waves[0] * angle) + 3 * math.cos(waves[1] * angle + 1) \
            + 3 * math.sin(2 * angle)
    angles = [step * math.pi / 90 for step in range(180)]
    return [moved(CENTRE + cmath.rect(radius(angle), angle), turn_deg, shift) for angle in angles]


def moved(point: complex, turn_deg: float, shift: complex) -> complex:
    return CENTRE + shift + (point - CENTRE) * cmath.rect(1, math.radians(turn_deg))


def lay(state: Path, sheet: Line, holes: Iterable[Line] = (), kerfs: Iterable[Line] = ()) -> None:
    def pixels(line: Line) -> list[tuple[float, float]]:
        scale = FINER / small_table.MM_PER_PIXEL
        return [(point.real * scale, HEIGHT_PX * FINER - point.imag * scale) for point in line]
    light = Image.new("L", (WIDTH_PX * FINER, HEIGHT_PX * FINER), 200)
    pen = ImageDraw.Draw(light)
    pen.polygon(pixels(sheet), 5)
    for hole in holes:
        pen.polygon(pixels(hole), 200)
    for kerf in kerfs:
        pen.line(pixels(kerf), 200, 2 * FINER)
    srgb = [round(269 * (level / 255) ** (1 / 2.4) - 14) for level in range(256)]
    light.reduce(FINER).point(srgb).save(state / "photo.pgm")


def settings(state: Path, *more: str) -> list[str]:
    folder = state / "recipes"
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in RECIPES.items():
        (folder / f"{name}.ini").write_text(f"[recipe]\nkind = cut\n{text}")
    (folder / "tag.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="30mm" height="30mm" viewBox="0 0 30 30">'
        '<path d="M0 0h24l-6 9h-18z"/></svg>')
    return small_table.settings(state, f"station.recipes_dir={folder}", "machine.laser=yes",
                                "station.home_to_resume=no", *more)


def lines(scene: Any, wanted: int) -> list[Line]:
    points = [complex(x, y) for x, y, _ in struct.iter_unpack("3f", bytes.fromhex(scene["points"]))]
    return [points[first:first + count] for kind, _, _, first, count
            in struct.iter_unpack("3i2N", bytes.fromhex(scene["lines"])) if kind == wanted]


def length(all_lines: list[Line]) -> float:
    return sum(abs(end - start) for line in all_lines for start, end in zip(line, line[1:]))


def distance(all_lines: list[Line], point: complex) -> float:
    starts = np.array([start for line in all_lines for start in line[:-1]])
    alongs = np.array([end for line in all_lines for end in line[1:]]) - starts + 1e-9
    shares = np.clip(((point - starts) / alongs).real, 0, 1)
    return float(np.abs(starts + shares * alongs - point).min())


def plan(link: Link) -> str:
    """Photographs, takes the first layout of any search, and returns the refusal or ""."""
    while link.settle() in ("home", "tank"):
        link.follow_advice()
    link.do("photograph")
    return accept(link)


def accept(link: Link) -> str:
    link.wait(lambda: link["work"]["search"]["running"] or link["work"]["next"] != "wait")
    link.do("accept_layout")
    link.settle()
    return str(link["work"]["refusal"]["cause"])


def mark(link: Link, place: complex, width_mm: int) -> None:
    link.do("mark_scar", id=link["work"]["sheet_id"], number=width_mm, x=place.real, y=place.imag,
            to_x=place.real, to_y=place.imag)


def scars(link: Link) -> list[complex]:
    return [complex(scar["x_mm"], scar["y_mm"]) for scar in link["scene"]["scars"]]
