"""A thousand jobs through one station: does anything grow?"""

from __future__ import annotations

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))

from station_link import Link, demo_words, take_over  # noqa: E402
from terminal import Terminal  # noqa: E402

JOBS = int(os.environ.get("JOBS_IN_SOAK", 1000))
KEEP_MB = 10


def process_figures(pid: int) -> tuple[float, int, int, float]:
    """Resident MB, descriptors, threads and processor seconds."""
    process = Path("/proc") / str(pid)
    status = dict(line.split(":", 1) for line in (process / "status").read_text().splitlines())
    ticks = (process / "stat").read_text().rsplit(")", 1)[1].split()[11:13]
    return (int(status["VmRSS"].split()[0]) / 1000, len(os.listdir(process / "fd")),
            int(status["Threads"]), sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"))


def megabytes(paths: list[Path]) -> float:
    return sum(path.stat().st_size for path in paths if path.is_file()) / 1e6


def run_job(link: Link, state: Path, number: int) -> None:
    """Every tenth is stopped and resumed; a script and a screen come and go during each."""
    link.do("add_job", name=f"job {number}")
    if number % 10 == 0:
        link.start_job()
        link.do("stop")
    for role in ("script", "screen"):
        Link(state, role).close()
    while link.settle() and link.job(number)["state"] != "done":
        link.follow_advice()


def soak(link: Link, pid: int, state: Path) -> None:
    print("| Jobs | Resident MB | Descriptors | Threads | Median cycle, s | Processor s a job "
          "| Job files, MB | Database and log, MB |\n" + "|---" * 8 + "|")
    batch = JOBS // 10
    for first in range(1, JOBS + 1, batch):
        cycles, figures, files_mb = [], [process_figures(pid)], 0.0
        for number in range(first, first + batch):
            began = time.monotonic()
            run_job(link, state, number)
            cycles.append(time.monotonic() - began)
            figures.append(process_figures(pid))
            files_mb = max(files_mb, megabytes(list(state.glob("jobs/*/*/*"))))
        memory, descriptors, threads = (
            statistics.median(each[i] for each in figures[1:]) for i in range(3))
        processor_s = (figures[-1][3] - figures[0][3]) / batch
        print(f"| {first} to {first + batch - 1} | {memory:.1f} | {descriptors:.0f} "
              f"| {threads:.0f} | {statistics.median(cycles):.2f} | {processor_s:.2f} "
              f"| {files_mb:.2f} | {megabytes(list(state.glob('panto.*'))):.2f} |", flush=True)


def main() -> None:
    print(f"""## Soak

{JOBS:,} jobs through one demo station, on 1 MP photos, with the simulator at 1,000 times real time.
Every tenth job is stopped and resumed, and two clients come and go during each. The disk limit is
{KEEP_MB} MB. The job files' size is the greatest between two jobs; memory and counts are medians.
""")
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder)
        screen = Terminal(*demo_words(state, "simulator.speed=1000", f"station.keep_mb={KEEP_MB}"))
        try:
            soak(take_over(screen, state), screen.process.pid, state)
        finally:
            screen.close()


if __name__ == "__main__":
    main()
