"""Finding the orders that one clause may mean, among those that are possible in the contest now."""

import re
import tomllib
from collections.abc import Callable
from functools import cache, cached_property

from msgspec.structs import replace
from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.desk.cases.case import Case
from bot.desk.cases.listing import open_cases
from bot.desk.decisions.base import Decision
from bot.desk.decisions.context import Context
from bot.desk.decisions.grammar import NEGATION, Objection, has, plain, split_reason
from bot.desk.decisions.parse import VERBS, parse_order
from bot.desk.intake.courtesy import calls_in
from bot.radio.band import parse_band
from bot.radio.callsign import station_of
from bot.resources import TEMPLATES

_FRENCH = tomllib.loads((TEMPLATES / "guessing.toml").read_text(encoding="utf-8"))
_SIGNS = {"*": r"\w*", "#": r" ?\d+", "…": ".*", ",": "|"}
_OFTEN_MISTYPED = [*VERBS, "accepte", "resultats", "commentaire", "correction", "publication"]
_BEFORE_CLASS = r"(?:classe|categorie)(?: \S*\d\S*)?|(?<!y )en|c'est(?= [bc])"
_VALUES = {
    "{address}": r"([\w.+-]+@[\w.-]+\w)",
    "{amount}": r"(\d+(?:[.,]\d+| \d{3})? ?(?:%|points?|pts))",
    "{class}": rf"\b(?:{_BEFORE_CLASS}) ([abc])\b(?!'| l[ae]| \d)",
    "{category}": r"\b(mono|multi|swl|portable|fixe)",
    "{department}": r"\b(\d{2,3}|2[ab])\b",
    "{date}": r"\b(\d\d?(?:er)?[/ ]\w+[/ ]\d\d+)",
}
_NUMBER = r"(?<![\w/])(?<!ligne )(?<!recu )(?<!decision )(\d+)\b(?![/:,.]\d| ?(?:%|w\b|h\b|points))"
_BAND = r"(?<![\w:])(?<!ligne )(?<!recu )(\d+(?:[.,]\d)? ?(?:[cg]\w+|m)|\d{3,5})\b"
_STEM = r"\b(qso|recu \d+|[a-z]{5})"
_DAY_WITHOUT_YEAR = r"(?<=au )(?:[a-z]+ )?(\d\d?(?:er)?([/ ])\w+)\b(?![ /]\d)"


@cache
def _pattern(phrases: str) -> str:
    """Return the regular expression for a list of phrases in the notation of guessing.toml."""

    def expand(sign: re.Match[str]) -> str:
        return _SIGNS.get(sign[0].strip()) or _pattern(_FRENCH["words"][sign[0]])

    return "(?:" + re.sub(r"[*#…]|,\s*|[A-Z_]+", expand, phrases.strip()) + r")(?![^\W\d])"


def says(phrases: str, text: str) -> bool:
    """Tell whether a respelt text has one of these phrases."""
    return has(_pattern(phrases), text)


def respelt(text: str) -> str:
    """Return a text without accents, capitals or synonyms, and with a mistyped word put right."""

    def nearest(word: re.Match[str]) -> str:
        alike = [known for known in _OFTEN_MISTYPED if word[0][:-1] not in known]
        best = process.extractOne(word[0], alike, scorer=OSA.distance, score_cutoff=1)
        return best[0] if best and best[0][0] == word[0][0] else word[0]

    text = re.sub(r"[a-z]{6,}", nearest, plain(f"({text}")).strip(" .;?()")  # "(" keeps a "1."
    for words, phrases in _FRENCH["same_as"].items():
        text = re.sub(rf"\b{_pattern(phrases)}", words, text)
    return text.strip()


