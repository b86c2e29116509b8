"""Erase stored files. What was read from them stays, so that results can still be computed."""

from collections import defaultdict

from msgspec.structs import replace

from bot.desk.desk import Desk
from bot.desk.files.examine import Content
from bot.desk.files.reread import encode_content, reread
from bot.desk.results.published import publication_of
from bot.desk.upkeep.purge.impersonal import make_plain, plain_name, plain_problem
from bot.desk.upkeep.purge.plan import Plan, contest_of
from bot.formats.edi.writer_details import WriterDetails, writer_details
from bot.formats.log import Log
from bot.formats.report import Comment
from bot.render.soapbox import public_remarks
from bot.render.soapbox.header_details import HeaderDetails
from bot.render.wording import say
from bot.settings import UsageError
from bot.spool.submissions import Submission


def erase_files(desk: Desk, plan: Plan) -> None:
    """Erase the plan's files whole, even one that also holds another station's or contest's log."""
    spool, erasure = desk.spool, desk.spool.erasure
    purged = {sent.id for sent in plan.submissions}
    files = spool.submissions.with_same_text({sent.file for sent in plan.submissions})
    for name in spool.submissions.contests():
        affected = [sent for sent in spool.submissions.of(name) if sent.file in files]
        published = _published_remarks(desk, name) if affected and not plan.station else {}
        headers = defaultdict(set)
        for sent in affected:
            header = writer_details(spool.submissions.file(sent.file).data)
            headers[sent.sender or sent.station].add(header)
        for sent in affected:
            if sent.can_count:
                remarks = published.get(sent.station, "") if sent.id in purged else None
                _keep_content(desk, plan, sent, remarks, headers[sent.sender or sent.station])
            refusal = sent.refusal and say("purged-refusal")
            plain = replace(sent, name=plain_name(sent.name), refusal=refusal)
            if sent.id in purged:
                erasure.number_sender(sent)
                plain = replace(plain, sender="", purged=True)
            erasure.rewrite_submission(plain)
    for number in files:
        erasure.erase_file(number, plain_name(spool.submissions.file(number).name))


def _published_remarks(desk: Desk, contest: str) -> dict[str, str]:
    publication = publication_of(desk.spool, contest)
    return {said.station: said.text for said in publication.results.soapbox} if publication else {}


def _keep_content(
    desk: Desk, plan: Plan, sent: Submission, remarks: str | None, headers: set[WriterDetails]
) -> None:
    """Store what was read from a file, with these `remarks`, or else the file's public remarks."""
    contest = contest_of(desk, sent.contest)
    if not contest:
        raise UsageError(
            f"nothing was erased: {sent.contest} is no longer defined, so the QSOs of {sent.call} "
            "would be lost with its file. Put that contest back in the configuration"
        )
    content, problems = reread(desk.spool, contest, sent)
    if content:
        if remarks is None:
            remarks = plan.traces.hide(public_remarks(_remarks_of(content), headers))
        if isinstance(content, Log):
            HeaderDetails(headers).hide_in_descriptions(content)
        content = _plain(content, remarks)
    kept = encode_content(content, [plain_problem(problem) for problem in problems])
    desk.spool.erasure.keep_content(sent.id, kept)


def _remarks_of(content: Content) -> str:
    if isinstance(content, Log):
        return content.remarks
    return content.text if isinstance(content, Comment) else content.comment


def _plain(content: Content, remarks: str) -> Content:
    if isinstance(content, Log):
        make_plain(content)
        return replace(content, remarks=remarks)
    if isinstance(content, Comment):
        return replace(content, file=plain_name(content.file), text=remarks)
    return replace(content, file=plain_name(content.file), comment="")
