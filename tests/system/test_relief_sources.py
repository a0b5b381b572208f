"""panto relief from pictures under several lamps, from STL models and from height maps."""

import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

SIDE = 128
LINEAR = ("--set", "camera.mm_per_pixel=1", "--set", "camera.gamma=1")
HEIGHT_MAP = ("--set", "relief.source=height_map", "--set", "relief.width_mm=30",
              "--set", "relief.depth_mm=10")
LAMPS = np.array([(5, 1, 8), (-1, 5, 9), (-4, -1, 8), (0, -5, 8)])
LAMPS = LAMPS / np.linalg.norm(LAMPS, axis=1, keepdims=True)
Y, X = np.mgrid[SIDE - 1:-1:-1, :SIDE] - SIDE / 2
INSIDE = np.hypot(X, Y) < 56
PLAQUE = INSIDE * (20 - (X**2 + Y**2) / 157 - 7 * np.exp(-((X - 15)**2 + (Y - 10)**2) / 120))
BALL = np.sqrt(np.clip(50**2 - (X + 5)**2 - Y**2, 0, None))


def light(lamps):
    return "--set", "relief.light=" + " | ".join(" ".join(f"{n:.4f}" for n in row) for row in lamps)


def photograph(heights, name="lamp", gloss=0.0, strengths=(1, 1, 1, 1), paint=True, lamps=LAMPS):
    down, across = np.gradient(heights)
    normal = np.dstack([-across, down, np.ones_like(heights)])
    normal /= np.linalg.norm(normal, axis=2, keepdims=True)
    colour = np.where(paint & ((X // 9 + Y // 13) % 2 > 0), 0.3, 0.7)
    names = []
    for lamp, strength in zip(lamps, strengths):
        mirror = (lamp + (0, 0, 1)) / np.linalg.norm(lamp + (0, 0, 1))
        lit = colour * np.clip(normal @ lamp, 0, 1) + gloss * np.clip(normal @ mirror, 0, 1)**200
        names.append(f"{name}{len(names)}.png")
        grey = np.clip(255 * strength * lit * (heights > 0) + 0.5, 0, 255)
        Image.fromarray(grey.astype(np.uint8)).save(names[-1])
    return names


def heights_from(panto, *words):
    panto("relief", *words, "-o", "out.csv")
    return np.loadtxt("out.csv", delimiter=",")


def miss(found, true=PLAQUE):
    return (found - true)[INSIDE].std() / true.max()


@pytest.mark.parametrize("count, gloss, most", [(3, 0, 0.005), (4, 0, 0.005), (4, 0.3, 0.012)])
def test_lamps_measure_a_hollow_through_paint_and_gloss(panto, count, gloss, most):
    names = photograph(PLAQUE, gloss=gloss)[:count]
    found = heights_from(panto, *names, *LINEAR, *light(LAMPS[:count]))
    assert miss(found) < most and found[0, 0] == 0
    assert found.max() == pytest.approx(PLAQUE.max(), rel=0.06)


def test_a_shadow_cast_under_one_lamp_leaves_no_mark(panto):
    names = photograph(PLAQUE)
    shadowed = np.array(Image.open(names[1]))
    shadowed[30:70, 40:90] //= 20
    Image.fromarray(shadowed).save(names[1])
    assert miss(heights_from(panto, *names, *LINEAR, *light(LAMPS))) < 0.006


def brighten(name, factor):
    Image.fromarray((np.array(Image.open(name)) * factor + 0.5).astype(np.uint8)).save(name)


def test_lamps_that_are_a_little_off_are_corrected_from_the_object(panto):
    bumpy = PLAQUE + INSIDE * (4 + 3.5 * np.sin(X / 5) * np.sin(Y / 6))
    names = photograph(bumpy, strengths=(1.06, 1, 0.94, 1), paint=False)
    given = LAMPS + [(0, 0.05, 0), (0.04, 0, 0), (0, -0.04, 0), (-0.03, 0.03, 0)]
    said = panto("relief", *names, "-o", "out.csv", *LINEAR, *light(given)).stdout
    assert miss(np.loadtxt("out.csv", delimiter=","), bumpy) < 0.04 and "Warning" not in said


def test_an_uneven_beam_is_corrected_and_named(panto):
    names = photograph(PLAQUE)
    brighten(names[1], np.exp(0.3 * Y / 64))
    said = panto("relief", *names, "-o", "out.csv", *LINEAR, *light(LAMPS)).stdout
    assert miss(np.loadtxt("out.csv", delimiter=",")) < 0.03
    assert "Warning: lamp 2 lights one side" in said and said.count("Warning") == 1


def test_paint_that_fades_across_the_object_does_not_tilt_it(panto):
    names = photograph(PLAQUE, paint=False)
    brighten(names[1], np.exp(0.3 * Y / 64))  # so that the lamps are corrected at all
    for name in names:
        brighten(name, 0.8 + 0.3 * X / 64)
    assert miss(heights_from(panto, *names, *LINEAR, *light(LAMPS))) < 0.03


def test_lamps_close_to_the_camera_bring_a_warning(panto):
    close = LAMPS * (0.3, 0.3, 1)
    close /= np.linalg.norm(close, axis=1, keepdims=True)
    names = photograph(PLAQUE, lamps=close)
    said = panto("relief", *names, "-o", "out.csv", *LINEAR, *light(close)).stdout
    assert "Warning: the lamps are too close together" in said


def test_lamps_of_unequal_brightness_are_measured_from_a_ball(panto):
    strengths = (1.2, 0.8, 1, 1)
    balls = photograph(BALL, "ball", strengths=strengths, paint=False)
    said = panto("relief", "--ball", *balls, "-o", "lamps.ini", *LINEAR).stdout
    assert "Lamp 2: at 12 o'clock" in said
    rows = Path("lamps.ini").read_text().split("=")[1].split("|")
    found = np.array([(row.split() + ["1"])[:4] for row in rows], float)
    assert np.abs(found - np.c_[LAMPS, strengths]).max() < 0.015
    names = photograph(PLAQUE, strengths=strengths)
    assert miss(heights_from(panto, "-c", "lamps.ini", *names, *LINEAR)) < 0.01
    done = panto("relief", "--ball", *names, "-o", "bad.ini", *LINEAR, status=1)
    assert "ball" in done.stderr and not Path("bad.ini").exists()


@pytest.mark.parametrize("order, lamps, status, words", [
    ((1, 2, 3, 0), LAMPS, 1, "do not agree"),
    ((1, 0, 2, 3), LAMPS, 0, "Warning: the surface rises"),
    ((2, 1, 0, 3), LAMPS, 0, "Warning: the surface rises"),
    ((2, 3, 0, 1), LAMPS, 0, "Warning: the surface rises"),
    ((0, 1), LAMPS[:2], 2, "not enough"),
    ((0, 1, 2), LAMPS, 2, "3 pictures, but relief.light has 4"),
    ((0, 1, 2), [(1, 0, 2), (0, 0, 1), (-1, 0, 2)], 2, "in one line"),
    ((0, 1, 2), [(1, 0, 2), (0, 1), (-1, 0, 2)], 2, "lamp 2 of relief.light"),
    ((0, 1, 2, 4), LAMPS, 1, "picture 4: it has 64x64"),
])
def test_pictures_that_do_not_fit_the_lamps_are_named(panto, order, lamps, status, words):
    names = [*photograph(PLAQUE), "small.png"]
    Image.new("L", (64, 64)).save("small.png")
    done = panto("relief", *(names[i] for i in order), "-o", "out.csv", *LINEAR, *light(lamps),
                 status=status)
    assert words in done.stdout + done.stderr and Path("out.csv").exists() == (status == 0)


def test_an_implausible_depth_brings_a_warning_even_when_it_is_scaled(panto):
    spire = np.clip(56 - np.hypot(X, Y), 0, None) * 2.2
    said = panto("relief", *photograph(spire), "-o", "out.csv", *LINEAR, *light(LAMPS),
                 "--set", "relief.depth_mm=3").stdout
    assert "Warning: the shape is probably wrong" in said


def test_a_picture_is_turned_by_its_exif_tag(panto):
    upright = Image.fromarray(np.arange(200, dtype=np.uint8).reshape(10, 20))
    upright.save("upright.png")
    tag = Image.Exif()
    tag[0x112] = 6
    upright.rotate(90, expand=True).save("stored.png", exif=tag)
    assert np.array_equal(heights_from(panto, "stored.png", *HEIGHT_MAP),
                          heights_from(panto, "upright.png", *HEIGHT_MAP))


@pytest.mark.parametrize("missing, grey, invert", [("black", 0, "no"), ("white", 255, "yes")])
def test_a_height_map_is_inverted_and_its_holes_are_filled(panto, missing, grey, invert):
    slope = np.tile(np.arange(50, 151, dtype=np.uint8), (60, 1))
    slope[10:40, 20:70] = slope[55:, 80:90] = grey
    Image.fromarray(slope).save("map.png")
    found = heights_from(panto, "map.png", *HEIGHT_MAP, "--set", f"relief.missing={missing}",
                         "--set", f"relief.invert={invert}")
    assert np.abs(found - np.linspace(0, 10, 101)[::-1 if invert == "yes" else 1]).max() < 0.01


# A pyramid with its top off the middle, over a floor that it hides.
CORNERS = [(100, 50, -3), (140, 50, -3), (140, 70, -3), (100, 70, -3)]
PYRAMID = [(CORNERS[i - 1], CORNERS[i], (110, 65, 5)) for i in range(4)]
PYRAMID += [CORNERS[:3], CORNERS[2:] + CORNERS[:1]]
BINARY = b"solid, but binary".ljust(80) + struct.pack("<I", len(PYRAMID)) + b"".join(
    struct.pack("<12fH", 0, 0, 0, *np.ravel(facet), 0) for facet in PYRAMID)
ASCII = "solid two words\n" + "".join(
    "facet normal nan nan nan\n outer loop\n"
    + "".join(f"  vertex {x:e} {y:.1f} {z}\n" for x, y, z in facet)
    + " endloop\nendfacet\n" for facet in PYRAMID) + "endsolid two words\n"


@pytest.mark.parametrize("data", [
    BINARY, BINARY + b"\r\n", ASCII.encode(), ASCII.upper().replace("\n", "\r").encode(),
    ASCII.replace(".", ",").encode("utf-16"), (ASCII + ASCII).encode("utf-8-sig")], ids=range(6))
def test_a_model_is_seen_from_above_however_it_was_saved(panto, data):
    Path("model.STL").write_bytes(data)
    found = heights_from(panto, "model.STL", "--set", "relief.detail_px=80")
    y, x = (np.mgrid[39:-1:-1, :80] + 0.5) / 2
    true = 8 * np.minimum.reduce([x / 10, (40 - x) / 30, y / 15, (20 - y) / 5])
    assert np.abs(found - (true - true.min())).max() < 0.002


def test_a_model_is_scaled_and_carved(panto):
    Path("model").write_bytes(BINARY)
    said = panto("relief", "model", "-o", "out.nc", "--set", "relief.width_mm=20").stdout
    assert "20.0 x 10.0 mm, 3.9" in said


@pytest.mark.parametrize("data, cause", [
    (BINARY[:-10], "cut short"),
    (BINARY[:80] + b"\xff" * 4 + BINARY[84:], "cut short"),
    (BINARY + BINARY[84:], "more triangles than it says"),
    (BINARY[:96] + struct.pack("<f", np.nan) + BINARY[100:], "not a number"),
    (ASCII[:ASCII.rindex("endsolid")].encode(), "cut short"),
    (ASCII.replace("vertex", "vortex", 4).encode(), "triangle 1 of"),
    (ASCII.replace(" 5\n", " -3\n").encode(), "is flat"),
    (ASCII.replace("e+02", "e+05").replace("0.0 ", "0000.0 ").encode(), "would be 4e+04"),
    (b"solid\nendsolid\n", "no triangles"),
], ids=range(9))
def test_a_bad_model_is_refused(panto, data, cause):
    Path("model.stl").write_bytes(data)
    assert cause in panto("relief", "model.stl", "-o", "out.nc", status=1).stderr
    assert not Path("out.nc").exists()
