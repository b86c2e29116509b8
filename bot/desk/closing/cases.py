"""What the correcteur is shown and may decide, in the digest, the summary and the alerts."""

from collections.abc import Iterable
from itertools import groupby
from typing import Literal

from msgspec import Struct

from bot.desk.desk import Desk
from bot.desk.versions.revisions import Revision
from bot.render.explain import explain
from bot.render.letter import evidence, mailto, shorten
from bot.render.wording import say, tell
from bot.rules.contest import Contest
from bot.rules.deadline import PARIS
from bot.rules.results import Doubt, Entry, ScoredLog
from bot.spool.mails import Mail
from bot.spool.submissions import Submission


class Button(Struct):
    label: str
    order: str


class Case(Struct):
    text: str
    title: str = ""
    tone: Literal["good", "info", "warn", "bad"] = "warn"
    buttons: list[Button] = []
    quotes: list[str] = []


class ReplyTo(Struct, frozen=True):
    """Where a button's mail goes. With no address there are no buttons."""

    address: str = ""
    tag: str = ""

    @classmethod
    def of(cls, desk: Desk, contest: Contest) -> "ReplyTo":
        return cls(desk.config.reply_address(contest), desk.keys.tag(contest))

    def url(self, order: str) -> str:
        return mailto(self.address, self.tag, order) if self.address else ""

    def links(self, case: Case) -> list[tuple[str, str]]:
        return [(button.label, self.url(button.order)) for button in case.buttons]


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
    day = refused.arrived.astimezone(PARIS)
    order = f"saisir, reçu le {day:%d/%m/%Y} : fichier réparé, ci-joint"
    text, button = (
        f"{_origin(refused)}. {refused.refusal}",
        Button("Saisir un fichier réparé", order),
    )
    return Case(text, f"{title} et jamais renvoyé.", "bad", [button])


def mended(refused: Submission) -> Case:
    title = f"{refused.call or 'Refusé'}, autre fichier accepté."
    return Case(f"{_origin(refused)}. {refused.refusal}", title, "info")


def revised(change: Revision, is_late: bool) -> Case:
    before, after = change.before.receipt, change.after.receipt
    counts = {"removed": len(change.removed), "added": len(change.added)}
    name = f"{change.after.call} {change.after.band}".strip()
    case = Case(say("revision", before=before, after=after, **counts), f"{name}.", "info")
    if change.shrunk:
        case.title, case.tone = f"{name}, log très raccourci.", "warn"
    case.quotes = [f"− {shorten(line, 120)}" for line in change.removed[:10]]
    case.quotes += [f"+ {shorten(line, 120)}" for line in change.added[:10]]
    if case.quotes and not is_late and before != after:
        order = f"revenir au reçu {before} : version antérieure retenue"
        case.buttons = [Button(f"Revenir au reçu {before}", order)]
    return case


def proposed(entry: Entry) -> Case:
    button = Button("Confirmer", f"confirmer la disqualification de {entry.call} : accord du CA")
    return Case(say("case-proposed"), f"{entry.call}, disqualification proposée.", "warn", [button])


def doubtful(doubt: Doubt, contest: Contest) -> Case:
    log, record = doubt.log, doubt.record
    which = f"{_log_name(log.call, log, contest)} ligne {record.qso.line}"
    sentences = [tell(record.doubt)] if record.doubt else []
    sentences += [] if record.counts else [explain(record, log)]
    sentences.append(say(f"doubt-stake-{doubt.stake}", points=doubt.points))
    verb, state = ("Annuler", "compté") if record.counts else ("Rétablir", "non compté")
    return Case(
        " ".join(sentences),
        f"{which}, {state}.",
        "info" if doubt.stake == "points" else "warn",
        [Button(f"{verb} ce QSO", f"{verb.lower()} le QSO {which} : logs comparés")],
        evidence(record, "fr"),
    )


def corrected(scored: ScoredLog, contest: Contest) -> Case:
    which = _log_name(scored.log.call, scored, contest)
    button = Button("Lire tel quel", f"annuler la correction de {which} : logs comparés")
    return Case(" ".join(map(tell, scored.corrections)), f"{which}.", "info", [button])


def _log_name(call: str, scored: ScoredLog, contest: Contest) -> str:
    name = f"{call} {scored.log.band}"
    return f"{name} partie {scored.log.part}" if len(contest.parts) > 1 else name


def _origin(sent: Submission) -> str:
    sender = f"de {sent.sender}" if sent.sender else "sans expéditeur"
    return say("case-origin", receipt=sent.receipt, sender=sender, arrived=sent.arrived)


def _origin_and_names(mail: list[Submission]) -> str:
    names = dict.fromkeys(sent.name or say("mail-body") for sent in mail)
    return f"{_origin(mail[0])} ({', '.join(names)})"
