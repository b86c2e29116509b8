"""Decisions in and out of the ledger, and a contest's files under those in force."""

import json

import msgspec

from bot.desk.decisions.base import Decision
from bot.desk.decisions.kinds import KINDS
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.effects import Effects
from bot.rules.contest import Contest
from bot.spool.spool import Spool
from bot.spool.trail import Mark, StoredDecision


def details_of(decision: Decision) -> str:
    fields = msgspec.to_builtins(decision)
    return json.dumps({name: fields[name] for name in fields if name not in ("type", "station")})


def decision_of(stored: StoredDecision) -> Decision:
    """An unknown kind raises: a decision must never be passed over."""
    fields = json.loads(stored.details) | {"station": stored.station}
    decision = msgspec.convert(fields, KINDS[stored.kind])
    assert isinstance(decision, Decision)
    return decision


def effects_of(spool: Spool, contest: Contest, mark: Mark | None = None) -> Effects:
    effects = Effects()
    for stored in spool.trail.in_force(contest.id, mark):
        decision_of(stored).apply(effects, stored)
    return effects


def files_of(
    spool: Spool, contest: Contest, mark: Mark | None = None, station: str | None = None
) -> ContestFiles:
    """As of `mark`, or now. Limited to one `station`, its cost does not grow with the contest."""
    submissions = spool.submissions.of(contest.id, station)
    if mark:
        submissions = [sent for sent in submissions if sent.id <= mark.last_submission]
    return ContestFiles(contest, submissions, effects_of(spool, contest, mark))
