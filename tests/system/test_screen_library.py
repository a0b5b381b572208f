"""Teaching a part, running loads of it, and the Library view, at 80x24."""

import math
import re
import struct

from station_link import Link, demo_words
from terminal import terminal  # noqa: F401

OUTLINE, WORK = 0, 4
GUSSET_BASE_MM = 84  # its other two sides are 76.5 mm long


def scene_lines(scene, wanted):
    points = [point[:2] for point in struct.iter_unpack("3f", bytes.fromhex(scene["points"]))]
    return [points[first:first + count] for kind, _, _, first, count
            in struct.iter_unpack("3i2N", bytes.fromhex(scene["lines"])) if kind == wanted]


def distance_to(lines, point):
    def to_segment(start, end):
        along = (end - start) or 1e-9
        share = min(max(((point - start) / along).real, 0), 1)
        return abs(start + share * along - point)
    return min(to_segment(complex(*start), complex(*end))
               for line in lines for start, end in zip(line, line[1:]))


def check_gussets(scene):
    """From the outlines and the path alone. Returns the heading of each piece, in degrees."""
    work, headings = scene_lines(scene, WORK), []
    for outline in scene_lines(scene, OUTLINE):
        ring = [complex(*point) for point in outline]
        left, right = max(((a, b) for a in ring for b in ring), key=lambda p: abs(p[0] - p[1]))
        apex = max(ring, key=lambda point: abs(point - left) + abs(point - right))
        for share in (0.1, 0.3, 0.5, 0.7, 0.9):
            assert distance_to(work, left + share * (right - left)) > 5
            assert distance_to(work, left + share * (apex - left)) < 2.4
            assert distance_to(work, right + share * (apex - right)) < 2.4
        up = apex - (left + right) / 2
        headings.append(math.degrees(math.atan2(up.imag, up.real)))
    return headings


def mark_the_base(screen):
    for corner in range(6):
        screen.press("e", *["Down"] * corner, "Enter", "Down")
        screen.wait_until(lambda: re.search(r"[1-9][\d.]* mm so far", screen.text))
        if abs(float(re.search(r"([\d.]+) mm so far", screen.text)[1]) - GUSSET_BASE_MM) < 2:
            screen.press("Enter")
            return
        screen.press("Esc")
        screen.wait_gone("mm so far")
    raise AssertionError(screen.text)


def test_a_taught_part_runs_in_new_poses_with_three_keys(terminal, tmp_path):  # noqa: F811
    screen = terminal(*demo_words(tmp_path / "state", "simulator.speed=200"))
    screen.wait_for("press c")
    link = Link(tmp_path / "state")
    screen.press("c")
    link.wait(lambda: link["work"]["plan_id"])
    screen.wait_for("press s")
    gusset = max(link["scene"]["labels"], key=lambda label: label["x_mm"] - label["y_mm"])
    screen.press("l", *["Right"] * gusset["patch"])
    mark_the_base(screen)
    screen.wait_for("mm left out")
    screen.press("a")
    screen.wait_for("will stay bare in every load", "will be unknown")
    screen.press("gusset", "Enter")
    screen.wait_for('"gusset" is saved in the library. 4 patches on the table are not')
    screen.press("s")
    screen.wait_for("NOT DYED")
    screen.answer()

    headings = []
    for job in (2, 3, 4):
        screen.wait_for("unload, reload")
        screen.press("c")
        link.wait(lambda: link["work"]["plan_id"] and link["scene"]["job_id"] == job)
        screen.wait_for("press s", "gusset", "%")
        headings += check_gussets(link["scene"])
        screen.confirm("s")
        link.wait(lambda: link.job(job)["state"] == "done")
    assert len(headings) == 12 and len({heading // 30 for heading in headings}) >= 6
    screen.press("9")
    screen.wait_until(lambda: re.search(r"\b4 +13 +4\b", screen.text), "loads, good and rejected")
    assert b"??" not in screen.output  # what a damaged string is drawn as


def test_a_thousand_parts_are_listed_found_renamed_and_retired(terminal, tmp_path):  # noqa: F811
    parts = tmp_path / "parts"
    parts.mkdir()
    for number in range(1000):
        (parts / f"tab {number:04}.svg").write_text(
            '<svg xmlns="http://www.w3.org/2000/svg" width="500mm" height="500mm" '
            f'viewBox="0 0 500 500"><path d="M0 0h{20 + number / 10}v30H0z"/></svg>')
    (parts / "torn\x1b[2J.dxf").write_text("no drawing")
    screen = terminal(*demo_words(tmp_path / "state", f"library.folder={parts}"))
    screen.wait_for("press c")
    screen.press("8")
    screen.wait_for("of 1001", "> ! torn?[2J.dxf", "Nothing can be dyed")
    screen.confirm("n")
    screen.wait_for("of 1000")
    assert (parts / "retired/torn\x1b[2J.dxf").exists()
    screen.press("End")
    screen.wait_for("> tab 0999", "119.9 x 30.0 mm")
    screen.press("/", "0500", "Enter", "r", "Ctrl-U", "TAB 0001", "Enter")
    screen.wait_for("Another part has this name")
    screen.press("Ctrl-U", "\u00e9tui", "Enter")
    screen.wait_for("> \u00e9tui", "70.0 x 30.0 mm")
    screen.confirm("n")
    screen.wait_for("of 999")
    assert (parts / "retired/\u00e9tui.svg").exists() and not (parts / "tab 0500.svg").exists()
