"""Find the files that were accepted when they came, but are not from the station's holder."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bot.desk.versions.effects import HolderChoice
from bot.spool.submissions import Hold, Submission

if TYPE_CHECKING:
    from bot.desk.versions.contest_files import ContestFiles

_NO_SENDER = ("", 0)  # as for a file that the correcteur entered


def strangers_files(files: "ContestFiles") -> dict[int, Hold]:
    """Return the ids of the files to hold, unless the correcteur has let them in, and why."""
    former = {
        number
        for choice in files.effects.holders
        for new in takeovers(files, choice, files.submissions)
        for number in (*choice.former_files, *_no_longer_replaced(files, new))
    }
    comments = {sent.id for sent in files.submissions if _is_strangers_comment(files, sent)}
    holds: dict[int, Hold] = dict.fromkeys(former | comments, "not-holder")
    # Held as they would have been without the decision: to accept one is to choose its sender.
    holds |= dict.fromkeys(_sent_by_undone_holders(files), "other-sender")
    counted = {sent.id for sent in files.in_state("accepted", "late")} - files.effects.let_in
    return {number: hold for number, hold in holds.items() if number in counted}


def takeovers(
    files: "ContestFiles", choice: HolderChoice, among: list[Submission]
) -> list[Submission]:
    """Return the files that made their sender the holder, while any of that sender's counts."""
    return [
        new
        for new in among
        if new.id in choice.submissions
        and _sender_of(new) in map(_sender_of, files.counted(new.station))
    ]


def _no_longer_replaced(files: "ContestFiles", new: Submission) -> list[int]:
    """Return other senders' versions that a file had replaced, if nothing replaces them now."""
    versions = [sent for sent in files.counted(new.station) if sent.slot == new.slot]
    # A late version is no replacement, since one that came on time would stand before it.
    if any(sent.id >= new.id and files.state_of(sent) == "accepted" for sent in versions):
        return []
    return [old.id for old in versions if _sender_of(old) not in (_sender_of(new), _NO_SENDER)]


def _sent_by_undone_holders(files: "ContestFiles") -> Iterator[int]:
    """Yield the files that a sender sent as the holder, by a decision that is now undone."""
    for choice, until in files.effects.undone_holders:
        meanwhile = range(choice.last_submission + 1, until + 1)
        by_address = (sent for call in choice.stations for sent in files.counted(call))
        for new in (*takeovers(files, choice, files.submissions), *by_address):
            counted = files.counted(new.station)
            rightful = counted[:1]
            for other in files.effects.holders:
                # A purge erases a chosen address, so it cannot be compared with the sender's.
                is_by_address = new.station in other.stations
                rightful += [new] if is_by_address else takeovers(files, other, counted)
            if _sender_of(new) not in map(_sender_of, rightful):
                theirs = (sent for sent in counted if _sender_of(sent) == _sender_of(new))
                yield from (sent.id for sent in theirs if sent.id in meanwhile)


def _is_strangers_comment(files: "ContestFiles", comment: Submission) -> bool:
    """Say whether a comment came before the first report, and not from that report's sender."""
    if comment.kind != "comment" or comment.vouched or comment.purged:
        return False
    receipts = [sent.receipt for sent in files.counted(comment.station) if sent.kind == "report"]
    if not receipts or comment.receipt >= min(receipts):
        return False
    return comment.uploaded or comment.sender not in files.addresses(comment.station)


def _sender_of(sent: Submission) -> tuple[str, int]:
    """Return what tells senders apart, even once a purge has put numbers for their addresses."""
    return sent.sender, sent.sender_number
