"""Noticing that a log repeats one that the same person sent under another call or band."""

from bot.desk.files.reread import reread
from bot.formats.log import Log
from bot.rules.contest import Contest
from bot.rules.repeats import is_copy, marks, sample
from bot.spool.copies import Copy
from bot.spool.spool import Spool
from bot.spool.submissions import Submission


def record_copies(spool: Spool, contest: Contest, new: Submission, log: Log) -> None:
    """Logs of one mail never correct each other: that is how two like bands are sent."""
    repeated = []
    for other in spool.copies.sharing(contest.id, marks(log.qsos)):
        if other.receipt != new.receipt and _is_same_person(other, new):
            other_log, _ = reread(spool, contest, other)
            is_later = (new.arrived, new.id) > (other.arrived, other.id)
            if isinstance(other_log, Log):
                if is_later and is_copy(log, other_log):
                    repeated.append((other, Copy(new.id, other.id)))
                elif not is_later and is_copy(other_log, log):
                    repeated.append((other, Copy(other.id, new.id)))
    sent_together = {other.receipt for other, _ in repeated if other.slot == new.slot}
    for other, copy in repeated:
        if other.receipt not in sent_together:
            spool.copies.add(contest.id, copy)
    spool.copies.add_sample(new.id, sample(log))


def _is_same_person(first: Submission, second: Submission) -> bool:
    return first.station == second.station or bool(first.sender and first.sender == second.sender)
