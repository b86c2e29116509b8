"""Stations that sent no log: all that is known of them is what the others logged."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from bot.formats.problem import Phrase
from bot.rules.crosscheck.clues import edits
from bot.rules.crosscheck.working_log import QUORUM, Line, WorkingLog, commonest

Heard = dict[str, set[str]]  # by station, the stations whose logs have it


def who_heard(lines: Iterable[Line]) -> Heard:
    heard: Heard = defaultdict(set)
    for line in lines:
        heard[line.qso.station].add(line.log.station)
    return heard


class Consensus:
    """Where the logs of one band and part place each station that sent none."""

    def __init__(self, lines: list[Line], logs: dict[str, WorkingLog]) -> None:
        votes: dict[str, dict[WorkingLog, str]] = defaultdict(dict)  # one vote to a log
        for line in lines:
            if line.qso.locator:
                votes[line.qso.station][line.log] = line.qso.locator
        self._votes = dict(votes)
        self._places = {station: commonest(own.values(), "") for station, own in votes.items()}
        self._common = {station: place for station, place in self._places.items() if place[1] > 1}
        self._common |= {
            station: (log.locator, worked)
            for station, log in logs.items()
            if (worked := log.exact + len(log.witnesses())) > 1
        }
        self._by_stem: dict[tuple[str, str], str] = {}
        for station, (locator, _) in sorted(self._common.items(), key=lambda item: item[1][1]):
            self._by_stem |= dict.fromkeys(_stems(station, locator), station)

    def judge(self, line: Line, attested: bool, own_logs: set[str]) -> None:
        """`own_logs` has the locators in the station's logs for the part's other bands."""
        qso, record = line.qso, line.record
        record.verdict = "unconfirmed" if attested else "unique"
        locator, count = self._places.get(qso.station, ("", 0))
        if count and qso.locator != locator and qso.locator not in own_logs:
            self._judge_locator(line, locator, count)
        if not record.counts or record.doubt:
            return
        if not attested:
            record.doubt = self._likely_miscopy(line)
        elif own_logs and qso.locator not in own_logs and (locator != qso.locator or count == 1):
            values = {"call": qso.call, "logged": qso.locator, "locator": min(own_logs)}
            record.doubt = Phrase("doubt-locator-elsewhere", values)

    def _judge_locator(self, line: Line, locator: str, count: int) -> None:
        qso, record, votes = line.qso, line.record, self._votes[line.qso.station]
        others = count - (votes.get(line.log) == locator)
        total = len(votes) + (line.log not in votes)
        values = {"call": qso.call, "logged": qso.locator, "locator": locator, "count": others}
        if others >= QUORUM and 4 * count >= 3 * total:
            record.verdict, record.doubt = "wrong-locator", None
            record.reason = Phrase("why-wrong-locator-consensus", values | {"total": total})
        elif others > 1 and 2 * count > total:
            record.doubt = Phrase("doubt-locator", values)

    def _likely_miscopy(self, line: Line) -> Phrase | None:
        qso = line.qso
        stems = _stems(qso.station, qso.locator)
        for station, _ in Counter(filter(None, map(self._by_stem.get, stems))).most_common():
            locator, count = self._common[station]
            slips = edits(qso.station, station) + (locator != qso.locator)
            # Had the log that station as well, this would be somebody else.
            if slips <= 2 and station not in line.log.first and station != line.log.station:
                values = {"logged": qso.call, "call": station, "locator": locator, "count": count}
                return Phrase("doubt-likely-miscopy", values)
        return None


def _stems(station: str, locator: str) -> list[tuple[str, str]]:
    """Keys shared by a call and its near miscopies, in the same square or at the same locator."""
    square = locator[:4]
    shortened = [(station[:at] + station[at + 1 :], square) for at in range(len(station))]
    return [(station, square), ("", locator), *shortened]
