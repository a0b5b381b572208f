"""What independent programs find in our files, as polylines in millimetres."""

import math
import re
import shutil
import subprocess

import ezdxf  # type: ignore
import numpy as np
import pytest
from ezdxf.path import make_path  # type: ignore

needs_rs274 = pytest.mark.skipif(not shutil.which("rs274"), reason="needs rs274 (linuxcnc-uspace)")


def arc_points(start, end, centre, turn):
    first, last = complex(*start) - complex(*centre), complex(*end) - complex(*centre)
    sweep = turn * (turn * np.angle(last / first) % (2 * math.pi))
    steps = 2 + int(abs(sweep) * math.sqrt(abs(first) / 0.008))
    points = complex(*centre) + first * np.exp(1j * np.linspace(0, sweep, steps)[1:])
    return [(point.real, point.imag) for point in points]


def rs274_strokes(path, laser=False):
    """The feed moves. Also checks that no rapid move is made with the pen down or the beam on."""
    calls = subprocess.run(["rs274", "-g", path], capture_output=True, text=True, check=True).stdout
    strokes, at, on = [], (0.0, 0.0), False
    for name, arguments in re.findall(r"N\.+ (\w+)\((.*)\)", calls):
        was_on = on
        if name in ("START_SPINDLE_COUNTERCLOCKWISE", "STOP_SPINDLE_TURNING") and laser:
            on = name.startswith("START")
        elif name in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED", "ARC_FEED"):
            values = [float(value) for value in arguments.split(",")]
            to = (values[0], values[1])
            if name == "ARC_FEED":
                assert on
                strokes[-1] += arc_points(at, to, values[2:4], values[4])
            elif to != at:
                assert on == (name == "STRAIGHT_FEED"), f"{name}({arguments})"
                if on:
                    strokes[-1].append(to)
            elif not laser:
                on = values[2] <= 0
            at = to
        if on and not was_on:
            strokes.append([at])
    assert not on
    return [np.array(stroke) for stroke in strokes]


def hp2xx_strokes(path, unit_mm):
    """hp2xx takes a unit for 0.025 mm, and moves the picture's corner to the origin."""
    subprocess.run(["hp2xx", "-q", "-t", "-m", "gpt", "-f", "plot.gpt", path], check=True,
                   capture_output=True)
    with open("plot.gpt") as plot:
        blocks = re.sub(r"#.*\n", "", plot.read()).split("\n\n")
    lines = []
    for block in filter(str.strip, blocks):
        line = np.array(block.split(), float).reshape(-1, 2) * unit_mm / 0.025
        if lines and (lines[-1][-1] == line[0]).all():  # it writes a long line in pieces
            line = np.vstack([lines.pop(), line])
        lines.append(line)
    return [line for line in lines if len(line) > 1]


def dxf_entities(path):
    document = ezdxf.readfile(path)
    assert not document.audit().has_errors
    return list(document.modelspace())


def dxf_line(entity):
    return np.array([(point.x, point.y) for point in make_path(entity).flattening(0.001)])


def length(lines):
    return sum(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines)


def distances(points, lines):
    """From each point to the nearest of the lines."""
    starts = np.vstack([line[:-1] for line in lines])
    steps = np.vstack([np.diff(line, axis=0) for line in lines])
    squares = np.maximum((steps ** 2).sum(1), 1e-18)

    def distance(point):
        shares = np.clip(((point - starts) * steps).sum(1) / squares, 0, 1)
        return np.linalg.norm(starts + steps * shares[:, None] - point, axis=1).min()

    return np.array([distance(point) for point in points])


def apart(lines, others):
    """The furthest that a vertex of either lies from the other."""
    return max(distances(np.vstack(lines), others).max(), distances(np.vstack(others), lines).max())
