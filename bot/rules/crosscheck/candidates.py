"""Choose the pairs of lines worth comparing: a few for each line, however crowded the logs."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

from bot.rules.crosscheck.working_log import QsoLine

Keys = Callable[[QsoLine], tuple[Hashable, ...]]

_NEAREST = 3  # lines taken before, and after, among those that share a key


def candidates(
    seekers: list[QsoLine], lines: list[QsoLine], sought: Keys, offered: Keys
) -> Iterator[tuple[QsoLine, QsoLine]]:
    """Yield each seeker with the lines nearest in time that offer one of the keys it seeks."""
    index: dict[tuple[int, Hashable], list[QsoLine]] = defaultdict(list)
    for line in sorted(lines, key=minute_of):
        for key in enumerate(offered(line)):
            if key[1]:
                index[key].append(line)
    for seeker in seekers:
        found: list[QsoLine] = []
        for key in enumerate(sought(seeker)):
            if key in index:
                found += nearest(index[key], seeker, _NEAREST)
        for line in dict.fromkeys(found):
            yield seeker, line


def nearest(lines: list[QsoLine], seeker: QsoLine, each_way: int) -> list[QsoLine]:
    """Return those of `lines`, which are in order of time, just before and after the seeker."""
    if len(lines) <= each_way:
        return lines
    at = bisect_left(lines, minute_of(seeker), key=minute_of)
    return lines[max(at - each_way, 0) : at + each_way]


def minute_of(line: QsoLine) -> int:
    return line.minute or 0


def as_sent(line: QsoLine) -> tuple[Hashable, ...]:
    """Return the values that the other station should have logged, in `as_received`'s order."""
    sent, received = line.sent, line.received
    return sent, received, sent and (sent, received), line.log.locator, line.log.station


def as_received(line: QsoLine) -> tuple[Hashable, ...]:
    sent, received = line.sent, line.received
    return received, sent, received and (received, sent), line.qso.locator, line.qso.station
