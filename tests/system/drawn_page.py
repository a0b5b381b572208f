"""Draws small pages for `panto trace`, and reads what it makes of them."""

import re
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from readers import apart, dxf_entities, dxf_line

MM = 5  # pixels
SIZE = (80, 60)
SCALE = f"camera.mm_per_pixel={1 / MM}"
ZIGZAG = [(10, 10), (20, 25), (30, 10), (40, 25)]
SQUARE = [(50, 30), (70, 30), (70, 50), (50, 50), (50, 30)]


class Page:
    """Drawn in machine millimetres, three times as fine as it is saved."""

    def __init__(self, colour="white"):
        self.image = Image.new("RGB", (3 * MM * SIZE[0], 3 * MM * SIZE[1]), colour)
        self.draw = ImageDraw.Draw(self.image)

    @staticmethod
    def pixels(points):
        return [(3 * MM * x - 0.5, 3 * MM * (SIZE[1] - y) - 0.5) for x, y in points]

    def line(self, points, colour="black", pen_mm=0.8):
        self.draw.line(self.pixels(points), colour, round(3 * MM * pen_mm), "curve")
        return self

    def fill(self, points, colour="black"):
        self.draw.polygon(self.pixels(points), colour)
        return self

    def rule(self, colour):
        for y in range(3, SIZE[1], 5):
            self.line([(0, y), (SIZE[0], y + 1)], colour, 0.6)
        return self

    def save(self, name="page.png", light=1, **options):
        pixels = np.array(self.image.reduce(3)) * np.atleast_3d(light)
        Image.fromarray(pixels.astype(np.uint8)).save(name, **options)
        return name


def words(settings):
    return [word for setting in (SCALE, *settings) for word in ("--set", setting)]


def trace(panto, name, *settings):
    said = panto(*words(settings), "trace", name, "-o", "out.dxf").stdout
    return [dxf_line(entity) for entity in dxf_entities("out.dxf")], said


def refusal(panto, name, *settings, status=1):
    said = panto(*words(settings), "trace", name, "-o", "no.nc", status=status).stderr
    assert not Path("no.nc").exists()
    return said


def follows(strokes, *lines, within_mm=0.5):
    return apart(strokes, [np.array(line, float) for line in lines]) < within_mm


def untraced_percent(said):
    return float(re.search(r"Ink not traced: ([\d.]+)%", said)[1])


def red_pixels(panto, name, *settings):
    panto(*words(settings), "trace", name, "-o", "plan.png")
    colours = Image.open("plan.png").getcolors(1 << 20)
    return sum(count for count, (red, _, blue) in colours if red > blue + 60)
