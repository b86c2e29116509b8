"""The numbers given to a contest's cases. Only hashes are stored, so there is nothing to purge."""

from datetime import datetime
from hashlib import sha256

import msgspec
from msgspec.structs import replace

from bot.desk.cases.case import Case
from bot.formats.stored import Stored
from bot.rules.contests.contest import Contest
from bot.spool.spool import Spool


class CaseRegister(Stored):
    """The numbers given to a contest's cases. They are kept by hash, so none needs purging."""

    last_decision: int  # the last decision taken before the contest's cases had numbers
    numbers: dict[str, int] = {}  # by the hash of a case's kind and subject
    settled_state: str = ""  # the hash of the last state in which no case was open
    last_listed: datetime | None = None  # when the correcteur was last mailed the list


def hash_of(*values: object) -> str:
    return sha256(msgspec.json.encode(values)).hexdigest()[:20]


def register_of(spool: Spool, contest: Contest) -> CaseRegister:
    stored = spool.fact(f"cases {contest.id}")
    if stored:
        return msgspec.json.decode(stored, type=CaseRegister)
    return CaseRegister(spool.trail.last_id())


def update_register(spool: Spool, contest: Contest, **fields: object) -> None:
    with spool.transaction():
        register = replace(register_of(spool, contest), **fields)
        spool.set_fact(f"cases {contest.id}", msgspec.json.encode(register).decode())


def give_numbers(spool: Spool, contest: Contest, cases: list[Case]) -> None:
    """Give each case the number that it had before, or else one that no case has had."""
    keys = [hash_of(case.kind, case.subject) for case in cases]
    numbers = register_of(spool, contest).numbers
    if not numbers.keys() >= set(keys):
        with spool.transaction():
            numbers = register_of(spool, contest).numbers  # another process may have given some
            for key in keys:
                numbers.setdefault(key, len(numbers) + 1)
            update_register(spool, contest, numbers=numbers)
    for case, key in zip(cases, keys, strict=True):
        case.number = numbers[key]
