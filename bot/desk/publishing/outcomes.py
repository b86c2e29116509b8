"""Each station's share of a publication."""

import json
from collections import defaultdict
from hashlib import sha256

from msgspec import Struct

from bot.desk.results.published import Publication, Sanction
from bot.rules.results import Award, Entry, Ranking, Row, ScoredLog, ScoredReport
from bot.rules.verdict import MISCOPIES, Record


class Outcome(Struct):
    station: str = ""
    entries: list[Entry] = []
    logs: list[ScoredLog] = []
    reports: list[ScoredReport] = []
    places: list[tuple[Ranking, Row]] = []
    awards: list[Award] = []
    miscopied_by: list[tuple[ScoredLog, Record]] = []
    sanctions: list[Sanction] = []

    @property
    def call(self) -> str:
        """That of its main place: its logs may be ranked under two calls, one of them corrected."""
        if self.main_place and self.main_place[1].entry:
            return self.main_place[1].name
        calls = [entry.call for entry in self.entries] + [scored.log.call for scored in self.logs]
        calls += [scored.report.call for scored in self.reports]
        return calls[0] if calls else self.station

    @property
    def main_place(self) -> tuple[Ranking, Row] | None:
        """Its own, and not its department's."""
        own = [(ranking, row) for ranking, row in self.places if row.station]
        return min(own, key=lambda place: place[1].station != self.station, default=None)

    def fingerprint(self, address: str) -> str:
        """Stored, to send a report again only when it changes: keep its form."""
        result = (
            address,
            [
                (table.scope, table.category, row.rank, f"{row.score:.2f}")
                for table, row in self.places
            ],
            [(entry.power_class, _stated_department(entry)) for entry in self.entries],
            [(award.scope, award.power_class, award.cup) for award in self.awards],
            [
                (log.points, log.unranked, [(lost.qso.line, lost.verdict) for lost in log.lost])
                for log in self.logs
            ],
        )
        return sha256(json.dumps(result).encode()).hexdigest()


def outcomes(publication: Publication) -> dict[str, Outcome]:
    """By station, as its files name it."""
    results = publication.results
    found: dict[str, Outcome] = defaultdict(Outcome)
    for log in results.logs:
        found[log.log.station].logs.append(log)
        for record in log.records:
            if record.verdict in MISCOPIES and record.partner_log and log.log.category != "swl":
                found[record.partner_log.station].miscopied_by.append((log, record))
    for entry in results.entries:
        for station in {scored.log.station for scored in entry.logs}:
            found[station].entries.append(entry)
    for sanction in publication.sanctions:
        found[sanction.station].sanctions.append(sanction)
    members = defaultdict(set)
    for report in results.reports:
        found[report.report.station].reports.append(report)
        members[report.report.department].add(report.report.station)

    def stations(row: Row) -> set[str]:
        if row.entry:
            return {scored.log.station for scored in row.entry.logs}
        return {row.station} if row.station else members[row.name]

    for ranking in results.tables:
        for row in ranking.rows:
            for station in stations(row):
                found[station].places.append((ranking, row))
    for award in results.awards:
        for station in stations(award.row):
            found[station].awards.append(award)
    for station in publication.stations:
        found[station].station = station
        if not found[station].entries:  # its ranked log may be one filed under a mistyped call
            found[station].places += [
                (ranking, row)
                for ranking in results.tables
                for row in ranking.rows
                if row.entry and row.station == station
            ]
    return {station: found[station] for station in publication.stations}


def _stated_department(entry: Entry) -> str:
    """One that follows from the locator is no news to the entrant."""
    is_stated = entry.ruling.department or any(scored.log.department for scored in entry.logs)
    return entry.department if is_stated else ""