class OrderFinder:
    """Finds the orders for a clause. Its `subject` is the clause that names its station."""

    def __init__(self, context: Callable[[], Context]) -> None:
        self._context = cache(context)  # a mail of exact orders never needs it

    @cached_property
    def cases(self) -> list[Case]:
        return open_cases(self._context().desk, self._context().files.contest)

    def nearly_exact(self, clause: str) -> str:
        """Return the order on a station that a clause spells, but for a slip in its first word."""
        word, _, rest = clause.strip(" :,;.\n").removeprefix("et ").partition(" ")
        near = process.extractOne(plain(word), VERBS, scorer=OSA.distance, score_cutoff=1)
        order = f"{near[0]} {rest}" if near and calls_in(rest) else ""
        return order if self._is_possible(order) else ""

    def cases_named(self, clause: str, earlier: list[Case]) -> list[Case]:
        """Return the cases that a clause names by number, station or subject, or else `earlier`."""
        said, calls = respelt(clause), {*self.calls(clause)}
        numbers = re.findall(_NUMBER, said) if says("cas", said) or not calls else []
        if numbered := [case for case in self.cases if str(case.number) in numbers]:
            return numbered
        if "cas*" in said:
            return self.cases
        parts = [part for case in self.cases for part in _part_on(case, calls)]
        if parts and len(parts) <= len(calls):  # or one station has several: the words must tell
            return parts
        stems, scored = {*re.findall(_STEM, said)}, []
        for case in parts if calls else self.cases:
            words = respelt(f"{case.title} {split_reason(''.join(case.orders))[0]}")
            scored.append((len(stems & {*re.findall(_STEM, words)}), case))
        most = max((score for score, _ in scored), default=0)
        best = [case for score, case in scored if score and score == most]
        is_part = len(earlier) == 1 and not earlier[0].number  # "F5XYZ : QSO rétabli"
        is_new = len(best) == 1 and not (is_part and earlier[0].title == best[0].title)
        return best if is_new else earlier

    def from_table(self, table: str, clause: str, subject: str) -> list[str]:
        """Return the possible orders of the first row that fits, in a table of guessing.toml."""
        said, about = respelt(clause), respelt(f"{subject} {clause}")
        said = re.sub(_DAY_WITHOUT_YEAR, rf"\1\g<2>{self._context().desk.now().year}", said)
        if has(rf"{NEGATION}|ni\b", said):  # it asks for nothing, unless to leave something out
            opposite = "annuler" if says("compte*, vala*, vali*", said) else ""
            said = (
                "masquer"
                if says("publi*, veux, veut, parai*, figur*, reprodui*", said)
                else opposite
            )
        for order, row in _FRENCH[table].items():
            fits = says(row.get("verb", "…"), said) and says(row.get("topic", "…"), about)
            if not fits or ("unless" in row and says(row["unless"], about)):
                continue
            orders = [order]
            for slot in re.findall(r"{\w+}", order):
                names = self._fill(slot, said, subject, about)
                orders = [text.replace(slot, name) for text in orders for name in names]
            if possible := list(filter(self._is_possible, orders)):
                return possible[:1] if has("{receipt}|{decision}", order) else possible
        return []

    def _fill(self, slot: str, said: str, subject: str, about: str) -> list[str]:
        """Return each thing that the words name, as an order would write it in these braces."""
        if slot in _VALUES:
            values = re.findall(_VALUES[slot], said)[-1:]
            return [value.upper() if len(value) < 3 else value for value in values]
        context, calls, files = self._context(), self.calls(subject), self._context().files
        named = map(parse_band, re.findall(_BAND, about))
        band = "".join(f" {band}" for band in {*named} & {sent.band for sent in files.submissions})
        if slot == "{qso}":
            return _qso_names(calls, band, about) if calls and not context.sealed else []
        if slot == "{receipt}":
            sent = [file for file in reversed(files.submissions) if file.station in calls]
            return re.findall(r"recu ?(\d+)", about) or [str(file.receipt) for file in sent]
        if slot == "{decision}":
            return re.findall(r"decision\W+(?:n\W+)?(\d+)", about) or [
                str(stored.id)
                for stored in reversed(context.desk.spool.trail.in_force(files.contest.id))
                if (stored.station in calls if calls else has("derniere", about))
                and has(f"decision|{plain(stored.line)[:5]}", about)
            ]
        calls = calls[:1] if says("avec *#*", about) else calls
        return [call + band if slot == "{log}" else call for call in calls]

    def calls(self, clause: str) -> list[str]:
        """Return the stations named. A call that no log holds may be an entrant's, mistyped."""
        context, calls = self._context(), []
        entrants = [call for entry in context.files.entry_list for call in entry.calls]
        for call in map(station_of, calls_in(clause)):
            near = process.extract(call, entrants, scorer=OSA.distance, score_cutoff=1)
            worked = (qso.station for scored in context.results.logs for qso in scored.log.qsos)
            is_slip = len(near) == 1 and not context.sealed and call not in worked
            calls.append(near[0][0] if is_slip else call)
        for prefix in re.findall(r"\b([a-pr-z]{1,2})\d\b", respelt(clause)):
            stations = (station_of(call) for case in self.cases for call in case.stations)
            alike = {call for call in stations if re.match(rf"{prefix}\d", call.lower())}
            calls += alike if len(alike) == 1 else ()
        return list(dict.fromkeys(calls))

    def _is_possible(self, order: str) -> bool:
        try:
            parsed = parse_order(f"{order} : à vérifier")
            context = replace(self._context(), words=parsed.words, reason=parsed.reason)
            if issubclass(parsed.kind, Decision) and not has("saisir", order):  # it stores files
                parsed.kind.check(context)
        except Objection:
            return False
        return context.files.contest.kind in parsed.kind.contests


