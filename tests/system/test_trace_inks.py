"""`panto trace` on pictures with two kinds of ink, with crayon, and with uneven filled areas."""

import numpy as np
import pytest
from drawn_page import MM, SIZE, SQUARE, ZIGZAG, Page, follows, red_pixels, trace, untraced_percent
from PIL import Image, ImageFilter
from readers import distances, length

RAILS = [[(8, y), (40, y)] for y in (44, 47)]
BOTH = "both dark and light"


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]


@pytest.mark.parametrize("paper, first, second", [
    ("#909090", "black", "white"), ("#909090", "white", "black"), ("#C8C8C8", "black", "white"),
    ("#3060B0", "black", "yellow")])
def test_dark_and_light_ink_are_both_traced_once(panto, paper, first, second):
    page = Page(paper).line(ZIGZAG, first).fill(SQUARE, second)
    for rail in RAILS:
        page.line(rail, second)
    light = np.linspace(0.85, 1, MM * SIZE[0])[None, :]
    strokes, said = trace(panto, page.save(light=light))
    assert len(strokes) == 4 and follows(strokes, ZIGZAG, SQUARE, *RAILS)
    assert BOTH in said and "Warning" not in said


def test_large_shapes_of_both_kinds_are_traced_and_hatched(panto):
    dark = box(10, 10, 30, 30)
    name = Page("#909090").fill(dark).fill(SQUARE, "white").save()
    strokes, _ = trace(panto, name)
    assert len(strokes) == 2 and follows(strokes, dark, SQUARE)
    hatched, _ = trace(panto, name, "trace.hatch_mm=1")
    assert length(hatched) - length(strokes) == pytest.approx(2 * 20 * 20, rel=0.03)


def test_a_named_kind_of_ink_is_traced_alone_and_the_other_is_reported(panto):
    name = Page("#909090").line(SQUARE).line(ZIGZAG, "white").save()
    strokes, said = trace(panto, name, "trace.ink=dark")
    assert follows(strokes, SQUARE) and "also has light ink" in said
    assert untraced_percent(said) == pytest.approx(100 * 54 / (54 + 80), abs=6)
    assert red_pixels(panto, name, "trace.ink=dark") > 1000
    strokes, said = trace(panto, name, "trace.ink=light")
    assert follows(strokes, ZIGZAG) and "also has dark ink" in said


def test_light_writing_on_the_dark_half_of_a_page_is_traced(panto):
    page = Page().fill(box(0, 35, 80, 60), "#304070").line(ZIGZAG)
    for rail in RAILS:
        page.line(rail, "white")
    strokes, said = trace(panto, page.save())
    assert follows(strokes, ZIGZAG, *RAILS) and BOTH in said


@pytest.mark.parametrize("kind", ["shine", "halo", "margin", "desk"])
def test_what_is_only_lighter_than_the_paper_is_no_ink(panto, kind):
    page = Page("#383838").fill(box(5, 5, 46, 32), "#B0B0B0") if kind == "desk" else Page("#B0B0B0")
    page.line(ZIGZAG)
    if kind == "margin":
        page.fill(box(0, 59, 80, 60), "white")
    if kind == "desk":
        page.line(SQUARE, "#C0C0C0")
    if kind == "halo":
        page.image = page.image.filter(ImageFilter.UnsharpMask(8, 70, 0))
    y, x = np.mgrid[:MM * SIZE[1], :MM * SIZE[0]]
    shine = 1 + 0.44 * np.exp(-((x - 300) ** 2 + (y - 100) ** 2) / 18 ** 2)
    strokes, said = trace(panto, page.save(light=shine if kind == "shine" else 1))
    assert BOTH not in said and (kind in ("desk", "halo") or follows(strokes, ZIGZAG))


def crayoned(name, colour=(200, 60, 20)):
    """The square, with paper showing dimly through a fifth of it."""
    noise = np.random.default_rng(3).integers(0, 256, (MM * SIZE[1], MM * SIZE[0]), np.uint8)
    tooth = np.array(Image.fromarray(noise).filter(ImageFilter.GaussianBlur(1.5))).astype(float)
    wax = np.clip(0.75 - 0.5 * (tooth - tooth.mean()) / tooth.std(), 0.12, 1)
    inside = np.array(Page().fill(SQUARE).image.reduce(3)) < 128
    paper = np.array(Page().line(ZIGZAG).image.reduce(3))
    pixels = paper - inside * wax[..., None] * (255 - np.array(colour))
    Image.fromarray(pixels.astype(np.uint8)).save(name)
    return name


