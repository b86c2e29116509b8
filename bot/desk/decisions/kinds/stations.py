"""Orders that put right what is known of a station."""

from typing import Self, cast, final

from bot.config import ADDRESS
from bot.desk.decisions.base import CCD, CCD_OR_QUARTER, Decision
from bot.desk.decisions.context import Context
from bot.desk.decisions.grammar import CALL, Objection
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.effects import Effects, HolderChoice
from bot.formats.log import Category
from bot.radio.callsign import station_of
from bot.radio.department import parse_department
from bot.spool.trail import StoredDecision


class OnStation(Decision):
    def has_lapsed(self, files: ContestFiles, stored: StoredDecision) -> bool:
        return not files.entries(self.station)


@final
class SetCategory(OnStation, tag="category"):
    pattern = rf"categorie {CALL} (?P<value>mono|multi|swl)(?:-? ?op\w*)?"
    example = "catégorie F5XYZ multi"
    contests = CCD
    value: Category

    @classmethod
    def check(cls, context: Context) -> Self:
        category = context.words["value"].replace("mono", "single")
        return cls(context.station(), cast(Category, category))

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.categories[self.station] = self.value


@final
class SetPortable(OnStation, tag="portable"):
    pattern = rf"categorie {CALL} (?P<value>portable|mobile|fixe)"
    example = "catégorie F5XYZ portable"
    contests = CCD
    value: bool

    @classmethod
    def check(cls, context: Context) -> Self:
        if not context.results.contest.portable_apart:
            raise Objection("portable-not-apart")
        return cls(context.station(), context.words["value"] != "fixe")

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.stations[self.station].portable = self.value


@final
class SetClass(OnStation, tag="class"):
    pattern = rf"classe {CALL} (?P<value>[a-z])"
    example = "classe F5XYZ B"
    contests = CCD
    value: str

    @classmethod
    def check(cls, context: Context) -> Self:
        name, known = context.words["value"].upper(), context.results.contest.class_names
        if name not in known:
            raise Objection("no-such-class", name=name, known=known)
        return cls(context.station(), name)

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.stations[self.station].power_class = self.value


@final
class SetDepartment(OnStation, tag="department"):
    pattern = rf"departement {CALL} (?P<value>\w{{1,3}})"
    example = "département F5XYZ 31"
    contests = CCD_OR_QUARTER
    value: str

    @classmethod
    def check(cls, context: Context) -> Self:
        if department := parse_department(context.words["value"]):
            return cls(context.station(), department)
        raise Objection("no-such-department", text=context.words["value"])

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.stations[self.station].department = self.value


@final
class SetAddress(Decision, tag="address"):
    pattern = rf"adresse {CALL} (?P<value>\S+)"
    example = "adresse F5XYZ f5xyz@example.org"
    address: str

    @classmethod
    def check(cls, context: Context) -> Self:
        address = context.words["value"].strip("<>")
        if not ADDRESS.fullmatch(address):
            raise Objection("not-an-address", text=address)
        return cls(station_of(context.call), address)

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.holders.append(HolderChoice(stored.last_submission, self.station, self.address))
