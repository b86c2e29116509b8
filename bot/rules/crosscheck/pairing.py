"""Pairing the lines of one band and part, one to one, the surest evidence first."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator

from bot.rules.crosscheck.candidates import as_received, as_sent, candidates
from bot.rules.crosscheck.clues import (
    Clues,
    compare,
    crossed,
    hints_at_miscopy,
    proves_miscopy,
    proves_two_miscopies,
)
from bot.rules.crosscheck.sheet import WINDOW, Line, Sheet, link, unlink
from bot.rules.verdict import Record

Sheets = dict[str, Sheet]  # by station
_Match = tuple[tuple[int, ...], Line, Line]  # its weight first


def pair_exact(sheets: Sheets) -> None:
    """Confirm the sound lines that agree in every field. Most do, so this loop is kept flat."""
    # Each log leaves its lines for the logs still to come: cheaper than visiting those at random.
    waiting: dict[str, list[tuple[Sheet, Record]]] = {station: [] for station in sheets}
    for station, sheet in sheets.items():
        log, home, first, claims = sheet.log, sheet.locator, sheet.first, waiting.pop(station)
        for worked, record in first.items():
            if (queue := waiting.get(worked)) is not None:
                queue.append((sheet, record))
        for other, theirs in claims:
            mine = first.get(other.station)
            if mine is None:
                continue
            a, b = mine.qso, theirs.qso
            if (
                mine.verdict == theirs.verdict == "claimed"
                and a.received_serial == b.sent_serial
                and b.received_serial == a.sent_serial
                and a.received_report == b.sent_report
                and b.received_report == a.sent_report
                and a.locator == other.locator
                and b.locator == home
                and -WINDOW <= (a.minute or 0) - (b.minute or 0) <= WINDOW
            ):
                mine.verdict = theirs.verdict = "confirmed"
                mine.partner, mine.partner_log = b, other.log
                theirs.partner, theirs.partner_log = a, log


def draft_pairs(sheets: Sheets) -> None:
    """Pair lines that name each other, whatever else they say: faulty logs show in these pairs."""
    naming: dict[tuple[str, str], list[Line]] = defaultdict(list)
    for station, sheet in sheets.items():
        for line in sheet.lines:
            if line.qso.station in sheets:
                naming[station, line.qso.station].append(line)
    for (station, worked), mine in naming.items():
        if station < worked and (theirs := naming.get((worked, station))):
            if len(mine) == len(theirs) == 1:
                link(mine[0], theirs[0])
            else:
                pairs = candidates(mine, theirs, as_sent, as_received)
                _link_best((_weight(a, b, compare(a, b)), a, b) for a, b in pairs)


def release_weak_pairs(sheets: Sheets) -> None:
    """A draft with under two of time and serials must compete with every other reading."""
    for sheet in sheets.values():
        for line in sheet.lines:
            mate = line.mate
            if mate and sheet.station < mate.sheet.station and not _serials_agree(line, mate):
                clues = compare(line, mate)
                if clues.time + clues.serials < 2:
                    unlink(line, mate)


def _serials_agree(line: Line, mate: Line) -> bool:
    return (line.sent or -1) == mate.received and (mate.sent or -1) == line.received


def pair_the_rest(sheets: Sheets) -> None:
    """Pair on thinner evidence, and trace miscopied calls to the station really worked."""
    loose = {station: sheet.loose() for station, sheet in sheets.items()}
    known = _known_places(sheets, loose.values())
    claims: dict[str, list[Line]] = defaultdict(list)
    for station, lines in loose.items():
        for line in lines:
            if line.qso.station in sheets and line.qso.station != station:
                claims[line.qso.station].append(line)
    _link_best(
        match
        for station, on_it in claims.items()
        for match in _answers(on_it, loose[station], known)
    )
    strays = [
        line
        for lines in loose.values()
        for line in lines
        if line.mate is None and (line.qso.station, line.qso.locator) not in known
    ]
    _link_best(_both_miscopied(strays))


def _known_places(sheets: Sheets, loose: Iterable[list[Line]]) -> set[tuple[str, str]]:
    """Stations and their locators, as their own log or two others give them."""
    logged: Counter[tuple[str, str]] = Counter()
    for lines in loose:
        logged.update({(line.qso.station, line.qso.locator) for line in lines})
    places = {place for place, logs in logged.items() if logs > 1 and place[0] not in sheets}
    return places | {(station, sheet.locator) for station, sheet in sheets.items()}


def _answers(
    claims: list[Line], lines: list[Line], known: set[tuple[str, str]]
) -> Iterator[_Match]:
    """`claims` name one station, whose unpaired lines are `lines`."""
    sent, received = {claim.sent for claim in claims}, {claim.received for claim in claims}
    origins = {name for claim in claims for name in (claim.sheet.station, claim.sheet.locator)}
    related = [
        line
        for line in lines
        if line.received in sent
        or line.sent in received
        or line.qso.locator in origins
        or line.qso.station in origins
    ]
    for claim, line in candidates(claims, related, as_sent, as_received):
        clues = compare(line, claim)
        is_known = (line.qso.station, line.qso.locator) in known
        if named := line.qso.station in claim.sheet.names:
            same_qso = clues.time or clues.serials > 0 or crossed(line, claim)
        else:
            same_qso = proves_miscopy(clues, line, is_known)
        if same_qso:
            yield _weight(line, claim, clues), line, claim
        elif named or (not is_known and hints_at_miscopy(clues)):
            claim.near_miss = line


def _both_miscopied(strays: list[Line]) -> Iterator[_Match]:
    def sought(line: Line) -> tuple[Hashable, ...]:
        return (line.sent, line.received), (line.sheet.locator, line.qso.locator)

    def offered(line: Line) -> tuple[Hashable, ...]:
        return (line.received, line.sent), (line.qso.locator, line.sheet.locator)

    for one, other in candidates(strays, strays, sought, offered):
        if one.sheet is other.sheet:
            continue
        clues = compare(one, other)
        if (clues.locator or clues.alike) and proves_two_miscopies(clues, compare(other, one), one):
            yield _weight(one, other, clues), one, other


def _weight(line: Line, other: Line, clues: Clues) -> tuple[int, ...]:
    """The evidence; then, between two attempts at one QSO, the sounder and the nearer."""
    named = line.qso.station in other.sheet.names
    evidence = 2 * (clues.time + clues.serials + named) + clues.locator + clues.alike
    soundness = sum(
        (one.record.verdict == "claimed")
        + (one.qso.locator in facing.sheet.locators)
        + (one.received_report[:2] == facing.sent_report[:2])
        for one, facing in ((line, other), (other, line))
    )
    return evidence, soundness, -clues.gap


def _link_best(matches: Iterable[_Match]) -> None:
    for _, one, other in sorted(matches, key=lambda match: match[0], reverse=True):
        if one.mate is None and other.mate is None:
            link(one, other)
