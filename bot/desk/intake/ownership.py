"""No one replaces another's log: who may write for a station."""

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.desk.results.addresses import addresses_on_record
from bot.rules.contest import Contest
from bot.spool.submissions import Hold


def hold_for(desk: Desk, incoming: Incoming, contest: Contest, station: str) -> Hold:
    if incoming.envelope.dmarc_failed:
        return "dmarc"
    if incoming.envelope.automatic:
        return "automatic"
    files = files_of(desk.spool, contest, station=station)
    if holder := files.holder(station):
        is_known = incoming.sender in (holder, files.address(station))
        code = desk.keys.private_code(contest, station, holder)
        return "" if is_known or incoming.quotes(code) else "other-sender"
    # An entry that the correcteur made has no sender, and is protected all the same.
    is_taken = any(sent.receipt != incoming.mail.id for sent in files.entries())
    return "other-sender" if is_taken else ""


def is_vouched(desk: Desk, incoming: Incoming, contest: Contest, station: str) -> bool:
    """Whether a Challenge report quotes a code given to the station's address for the year."""
    if contest.kind != "quarter":
        return False
    year = desk.calendar.get(contest.year_id)
    usual = addresses_on_record(desk, year, station).get(station)
    for quarter in desk.calendar.quarters_or_itself(year):
        files = files_of(desk.spool, quarter, station=station)
        code = desk.keys.private_code(quarter, station, files.holder(station))
        if usual in (files.holder(station), files.address(station)) and incoming.quotes(code):
            return True
    return False
