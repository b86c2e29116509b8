"""Orders on deadlines, and on which files count."""

from datetime import datetime, timedelta
from typing import Self, final

from bot.desk.decisions.base import CCD_OR_QUARTER, Decision
from bot.desk.decisions.context import Context
from bot.desk.decisions.grammar import CALL, DATE, RECEIPT, Objection, parse_date
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.effects import Effects, Extension
from bot.formats.problem import Phrase
from bot.radio.callsign import station_of
from bot.rules.deadline import end_of_day
from bot.spool.submissions import Submission
from bot.spool.trail import StoredDecision

_LONGEST_EXTENSION = timedelta(days=92)  # a mistyped year would hold up the closing


@final
class Extend(Decision, tag="extend"):
    pattern = rf"prolonger (?:delai )?{CALL} {DATE}"
    example = "prolonger F5XYZ jusqu’au 02/04/2026"
    contests = CCD_OR_QUARTER
    until: datetime

    @classmethod
    def check(cls, context: Context) -> Self:
        day, deadline = parse_date(context.words["date"]), context.files.contest.deadline
        latest = deadline + _LONGEST_EXTENSION
        if day.year > latest.year or not deadline < end_of_day(day) <= latest:
            raise Objection("extension-date", deadline=deadline, days=_LONGEST_EXTENSION.days)
        return cls(station_of(context.call), end_of_day(day))

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.extensions[self.station] = Extension(self.until, stored.last_submission)

    def remarks(self, files: ContestFiles) -> list[Phrase]:
        return [Phrase("remark-deadline", {"deadline": files.deadline_of(self.station)})]


class OnSubmissions(Decision):
    contests = CCD_OR_QUARTER
    submissions: list[int]

    @classmethod
    def on(cls, submissions: list[Submission]) -> Self:
        return cls(submissions[0].station, [sent.id for sent in submissions])

    def let_in(self, effects: Effects) -> None:
        effects.let_in.update(self.submissions)
        effects.turned_away.difference_update(self.submissions)

    def address_on_record(self, files: ContestFiles) -> Phrase:
        return Phrase("remark-address", {"address": files.holder(self.station) or "aucune"})


@final
class Admit(OnSubmissions, tag="admit"):
    pattern = rf"admettre (?:{RECEIPT}|(?:log )?{CALL})"
    example = "admettre le reçu 12"

    @classmethod
    def check(cls, context: Context) -> Self:
        return cls.on(context.submissions("late", otherwise="nothing-to-admit"))

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.admitted.update(self.submissions)


@final
class Accept(OnSubmissions, tag="accept"):
    pattern = rf"accepter {RECEIPT}"
    example = "accepter le reçu 12"

    @classmethod
    def check(cls, context: Context) -> Self:
        return cls.on(context.submissions("held", "withdrawn", otherwise="nothing-to-accept"))

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        self.let_in(effects)
        effects.holders.append((self.station, self.submissions))

    def remarks(self, files: ContestFiles) -> list[Phrase]:
        return [self.address_on_record(files)]


@final
class Refuse(OnSubmissions, tag="refuse"):
    pattern = rf"refuser {RECEIPT}"
    example = "refuser le reçu 12"

    @classmethod
    def check(cls, context: Context) -> Self:
        named = context.submissions("held", "accepted", "late", otherwise="nothing-to-refuse")
        return cls.on(named)

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.turned_away.update(self.submissions)


@final
class Revert(OnSubmissions, tag="revert"):
    pattern = rf"revenir {RECEIPT}"
    example = "revenir au reçu 12"
    later: list[int] = []

    @classmethod
    def check(cls, context: Context) -> Self:
        kept = context.submissions("accepted", otherwise="nothing-to-revert")
        if set(kept) <= set(context.files.standing()):
            raise Objection("already-stands")
        decision, by_slot = cls.on(kept), context.files.versions()
        for sent in kept:
            versions = by_slot[sent.slot]
            after = versions[versions.index(sent) + 1 :]
            decision.later += [version.id for version in after if version not in kept]
        return decision

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.rolled_back.difference_update(self.submissions)
        effects.rolled_back.update(self.later)
