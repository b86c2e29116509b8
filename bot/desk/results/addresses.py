"""Where each station's report goes."""

from collections import Counter, defaultdict

from bot.desk.decisions.stored import effects_of, files_of
from bot.desk.desk import Desk
from bot.rules.contest import Contest
from bot.spool.trail import Mark


def addresses_on_record(
    desk: Desk, contest: Contest, mark: Mark | None = None, station: str | None = None
) -> dict[str, str]:
    """By station. For a year, the address that held most quarters, so a stray report gains none."""
    holders: dict[str, Counter[str]] = defaultdict(Counter)
    for own in desk.calendar.quarters_or_itself(contest):
        files = files_of(desk.spool, own, mark, station)
        for name in {sent.station for sent in files.entries()}:
            holders[name].update(filter(None, [files.holder(name)]))
    addresses = {name: found.most_common(1)[0][0] for name, found in holders.items() if found}
    if contest.kind == "year":
        for name, address in effects_of(desk.spool, contest, mark).holders:
            if name in holders and isinstance(address, str):
                addresses[name] = address
    return addresses
