"""Checking a spool against itself: the raw mail, the files taken from it, and every result."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from bot.desk.desk import Desk
from bot.desk.results.compute import results_of
from bot.desk.results.figures import differences
from bot.limits import Limits
from bot.mail.reading.contents import unpack

# Generous, since the limits in force when a mail came may have been higher than today's.
_LIMITS = Limits(file_mb=200, unzipped_mb=200, files_per_mail=10_000, nesting=50)


def discrepancies(desk: Desk, checked: Callable[[str], object]) -> Iterator[str]:
    """`checked` is called with "mail", "file" or "result" after each."""
    spool = desk.spool
    if (integrity := spool.ledger.value("PRAGMA integrity_check")) != "ok":
        yield f"the ledger is damaged: {integrity}"
    intact = {}
    for mail in spool.mails.stored():
        if spool.mails.is_intact(mail):
            intact[mail.id] = mail
        else:
            yield f"mail {mail.id}: mail/{mail.path} is missing or altered"
        checked("mail")

    @lru_cache(maxsize=1)
    def attached(number: int) -> set[bytes]:
        return {file.data for file in unpack(spool.mails.raw(intact[number]), _LIMITS).files}

    for file in spool.submissions.files():
        if file.mail in intact and file.data and not file.pasted:
            if file.data not in attached(file.mail):
                yield f"mail {file.mail}: the stored {file.name} is not the file in the mail"
            checked("file")
    for snapshot in spool.trail.snapshots():
        what = f"{snapshot.contest}, {snapshot.occasion} of {snapshot.taken:%Y-%m-%d}"
        if contest := desk.calendar.find(snapshot.contest):
            results = results_of(desk, contest, snapshot.mark)
            yield from (f"{what}: {change}" for change in differences(snapshot.figures, results))
        else:
            yield f"{what}: this contest is no longer defined"
        checked("result")
