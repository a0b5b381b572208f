"""How quick, how idle and how quiet the screen is, measured on `panto demo` in a terminal."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))

from terminal import Terminal  # type: ignore # noqa: E402

SIZES = [(80, 24), (200, 60)]
PHOTO_PX = 5184
KEYS_WANTED = 60
WATCH_S = float(os.environ.get("PANTO_WATCH_S", "10"))


def key_to_screen_s(screen: Terminal, marker: bytes) -> float:
    """The help key replaces the whole screen; its frame is complete with the key bar's marker."""
    start = len(screen.output)
    pressed = time.monotonic()
    screen.press("?")
    while marker not in screen.output[start:]:
        assert time.monotonic() < pressed + 30, screen.text
        time.sleep(0.0002)
    return screen.last_output_at - pressed


def planning(screen: Terminal) -> bool:
    return "Next: wait" in screen.lines[0]


def latencies_s(screen: Terminal) -> list[float]:
    found: list[float] = []
    while len(found) < KEYS_WANTED:
        screen.press("c")
        screen.wait_until(lambda: planning(screen))
        while planning(screen):
            pair = [key_to_screen_s(screen, marker) for marker in (b"Scroll", b"Zoom")]
            found += pair if planning(screen) else []
        screen.wait_for("press s")
    return sorted(found)


def cpu_s(screen: Terminal) -> float:
    threads = Path(f"/proc/{screen.process.pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def idle_percent(screen: Terminal) -> float:
    time.sleep(0.5)
    before = cpu_s(screen)
    time.sleep(WATCH_S)
    return 100 * (cpu_s(screen) - before) / WATCH_S


def job_bytes_s(screen: Terminal) -> float:
    screen.confirm("s")
    screen.wait_for("Running")
    before = len(screen.output)
    time.sleep(WATCH_S)
    rate = (len(screen.output) - before) / WATCH_S
    assert screen.lines[0].split()[0] == "RUNNING", screen.text
    return rate


def row(size: tuple[int, int]) -> str:
    with tempfile.TemporaryDirectory() as home:
        screen = Terminal("demo", "--set", "simulator.speed=1",
                          "--set", f"station.simulated_photo_px={PHOTO_PX}",
                          size=size, HOME=home, LC_ALL="C.UTF-8")
        try:
            screen.wait_for("press c")
            keys_ms = [1000 * seconds for seconds in latencies_s(screen)]
            idle = idle_percent(screen)
            output = job_bytes_s(screen)
        finally:
            screen.close()
    return (f"| {size[0]}x{size[1]} | {statistics.median(keys_ms):.1f} ms | {keys_ms[-1]:.1f} ms "
            f"| {idle:.2f}% | {output / 1000:.2f} kB/s |")


def main() -> None:
    print("## The screen\n")
    print(f"`panto demo` in a pseudo-terminal, in colour and UTF-8. Key to screen: at least "
          f"{KEYS_WANTED} keys that redraw the\nwhole screen, while an 18 MP photo is simulated "
          f"and planned. CPU is the whole process's, station\nand simulator included, with a plan "
          f"shown. CPU and output are each taken over {WATCH_S:.0f} s.\n")
    print("| Terminal | Key to screen, median | Worst | CPU when idle | Output during a job |")
    print("|---|---|---|---|---|")
    for size in SIZES:
        print(row(size), flush=True)


if __name__ == "__main__":
    main()
