"""Time and memory of `refbot score --json`, against a process that only splits the same lines."""

import argparse
import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean
from typing import NamedTuple

CONTEST = "mars-2026"
LOGS, QSOS_PER_LOG, GROWTH = 1000, 200, 10
MOST_TIMES_BASELINE, MOST_MEGABYTES, MOST_GROWTH = 4.2, 300, 13

BASELINE = """
import pathlib, sys
rows = []
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    rows += [line.split(";") for line in path.read_text(encoding="utf-8").splitlines()]
"""
REFBOT = "from bot.cli import main; main()"


class Cost(NamedTuple):
    seconds: float  # on the clock
    cpu: float
    megabytes: float


def write_contest(folder, logs):
    from bot.demo.simulator.contest import simulate
    from bot.rules.contests.calendar import Calendar

    contest = Calendar().get(CONTEST)
    files = simulate(contest, stations=logs, qsos_per_station=QSOS_PER_LOG, seed=1)
    folder.mkdir()
    for file in files:
        (folder / file.name).write_bytes(file.data)
    return sum(len(file.truth) for file in files)


def prepare(folder, logs):
    # In a process of its own: a child's peak memory would start from that of this one.
    with ProcessPoolExecutor(1) as pool:
        lines = pool.submit(write_contest, folder, logs).result()
    print(f"{logs:,} logs, {lines:,} lines", flush=True)
    return folder


def run(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    to_nowhere = (os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)
    start = time.perf_counter()
    child = os.posix_spawn(sys.executable, command, os.environ, file_actions=[to_nowhere])
    _, status, usage = os.wait4(child, 0)
    if status:
        sys.exit(f"failed: {command}")
    peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak)


def score(folder):
    return run(REFBOT, "score", CONTEST, folder, "--json")


def summary(title, costs, pick):
    cost = Cost(*map(pick, zip(*costs, strict=True)))
    print(f"  {title}: {cost.seconds:.2f} s, {cost.cpu:.2f} s of CPU, {cost.megabytes:.0f} MB")
    return cost


def check(title, value, limit):
    print(f"  {title}: {value:.2f} (at most {limit}){'' if value <= limit else '  TARGET MISSED'}")
    return value <= limit


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--quick", action="store_true", help="leave out the tenfold contest")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        small = prepare(Path(scratch, "small"), LOGS)
        # In turns, so that a busy spell of the machine slows both alike.
        rounds = [(run(BASELINE, small), score(small)) for _ in range(options.rounds)]
        baseline = summary("baseline, best", [pair[0] for pair in rounds], min)
        ours = summary("refbot score, best", [pair[1] for pair in rounds], min)
        met = [
            check("times the baseline, CPU", ours.cpu / baseline.cpu, MOST_TIMES_BASELINE),
            check(
                "times the baseline, clock", ours.seconds / baseline.seconds, MOST_TIMES_BASELINE
            ),
            check("MB", ours.megabytes, MOST_MEGABYTES),
        ]
        if not options.quick:
            large = prepare(Path(scratch, "large"), GROWTH * LOGS)
            # A long run cannot pick a quiet moment, so it is set against the runs around it.
            around, long_runs = [score(small) for _ in range(3)], []
            for _ in range(4):
                long_runs.append(score(large))
                around += [score(small) for _ in range(3)]
            grown = summary("refbot score, mean", long_runs, mean)
            ours = summary("the small contest meanwhile, mean", around, mean)
            met += [
                check("growth of CPU time", grown.cpu / ours.cpu, MOST_GROWTH),
                check("growth of memory", grown.megabytes / ours.megabytes, MOST_GROWTH),
            ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
