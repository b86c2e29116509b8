"""Write examined files into the ledger as submissions."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from msgspec import Struct

from bot.desk.desk import Desk
from bot.desk.files.copies import record_copies
from bot.desk.files.examine import Content, Examined, Piece, call_of, open_quarter
from bot.formats.log import Log
from bot.formats.report import Report
from bot.radio.callsign import station_of
from bot.render.letter import located
from bot.rules.contests.contest import Contest
from bot.spool.submissions import Hold, Kind, StoredFile, Submission


class Filed(Struct):
    contest: Contest
    content: Content
    submission: Submission


class Delivery(Struct):
    """The files of one mail, or those that the correcteur enters."""

    desk: Desk
    receipt: int
    arrived: datetime
    sender: str
    home: Contest
    hold: Callable[[Contest, str], Hold]  # why to hold a station's files; "" to count them
    vouches: Callable[[Contest, str], bool] = lambda *_: False
    quotes_code: Callable[[Contest, str], bool] = lambda *_: False
    uploaded: bool = False

    def store(self, files: list[Examined]) -> list[Filed]:
        filed = []
        # Comments last, so that each finds the report that came with it.
        for file in sorted(files, key=lambda file: file.reading.kind == "comment"):
            stored = StoredFile(self.receipt, file.name, file.pasted, file.data)
            number = self.desk.spool.submissions.add_file(stored)
            filed += [self._piece(piece, number) for piece in file.pieces]
            if file.refused:
                self._not_counted(file, number, "refused")
        return filed

    def store_draft(self, draft: Examined) -> None:
        """Keep the report that the robot drafted from a logbook. It is not an entry."""
        stored = StoredFile(self.receipt, draft.name, False, draft.data)
        self._not_counted(draft, self.desk.spool.submissions.add_file(stored), "draft")

    def _piece(self, piece: Piece, file: int) -> Filed:
        content = piece.content
        contest = piece.contest or self._quarter_of_comment(content.station)
        log = content if isinstance(content, Log) else None
        submission = Submission(
            id=0,
            receipt=self.receipt,
            file=file,
            name=content.file,
            contest=contest.id,
            kind="log" if log else "report" if isinstance(content, Report) else "comment",
            station=content.station,
            call=call_of(content),
            band=log.band if log else "",
            part=log.part if log else 0,
            checklog=bool(log and log.checklog),
            arrived=self.arrived,
            sender=self.sender,
            held=self.hold(contest, content.station),
            refusal="",
            vouched=self.vouches(contest, content.station),
            uploaded=self.uploaded,
        )
        submission = self.desk.spool.submissions.add(submission)
        if log:
            quotes_code = partial(self.quotes_code, contest)
            record_copies(self.desk.spool, contest, submission, log, quotes_code)
        return Filed(contest, content, submission)

    def _not_counted(self, examined: Examined, file: int, kind: Kind) -> None:
        reading = examined.reading
        submission = Submission(
            id=0,
            receipt=self.receipt,
            file=file,
            name=examined.name,
            contest=self.home.id,
            kind=kind,
            station=station_of(reading.call),
            call=reading.call,
            band="",
            part=0,
            checklog=False,
            arrived=self.arrived,
            sender=self.sender,
            held="",
            refusal=" ".join(located(problem, "fr") for problem in examined.errors[:3]),
            uploaded=self.uploaded,
        )
        self.desk.spool.submissions.add(submission)

    def _quarter_of_comment(self, station: str) -> Contest:
        """Return the quarter of the station's latest report if recent, else the next to close."""
        calendar, arrived = self.desk.calendar, self.arrived
        reports = [
            (sent.id, quarter)
            for quarter in calendar.years((arrived.year - 1, arrived.year))
            if quarter.takes_reports and quarter.start <= arrived
            for sent in self.desk.spool.submissions.of(quarter.id, station)
            if sent.kind == "report" and (arrived - sent.arrived).days < 45
        ]
        return max(reports)[1] if reports else open_quarter(calendar, arrived) or self.home
