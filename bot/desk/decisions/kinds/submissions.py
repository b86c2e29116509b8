"""Orders on which files count."""

from typing import Self, final

from bot.desk.decisions.base import CCD_OR_QUARTER, Decision
from bot.desk.decisions.context import Context
from bot.desk.decisions.grammar import CALL, LOG, RECEIPT, Objection
from bot.desk.versions.contest_files import ContestFiles, State
from bot.desk.versions.effects import Effects, HolderChoice
from bot.formats.problem import Phrase
from bot.radio.callsign import station_of
from bot.spool.submissions import Submission
from bot.spool.trail import StoredDecision


class OnSubmissions(Decision):
    contests = CCD_OR_QUARTER
    submissions: list[int]

    @classmethod
    def on(cls, submissions: list[Submission]) -> Self:
        return cls(submissions[0].station, [sent.id for sent in submissions])

    def among(self, files: ContestFiles) -> list[Submission]:
        return [sent for sent in files.submissions if sent.id in self.submissions]

    def let_in(self, effects: Effects) -> None:
        effects.let_in.update(self.submissions)
        effects.turned_away.difference_update(self.submissions)

    def address_on_record(self, files: ContestFiles) -> Phrase:
        return Phrase("remark-address", {"address": files.address(self.station) or "aucune"})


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
    """Counts a held or withdrawn file, or a log that a copy replaced; the copy then counts too."""

    pattern = rf"accepter {RECEIPT}"
    example = "accepter le reçu 12"
    beside: list[tuple[int, int]] = []
    former_files: list[int] = []  # from the address that loses the entry
    keeps_holder: bool = False  # true when a former holder's file is let back in
    was_held: bool = False  # even if a copy has replaced the file since

    @classmethod
    def check(cls, context: Context) -> Self:
        files = context.files
        named = context.submissions("held", "withdrawn", "corrected", otherwise="nothing-to-accept")
        accepted = [sent for sent in named if files.state_of(sent) == "held"] or named
        decision = cls.on(accepted)
        for sent in accepted:
            if copy := files.corrected_by.get(sent.id):
                decision.beside.append((sent.id, copy.id))
        decision.keeps_holder = all(sent.held == "not-holder" for sent in accepted)
        decision.was_held = any(
            sent.held and sent.id not in files.effects.let_in for sent in accepted
        )
        if not decision.keeps_holder:
            decision.former_files = _former_holders_files(files, accepted)
        return decision

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        self.let_in(effects)
        effects.kept_apart += self.beside
        if not self.keeps_holder and (self.was_held or not self.beside):
            effects.holders.append(
                HolderChoice(stored.last_submission, [], "", self.submissions, self.former_files)
            )

    def remarks(self, files: ContestFiles, stored: StoredDecision, sealed: bool) -> list[Phrase]:
        return [self.address_on_record(files)] + [
            Phrase("remark-now-held", {"name": sent.label, "receipt": sent.receipt})
            for sent in files.in_state("held")
            if sent.id in self.former_files
        ]


def _former_holders_files(files: ContestFiles, accepted: list[Submission]) -> list[int]:
    """Return the files that other addresses sent for the stations that these files take over.

    A version that an accepted file replaces on time is left out: there is nothing to decide.
    """
    former = []
    for new in accepted:
        # A rival sender takes the entry over even if `adresse` has already made it the holder.
        is_rival = new.held == "other-sender" and new.sender == files.holder(new.station)
        sender = new.sender or str(new.sender_number or "")  # a purge leaves only a number
        is_known = sender in files.addresses(new.station) and not (new.sender and is_rival)
        if new.kind == "comment" or not sender or is_known:
            continue
        deadline = files.deadline_of(new.station)
        former += [
            old.id
            for old in files.of(new.station)
            if _have_other_senders(old, new)
            and files.state_of(old) in ("accepted", "late", "corrected")
            and not any(
                sent.slot == old.slot and old.arrived <= sent.arrived < deadline
                for sent in accepted
            )
        ]
    return sorted(set(former))


