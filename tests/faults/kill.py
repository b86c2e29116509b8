"""Kill the daemon with SIGKILL at seeded points, and check that nothing is lost or doubled.

An undisturbed run shows which lines each stage executes, and how often. A point is one of those
lines, each as likely as another, and one of its visits. A trial takes a new spool and mailbox
through a death in each stage, then lets the daemon finish. A point counts only if it killed.
"""

import argparse
import itertools
import multiprocessing
import signal
import sys
import tempfile
from collections import Counter, defaultdict
from datetime import timedelta
from pathlib import Path
from random import Random

from bot.daemon import Daemon
from bot.demo.mailing import write_mail
from bot.demo.simulator.contest import simulate
from bot.rules.contests.calendar import Calendar
from tests.faults.running import until
from tests.faults.victim import STAGES, Point, live
from tests.robot import Robot, Sent
from tests.servers.post import best_post

CONTEST = Calendar().get("mars-2026")
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.faults.victim"])


def write_mails():
    """Logs, a refused file, a correction, and a late log. Each with its time of arrival."""
    logs = simulate(CONTEST, stations=6, qsos_per_station=8, seed=6)
    *on_time, late = [(log.name.split("_")[0], log.name, log.data) for log in logs]
    station, name, data = on_time[0]
    files = [*on_time, ("F9ZZZ", "f9zzz.edi", b"<EOH>"), (station, name, data + b"\r\n"), late]
    times = [CONTEST.deadline - timedelta(hours=len(files) - n) for n in range(len(files) - 1)]
    return [
        (write_mail(f"{call}@example.org", "ccdmars@example.org", "Log", "73", {name: data}), time)
        for (call, name, data), time in zip(files, [*times, CONTEST.deadline], strict=True)
    ]


class Trial:
    _numbers = itertools.count()

    def __init__(self, post, folder, mails):
        self._post, self._mails = post, mails
        self._log = folder / "log"
        self._robot = robot = Robot(post, folder, top="poll_seconds = 0.1")
        account = f"trial{next(self._numbers)}"
        users = (f'user = "{post.user(name)}"' for name in ("ccdmars", account))
        robot.path.write_text(robot.path.read_text().replace(*users))
        post.sent.clear()
        self.sent = []
        for raw, arrived in mails:
            post.deliver(account, raw, arrived)

    def run(self, fatal=None, report=None):
        """Until it dies, or has sent everything and is stopped. True if it died."""
        daemon = _FORKS.Process(target=live, args=(self._robot.path, self._log, fatal, report))
        started = self._log_text().count("running on")
        daemon.start()
        try:
            until(
                lambda: (
                    not daemon.is_alive()
                    or (self._all_sent() and self._log_text().count("running on") > started)
                )
            )
            daemon.terminate()
            daemon.join(30)
        finally:
            daemon.kill()
        assert daemon.exitcode in (0, -signal.SIGKILL if fatal else 0), self._log_text()
        return bool(daemon.exitcode)

    def _log_text(self):
        return self._log.read_text() if self._log.exists() else ""

    def _all_sent(self):
        self.sent += [Sent(mail.raw) for mail in self._post.sent[len(self.sent) :]]
        return len(self._ids()) >= len(self._mails) + 1

    def _ids(self):
        """The Message-IDs that answered each mail, and those of the digest."""
        ids = defaultdict(set)
        for mail in self.sent:
            if mail.kind == "receipt" or (mail.kind, mail.contest) == ("digest", CONTEST.id):
                ids[mail.message["In-Reply-To"] or mail.kind].add(mail.id)
        return ids

    def outcome(self):
        """Checks the guarantees, and returns what must equal an undisturbed run's."""
        robot = self._robot
        robot.now = CONTEST.deadline + timedelta(hours=1)
        with robot.desk() as desk:
            assert Daemon(desk).run_once()  # whatever is still to come out, does
        assert self._all_sent()
        expected = {Sent(raw).id for raw, _ in self._mails} | {"digest"}
        assert {key: len(ids) for key, ids in self._ids().items()} == dict.fromkeys(expected, 1)
        stored = {path.read_bytes() for path in robot.spool.glob("mail/*/*.eml")}
        assert stored == {raw for raw, _ in self._mails}
        assert robot.cli("verify").code == 0
        assert "ERROR" not in self._log_text(), self._log_text()
        receipts = {
            mail.message["In-Reply-To"]: (mail.to, mail.subject, mail.status)
            for mail in self.sent
            if mail.kind == "receipt"
        }
        digest = next(mail for mail in self.sent if mail.id in self._ids()["digest"])
        return robot.results(), receipts, digest.files[f"{CONTEST.id}.csv"]

    @property
    def repeats(self):
        return len(self.sent) - len({mail.id for mail in self.sent})


def draw(random, visits, stage):
    place = random.choice(sorted(place for place in visits if place[0] == stage))
    return Point(*place, random.randint(1, visits[place]))


def campaign(post, points_per_stage, seed, say=lambda _: None):
    """Returns the points at which the daemon died."""
    mails, random, landed, repeats = write_mails(), Random(seed), [], 0
    with tempfile.TemporaryDirectory() as folder:
        calm, (listening, telling) = Trial(post, Path(folder), mails), _FORKS.Pipe()
        calm.run(report=telling)
        visits, reference = listening.recv(), calm.outcome()
    left = Counter(dict.fromkeys(STAGES, points_per_stage))
    while stages := list(+left):
        with tempfile.TemporaryDirectory() as folder:
            trial = Trial(post, Path(folder), mails)
            points = [draw(random, visits, stage) for stage in stages]
            try:
                deaths = list(itertools.takewhile(trial.run, points))
                if deaths == points:
                    trial.run()
                for found, expected in zip(trial.outcome(), reference, strict=True):
                    assert found == expected, f"{found}\ninstead of\n{expected}"
            except AssertionError as failure:
                failure.add_note(f"seed {seed}, points {points}")
                raise
        landed += deaths
        repeats += trial.repeats
        left.subtract(point.stage for point in deaths)
        if len(landed) // 20 > (len(landed) - len(deaths)) // 20 or not +left:
            say(f"{len(landed)} deaths; {repeats} mails went twice, under the same Message-ID")
    return landed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with best_post() as post:
        print(f"IMAP server: {post.name}")
        per_stage = -(-options.points // len(STAGES))
        landed = campaign(post, per_stage, options.seed, lambda text: print(text, flush=True))
    for stage in STAGES:
        own = [point for point in landed if point.stage == stage]
        files = Counter(Path(point.file).stem for point in own).most_common()
        spread = ", ".join(f"{name} {count}" for name, count in files)
        print(f"{stage}: {len(own)} deaths on {len({trial[:3] for trial in own})} lines ({spread})")
    print("No log lost, one Message-ID per receipt, one digest, the undisturbed run's results.")


if __name__ == "__main__":
    sys.exit(main())