def _part_on(case: Case, calls: set[str]) -> list[Case]:
    """Return the case if it is on these stations. A part of its orders alone has no number."""
    orders = [line for line in case.orders if calls & {*map(station_of, calls_in(line)[:1])}]
    if orders and orders != case.orders:
        return [replace(case, orders=orders, number=0)]
    return [case] if orders or calls == {*map(station_of, case.stations)} else []


def answer_to(case: Case, said: str) -> list[str]:
    """Return the answer that a respelt clause gives to a case, if it gives one."""
    first, is_negated = [*case.orders, "oui"][0], has(f"{NEGATION}|^sauf|^sans|^ni\\b", said)
    # To cancel or refuse is to answer yes if the case's order takes something away.
    is_sanction = has("annul|refus|controle|disqualif", plain(split_reason(first)[0]))
    means_yes = {"oui": True, "AS_IS": is_negated, f"{plain(first)[:5]}*": True}
    means_yes |= {"AGAINST": is_sanction, "FOR": not is_sanction, "YES": True, "NO": is_negated}
    verdicts = [means_yes[phrases] != is_negated for phrases in means_yes if says(phrases, said)]
    if verdicts and case.number:
        return [f"{case.number} {'oui' if verdicts[0] else 'non'}"]
    return case.orders if verdicts and verdicts[0] else []


def _qso_names(calls: list[str], band: str, about: str) -> list[str]:
    """Return the QSOs that a sentence names by their lines, or by two calls."""
    if re.search(r"\(\S+ \d{4}", about):  # a button named this QSO exactly, and it is gone
        return []
    if lines := re.findall(r"(?:lignes? |(?<=\d )et )(\d+)\b", about):
        return [f"{calls[0]}{band} ligne {line}" for line in lines]
    time = "".join(f" {h:0>2}{m}" for h, m in re.findall(r"\b(\d\d?)[h:](\d\d)", about)[:1])
    restores = says("FOR, YES", about) and not has(NEGATION, about)
    pairs = [calls, calls[::-1]] if restores or says("deux, logs, chacun", about) else [calls]
    is_pair = len(calls) == 2 and says("qso*, avec", about)
    return [f"{pair[0]}{band} avec {pair[1]}{time}" for pair in pairs if is_pair]
