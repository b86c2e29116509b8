"""Pair the lines of one band and part, one to one, taking the surest evidence first."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from bot.rules.crosscheck.absent.heard import KnownCalls
from bot.rules.crosscheck.candidates import as_received, as_sent, candidates
from bot.rules.crosscheck.clues import Clues, compare, compared_part
from bot.rules.crosscheck.working_log import WINDOW, QsoLine, WorkingLog, link
from bot.rules.verdict import Record

LogsByStation = dict[str, WorkingLog]


def pair_exact(logs: LogsByStation) -> None:
    """Confirm the sound lines that agree in every field. Most do, so this loop is kept flat."""
    # Each log leaves its lines for the logs still to come: cheaper than visiting those at random.
    waiting: dict[str, list[tuple[WorkingLog, Record]]] = {station: [] for station in logs}
    for station, log in logs.items():
        source, home, first, claims = log.source, log.locator, log.first, waiting.pop(station)
        for worked, record in first.items():
            if (queue := waiting.get(worked)) is not None:
                queue.append((log, record))
        for other, theirs in claims:
            mine = first.get(other.station)
            if mine is None:
                continue
            qso, answer = mine.qso, theirs.qso
            if (
                mine.verdict == theirs.verdict == "claimed"
                and qso.received_serial == answer.sent_serial
                and answer.received_serial == qso.sent_serial
                and qso.received_report == answer.sent_report
                and answer.received_report == qso.sent_report
                and qso.locator == other.locator
                and answer.locator == home
                and -WINDOW <= (qso.minute or 0) - (answer.minute or 0) <= WINDOW
            ):
                mine.verdict = theirs.verdict = "confirmed"
                mine.partner, mine.partner_log = answer, other.source
                theirs.partner, theirs.partner_log = qso, source


def draft_pairs(logs: LogsByStation) -> None:
    """Pair lines that name each other, whatever else they say: faulty logs show in these pairs."""
    naming: dict[tuple[str, str], list[QsoLine]] = defaultdict(list)
    for station, log in logs.items():
        for line in log.lines:
            if line.qso.station in logs:
                naming[station, line.qso.station].append(line)
    for (station, worked), mine in naming.items():
        if station < worked and (theirs := naming.get((worked, station))):
            if len(mine) == len(theirs) == 1:
                link(mine[0], theirs[0])
            else:
                pairs = candidates(mine, theirs, as_sent, as_received)
                _link_best(compare(*pair) for pair in pairs)


def release_weak_pairs(logs: LogsByStation) -> None:
    """Unpair two lines unless two of these agree: the time, the serial sent, the one received."""
    for log in logs.values():
        for line in log.lines:
            mate = line.mate
            if mate and log.station < mate.log.station and not _serials_agree(line, mate):
                clues = compare(line, mate)
                if clues.time + clues.serials < 2:
                    log.pair(line, None)
                    mate.log.pair(mate, None)


def _serials_agree(line: QsoLine, mate: QsoLine) -> bool:
    return (line.sent or -1) == mate.received and (mate.sent or -1) == line.received


def pair_the_rest(logs: LogsByStation) -> None:
    """Pair on thinner evidence, and trace miscopied calls to the station really worked."""
    loose = {station: log.loose() for station, log in logs.items()}
    unpaired = [line for lines in loose.values() for line in lines]
    claims: dict[str, list[QsoLine]] = defaultdict(list)
    for line in unpaired:
        if line.qso.station in logs and line.qso.station != line.log.station:
            claims[line.qso.station].append(line)
    answers = [clues for station in claims for clues in _answers(claims[station], loose[station])]
    # A first reading trusts no call. The lines that it would pair cannot vouch for one.
    matches = [clues for clues in answers if clues.is_one_qso(known=False)]
    calls = KnownCalls(logs, unpaired, suspects=_best(matches))
    _link_best(
        clues for clues in matches if clues.is_one_qso(known=True) or not calls.is_known(clues.line)
    )
    strays = [line for line in unpaired if line.mate is None and not calls.heard.there(line)]
    _link_best(_both_miscopied(strays))
    for clues in answers:
        line, claim = clues.line, clues.other
        if not (line.mate or claim.mate) and clues.is_near_miss(calls.is_known(line)):
            claim.near_miss = line


def _answers(claims: list[QsoLine], lines: list[QsoLine]) -> Iterator[Clues]:
    """Compare each of a station's unpaired `lines` with the `claims` naming it that may match."""
    sent, received = {claim.sent for claim in claims}, {claim.received for claim in claims}
    origins = {name for claim in claims for name in (claim.log.station, claim.log.locator)}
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
        if clues.count >= 2 or clues.serials or clues.named:
            yield clues


def _both_miscopied(strays: list[QsoLine]) -> Iterator[Clues]:
    def sought(line: QsoLine) -> tuple[Hashable, ...]:
        return (line.sent, line.received), (line.log.locator, line.qso.locator)

    def offered(line: QsoLine) -> tuple[Hashable, ...]:
        return (line.received, line.sent), (line.qso.locator, line.log.locator)

    for line, other in candidates(strays, strays, sought, offered):
        named = line.qso.station in other.log.names or other.qso.station in line.log.names
        if named or line.log is other.log:
            continue
        clues = compare(line, other)
        if (clues.locator or clues.alike) and clues.proves_two_miscopies():
            yield clues


def _weight(clues: Clues) -> tuple[int, int, int]:
    """Weigh two lines by their evidence, then by how sound they are, then by how near in time."""
    evidence = 2 * (clues.time + clues.serials + clues.named) + clues.locator + clues.alike
    soundness = sum(
        (side.record.verdict == "claimed")
        + (side.qso.locator in facing.log.locators)
        + (compared_part(side.received_report) == compared_part(facing.sent_report))
        for side, facing in ((clues.line, clues.other), (clues.other, clues.line))
    )
    return evidence, soundness, -clues.gap


def _best(matches: Iterable[Clues]) -> dict[QsoLine, QsoLine]:
    """Return the mate of each line that can have one, taking the weightiest matches first."""
    mates: dict[QsoLine, QsoLine] = {}
    for clues in sorted(matches, key=_weight, reverse=True):
        if clues.line not in mates and clues.other not in mates:
            mates[clues.line], mates[clues.other] = clues.other, clues.line
    return mates


def _link_best(matches: Iterable[Clues]) -> None:
    for line, mate in _best(matches).items():
        line.log.pair(line, mate)