def _have_other_senders(old: Submission, new: Submission) -> bool:
    """Say whether two files surely came from two addresses, even if a purge has erased both."""
    if new.sender:
        return old.sender not in ("", new.sender)
    return old.sender_number not in (0, new.sender_number)


@final
class Refuse(OnSubmissions, tag="refuse"):
    pattern = rf"refuser {RECEIPT}(?: {LOG})?"
    example = "refuser le reçu 12"
    needs_reason = True
    # The refused logs that were not ranked, but served to check other logs.
    check_logs: list[int] = []

    @classmethod
    def check(cls, context: Context) -> Self:
        files = context.files
        context.check_reason_has_no_key()
        counted: tuple[State, ...] = ("held", "accepted", "late", "corrected")
        named = context.submissions(*counted, "withdrawn", otherwise="nothing-to-refuse")
        if "call" in context.words:
            logs = context.named(station_of(context.call))
            sent_so = [sent for sent in named if logs.covers(sent.key)]
            named = sent_so or [sent for sent in named if files.covers(logs, sent)]
        else:  # the question was the held file, not the good log that came with it
            held = [sent for sent in named if sent.held and sent.id not in files.effects.let_in]
            named = held or named
        if not (named := [sent for sent in named if files.state_of(sent) in counted]):
            raise Objection("nothing-to-refuse")
        decision = cls.on(named)
        standing = [sent for sent in files.entries() if sent in named and sent.kind == "log"]
        decision.check_logs = [sent.id for sent in standing if not files.is_ranked(sent)]
        return decision

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.turned_away.update(self.submissions)

    def remarks(self, files: ContestFiles, stored: StoredDecision, sealed: bool) -> list[Phrase]:
        receipts = {sent.receipt for sent in self.among(files)}
        remarks = [
            Phrase("remark-spared", {"name": sent.label, "receipt": sent.receipt})
            for sent in files.entries()
            if sent.receipt in receipts
        ]
        if names := [sent.label for sent in files.submissions if sent.id in self.check_logs]:
            remarks.append(Phrase("remark-check-log", {"names": names, "count": len(names)}))
            remarks += [] if sealed else [Phrase("remark-check-log-effect")]
        return remarks


@final
class Revert(OnSubmissions, tag="revert"):
    pattern = rf"revenir {RECEIPT}"
    example = "revenir au reçu 12"
    later: list[int] = []
    copies: list[int] = []  # the logs that replaced this version, under another call or band

    @classmethod
    def check(cls, context: Context) -> Self:
        files = context.files
        kept = context.submissions("accepted", "corrected", otherwise="nothing-to-revert")
        if set(kept) <= set(files.standing()):
            raise Objection("already-stands")
        decision = cls.on(kept)
        for sent in kept:
            versions = files.of(sent.station)
            decision.later += [
                version.id
                for version in versions[versions.index(sent) + 1 :]
                if version.slot == sent.slot
                and version not in kept
                and files.state_of(version) in ("accepted", "late", "corrected")
            ]
            copies = context.desk.spool.copies.of(files.contest.id)
            # A copy that was itself corrected would stand again once the later versions go.
            decision.copies += [
                copy.later
                for copy in copies
                if copy.earlier == sent.id and {sent.id, copy.later} & files.corrected_by.keys()
            ]
        return decision

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.rolled_back.difference_update(self.submissions)
        effects.rolled_back.update(self.later)
        effects.turned_away.update(self.copies)

    def has_lapsed(self, files: ContestFiles, stored: StoredDecision) -> bool:
        """Say whether this version no longer stands, though no later order has set it aside."""
        set_aside = files.effects.turned_away | files.effects.rolled_back
        for kept in self.among(files):
            if files.state_of(kept) in ("held", "corrected"):
                return True
            standing = files.standing_in(kept.slot)
            is_chosen = standing and standing.id in (*self.submissions, *self.later)
            if not is_chosen and kept.id not in set_aside:
                return True
        return False
