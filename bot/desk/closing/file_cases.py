"""The cases that a contest's mail and files raise, before any log is checked against another."""

from collections.abc import Iterable
from itertools import groupby

from bot.desk.closing.cases import Button, Case
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.corrections import confirmations
from bot.desk.versions.revisions import Revision
from bot.render.letter import shorten
from bot.render.wording import say
from bot.rules.contest import Contest
from bot.rules.deadline import PARIS
from bot.spool.mails import Mail
from bot.spool.submissions import Submission
from bot.spool.trail import StoredDecision


def corrections(files: ContestFiles, *, sealed: bool) -> list[Case]:
    """A warning where the partners vouch for the log that was replaced."""
    cases = {}
    for old in files.in_state("corrected"):
        new = files.corrected_by[old.id]
        names = {"old": old.label, "before": old.receipt, "new": new.label, "after": new.receipt}
        case = Case(say("case-corrected", **names), f"{old.label}, remplacé.", "info")
        if revived := files.standing_in(old.slot):
            case.text += f" {say('revived', name=revived.label, receipt=revived.receipt)}"
        if not sealed and confirmations(files, old, new)[0]:
            case.text, case.tone = f"{case.text} {say('case-corrected-confirmed')}", "warn"
        case.buttons = [
            Button("Garder les deux", f"accepter le reçu {old.receipt} : deux logs distincts"),
            _revert_button(old.receipt),
        ]
        cases[old.slot, new.id] = case
    return list(cases.values())


def lapsed(decision: StoredDecision) -> Case:
    button = Button(
        "Retirer la décision", f"annuler la décision {decision.id} : devenue sans objet"
    )
    title = f"Décision {decision.id} sans effet."
    return Case(say("case-lapsed", line=decision.line), title, buttons=[button])


def _revert_button(receipt: int) -> Button:
    order = f"revenir au reçu {receipt} : version antérieure retenue"
    return Button(f"Revenir au reçu {receipt}", order)


def held_buttons(receipt: int | None) -> list[Button]:
    return [
        Button("Accepter", f"accepter le reçu {receipt} : expéditeur vérifié"),
        Button("Refuser", f"refuser le reçu {receipt} : expéditeur non reconnu"),
    ]


def late_buttons(receipt: int | None) -> list[Button]:
    return [Button("Admettre", f"admettre le reçu {receipt} : retard excusé")]


def by_receipt(submissions: Iterable[Submission]) -> list[list[Submission]]:
    in_order = sorted(submissions, key=lambda sent: sent.receipt)
    return [list(mail) for _, mail in groupby(in_order, lambda sent: sent.receipt)]


def set_aside(mail: Mail, cause: str) -> Case:
    text, title = say("case-set-aside", arrived=mail.arrived), f"Reçu {mail.id} mis de côté."
    return Case(text, title, "bad", [Button("Relancer", f"relancer le reçu {mail.id}")], [cause])


def held(mail: list[Submission]) -> Case:
    first = mail[0]
    text = f"{_origin_and_names(mail)} : {say(f'why-held-{first.held}')}. Il ne compte pas."
    return Case(text, f"{first.call}, en attente.", buttons=held_buttons(first.receipt))


def late(mail: list[Submission], contest: Contest) -> Case:
    text = f"{_origin_and_names(mail)}. {say(f'case-late-{contest.kind}')}"
    return Case(text, f"{mail[0].call}, hors délai.", buttons=late_buttons(mail[0].receipt))


def never_mended(refused: Submission) -> Case:
    title = f"{refused.call}, refusé" if refused.call else "Refusé"
    text = f"{_origin(refused)}. {refused.refusal}"
    button = _enter_button(refused, "un fichier réparé", "fichier réparé, ci-joint")
    return Case(text, f"{title} et jamais renvoyé.", "bad", [button])


def draft_never_returned(draft: Submission) -> Case:
    title = f"{draft.call or 'Sans indicatif'}, projet de compte rendu jamais renvoyé."
    button = _enter_button(draft, "ce projet", "projet du robot, ci-joint")
    return Case(f"{_origin(draft)}. {draft.refusal} {say('case-draft')}", title, buttons=[button])


def _enter_button(refused: Submission, what: str, reason: str) -> Button:
    day = refused.arrived.astimezone(PARIS)
    return Button(f"Saisir {what}", f"saisir, reçu le {day:%d/%m/%Y} : {reason}")


def mended(refused: Submission) -> Case:
    title = f"{refused.call or 'Refusé'}, autre fichier accepté."
    return Case(f"{_origin(refused)}. {refused.refusal}", title, "info")


def revised(change: Revision, *, is_late: bool, sealed: bool) -> Case:
    before, after = change.before.receipt, change.after.receipt
    counts = {"removed": len(change.removed), "added": len(change.added)}
    case = Case(
        say("revision", before=before, after=after, **counts), f"{change.after.label}.", "info"
    )
    if change.warning:
        case.title, case.tone = (
            f"{change.after.label}, {say(f'revision-{change.warning}')}.",
            "warn",
        )
    if not sealed:
        case.quotes = [f"− {shorten(line, 120)}" for line in change.removed[:10]]
        case.quotes += [f"+ {shorten(line, 120)}" for line in change.added[:10]]
    if (change.removed or change.added) and not is_late and before != after:
        case.buttons = [_revert_button(before)]
    return case


def _origin(sent: Submission) -> str:
    sender = f"de {sent.sender}" if sent.sender else "sans expéditeur"
    return say("case-origin", receipt=sent.receipt, sender=sender, arrived=sent.arrived)


def _origin_and_names(mail: list[Submission]) -> str:
    names = dict.fromkeys(sent.name or say("mail-body") for sent in mail)
    return f"{_origin(mail[0])} ({', '.join(names)})"
