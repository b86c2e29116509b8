"""One edition of a contest, with its dates worked out."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

from bot.radio.band import band_order
from bot.radio.minutes import to_minute


class Part(Struct, frozen=True):
    number: int  # from 1
    start: datetime
    end: datetime  # the closing minute is outside
    bands: tuple[str, ...]

    @property
    def minutes(self) -> range:
        return range(to_minute(self.start), to_minute(self.end))


class Contest(Struct, frozen=True, kw_only=True):
    id: str
    key: str
    name: str  # with the year
    year: int
    kind: Literal["ccd", "quarter", "year"]  # the last two are the Challenge's
    mailboxes: tuple[str, ...]
    parts: tuple[Part, ...]
    deadline: datetime  # on time means strictly before
    quarter: int = 0
    multiplier: Literal["squares", "none"] = "squares"
    squares: Literal["per-part", "per-band"] = "per-part"
    miscopy: Literal["receiver", "both"] = "receiver"
    cw_only: bool = False
    band_rankings: bool = True
    strict_filenames: bool = False

    @property
    def start(self) -> datetime:
        return self.parts[0].start

    @property
    def end(self) -> datetime:
        return self.parts[-1].end

    @property
    def bands(self) -> list[str]:
        return sorted({band for part in self.parts for band in part.bands}, key=band_order)

    @property
    def year_id(self) -> str:
        """For a quarter, the id of its Challenge year; else the contest's own id."""
        return f"{self.key}-{self.year}"

    def part(self, number: int) -> Part:
        return self.parts[number - 1]
