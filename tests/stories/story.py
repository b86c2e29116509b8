"""One story: the robot, the mail that people send it, and what they have been told so far."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from tests.robot import CORRECTEUR, Robot, refbot
from tests.samples import at
from tests.stories import reading
from tests.stories.world import Draft, activities

_TAG = re.compile(r"\[(\S+) \w{16}\]")


@dataclass(eq=False)
class Version:
    """A file that was mailed. Its name is its own, so the results say which version stands."""

    draft: Draft
    name: str
    sender: str
    arrived: datetime
    receipt: int = 0
    status: str = ""


@dataclass
class Letter:
    """A mail to the robot."""

    id: str
    sender: str
    text: str
    version: Version | None = None
    orders_for: str = ""  # a contest
    asks_for_report: bool = False


@dataclass
class Pass:
    """What went in and came out, in one run of the robot."""

    began: datetime | None = None  # when the run before it ended
    letters: list = field(default_factory=list)
    mails: list = field(default_factory=list)
    printed: str = ""  # by `decide`
    decisions: list = field(default_factory=list)  # the new ones
    earlier_results: dict = field(default_factory=dict)
    closed: list = field(default_factory=list)  # the contests that it closed
    published: dict = field(default_factory=dict)  # `results --published`, once asked


class Story:
    def __init__(self, post, folder, season, promises, counts):
        self.promises = promises
        self.season = season
        self.activities = activities(season)
        self.counts = counts
        self.lines = [f"The season is {season.key}."]
        self.robot = Robot(post, folder)
        self.robot.now = at(f"{season.start}T14:00")
        self.correcteur, self.rules = CORRECTEUR, {}
        self.configure()
        self.versions, self.waiting = {}, []
        self.last, self.last_run = Pass(), self.robot.now
        self.results = {}
        self.decisions = {}  # by number, as `decisions --json` lists them
        self.closed = set()
        self.codes = {}  # by contest and call
        # By correcteur.
        self.tags, self.buttons = defaultdict(dict), defaultdict(list)
        self.digest_results = {}  # by correcteur and contest: where line numbers are read
        self.meant = {}  # by the reason of a typed order: the contact that it is about
        self.words = []  # that ask something of the correcteur

    @property
    def is_closed(self):
        return self.closed >= set(self.season.contests)

    def tell(self, line):
        self.lines.append(f"{self.robot.now:%d %b %H:%M}  {line}")

    def configure(self):
        robot, season = self.robot, self.season
        rules = robot.path.with_name("rules.toml")
        keys = "".join(f"{key} = {json.dumps(value)}\n" for key, value in self.rules.items())
        rules.write_text(f"[contests.{season.key}]\n{keys}")
        robot.configure(
            mailboxes=[season.mailbox],
            since=season.since,
            top='contests = "rules.toml"',
            tail=f'{season.key} = "{self.correcteur}"\n[limits]\nreplies_per_hour = 1000',
        )
        calendar = refbot("calendar", 2026, "--contests", rules, "--json").json["contests"]
        self.deadlines = {contest["id"]: at(contest["deadline"]) for contest in calendar}

    def mail(self, sender, text, files=None, subject="Mon log", **about):
        self.robot.now += timedelta(minutes=1)
        letter = Letter(f"<{len(self.lines)}@example.org>", sender, text, **about)
        headers = {"Message-ID": letter.id}
        self.robot.mail(
            sender, files, text, subject=subject, to=self.season.mailbox, headers=headers
        )
        self.waiting.append(letter)
        self.tell(f"{sender} writes {text!r} {' '.join(files or ())}")

    def send(self, draft, sender, text="73"):
        name = f"v{len(self.versions) + 1}.{'edi' if draft.band else 'txt'}"
        version = Version(draft, name, sender, self.robot.now + timedelta(minutes=1))
        self.versions[name] = version
        self.mail(sender, text, {name: draft.data()}, version=version)
        self.lines[-1] += f": {draft.activity} as {draft.call} {draft.band}"
        self.lines[-1] += f", lines {[(line, qso.worked) for line, qso in draft.lines.items()]}"

    def order(self, contest, text, subject=None):
        subject = subject or f"Re: {self.tags[self.correcteur][contest]}"
        self.mail(self.correcteur, text, subject=subject, orders_for=contest)
        self.lines[-1] += f"on {contest}"

    def command(self, contest, *orders):
        self.robot.now += timedelta(minutes=1)
        done = self.robot.cli("decide", contest, *orders, "--now", self.robot.now.isoformat())
        self.tell(f"refbot decide {contest} {orders}: exit code {done.code}")
        assert done.code in (0, 1), done.err
        self.run(done.out)

    def run(self, printed=""):
        """Each run starts the robot afresh, from its configuration and its spool."""
        mails = self.robot.run()
        self.last = Pass(self.last_run, self.waiting, mails, printed, earlier_results=self.results)
        self.waiting, self.last_run = [], self.robot.now
        for mail in self.last.mails:
            self.tell(f"    {mail!r}")
            self._read(mail)
        self.results = {name: self.robot.results(name) for name in self.season.contests}
        if printed or any(letter.orders_for for letter in self.last.letters):
            self._read_decisions()
        for mail in filter(is_whole_digest, self.last.mails):
            is_current = len(self.last.letters) < 2
            self.digest_results[mail.to, mail.contest] = is_current and self.results.get(
                mail.contest
            )
        self.counts["runs"] += 1
        for promise in self.promises:
            promise.check(self)

    def letter_answered_by(self, mail):
        answered = mail.message["In-Reply-To"]
        return next((letter for letter in self.last.letters if letter.id == answered), None)

    def in_force(self, contest):
        return [
            decision
            for decision in self.decisions.values()
            if decision["contest"] == contest
            and decision["kind"] != "undo"
            and not decision["undone"]
        ]

    def publication(self, contest):
        """The number of the one in force, or 0."""
        published = (taken for taken in self.in_force(contest) if taken["kind"] == "publish")
        return max((taken["number"] for taken in published), default=0)

    def published(self, contest):
        if contest not in self.last.published:
            printed = self.robot.cli("results", contest, "--published", "--json")
            self.last.published[contest] = printed.json
        return self.last.published[contest]

    def standing(self, contest, results=None):
        """Each version in the results, with its log or report there."""
        results = results or self.results[contest]
        return {self.versions[item["file"]]: item for item in results["logs"] + results["reports"]}

    def _read(self, mail):
        letter = self.letter_answered_by(mail)
        if mail.kind == "receipt":
            version = letter.version
            version.status = mail.status
            version.receipt = int(re.search(r"Reçu : n° (\d+)", mail.text)[1])
            self.counts[f"receipts: {mail.status}"] += 1
            self.lines[-1] += f", reçu {version.receipt}"
            if "Code privé" in mail.text:
                self.codes[mail.contest, version.draft.call] = mail.code
        if mail.kind == "digest" and mail.subject.startswith("Bilan du"):
            if mail.contest not in self.closed:
                self.last.closed.append(mail.contest)
            self.closed.add(mail.contest)
        for subject, text in reading.buttons(mail):
            tag = _TAG.search(subject)
            if tag and tag[1] in self.season.contests:
                self.tags[mail.to][tag[1]] = tag[0]
                self.buttons[mail.to].append((tag[1], subject, text))

    def _read_decisions(self):
        for contest in self.season.contests:
            for decision in self.robot.cli("decisions", contest, "--json").json["decisions"]:
                if decision["number"] not in self.decisions:
                    self.decisions[decision["number"]] = known = {"contest": contest}
                    known["after"] = self.last.began
                    self.last.decisions.append(known)
                    self.counts[f"decisions: {decision['kind']}"] += 1
                self.decisions[decision["number"]].update(decision)


def is_whole_digest(mail):
    return mail.kind == "digest" and bool(mail.files)
