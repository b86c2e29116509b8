"""The cases that a contest's mail and files raise, before any log is checked against another."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from bot.desk.cases.case import Button, Case, Notice
from bot.desk.cases.state import ContestState
from bot.desk.files.candidates import candidates_for
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.corrections import confirmations
from bot.desk.versions.mended import is_mended
from bot.desk.versions.revisions import Revision, revisions
from bot.formats.log import Qso
from bot.formats.report import Comment
from bot.render.evidence import versions_table
from bot.render.letter import located, shorten
from bot.render.wording import say
from bot.rules.contests.deadline import PARIS
from bot.spool.mails import Mail
from bot.spool.submissions import Submission


def set_aside_cases(state: ContestState) -> Iterator[Case]:
    for mail in state.desk.spool.mails.in_state("set-aside"):
        home = candidates_for(state.desk.config, mail.mailboxes.split(), mail.arrived).expected
        if home == state.contest:
            yield set_aside(mail, mail.outcome)


def file_cases(state: ContestState) -> Iterator[Case]:
    desk, files = state.desk, state.files
    yield from (_held(state, mail) for mail in _by_receipt(files.in_state("held")))
    yield from (_late(state, mail) for mail in _by_receipt(files.in_state("late")))
    for sent in files.in_state("refused", "draft"):
        # Nothing is left of a purged file to mend or to enter.
        if sent.call and not sent.purged and not is_mended(desk.spool, files, sent):
            yield _draft(state, sent) if sent.kind == "draft" else _refused(sent, sent.refusal)
    for problem in state.results.problems if state.results else ():
        for sent in files.entries() if problem.code == "no-longer-fits" else ():
            if sent.receipt == problem.values["receipt"] and not files.read(sent)[0]:
                yield _refused(sent, located(problem, "fr"))
    for change in revisions(files):
        if is_doubtful(files, change):
            notice = revision_notice(files, change, sealed=not state.results)
            yield _revert_case(state, "new-version", notice, change.before, change.after)
    for old in replaced_logs(files):
        was_held = old.held and old.id not in files.effects.let_in  # it would only be held again
        if state.results and not was_held and is_vouched_for(files, old):
            notice = replacement_notice(files, old)
            notice.text += f" {say('case-corrected-confirmed')}"
            yield _revert_case(state, "replaced-log", notice, old, files.corrected_by[old.id])


def set_aside(mail: Mail, cause: str) -> Case:
    return Case(
        kind="set-aside",
        subject=mail.id,
        title=f"Reçu {mail.id} mis de côté.",
        facts=say("case-set-aside", arrived=mail.arrived),
        quotes=[cause],
        question=say("ask-set-aside"),
        label="Relancer",
        orders=[f"relancer le reçu {mail.id}"],
        tone="bad",
    )


def _by_receipt(submissions: Iterable[Submission]) -> list[list[Submission]]:
    in_order = sorted(submissions, key=lambda sent: sent.receipt)
    return [list(mail) for _, mail in groupby(in_order, lambda sent: sent.receipt)]


def _held(state: ContestState, mail: list[Submission]) -> Case:
    first = mail[0]
    order = f"accepter le reçu {first.receipt} : expéditeur vérifié"
    refusal = f"refuser le reçu {first.receipt} : expéditeur non reconnu"
    facts = f"{_origin_and_names(mail)} : {say(f'why-held-{first.held}')}. Il ne compte pas."
    if (address := state.files.entry_list.of_file(first).address) not in ("", first.sender):
        takes_over = any(sent.kind != "comment" and sent.held != "not-holder" for sent in mail)
        code = "case-held-address" if takes_over else "case-held-stays"
        facts += f" {say(code, address=address)}"
    comments = (state.files.read(sent)[0] for sent in mail if sent.kind == "comment")
    return Case(
        kind="held",
        subject=first.receipt,
        stations=list(dict.fromkeys(sent.call for sent in mail)),
        title=f"{first.call}, en attente.",
        facts=facts,
        quotes=[
            shorten(comment.text, 2000) for comment in comments if isinstance(comment, Comment)
        ],
        question=say("ask-held", call=first.call),
        label="Accepter",
        orders=[order],
        other_buttons=[Button("Refuser", refusal)],
        weigh=state.weigher(order),
    )


def _late(state: ContestState, mail: list[Submission]) -> Case:
    first = mail[0]
    order = f"admettre le reçu {first.receipt} : retard excusé"
    deadline = state.files.deadline_of(first.station)
    fate = say(f"case-late-{state.contest.kind}")
    standing = state.files.late_copies.get(first.id) or state.files.standing_in(first.slot)
    if standing and standing != first:
        fate = say("case-late-version", receipt=standing.receipt)
    return Case(
        kind="late",
        subject=first.receipt,
        stations=list(dict.fromkeys(sent.call for sent in mail)),
        title=f"{first.call}, hors délai.",
        facts=f"{_origin_and_names(mail)}. {say('case-deadline', deadline=deadline)} {fate}",
        question=say("ask-late"),
        label="Admettre",
        orders=[order],
        weigh=state.weigher(order),
    )


def _refused(sent: Submission, cause: str) -> Case:
    day = sent.arrived.astimezone(PARIS)
    return Case(
        kind="refused",
        subject=sent.id,
        stations=[sent.call],
        title=f"{sent.call}, refusé et jamais renvoyé.",
        facts=f"{origin(sent)}. {cause}",
        question=say("ask-refused"),
        label="Saisir un fichier réparé",
        orders=[f"saisir, reçu le {day:%d/%m/%Y} : fichier réparé, ci-joint"],
        tone="bad",
        outlives_publication=False,
    )


def _draft(state: ContestState, draft: Submission) -> Case:
    order = f"saisir le reçu {draft.receipt} : projet du robot retenu"
    return Case(
        kind="draft",
        subject=draft.id,
        stations=[draft.call],
        title=f"{draft.call}, projet de compte rendu jamais renvoyé.",
        facts=f"{origin(draft)}. {draft.refusal} {say('case-draft')}",
        question=say("ask-draft"),
        label="Saisir ce projet",
        orders=[order],
        weigh=state.weigher(order),
        outlives_publication=False,
    )


def is_doubtful(files: ContestFiles, change: Revision) -> bool:
    """Say whether the version that stands may be a mistake that the correcteur can undo."""
    return bool(change.warning and _revert_buttons(files, change))


def revision_notice(files: ContestFiles, change: Revision, *, sealed: bool) -> Notice:
    before, after = change.before.receipt, change.after.receipt
    counts = {"removed": len(change.removed), "added": len(change.added)}
    warning = f", {say(f'revision-{change.warning}')}" if change.warning else ""
    text = say("revision", before=before, after=after, **counts)
    notice = Notice(text, f"{change.after.label}{warning}.", "info", _revert_buttons(files, change))
    if not sealed:
        for sign, lines in ("−", change.removed), ("+", change.added):
            notice.quotes += [f"{sign} {line}" for line in lines if isinstance(line, str)]
        removed = [line for line in change.removed if isinstance(line, Qso)]
        added = [line for line in change.added if isinstance(line, Qso)]
        notice.quotes += [versions_table(removed, added, before, after)] if removed or added else []
    return notice


def _revert_buttons(files: ContestFiles, change: Revision) -> list[Button]:
    is_other_mail = change.before.receipt != change.after.receipt
    is_on_time = files.state_of(change.after) != "late"
    has_changes = bool(change.removed or change.added)
    return [_revert(change.before)] if is_other_mail and is_on_time and has_changes else []


def _revert(sent: Submission) -> Button:
    order = f"revenir au reçu {sent.receipt} : version antérieure retenue"
    return Button(f"Revenir au reçu {sent.receipt}", order)


def replaced_logs(files: ContestFiles) -> list[Submission]:
    """Return the last version of each log that a copy under another call or band has replaced."""
    replaced = files.in_state("corrected")
    return list({(old.slot, files.corrected_by[old.id].id): old for old in replaced}.values())


def is_vouched_for(files: ContestFiles, replaced: Submission) -> bool:
    """Say whether the partners' logs confirm a log that was replaced."""
    return confirmations(files, replaced, files.corrected_by[replaced.id])[0]


