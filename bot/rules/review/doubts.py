"""What the correcteur should look at: doubtful lines, grouped by cause, and missing stations."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from msgspec import Struct

from bot.formats.log import Qso
from bot.formats.problem import Phrase
from bot.grouping import grouped
from bot.radio.callsign import is_call, station_of
from bot.rules.crosscheck.working_log import WINDOW
from bot.rules.results import Absentee, Doubt, Results
from bot.rules.review.stakes import STAKES, Stake, Stakes
from bot.rules.verdict import Record

# Doubts that several lines may owe to one station, with the sentence for such a group.
_SHARED_CAUSES = {
    "doubt-partial-log": "cause-partial-log",
    "doubt-cut-short": "cause-cut-short",
    "doubt-earlier-version": "cause-earlier-version",
    "doubt-other-band": "cause-other-band",
    "doubt-band-unsure": "cause-band-unsure",
    "doubt-shared-miscopy": "cause-shared-miscopy",
    "doubt-serials-slid": "cause-shared-miscopy",
    "doubt-sent-serial": "cause-sent-serial",
    "doubt-own-other-log": "cause-locator",
    "doubt-locator": "cause-locator",
    "doubt-locator-elsewhere": "cause-locator",
    "doubt-likely-miscopy": "cause-likely-miscopy",
    "doubt-serial-sequence": "cause-serial-sequence",
}
# Doubts that come from the clock of the log that has the lines.
_CLOCK_CAUSES = {
    "doubt-edge-of-period": "cause-edge-of-period",
    "doubt-partner-in-period": "cause-partner-in-period",
}
# For these doubts the evidence points one way, and the verdict follows it.
_ONE_SIDED = (
    *("doubt-thin-trace", "doubt-time-gap", "doubt-sent-serial", "doubt-own-other-log"),
    *("doubt-cut-short", "doubt-earlier-version", "doubt-other-band", "doubt-band-unsure"),
)


class DoubtGroup(Struct):
    """Lines with one cause, which the correcteur may rule the other way in one decision."""

    cause: Phrase
    stake: Stake
    points: int
    doubts: list[Doubt]

    @property
    def is_question(self) -> bool:
        """Say whether a diploma depends on the lines, or a place does on split evidence."""
        if self.stake == "place":
            return any(is_split(doubt.record) for doubt in self.doubts)
        return self.stake == "diploma"


def is_split(record: Record) -> bool:
    """Say whether a line has a doubt on which the correcteur could well rule the other way."""
    if not (doubt := record.doubt):
        return False
    if doubt.code == "doubt-likely-miscopy":  # a likeness proves nothing without a fitting serial
        return bool(doubt.values["more"])
    if doubt.code in ("doubt-near-miss", "doubt-partner-in-period"):
        theirs, other, qso = facing_line(record), record.partner_log, record.qso
        if theirs and other:  # a line with a miscopy is lost whatever the answer
            has_right_serial = theirs.sent_serial in (None, qso.received_serial)
            return has_right_serial and qso.locator == other.locator
    return doubt.code not in _ONE_SIDED


def facing_line(record: Record) -> Qso | None:
    """Return the other log's line for this QSO, or the one that nearly matches it."""
    doubt, other = record.doubt, record.partner_log
    if doubt and other and doubt.code == "doubt-near-miss":
        return next((qso for qso in other.qsos if qso.line == doubt.values.get("line")), None)
    return record.partner


def find_doubts(results: Results) -> list[Doubt]:
    """Return the doubtful lines of ranked logs, weightiest first, each weighed by itself."""
    return list(_once_per_time_gap(_weighed(results, Stakes(results))))


def doubt_groups(results: Results) -> list[DoubtGroup]:
    """Return the doubts that leave something to decide, by cause, weightiest first."""
    stakes = Stakes(results)
    open_doubts = [doubt for doubt in _weighed(results, stakes) if not _is_settled(doubt)]
    by_cause = grouped((_cause_key(doubt), doubt) for doubt in _once_per_time_gap(open_doubts))
    return sorted((_group(doubts, stakes) for doubts in by_cause.values()), key=_weight)


