"""Store and load decisions, and give a contest's files under the decisions in force."""

import json
from collections.abc import Iterator

import msgspec
from msgspec.structs import replace

from bot.desk.decisions.base import Decision
from bot.desk.decisions.grammar import Objection
from bot.desk.decisions.kinds import KINDS
from bot.desk.decisions.kinds.adoption import AdoptReport, quarter_id
from bot.desk.decisions.kinds.procedure import Enter
from bot.desk.decisions.kinds.stations import OnStation
from bot.desk.decisions.parse import OrderLine
from bot.desk.desk import Desk
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.corrections import apply_corrections
from bot.desk.versions.effects import Effects, HolderChoice
from bot.formats.problem import Phrase
from bot.rules.contests.contest import Contest
from bot.rules.results import Results
from bot.spool.spool import Spool
from bot.spool.trail import Mark, StoredDecision, undone


def details_of(decision: Decision) -> str:
    fields = msgspec.to_builtins(decision)
    return json.dumps({name: fields[name] for name in fields if name not in ("type", "station")})


def record_decision(
    desk: Desk, contest: Contest, order: OrderLine, decision: Decision, author: str
) -> StoredDecision:
    stored = StoredDecision(
        id=0,
        contest=contest.id,
        kind=decision.kind(),
        station=decision.station,
        details=details_of(decision),
        line=order.line,
        reason=order.reason,
        author=author,
        taken=desk.now(),
        last_submission=desk.spool.submissions.last_id(),
    )
    return desk.spool.trail.add(stored)


def decision_of(stored: StoredDecision) -> Decision:
    """Load a decision. An unknown kind raises, since no decision may be passed over."""
    fields = json.loads(stored.details) | {"station": stored.station}
    decision = msgspec.convert(fields, KINDS[stored.kind])
    assert isinstance(decision, Decision)
    return decision


def effects_of(
    spool: Spool, contest: Contest, mark: Mark | None = None, files: ContestFiles | None = None
) -> Effects:
    effects = Effects()
    for stored in _in_force(spool, contest, mark, files):
        decision_of(stored).apply(effects, stored)
    effects.undone_holders = list(_undone_holders(spool, contest, mark))
    if contest.takes_reports:  # reports entered on the year, which are never late
        for stored in spool.trail.in_force(contest.year_id, mark):
            if isinstance(decision := decision_of(stored), Enter):
                effects.let_in.update(decision.submissions)
                effects.admitted.update(decision.submissions)
        for stored in spool.trail.in_force(quarter_id(contest, -1), mark):
            if isinstance(decision := decision_of(stored), AdoptReport):
                effects.turned_away.update(decision.originals)
    return effects


def _undone_holders(
    spool: Spool, contest: Contest, mark: Mark | None
) -> Iterator[tuple[HolderChoice, int]]:
    taken = spool.trail.of(contest.id)
    undos = undone([stored for stored in taken if not mark or stored.id <= mark.last_decision])
    for stored in taken:
        if stored.id in undos:
            effects = Effects()
            decision_of(stored).apply(effects, stored)
            yield from ((choice, undos[stored.id].last_submission) for choice in effects.holders)


def files_of(
    spool: Spool,
    contest: Contest,
    mark: Mark | None = None,
    station: str | None = None,
    results: Results | None = None,
) -> ContestFiles:
    """Return the contest's files as of `mark`, or now.

    For one `station`, they owe nothing to its partners' logs. With the contest's `results`, a log
    whose header mistypes the call is part of the entry that it is ranked under.
    """
    submissions = spool.submissions.of(contest.id, station)
    copies = spool.copies.of(contest.id)
    ids = {sent.id for sent in submissions}
    if not any(copy.earlier in ids for copy in copies):
        copies = []
    elif station:
        submissions = spool.submissions.of(contest.id)  # a copy may be under another call
    if mark:
        submissions = [sent for sent in submissions if sent.id <= mark.last_submission]
    files = ContestFiles(spool, contest, submissions, effects_of(spool, contest, mark))
    if copies:
        apply_corrections(files, copies, ask_partners=not station)
    files.scored = results.logs if results else []
    if files.copies or any(scored.corrections for scored in files.scored):
        files.effects = effects_of(spool, contest, mark, files)
    if station and copies:
        files.narrow_to(station)
    return files


def lapsed(spool: Spool, files: ContestFiles, mark: Mark | None = None) -> list[StoredDecision]:
    """Return the decisions in force that have no effect, since what they rule on is gone."""
    in_force = _in_force(spool, files.contest, mark, files)
    return [stored for stored in in_force if decision_of(stored).has_lapsed(files, stored)]


def without_effect(
    spool: Spool, files: ContestFiles, taken: list[StoredDecision]
) -> list[tuple[str, Phrase]]:
    """Return the line of each of these new decisions that has no effect, with the reason."""
    lines, objections = {stored.id: stored.in_full for stored in taken}, []
    for stored in _in_force(spool, files.contest, None, files):
        if stored.id in lines:
            try:
                decision_of(stored).check_effect(files, stored)
            except Objection as objection:
                objections.append((lines[stored.id], objection.phrase))
    return objections


def _in_force(
    spool: Spool, contest: Contest, mark: Mark | None, files: ContestFiles | None
) -> list[StoredDecision]:
    """Return the decisions in force. With `files`, each bears its entry's present name."""
    in_force = spool.trail.in_force(contest.id, mark)
    for index, stored in enumerate(in_force):
        is_on_entry = issubclass(KINDS[stored.kind], OnStation)
        if files and is_on_entry and (entry := decision_of(stored).entry(files, stored)):
            in_force[index] = replace(stored, station=entry.station)
    return in_force
