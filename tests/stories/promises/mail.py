"""Nothing that a person says is dropped, and each is told what is theirs to know."""

import re
from dataclasses import replace

from tests.samples import at
from tests.stories import reading
from tests.stories.promises.decisions import A_DAY
from tests.stories.promises.effects import covers
from tests.stories.promises.scored import ON_FILES, digests_with_every_case
from tests.stories.story import is_whole_digest


class MailIsAnsweredOrPassedOn:
    """A request, or a mail left unanswered, reaches the correcteur by the digest at the latest."""

    def __init__(self):
        self.untold = {}  # words, and since when they could have been in a summary
        self.heard = 0

    def check(self, story):
        last, now = story.last, story.robot.now
        assert story.robot.ok, "the robot's run failed"
        answered = [story.letter_answered_by(mail) for mail in last.mails]
        has_report = any(mail.kind == "report" for mail in last.mails)
        for letter in last.letters:
            if letter not in answered and not (letter.asks_for_report and has_report):
                assert not letter.version, f"{letter.version.name} has no receipt"
                is_order = letter.orders_for and letter.sender == story.correcteur
                # After a restore, orders on a year are offered once its last quarter closes again.
                is_on_year = letter.orders_for in set(story.season.contests[2:]) - story.closed
                if letter.is_read_again and is_on_year:
                    continue
                assert not is_order, f"{letter.text!r} has no answer"
                self.untold.setdefault(" ".join(letter.text.split()))
        self.untold |= dict.fromkeys(story.words[self.heard :])
        self.heard = len(story.words)
        if last.purged:  # it erases the station's messages, read or not
            erased = _words_of(story, last.purged)
            self.untold = {key: since for key, since in self.untold.items() if key not in erased}
        told = "".join(mail.text for mail in last.mails if mail.to == story.correcteur)
        for mail, letter in zip(last.mails, answered, strict=True):
            if letter and mail.to == story.correcteur:  # a correcteur who competes wrote it
                told += letter.text
        for words, since in list(self.untold.items()):
            if words in told:
                story.counts["requests passed on"] += 1
                del self.untold[words]
            elif since:
                assert now - since < A_DAY, f"the correcteur never read {words!r}"
            elif story.is_closed:
                self.untold[words] = now


def _words_of(story, station):
    """Return the texts that came with the station's files, or alone from one of its addresses."""
    names = story.calls_of(station)
    files = [
        sent
        for sent in story.versions.values()
        if names & {sent.draft.call, sent.draft.activity.station}
    ]
    file_names, senders = {sent.name for sent in files}, {sent.sender for sent in files}
    senders |= {
        taken["order"].split()[-1]
        for taken in story.decisions.values()
        if taken["kind"] == "address" and taken["station"] in names
    }
    return {
        " ".join(letter.text.split())
        for letter in story.letters
        if (letter.version.name in file_names if letter.version else letter.sender in senders)
    }


class RefusalsAreCases:
    """A refused log is a case in the digest until that very log has come again."""

    def check(self, story):
        if story.season.parts:
            for digest in digests_with_every_case(story, story.season.contests[0]):
                self._check_cases(story, reading.section(digest.text, "À décider"))

    def _check_cases(self, story, cases):
        taken = [sent for sent in story.versions.values() if sent.status != "rejected"]
        for refused in (sent for sent in story.versions.values() if sent.status == "rejected"):
            if not any(
                sent.draft.slot == refused.draft.slot
                or sent.draft.activity == refused.draft.activity
                for sent in taken
            ):
                assert f"Reçu {refused.receipt}," in cases, f"{refused.name} passes for mended"


class ReportsFollowTheStation:
    """They go to the last address that wrote for it, unless the correcteur has stepped in."""

    def check(self, story):
        if any(letter.version for letter in story.last.letters):  # before the report, or after?
            return
        ruled_on = {
            taken["station"]
            for taken in story.decisions.values()
            if taken["kind"] in ("address", *ON_FILES)
        }
        for mail in story.last.mails:
            if mail.kind == "report" and mail.contest in story.season.contests[:2]:
                call = re.search(r"« rapport (\S+) ", mail.text)[1]
                counted = [
                    sent
                    for sent in story.versions.values()
                    if sent.draft.call == call and sent.status in ("accepted", "late")
                ]
                own = [sent for sent in counted if sent.draft.activity.contest == mail.contest]
                is_ruled_on = ruled_on & story.calls_of(call)
                if own and not is_ruled_on and own[-1] in story.standing(mail.contest):
                    # In the Challenge, the station may have moved in a later quarter.
                    later = [sent for sent in counted if sent.draft.activity.contest > mail.contest]
                    addresses = [sent.sender for sent in own[-1:] + later[-1:]]
                    addresses += _under_other_calls(story, call)
                    assert mail.to in addresses, f"{mail} goes to an old address"


