"""Results as JSON and back, for a stored publication. This is part of the spool's format.

Objects that refer to each other go in tables, and refer to each other by row. Fields are stored by
name, so a field may be added to one of these types, with a default, but never renamed.
"""

from typing import Any

import msgspec
from msgspec import Struct

from bot.formats.log import Log, Qso
from bot.formats.problem import Phrase, Problem
from bot.render.wording import worded
from bot.rules.results import Award, BandTotal, Entry, Ranking, Results, Row, ScoredLog
from bot.rules.verdict import Record

# name: (type, the fields that refer to earlier tables)
_TABLES: dict[str, tuple[type[Struct], dict[str, str]]] = {
    "qsos": (Qso, {}),
    "files": (Log, {"qsos": "qsos"}),
    "records": (Record, {"qso": "qsos", "partner": "qsos", "partner_log": "files"}),
    "logs": (ScoredLog, {"log": "files", "records": "records", "best_dx": "records"}),
    "bands": (BandTotal, {"logs": "logs", "best_dx": "records"}),
    "entries": (Entry, {"logs": "logs", "bands": "bands", "best_dx": "records"}),
    "rows": (Row, {"entry": "entries"}),
    "rankings": (Ranking, {"rows": "rows"}),
    "awards": (Award, {"row": "rows"}),
    "results": (
        Results,
        {"logs": "logs", "entries": "entries", "rankings": "rankings", "awards": "awards"},
    ),
}
# Sentences are stored as said: their codes may mean something else in a later release.
_SENTENCES = {"reason", "doubt", "corrections", "problems"}


class Table(Struct):
    fields: list[str]
    rows: list[msgspec.Raw] = []


def to_tables(results: Results) -> dict[str, Table]:
    tables = {name: Table(list(kind.__struct_fields__)) for name, (kind, _) in _TABLES.items()}
    rows: dict[int, int] = {}  # by object

    def refer(value: Any, name: str) -> Any:
        if isinstance(value, list):
            return [refer(item, name) for item in value]
        if isinstance(value, dict):
            return {key: refer(item, name) for key, item in value.items()}
        if value is not None and id(value) not in rows:
            add(value, name)
        return None if value is None else rows[id(value)]

    def add(value: Struct, name: str) -> None:
        table, links = tables[name], _TABLES[name][1]
        cells = list(msgspec.structs.astuple(value))
        for index, field in enumerate(table.fields) if links else ():
            if field in links:
                cells[index] = refer(cells[index], links[field])
            elif field in _SENTENCES and cells[index]:
                cells[index] = _worded(cells[index])
            elif field == "remarks":  # as typed they are not published, and a purge erases them
                cells[index] = ""
        rows[id(value)] = len(table.rows)
        table.rows.append(msgspec.Raw(msgspec.json.encode(cells)))

    add(results, "results")
    return tables


def from_tables(tables: dict[str, Table]) -> Results:
    objects: dict[str, list[Any]] = {}

    def follow(value: Any, found: list[Any]) -> Any:
        if isinstance(value, list):
            return [found[row] for row in value]
        if isinstance(value, dict):
            return {key: found[row] for key, row in value.items()}
        return None if value is None else found[value]

    for name, (kind, links) in _TABLES.items():
        objects[name] = []
        for row in tables[name].rows:
            fields = dict(zip(tables[name].fields, msgspec.json.decode(row), strict=True))
            for field, target in links.items():
                fields[field] = follow(fields[field], objects[target])
            objects[name].append(msgspec.convert(fields, kind))
    results: Results = objects["results"][0]
    return results


def _worded(value: Phrase | Problem | list[Phrase | Problem]) -> object:
    return [worded(item) for item in value] if isinstance(value, list) else worded(value)
