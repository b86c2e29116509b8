"""An entrant's objection, as a case for the correcteur."""

from bot.desk.closing.cases import Button, Case
from bot.desk.decisions.kinds.qsos import log_name, qso_name
from bot.desk.results.appeals import Appeal
from bot.render.explain import explain
from bot.render.letter import evidence
from bot.render.wording import say
from bot.rules.results import Results
from bot.rules.stakes import Stakes


def open_appeals(appeals: list[Appeal], results: Results) -> list[Case]:
    return [_case(appeal, results) for appeal in appeals if appeal.state == "open"]


def _case(appeal: Appeal, results: Results) -> Case:
    contest, log, record = results.contest, appeal.log, appeal.record
    name = qso_name(log.call, log.log, record.qso, contest)
    buttons = [Button("Maintenir", f"maintenir le QSO {name} : logs comparés de nouveau")]
    if not record.qso.locator:
        stake = say("objection-no-distance")
    else:
        buttons.insert(0, Button("Rétablir", f"rétablir le QSO {name} : contestation acceptée"))
        stake = _stake(appeal, results)
    verdict = f"{say('appeal-verdict', why=explain(record, log))} {stake}"
    return Case(
        "\n".join([verdict, *(event.text for event in appeal.events)]),
        f"{log_name(log.call, log.log, contest)} ligne {record.qso.line}, contesté.",
        buttons=buttons,
        quotes=evidence(record, "fr"),
    )


def _stake(appeal: Appeal, results: Results) -> str:
    ranked = [entry for entry in results.entries if not entry.ruling.disqualified]
    if not any(log is appeal.log for entry in ranked for log in entry.logs):
        return say("appeal-unranked")
    stake, points = Stakes(results).weigh([(appeal.log, appeal.record)])
    return say(f"doubt-stake-{stake}", points=points)
