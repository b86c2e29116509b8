"""The demo's story: a CCD from first log to publication, then a quarter of the Challenge."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from email.message import EmailMessage
from random import Random

from bot.demo.simulator.contest import SimulatedFile, simulate
from bot.demo.stage import CORRECTEUR, Stage, body_of
from bot.desk.results.compute import results_of
from bot.radio.callsign import language_of, station_of
from bot.radio.coefficient import band_points, coefficient_of
from bot.rules.contest import Contest
from bot.rules.results import Results

CCD, QUARTER = "mars-2026", "challenge-2026-t1"
_STATIONS = 40
_SEED = 7

Scene = str | EmailMessage | Results  # what there is to show


def play(stage: Stage) -> Iterator[Scene]:
    contest = stage.desk.calendar.get(CCD)
    files = simulate(contest, stations=_STATIONS, qsos_per_station=25, seed=_SEED).files
    yield from _logs_arrive(stage, contest, files)
    yield from _closing(stage, contest, late=files[-1], receipts=len(files) + 2)
    yield from _challenge(stage, stage.desk.calendar.get(QUARTER), files)


def _address(call: str) -> str:
    return f"{station_of(call).lower()}@example.org"


def _send_log(stage: Stage, file: SimulatedFile, name: str, data: bytes) -> None:
    stage.mail(_address(file.call), "ccdmars", f"Log {file.call}", files={name: data})


def _tally(receipts: list[EmailMessage]) -> str:
    counts = Counter(str(mail["X-Refbot-Status"]) for mail in receipts)
    return f"{len(receipts)} receipts: " + ", ".join(
        f"{n} {status}" for status, n in counts.most_common()
    )


def _logs_arrive(stage: Stage, contest: Contest, files: list[SimulatedFile]) -> Iterator[Scene]:
    yield f"{contest.name} has just ended, and {len(files)} stations mail their logs."
    stage.clock.set(contest.end + timedelta(hours=3))
    confused, hasty = [one for one in files if language_of(one.call) == "fr"][:2]
    cabrillo = f"START-OF-LOG: 3.0\nCALLSIGN: {confused.call}\nEND-OF-LOG:\n"
    _send_log(stage, confused, f"{station_of(confused.call)}.log", cabrillo.encode())
    _send_log(stage, hasty, hasty.name, b"".join(hasty.data.splitlines(keepends=True)[:-3]))
    for file in files[:-1]:
        _send_log(stage, file, file.name, file.data)
    receipts = stage.wait_for(len(files) + 1, "receipt", CCD)
    yield (
        f"{_tally(receipts)}. {confused.call} first sent Cabrillo, and was told how to mend it. "
        f"{hasty.call} sent a correction, and got this:"
    )
    yield [mail for mail in receipts if mail["To"] == _address(hasty.call)][-1]


def _closing(stage: Stage, contest: Contest, late: SimulatedFile, receipts: int) -> Iterator[Scene]:
    stage.clock.set(contest.deadline + timedelta(minutes=2))
    _send_log(stage, late, late.name, late.data)
    answer = stage.wait_for(receipts, "receipt", CCD)[-1]
    yield f"The deadline passes. {late.call} is two minutes late: “{answer['Subject']}”."
    digest = stage.wait_for(1, "digest", CCD)[0]
    headline = body_of(digest).splitlines()[0]
    yield f"The robot closes by itself, and mails the correcteur “{headline}”."
    orders = [f"admettre {late.call} : panne de courant", "publier"]
    stage.mail(CORRECTEUR, "ccdmars", f"Re: {digest['Subject']}", "\n".join(orders))
    stage.wait_for(1, "notice", CCD, "Résultats publiés")
    reports = stage.wait_for(receipts - 2, "report", CCD)
    diplomas = sum(len(list(mail.iter_attachments())) for mail in reports)
    yield (
        f"The correcteur replies “{orders[0]}” and “{orders[1]}”. "
        f"{len(reports)} final reports go out, with {diplomas} diplomas."
    )
    yield results_of(stage.desk, contest)


def _challenge(stage: Stage, quarter: Contest, files: list[SimulatedFile]) -> Iterator[Scene]:
    random = Random(_SEED)
    calls = [station_of(one.call) for one in files if one.call.startswith("F")][:12]
    stage.clock.set(quarter.end + timedelta(days=2))
    for index, call in enumerate(calls):
        report = _report(random, call, ("31", "44", "77")[index % 3], quarter)
        stage.mail(
            _address(call), "challenge", f"Challenge {call}", files={f"{call.lower()}.txt": report}
        )
    receipts = stage.wait_for(len(calls), "receipt", QUARTER)
    stage.clock.set(quarter.deadline)
    digest = stage.wait_for(1, "digest", QUARTER)[0]
    stage.mail(CORRECTEUR, "challenge", f"Re: {digest['Subject']}", "publier")
    stage.wait_for(len(calls), "report", QUARTER)
    yield f"Then {quarter.name}. {_tally(receipts)}; it closes, and is published."
    yield results_of(stage.desk, quarter)


def _report(random: Random, call: str, department: str, quarter: Contest) -> bytes:
    rows, total = [f"{quarter.quarter}T;{quarter.year};{call};{department};"], 0
    for band, most in (("144", 90), ("432", 30), ("1296", 9))[: random.randint(1, 3)]:
        months = [random.randint(3, most) for _ in range(3)]
        stations = sum(months)
        departments, squares = stations // 4 + 1, stations // 6 + 1
        points = band_points(band, stations, departments, squares)
        cells = (band, *months, stations, departments, squares, coefficient_of(band), points)
        rows.append("".join(f"{cell};" for cell in cells))
        total += points
    return "\r\n".join([*rows, f"Total;{total};", ""]).encode()
