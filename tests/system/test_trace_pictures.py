"""`panto trace` on pictures that are not clean line art, and on DXF and SVG files."""

from pathlib import Path

import numpy as np
import pytest
from drawn_page import (MM, SIZE, SQUARE, ZIGZAG, Page, follows, red_pixels, refusal, trace,
                        untraced_percent)
from PIL import Image, ImageDraw, ImageFilter, ImageOps
from readers import distances, dxf_entities, dxf_line, length


def test_a_line_is_traced_along_its_middle_up_to_the_edge_of_a_filled_area(panto):
    stalk = [(10, 40), (50, 40)]
    strokes, said = trace(panto, Page().line(stalk).fill(SQUARE).save())
    assert len(strokes) == 2 and follows(strokes, stalk, SQUARE)
    line, edge = sorted(strokes, key=lambda stroke: length([stroke]))
    assert distances(line[[0, -1]], [edge]).min() < 0.15
    assert untraced_percent(said) == 0 and "Warning" not in said


def test_a_broad_marker_is_still_a_line(panto):
    loop = [(10, 10), (70, 10), (70, 50), (10, 50), (10, 10)]
    strokes, _ = trace(panto, Page().line(loop + loop[1:2], "purple", 8).save())
    assert len(strokes) == 1 and follows(strokes, loop, within_mm=2)


def test_hatching_covers_the_filled_area_alone(panto):
    name = Page().line(ZIGZAG).fill(SQUARE).save()
    plain, hatched = trace(panto, name)[0], trace(panto, name, "trace.hatch_mm=0.5")[0]
    assert length(hatched) - length(plain) == pytest.approx(20 * 20 / 0.5, rel=0.03)
    assert "hatch_mm" in refusal(panto, name, "trace.hatch_mm=0.00001", status=2)


def test_a_given_widest_line_leaves_a_filled_area_out_and_says_so(panto):
    name, given = Page().line(ZIGZAG).fill(SQUARE).save(), "trace.widest_line_mm=6"
    strokes, said = trace(panto, name, "trace.mode=centre", given)
    assert follows(strokes, ZIGZAG)
    assert untraced_percent(said) == pytest.approx(100 * 400 / (400 + 54 * 0.8), abs=2)
    assert "Warning" in said and red_pixels(panto, name, "trace.mode=centre", given) > 1000


def test_a_shape_that_is_too_wide_is_reported(panto):
    strokes, said = trace(panto, Page().line(ZIGZAG).fill(SQUARE).save(), "trace.widest_shape_mm=9")
    assert follows(strokes, ZIGZAG) and "dark area" in said


def test_a_face_on_a_coloured_area_is_traced_too(panto):
    mouth = [(55, 40), (65, 40)]
    strokes, _ = trace(panto, Page().fill(SQUARE, "yellow").line(mouth).save())
    assert len(strokes) == 2 and follows(strokes, SQUARE, mouth)


def test_writing_in_deep_shade_is_kept_and_the_shade_is_not(panto):
    far = [(x + 35, y + 25) for x, y in ZIGZAG]
    light = np.interp(np.arange(MM * SIZE[0]), [100, 220], [1, 0.3])[None, :]
    strokes, said = trace(panto, Page().line(ZIGZAG).line(far).save(light=light))
    assert len(strokes) == 2 and follows(strokes, ZIGZAG, far) and "Warning" not in said


@pytest.mark.parametrize("ruling, pen", [("#DDDDDD", "black"), ("#A8C0F8", "#707070")])
def test_ruled_lines_are_left_out_unless_a_contrast_is_given(panto, ruling, pen):
    far = [(x + 30, y + 25) for x, y in ZIGZAG]
    name = Page().rule(ruling).line(ZIGZAG, pen).line(far, "red").save()
    strokes, said = trace(panto, name)
    assert len(strokes) == 2 and follows(strokes, ZIGZAG, far) and "pale marks" in said
    assert length(trace(panto, name, "trace.least_contrast=0.12")[0]) > 12 * 75


def test_a_pale_part_of_a_drawing_is_kept_and_its_loss_is_reported(panto):
    name = Page().line(SQUARE).line(ZIGZAG, "#DDDDDD").save()
    assert follows(trace(panto, name)[0], SQUARE, ZIGZAG)
    strokes, said = trace(panto, name, "trace.least_contrast=0.5")
    assert follows(strokes, SQUARE) and "pale marks" in said


def test_a_colour_as_bright_as_the_paper_is_traced(panto):
    strokes, _ = trace(panto, Page("#C8C8C8").line(ZIGZAG, "#E6DC28").line(SQUARE).save())
    assert follows(strokes, ZIGZAG, SQUARE)


