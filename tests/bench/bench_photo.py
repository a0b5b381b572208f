"""Time and memory of `panto outline` and `panto dye` as whole processes, beside djpeg."""

import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

BUILD = Path(os.environ.get("PANTO_BUILD", Path(__file__).resolve().parents[2] / "build"))
RUNS = 7
WIDTHS_PX = {"18 MP": 5184, "50 MP": 8688}
PHOTOS = {"goods": "goods.jpg", "8 tags": "tags-8.jpg", "80 tags": "tags-80.jpg",
          "800 tags": "tags-800.jpg"}
# 800 tags on one table are under 7 mm across.
PANTO = [str(BUILD / "panto"), "-c", "station.ini", "--set", "outline.min_area_mm2=15"]


def run_once(words: list[str]) -> tuple[float, float]:
    """Milliseconds, and peak resident megabytes."""
    start = time.perf_counter()
    quiet = (os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)
    child = os.posix_spawnp(words[0], words, os.environ, file_actions=[quiet])
    _, status, usage = os.wait4(child, 0)
    elapsed = time.perf_counter() - start
    if status:
        raise SystemExit(f"{' '.join(words)} failed")
    return 1000 * elapsed, usage.ru_maxrss / 1024


def row(size: str, name: str, photo: str) -> str:
    commands = [
        ["djpeg", "-grayscale", photo],
        [*PANTO, "outline", photo, "-o", "out.json"],
        [*PANTO, "dye", photo, "-o", "out.nc"],
    ]
    # Taking turns gives all three the same share of any disturbance.
    rounds = [[run_once(words) for words in commands] for _ in range(RUNS)]
    djpeg, outline, dye = (statistics.median(ms for ms, _ in runs) for runs in zip(*rounds))
    megabytes = max(runs[-1][1] for runs in rounds)
    return (f"| {size} | {name} | {djpeg:.0f} | {outline:.0f} | {dye:.0f} | {dye / djpeg:.1f} "
            f"| {megabytes:.0f} |")


def main() -> None:
    print("## From photo to program\n")
    print(f"Whole processes on simulated JPEGs, in milliseconds: the median of {RUNS} runs taken "
          "in turns.\npanto also decodes the empty table's photo, and `dye` plans, verifies and "
          "writes the program.\n")
    print("| Photo | Leather | `djpeg -grayscale` | `outline` | `dye` | `dye` / djpeg | Peak MB |")
    print("|---|---|---|---|---|---|---|")
    for size, width in WIDTHS_PX.items():
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            subprocess.run([BUILD / "tests/leather_photos", str(width), "8", "80", "800"],
                           check=True)
            for name, photo in PHOTOS.items():
                print(row(size, name, photo), flush=True)
            os.chdir("/")


if __name__ == "__main__":
    main()
