"""How often the cross-check gives a simulated line the verdict that it deserves."""

import argparse
import sys
from collections import Counter

from bot.demo.simulator.contest import simulate
from bot.formats.files import read_file
from bot.rules.contests.calendar import Calendar
from bot.rules.crosscheck import cross_check
from bot.rules.logs.placement import place
from bot.rules.scores.rulings import Rulings

GOOD_QSOS_PER_LOSS = 5000
SINGLE_FAULTS_RIGHT = 0.99
# Contest, stations and QSOs each: about 20,000 lines in long logs, then in short ones.
SHAPES = {"one band": ("mars-2026", 200, 100), "three bands, short logs": ("mai-2026", 1200, 11)}


def placed_logs(files, contest):
    """`files` has pairs of a name and its bytes."""
    logs = [log for name, data in files for log in read_file(name, data).logs]
    return [placed for log in logs for placed in place(log, contest)[0]]


def judged_lines(contest, simulation):
    """Each line's file, truth and record."""
    files = {file.name: file for file in simulation}
    logs = placed_logs(((file.name, file.data) for file in simulation), contest)
    for judged in cross_check(logs, contest, Rulings()):
        file = files[judged.log.file]
        for record in judged.records:
            yield file, file.truth[record.qso.line], record


def measure(contest, simulation):
    tally = Counter()
    for _, truth, record in judged_lines(contest, simulation):
        verdict = "counts" if record.counts else record.verdict
        tally["lines"] += 1
        if truth.verdict == "counts" and {"call", "other-call"} & set(truth.faults):
            # No line of the station really worked shows this miscopy, so it may go unseen.
            tally["unwitnessed"] += 1
            tally["unwitnessed caught"] += verdict != "counts"
        elif truth.verdict == "counts":
            tally["good"] += 1
            tally["good lost"] += verdict != "counts"
        else:
            kind = "several" if len(truth.faults + truth.partner_faults) > 1 else "single"
            tally[kind] += 1
            tally[f"{kind} right"] += verdict == truth.verdict
    return tally


def on_target(tally):
    return (
        tally["good lost"] * GOOD_QSOS_PER_LOSS <= tally["good"]
        and tally["single right"] >= SINGLE_FAULTS_RIGHT * tally["single"]
    )


def _report(title, tally):
    print(f"{title}: {tally['lines']:,} lines{'' if on_target(tally) else '  TARGET MISSED'}")
    print(f"  good QSOs lost: {tally['good lost']} of {tally['good']:,}")
    for kind, label in (("single", "one fault"), ("several", "several faults")):
        right, total = tally[f"{kind} right"], tally[kind]
        print(f"  {label}, right verdict: {right:,} of {total:,} ({right / total:.2%})")
    caught, total = tally["unwitnessed caught"], tally["unwitnessed"]
    print(f"  miscopied calls with no partner's line, caught: {caught:,} of {total:,}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=2001)
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    missed = False
    for title, (contest_id, stations, qsos) in SHAPES.items():
        contest, tally = Calendar().get(contest_id), Counter()
        for seed in range(options.first_seed, options.first_seed + options.seeds):
            simulation = simulate(contest, stations=stations, qsos_per_station=qsos, seed=seed)
            tally += measure(contest, simulation)
        _report(title, tally)
        missed |= not on_target(tally)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
