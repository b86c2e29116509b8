"""Mail from a correcteur. Orders need both the contest's correcteur address and its token."""

from datetime import timedelta

from bot.desk.decisions.grammar import Objection
from bot.desk.desk import Desk
from bot.desk.files.attachments import examine_attached
from bot.desk.files.examine import Candidates, Examined, examine_pasted, without_clutter
from bot.desk.incoming import Incoming
from bot.desk.orders.answer import answer_letter
from bot.desk.orders.batch import BatchOutcome, OrderBatch
from bot.desk.orders.extract import split_mail
from bot.desk.outgoing import reply
from bot.render.letter import write_letter
from bot.rules.contest import Contest

_RECENT = timedelta(days=120)


def tagged_contests(desk: Desk, incoming: Incoming) -> list[Contest]:
    """The sender's contests whose token the mail carries. One in the subject settles it."""
    own = _contests_of(desk, incoming.sender)
    subject = "".join(incoming.envelope.subject.split())
    in_subject = [contest for contest in own if desk.keys.token(contest) in subject]
    return in_subject or [contest for contest in own if incoming.quotes(desk.keys.token(contest))]


def answer_commands(desk: Desk, incoming: Incoming, contests: list[Contest]) -> str:
    contest = contests[0]
    try:
        outcome = _carry_out(desk, incoming, contests)
    except Objection as objection:
        outcome = BatchOutcome(contest, [("", objection.phrase)])
    letter = answer_letter(desk, outcome)
    # With several tokens quoted, naming one contest would send the next reply to it unawares.
    letter.subject += f" {desk.keys.tag(contest)}" if len(contests) == 1 else ""
    # Refusals stay under the reply limit: an unmarked auto-responder would loop on them.
    reply(desk, incoming, letter, "notice", contest, limited=not outcome.taken)
    return "orders-refused" if outcome.objections else "orders"


def _carry_out(desk: Desk, incoming: Incoming, contests: list[Contest]) -> BatchOutcome:
    if incoming.envelope.dmarc_failed:
        raise Objection("dmarc")
    if len(contests) > 1:
        raise Objection("which-contest")
    lines, rows = split_mail(incoming.contents.typed)
    if not any("saisir" in line.lower() for line in lines) and (rows or _has_entry(desk, incoming)):
        raise Objection("file-without-order")
    if not lines:
        raise Objection("no-order")

    def files(candidates: Candidates) -> list[Examined]:
        limits = desk.config.limits
        attached = examine_attached(incoming.contents, candidates, limits)
        return without_clutter(attached + examine_pasted(rows, candidates, limits))

    return OrderBatch(desk, contests[0], incoming.sender, files).carry_out(lines)


def send_keys(desk: Desk, incoming: Incoming) -> str:
    """The links go to the configured address, so a forger of that address gets none."""
    now = desk.now()
    contests = [
        contest
        for contest in _contests_of(desk, incoming.sender)
        if contest.start - _RECENT / 4 < now < contest.deadline + _RECENT
        or contest == incoming.home
    ]
    links = [
        (contest, desk.config.reply_address(contest), desk.keys.tag(contest))
        for contest in contests
    ]
    reply(desk, incoming, write_letter("keys", links=links), "notice", incoming.home)
    return "keys"


def _contests_of(desk: Desk, address: str) -> list[Contest]:
    return [contest for contest in desk.contests() if desk.config.correcteur(contest) == address]


def _has_entry(desk: Desk, incoming: Incoming) -> bool:
    files = examine_attached(incoming.contents, Candidates(desk.calendar), desk.config.limits)
    return any(file.reading.kind in ("log", "report") for file in files)
