"""A seeded contest with planted faults and known truth, for the demo, tests and benchmarks."""

from collections.abc import Iterator
from random import Random

from msgspec import Struct

from bot.demo.simulator.contacts import Side, make_contacts
from bot.demo.simulator.edi import pick_log_faults, write_log
from bot.demo.simulator.faults import expected_verdicts, plant_fault
from bot.demo.simulator.stations import Station, invent_stations
from bot.radio.callsign import station_of
from bot.rules.contests.contest import Contest, Part


class Truth(Struct, frozen=True, gc=False):
    verdict: str  # "counts" stands for any verdict that scores
    faults: tuple[str, ...]  # planted in this line
    partner_faults: tuple[str, ...]  # planted in the other station's line


class SimulatedFile(Struct, kw_only=True):
    name: str
    call: str  # the station's true call, even if the header mistypes it
    band: str
    part: int
    data: bytes
    locator: str  # the true locator
    faults: tuple[str, ...]  # of the whole log
    truth: dict[int, Truth]  # by line of the file


def simulate(
    contest: Contest,
    *,
    stations: int,
    qsos_per_station: int,
    seed: int,
    fault_rate: float = 0.04,
    log_fault_rate: float | None = None,
) -> list[SimulatedFile]:
    """Simulate `stations` entrants, with about `qsos_per_station` lines on a part's lowest band.

    `fault_rate` is the share of lines given a fault. `log_fault_rate` is the share of logs with
    a fault throughout; by default it is twice `fault_rate`.
    """
    log_fault_rate = 2 * fault_rate if log_fault_rate is None else log_fault_rate
    random = Random(seed)
    everyone = invent_stations(random, stations)
    calls = {station_of(station.call) for station in everyone}
    files = []
    for part in contest.parts:
        part_suffix = f"_{part.number}" if len(contest.parts) > 1 else ""
        for level, band in enumerate(part.bands):
            active = [station for station in everyone if station.bands > level]
            qsos = qsos_per_station / (level + 1)
            worked = make_contacts(
                random, active, part.minutes, qsos, fault_rate / 4, contest.cw_only
            )
            logs = dict(_as_logged(random, worked, part, fault_rate, calls))
            verdicts = expected_verdicts(logs, contest)
            for station, sides in logs.items():
                faults = pick_log_faults(random, station, len(sides), log_fault_rate, calls)
                calls.add(station_of(faults.call))
                lines = write_log(station, faults, sides, contest, part, band)
                file = SimulatedFile(
                    name=f"{station_of(station.call)}_{band}{part_suffix}.edi",
                    call=station.call,
                    band=band,
                    part=part.number,
                    data="".join(f"{line}\r\n" for line in lines).encode(),
                    locator=station.locator,
                    faults=faults.kinds,
                    truth=_truth(sides, verdicts, first_line=len(lines) - len(sides) + 1),
                )
                files.append(file)
    return sorted(files, key=lambda file: file.name)


def _as_logged(
    random: Random, worked: dict[Station, list[Side]], part: Part, rate: float, calls: set[str]
) -> Iterator[tuple[Station, list[Side]]]:
    entrants = [station for station in worked if station.sends_log]
    for station in entrants:
        for side in worked[station]:
            if random.random() < rate:
                plant_fault(random, side, part.minutes, calls)
    for station in entrants:
        if all("omitted" in side.faults for side in worked[station]):  # nobody sends an empty log
            first = worked[station][0]
            first.faults = tuple(fault for fault in first.faults if fault != "omitted")
        yield station, [side for side in worked[station] if "omitted" not in side.faults]


def _truth(sides: list[Side], verdicts: dict[Side, str], first_line: int) -> dict[int, Truth]:
    return {
        line: Truth(verdicts[side], side.faults, side.other.faults if side.other else ())
        for line, side in enumerate(sides, first_line)
    }
