"""Compares a whole screen with the one kept in screens/NAME.txt.

What changes from run to run (times, and the summary that the planner words) is masked in both.
The preview is drawn from a measured photo, so a few of the strokes in its picture may differ.
Everything else must be the same.
PANTO_UPDATE_SCREENS=1 rewrites the kept screens: read their diff before committing it.
"""

from __future__ import annotations

import difflib
import os
import re
import time
from pathlib import Path

from terminal import Terminal

KEPT = Path(__file__).with_name("screens")
STROKES = set(" .'\"-_/\\|#!x*()12345\u2580\u2584\u2588")
STROKES |= {chr(0x2800 + dots) for dots in range(256)}
STROKE_SLACK = 0.15
VOLATILE = [r"\d\d \w\w\w \d\d:\d\d", r"\d+:\d\d(:\d\d)?(, (just now|\d+ min ago))?",
            r"\d\.\d\d mm edge", r"\d+-\d+ of \d+", r"Saved in .*?(?= [|\u2502]$)",
            r"(?<=Control: )\S+ on \S+ +Next: .*"]


def masked(lines: list[str]) -> list[str]:
    result = []
    in_summary = False
    for line in lines:
        for pattern in VOLATILE:
            line = re.sub(pattern, lambda found: "~" * len(found[0]), line)
        summary = re.match("[|\u2502]([^|\u2502\u251c+]*)", line)
        in_summary = bool(summary) and (in_summary or "Patches: " in line)
        if in_summary and summary:
            line = line[0] + "~" * len(summary[1]) + line[summary.end():]
        result.append(line)
    return result


def picture(kept: list[str]) -> tuple[range, range]:
    """The rows and columns between the preview's frame and its legend; empty without a preview."""
    top = next((row for row, line in enumerate(kept) if "Preview" in line[:12]), len(kept))
    legend = next((row for row, line in enumerate(kept) if line[1:].startswith("@ tip")), 0)
    right = re.search(r"[+\u252c\u2510]", kept[top][1:]) if top < legend else None
    return range(top + 1, legend), range(1, right.start() + 1 if right else 0)


def alike(seen: list[str], kept: list[str]) -> bool:
    if len(seen) != len(kept):
        return False
    different = drawn = 0
    rows, columns = picture(kept)
    for row, (seen_line, kept_line) in enumerate(zip(seen, kept)):
        width = max(len(seen_line), len(kept_line))
        for column, (one, other) in enumerate(zip(seen_line.ljust(width), kept_line.ljust(width))):
            slack = row in rows and column in columns and one in STROKES and other in STROKES
            if one != other and not slack:
                return False
            different += one != other
            drawn += slack and other != " "
    return different <= STROKE_SLACK * drawn


def assert_screen(screen: Terminal, name: str) -> None:
    path = KEPT / f"{name}.txt"
    if os.environ.get("PANTO_UPDATE_SCREENS"):
        time.sleep(1)
        path.write_text("\n".join(masked(screen.lines)) + "\n", encoding="utf-8")
    kept = path.read_text(encoding="utf-8").splitlines()
    try:
        screen.wait_until(lambda: alike(masked(screen.lines), kept), timeout_s=20)
    except AssertionError:
        difference = difflib.unified_diff(kept, masked(screen.lines), name, "seen", lineterm="")
        raise AssertionError("\n".join(difference)) from None
