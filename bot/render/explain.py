"""One plain sentence for each verdict, fit for the receipt, the digest and the report alike."""

from bot.radio.callsign import Language
from bot.radio.minutes import from_minute
from bot.render.wording import say, tell
from bot.rules.results import ScoredLog
from bot.rules.verdict import JudgedLog, Record


def explain(record: Record, log: JudgedLog | ScoredLog, language: Language = "fr") -> str:
    if record.reason:
        return tell(record.reason, language)
    qso = record.qso
    values: dict[str, object] = {"call": qso.call, "band": log.log.band, "mode": qso.mode}
    if record.verdict == "out-of-period" and qso.minute is not None:
        values |= {"minute": qso.minute, "day": from_minute(qso.minute).date()}
    if record.partner and record.partner_log:
        values |= {"line": record.partner.line}
    return say(f"why-{record.verdict}", language, **values)


def verdict_label(record: Record, language: Language = "fr") -> str:
    return say(f"verdict-{record.verdict}", language)
