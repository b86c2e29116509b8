"""Results that a process keeps in memory, because a large contest's take seconds to get again.

The ledger remains the only record: a remembered value is used only while the ledger agrees with it.
"""

from typing import Any
from weakref import WeakKeyDictionary

from msgspec import Struct

from bot.desk.desk import Desk
from bot.desk.results.published import Publication, pack
from bot.rules.results import Results
from bot.spool.publications import Packed


class Memory(Struct):
    """What one desk remembers. The dictionaries are keyed by the contest's id."""

    results: dict[str, tuple[object, Results]] = {}  # with what they were computed from
    cases: dict[str, tuple[Results, list[Any]]] = {}  # with the results that raised them
    packed: dict[str, tuple[Publication, Packed]] = {}  # with the publication that was packed
    publication: Publication | None = None  # the last one made, until its reports are written


_MEMORIES: WeakKeyDictionary[Desk, Memory] = WeakKeyDictionary()


def memory_of(desk: Desk) -> Memory:
    return _MEMORIES.setdefault(desk, Memory())


def packed_once(desk: Desk, publication: Publication) -> Packed:
    """Return a publication in its stored form, packing the same content only once."""
    remembered, contest_id = memory_of(desk).packed, publication.decision.contest
    if contest_id in remembered:
        known, packed = remembered[contest_id]
        is_same = (known.stations, known.sanctions) == (publication.stations, publication.sanctions)
        if is_same and known.results is publication.results:
            return packed
    packed = pack(publication)
    remembered[contest_id] = publication, packed
    return packed


def forget(desk: Desk, contest_id: str) -> None:
    memory = memory_of(desk)
    for remembered in (memory.results, memory.cases, memory.packed):
        remembered.pop(contest_id, None)