def test_crayon_is_one_filled_area_and_the_summary_says_so(panto):
    name = crayoned("crayon.png")
    strokes, said = trace(panto, name)
    assert len(strokes) == 2 and follows(strokes, ZIGZAG, SQUARE, within_mm=1.5)
    assert "grainy" in said and red_pixels(panto, name) > 1000
    strokes, said = trace(panto, name, "trace.mode=outline")
    assert len(strokes) > 20 and "grainy" not in said


def test_the_clean_holes_of_a_stencil_are_no_grain(panto):
    page = Page().fill(SQUARE)
    for x in range(52, 68, 3):
        for y in range(32, 48, 3):
            page.fill(box(x, y, x + 1.2, y + 1.2), "white")
    strokes, said = trace(panto, page.save())
    assert "grainy" not in said and length(strokes) > 150


def test_a_filled_area_in_a_broad_marker_keeps_its_narrower_end(panto):
    wedge = [(10, 35), (60, 42), (60, 51), (10, 55), (10, 35)]
    stalk = [(55, 41.3), (55, 8), (8, 8), (8, 18), (45, 18), (45, 28), (8, 28)]
    strokes, _ = trace(panto, Page().fill(wedge).line(stalk, pen_mm=4).save())
    assert len(strokes) == 2 and follows(strokes, wedge, stalk, within_mm=2)


def test_a_line_out_of_a_pointed_area_does_not_fork(panto):
    stalk = [(30, 45), (72, 45), (72, 8), (8, 8), (8, 18), (60, 18), (60, 28), (8, 28)]
    page = Page().fill([(10, 35), (55, 45), (10, 55)]).line(stalk, pen_mm=4)
    assert len(trace(panto, page.save())[0]) == 2


def test_a_pale_stripe_on_a_black_shape_gets_its_edges_once(panto):
    page = Page().fill(SQUARE).fill(box(50, 37, 70, 43), "yellow")
    strokes, _ = trace(panto, page.save())
    assert follows(strokes, SQUARE, [(50, 37), (70, 37)], [(50, 43), (70, 43)], within_mm=2)
    assert length(strokes) == pytest.approx(80 + 2 * 17, abs=5)


def test_a_bold_pen_in_the_colour_of_the_ruling_is_traced(panto):
    far = [(x + 35, y + 25) for x, y in ZIGZAG]
    page = Page().rule("#8CB4F8").line(ZIGZAG).line([(x, y + 25) for x, y in ZIGZAG])
    page.line([(x + 35, y) for x, y in ZIGZAG], "red").line(far, "#2898F0")
    strokes, said = trace(panto, page.save())
    assert len(strokes) == 4 and distances(np.array(far, float), strokes).max() < 0.5
    assert "pale marks" in said


def test_light_rims_on_close_lines_do_not_make_ink_of_the_paper_between_them(panto):
    lines = [[(20, y), (60, y)] for y in range(20, 42, 5)]
    page = Page("#C8C8C8")
    for line in lines:
        page.line([(x, y + 1) for x, y in line], "#D2D2D2", 1.2).line(line, "#606060")
    noise = np.random.default_rng(1).normal(1, 0.015, (MM * SIZE[1], MM * SIZE[0]))
    strokes, _ = trace(panto, page.save(light=noise))
    assert length(strokes) == pytest.approx(40 * len(lines), rel=0.05)


def test_a_bold_area_that_fades_out_on_two_sides_is_no_shadow(panto):
    y, x = np.mgrid[:MM * SIZE[1], :MM * SIZE[0]] / MM
    ink = np.clip((14 - abs(x - 60)) / 6, 0, 1) * (abs(y - 20) < 10)
    strokes, _ = trace(panto, Page().line(ZIGZAG).save(light=1 - 0.7 * ink))
    edge = max(strokes, key=lambda stroke: length([stroke]))
    assert distances(np.array([(60.0, 30), (60, 50), (47, 40), (73, 40)]), [edge]).max() < 2


def test_a_weak_mark_on_a_coloured_area_is_reported(panto):
    name = Page().fill(SQUARE, "#C09050").line([(55, 40), (65, 40)], "#7C5C34", 1.5).save()
    strokes, said = trace(panto, name)
    assert follows(strokes, SQUARE) and "too weak" in said and red_pixels(panto, name) > 200


def test_the_legs_of_a_silhouette_get_their_edges(panto):
    stool = [(10, 3), (14, 3), (14, 35), (66, 35), (66, 3), (70, 3), (70, 57), (10, 57), (10, 3)]
    strokes, _ = trace(panto, Page().fill(stool).save())
    assert len(strokes) == 1 and follows(strokes, stool)