def test_light_ink_on_a_dark_ground(panto):
    name = Page("#101010").line(ZIGZAG, "white").fill(SQUARE, "white").save()
    strokes, said = trace(panto, name)
    assert len(strokes) == 2 and follows(strokes, ZIGZAG, SQUARE) and "light on a dark" in said
    assert "light on a dark" not in trace(panto, name, "trace.ink=dark")[1]


def test_a_small_sheet_on_a_dark_desk_is_not_light_ink(panto):
    sheet = [(5, 5), (46, 5), (46, 32), (5, 32)]
    strokes, said = trace(panto, Page("#303030").fill(sheet, "white").line(ZIGZAG).save())
    assert follows(strokes, ZIGZAG) and "dark area" in said


def test_lines_on_the_border_are_traced_within_the_travel(panto):
    frame = [(0.2, 0.2), (79.8, 0.2), (79.8, 59.8), (0.2, 59.8), (0.2, 0.2)]
    name = Page().line(frame, pen_mm=0.4).fill([(0, 20), (15, 20), (15, 28), (0, 28)]).save()
    strokes, _ = trace(panto, name, "machine.x_min_mm=0", "machine.y_min_mm=0",
                       "machine.home_x_mm=0", "machine.home_y_mm=0")
    assert follows(strokes, frame, [(0, 20), (15, 20), (15, 28), (0, 28)], within_mm=0.7)


@pytest.mark.parametrize("kind", ["even", "two-level", "blurred", "dust"])
def test_noise_is_refused_plainly(panto, kind):
    noise = np.random.default_rng(1).integers(0, 256, (200, 200), np.uint8)
    noise = {"two-level": 255 * (noise > 127), "dust": 255 * (noise > 3)}.get(kind, noise)
    picture = Image.fromarray(noise.astype(np.uint8))
    if kind == "blurred":
        picture = ImageOps.autocontrast(picture.filter(ImageFilter.GaussianBlur(1.5)))
    picture.save("noise.png")
    assert "noise" in refusal(panto, "noise.png").replace("noise.png", "")


def test_white_on_a_transparent_background_is_explained(panto):
    picture = Image.new("RGBA", (100, 100), (0, 0, 0, 0))
    ImageDraw.Draw(picture).line([(10, 10), (90, 90)], "white", 5)
    picture.save("clear.png")
    assert "transparent" in refusal(panto, "clear.png")


def test_an_exif_tag_is_followed_on_request_and_never_for_a_calibrated_photo(panto):
    tag = Image.Exif()
    tag[0x112] = 6
    name = Page().line(ZIGZAG).save("page.jpg", exif=tag, quality=95)
    strokes, said = trace(panto, name)
    assert follows(strokes, ZIGZAG) and "EXIF" in said
    strokes, said = trace(panto, name, "trace.turn_upright=yes")
    assert follows(strokes, [(y, SIZE[0] - x) for x, y in ZIGZAG]) and "EXIF" not in said
    Path("marks.ini").write_text("".join(
        f"[reference.m{x}{y}]\npixel = {MM * x} {MM * (SIZE[1] - y)}\nposition_mm = {x} {y}\n"
        for x in (5, 75) for y in (5, 55)))
    said = panto("-c", "marks.ini", "--set", "trace.turn_upright=yes", "trace", name,
                 "-o", "out.dxf").stdout
    assert follows([dxf_line(entity) for entity in dxf_entities("out.dxf")], ZIGZAG)
    assert "EXIF" not in said


def test_an_svg_is_moved_onto_the_machine_and_a_dxf_keeps_its_place(panto):
    Path("hook.SVG").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="90mm" height="90mm" viewBox="0 0 90 90">'
        '<path d="M20 30V70H50" fill="none" stroke="black" clip-path="url(#c)"/></svg>')
    hook = np.array([(0, 40), (0, 0), (30, 0)])
    strokes, said = trace(panto, "hook.SVG")
    assert follows(strokes, hook + 5, within_mm=0.01) and "Moved" in said and "clip" in said
    assert follows(trace(panto, "hook.SVG", "trace.place_mm=60 70")[0], hook + (60, 70))
    Path("out.dxf").rename("hook.dxf")
    strokes, said = trace(panto, "hook.dxf")
    assert follows(strokes, hook + (60, 70), within_mm=0.01) and "Moved" not in said
    assert "travel limits" in refusal(panto, "hook.dxf", "trace.place_mm=9000 0")
    assert "30 x 40 mm" in refusal(panto, "hook.dxf", "machine.y_max_mm=10")