def _weighed(results: Results, stakes: Stakes) -> list[Doubt]:
    doubts = []
    for log in results.ranked_logs:
        for record in log.records:
            if record.doubt and record.km:
                stake, points = stakes.weigh([(log, record)])
                doubts.append(Doubt(log=log, record=record, stake=stake, points=points))
    return sorted(doubts, key=_weight)


def _weight(case: Doubt | DoubtGroup) -> tuple[int, int]:
    return STAKES.index(case.stake), -case.points


def _phrase(doubt: Doubt) -> Phrase:
    assert doubt.record.doubt
    return doubt.record.doubt


def _is_settled(doubt: Doubt) -> bool:
    """Say whether a doubt is only a time gap, with both serials to prove that it is one QSO."""
    phrase = _phrase(doubt)
    return phrase.code == "doubt-time-gap" and phrase.values["serials"] == 2


def _once_per_time_gap(doubts: list[Doubt]) -> Iterator[Doubt]:
    """Yield the doubts, with a time gap only on the side where it weighs more."""
    listed = set()
    for doubt in doubts:
        if _phrase(doubt).code != "doubt-time-gap":
            yield doubt
        elif id(doubt.record.partner) not in listed:
            listed.add(id(doubt.record.qso))
            yield doubt


def _cause(doubt: Doubt) -> tuple[str, str] | None:
    """Return the sentence code for a doubt's group, and the call of the station at fault or ""."""
    phrase = _phrase(doubt)
    if phrase.code in _SHARED_CAUSES:
        return _SHARED_CAUSES[phrase.code], phrase.values["call"]
    if policy := _policy(doubt.record, phrase):
        return policy, ""
    if phrase.code in _CLOCK_CAUSES:
        return _CLOCK_CAUSES[phrase.code], doubt.log.call
    return None


def _policy(record: Record, doubt: Phrase) -> str:
    """Return the matter of policy that a line raises, if any: each is one case for the contest."""
    if doubt.code == "doubt-partner-in-period" and is_split(record):
        corrected = record.reason  # the line has a reason only if the log's clock was corrected
        minute = corrected.values["minute"] if corrected else record.qso.minute
        lead = minute - doubt.values["minute"]
        if abs(lead) <= WINDOW:
            return "cause-closing-minute" if lead > 0 else "cause-opening-minute"
    if doubt.code == "doubt-near-miss" and doubt.values["logged"] == "ERROR" and is_split(record):
        return "cause-struck-out"
    return ""


def _cause_key(doubt: Doubt) -> Hashable:
    if (cause := _cause(doubt)) is None:
        return id(doubt.record)
    code, call = cause
    if not call:
        return code
    log = doubt.log.log
    band = "" if code in ("cause-other-band", "cause-band-unsure") else log.band
    return code, station_of(call), log.part, band


def _group(doubts: list[Doubt], stakes: Stakes) -> DoubtGroup:
    first = doubts[0]
    cause = _cause(first)
    if cause is None or (len(doubts) == 1 and cause[1]):
        return DoubtGroup(_phrase(first), first.stake, first.points, doubts)
    stake, points = stakes.weigh((doubt.log, doubt.record) for doubt in doubts)
    stake = min(stake, first.stake, key=STAKES.index)  # a line may also be ruled alone
    values = {"call": cause[1], "band": first.log.log.band, "count": len(doubts)}
    return DoubtGroup(Phrase(cause[0], values), stake, points, doubts)


def absentees(results: Results) -> list[Absentee]:
    """Return the stations that sent no log at all, the most worked first."""
    entrants = {name for log in results.logs for name in (log.station, log.log.station)}
    worked: dict[str, set[str]] = defaultdict(set)
    for log in results.logs:
        if log.log.category != "swl" and log.unranked != "superseded":
            worked[log.station] |= {
                record.qso.station for record in log.records if record.partner is None
            }
    counts = Counter(station for stations in worked.values() for station in stations - entrants)
    found = [Absentee(call, count) for call, count in counts.items() if is_call(call)]
    return sorted(found, key=lambda absentee: (-absentee.worked_by, absentee.call))
