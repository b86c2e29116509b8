"""How well QSOs with an absent station are judged, on real logs.

A tenth of the stations of May 2016 is hidden at a time. The truth is the verdict that each of
their partners' lines gets when every log is there.
"""

import argparse
import sys
from collections import Counter
from random import Random

from bot.rules.calendar import Calendar
from bot.rules.crosscheck import cross_check
from bot.rules.rulings import Rulings
from tests.bench.accuracy import placed_logs
from tests.samples import CORPUS

FOLDS = 10
# What is counted, out of what, and the least and most that its share may be.
TARGETS = {
    "miscopied calls caught": ("calls caught", "calls", 0.70, 1),
    "miscopied serials flagged": ("serials flagged", "serials", 0.25, 1),
    "good QSOs lost": ("good lost", "good", 0, 1 / 1500),
    "good QSOs doubted": ("good doubted", "good", 0, 1 / 200),
}


def real_contest():
    contest = Calendar(CORPUS / "contest.toml").get("may-2016")
    files = [(path.name, path.read_bytes()) for path in sorted((CORPUS / "logs").iterdir())]
    return contest, placed_logs(files, contest)


def records_by_line(logs, contest):
    judged = cross_check(logs, contest, Rulings())
    return {(log.log.key, record.qso.line): record for log in judged for record in log.records}


def measure(contest, logs, seed):
    """Each station is hidden once, with all its logs. A QSO hidden on both sides is left out."""
    truths = records_by_line(logs, contest)
    stations = sorted({log.station for log in logs})
    Random(seed).shuffle(stations)
    tally = Counter()
    for fold in range(FOLDS):
        hidden = set(stations[fold::FOLDS])
        left = [log for log in logs if log.station not in hidden]
        for line, record in records_by_line(left, contest).items():
            truth = truths[line]
            if truth.partner and truth.partner_log.station in hidden:
                tally.update(outcome(truth, record))
    return tally


def outcome(truth, record):
    doubted = record.counts and record.doubt is not None
    if truth.verdict == "wrong-call":
        return {"calls": 1, "calls caught": int(not record.counts), "calls doubted": int(doubted)}
    if truth.verdict == "wrong-serial":
        return {"serials": 1, "serials flagged": int(doubted or not record.counts)}
    if truth.counts:
        return {"good": 1, "good lost": int(not record.counts), "good doubted": int(doubted)}
    return {}


def misses(tally):
    return [
        title
        for title, (part, whole, least, most) in TARGETS.items()
        if not least <= tally[part] / tally[whole] <= most
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=101)
    parser.add_argument("--seeds", type=int, default=10, help="ways to share out the stations")
    options = parser.parse_args()
    if not CORPUS.is_dir():
        print(f"skipped: the real logs are not in {CORPUS}")
        return 0
    contest, logs = real_contest()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    tallies = [measure(contest, logs, seed) for seed in seeds]
    total = sum(tallies, Counter())
    print(f"May 2016, a tenth of the stations hidden at a time, mean of {len(tallies)} draws")
    for title, (part, whole, least, most) in TARGETS.items():
        shares = [tally[part] / tally[whole] for tally in tallies]
        target = f"at least {least:.0%}" if least else f"at most 1 in {1 / most:,.0f}"
        print(
            f"  {title}: {total[part] / len(tallies):.1f} of {total[whole] / len(tallies):,.1f}"
            f" ({total[part] / total[whole]:.2%}; {min(shares):.2%} to {max(shares):.2%}), {target}"
            f"{'  TARGET MISSED' if title in misses(total) else ''}"
        )
    print(f"  other miscopied calls doubted: {total['calls doubted'] / len(tallies):.1f}")
    return int(bool(misses(total)))


if __name__ == "__main__":
    sys.exit(main())