def _under_other_calls(story, call):
    """Who wrote for a call under which this station's log was also sent. They get its report."""
    others = story.calls_of(call) - {call}
    return [sent.sender for sent in story.versions.values() if sent.draft.call in others]


class CorrecteurIsToldInTime:
    """No results before the deadline (Common §7.D); a digest on taking over; a year gone stale."""

    def __init__(self):
        self.briefed = set()
        self.stale_since = None
        self.rules = {}

    def check(self, story):
        for mail in story.last.mails:
            if is_whole_digest(mail):
                self.briefed.add((mail.to, mail.contest))
            if mail.contest in set(story.season.contests[:2]) - story.closed:
                shows_results = is_whole_digest(mail) or reading.EFFECT in mail.text
                is_early = story.robot.now < story.deadlines[mail.contest]
                assert not (shows_results and is_early), f"{mail} shows results too early"
        for contest in story.closed & set(story.season.contests):
            has_results = story.results[contest]["rankings"]
            may_be_competing = _extensions(story, contest) and story.correcteur.startswith("f6bbb")
            # The last contest is the Challenge's year, whose publication covers its quarters.
            is_published = story.publication(contest) or story.publication(
                story.season.contests[-1]
            )
            if has_results and not is_published and not may_be_competing:
                assert (story.correcteur, contest) in self.briefed, f"no digest of {contest}"
        self._check_year(story)
        self.rules = dict(story.rules)

    def _check_year(self, story):
        *quarters, year = story.season.contests
        if not quarters or not story.publication(year):
            self.stale_since = None
            return
        last, now = story.last, story.robot.now
        published = list(map(_figures, story.published(year)["reports"]))
        for quarter in quarters:
            reports = story.results[quarter]["reports"]
            is_new = any(_figures(report) not in published for report in reports)
            is_new &= story.rules == self.rules  # the robot cannot see its configuration change
            if is_new and reports != last.earlier_results[quarter]["reports"]:
                self.stale_since = self.stale_since or now
        told = "".join([last.printed, *(mail.text for mail in last.mails)])
        is_published = any(new["number"] == story.publication(year) for new in last.decisions)
        if "ne sont plus à jour" in told or is_published:
            story.counts["years told stale"] += bool(self.stale_since)
            self.stale_since = None
        assert now - (self.stale_since or now) < A_DAY, "the published year is stale, untold"


def _figures(report):
    """Another file with the same figures leaves the year as it is."""
    return [report[name] for name in ("call", "quarter", "department", "bands")]


class ExtensionsAreAwaited:
    """Closing and `publier` by mail wait for the date, or for the log named (Common §7.B)."""

    def check(self, story):
        answers = filter(story.letter_answered_by, story.last.mails)
        published = [mail for mail in answers if "Résultats publiés" in mail.subject]
        for contest in {*story.last.closed, *(mail.contest for mail in published)}:
            for grant in _extensions(story, contest) if len(story.last.letters) < 2 else ():
                deadline = story.deadlines[contest]
                is_named = story.season.is_one_file or "partie" in grant["order"]
                has_come = is_named and any(
                    sent.draft.activity.contest == contest
                    and sent.draft.call in story.calls_of(grant["station"])
                    and covers(grant, replace(sent.draft, call=grant["station"]))
                    and (_is_since(sent, grant) or sent.arrived >= deadline)
                    for sent in story.versions.values()
                )
                assert has_come, f"{contest} did not wait for {grant['order']!r}"


def _is_since(sent, grant):
    """An entered file is backdated, so its date does not say when it came."""
    return sent.way == "entered" or sent.arrived > grant["after"]


def _extensions(story, contest):
    """Each station's last one, if its last day has not ended and it was not cut short."""
    last = {
        taken["station"]: taken
        for taken in story.in_force(contest)
        if taken["kind"] in ("extend", "end-extension")
    }
    return [
        taken
        for taken in last.values()
        if taken["kind"] == "extend" and story.robot.now < _last_evening(taken)
    ]


def _last_evening(grant):
    day, month, year = grant["order"].split()[-1].split("/")
    return at(f"{year}-{month}-{day}T22:00")