def replacement_notice(files: ContestFiles, old: Submission) -> Notice:
    new = files.corrected_by[old.id]
    names = {"old": old.label, "before": old.receipt, "new": new.label, "after": new.receipt}
    text = say("case-corrected", **names)
    if revived := files.standing_in(old.slot):
        text += f" {say('revived', name=revived.label, receipt=revived.receipt)}"
    keep_both = Button("Garder les deux", f"accepter le reçu {old.receipt} : deux logs distincts")
    return Notice(text, f"{old.label}, remplacé.", "info", [_revert(old), keep_both])


def _revert_case(
    state: ContestState, kind: str, notice: Notice, old: Submission, new: Submission
) -> Case:
    revert, *others = notice.buttons
    return Case(
        kind=kind,
        subject=(old.id, new.id),
        stations=list(dict.fromkeys([old.call, new.call])),
        title=notice.title,
        facts=notice.text,
        quotes=notice.quotes,
        question=say("ask-revert", receipt=old.receipt),
        label=revert.label,
        orders=[revert.order],
        other_buttons=others,
        weigh=state.weigher(revert.order),
        outlives_publication=False,
    )


def origin(sent: Submission) -> str:
    """Say which receipt a file has, who sent it and when."""
    sender = f"de {sent.sender}" if sent.sender else "sans expéditeur"
    return say("case-origin", receipt=sent.receipt, sender=sender, arrived=sent.arrived)


def _origin_and_names(mail: list[Submission]) -> str:
    names = dict.fromkeys(sent.name or say("mail-body") for sent in mail)
    return f"{origin(mail[0])} ({', '.join(names)})"
