"""What the demo does: a CCD from first log to an objection, then a quarter of the Challenge."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from email.message import EmailMessage
from random import Random

from msgspec.structs import replace

from bot.demo.mailing import body_of, prepared_by
from bot.demo.robot import CORRECTEUR, DemoRobot
from bot.demo.simulator.contest import SimulatedFile, simulate
from bot.desk.results.compute import results_of
from bot.radio.callsign import language_of, station_of
from bot.radio.coefficient import band_points, coefficient_of
from bot.rules.contests.contest import Contest
from bot.rules.results import Results

CCD, QUARTER = "mars-2026", "challenge-2026-t1"
_STATIONS = 40
_SEED = 7
_NOTE = "Belle participation, et une ouverture vers le sud en fin de matinée."

Output = str | EmailMessage | Results  # what there is to show


def run_scenario(robot: DemoRobot) -> Iterator[Output]:
    contest = robot.desk.calendar.get(CCD)
    files, mistakes = simulated_files(contest)
    yield from _logs_arrive(robot, contest, files, mistakes)
    yield from _closing(robot, contest, late=files[-1], receipts=len(files) + 2)
    yield from _challenge(robot, robot.desk.calendar.get(QUARTER), files)


def simulated_files(contest: Contest) -> tuple[list[SimulatedFile], list[SimulatedFile]]:
    """Return the logs, and two first attempts: one in Cabrillo, and one that is cut short."""
    files = simulate(contest, stations=_STATIONS, qsos_per_station=25, seed=_SEED)
    first, second = [file for file in files if language_of(file.call) == "fr"][:2]
    cabrillo = f"START-OF-LOG: 3.0\nCALLSIGN: {first.call}\nEND-OF-LOG:\n".encode()
    return files, [
        replace(first, name=f"{station_of(first.call)}.log", data=cabrillo),
        replace(second, data=b"".join(second.data.splitlines(keepends=True)[:-3])),
    ]


def _address(call: str) -> str:
    return f"{station_of(call).lower()}@example.org"


def _send_log(robot: DemoRobot, file: SimulatedFile) -> None:
    robot.send(_address(file.call), "ccdmars", f"Log {file.call}", files={file.name: file.data})


def _tally(receipts: list[EmailMessage]) -> str:
    counts = Counter(str(mail["X-Refbot-Status"]) for mail in receipts)
    statuses = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    return f"{len(receipts)} receipts: {statuses}"


def _logs_arrive(
    robot: DemoRobot, contest: Contest, files: list[SimulatedFile], mistakes: list[SimulatedFile]
) -> Iterator[Output]:
    yield f"{contest.name} has just ended, and {len(files)} stations mail their logs."
    robot.clock.set(contest.end + timedelta(hours=3))
    with_cabrillo, with_correction = mistakes
    for file in [*mistakes, *files[:-1]]:
        _send_log(robot, file)
    receipts = robot.wait_for(len(files) + 1, "receipt", CCD)
    yield (
        f"{_tally(receipts)}. {with_cabrillo.call} first sent Cabrillo, and was told how to "
        f"mend it. {with_correction.call} sent a correction, and got this:"
    )
    yield [mail for mail in receipts if mail["To"] == _address(with_correction.call)][-1]


def _closing(
    robot: DemoRobot, contest: Contest, late: SimulatedFile, receipts: int
) -> Iterator[Output]:
    robot.clock.set(contest.deadline + timedelta(minutes=2))
    _send_log(robot, late)
    answer = robot.wait_for(receipts, "receipt", CCD)[-1]
    yield f"The deadline passes. {late.call} is two minutes late: “{answer['Subject']}”."
    digest = robot.wait_for(1, "digest", CCD)[0]
    headline = body_of(digest).splitlines()[0]
    yield f"The robot closes by itself, and mails the correcteur “{headline}”."
    robot.clock.set(contest.deadline + timedelta(days=3, hours=12))
    typed = f"J’admets {late.call}, deux minutes ce n’est rien. Vous pouvez publier."
    robot.send(CORRECTEUR, "ccdmars", f"Re: {digest['Subject']}", f"{typed}\nnote : {_NOTE}")
    proposal = robot.wait_for(1, "notice", CCD, "À confirmer")[0]
    yield f"The correcteur replies “{typed}”, and adds a note. The robot proposes:"
    yield proposal
    _click(robot, CORRECTEUR, proposal, "Oui")
    robot.wait_for(1, "notice", CCD, "Résultats publiés")
    reports = robot.wait_for(receipts - 2, "report", CCD)
    diplomas = sum(len(list(mail.iter_attachments())) for mail in reports)
    yield f"One click, and {len(reports)} final reports go out, with {diplomas} diplomas."
    yield from _objection(robot, reports)
    yield results_of(robot.desk, contest)


def _objection(robot: DemoRobot, reports: list[EmailMessage]) -> Iterator[Output]:
    report = next(mail for mail in reports if "Contester" in body_of(mail))
    entrant = str(report["To"])
    _click(robot, entrant, report, "Contester", "je suis sûr de ma copie, j’ai l’enregistrement.")
    robot.wait_for(1, "notice", CCD, "Contestation reçue")
    robot.clock.set(robot.clock() + timedelta(days=1))
    summary = robot.wait_for(1, "notice", CCD, "cas à voir")[0]
    yield f"{entrant} clicks “Contester” beside a lost QSO. The correcteur's daily summary says:"
    yield summary
    _click(robot, CORRECTEUR, summary, "Maintenir")
    outcome = robot.wait_for(1, "notice", CCD, "Contestation rejetée")[0]
    yield f"The correcteur clicks “Maintenir”, and the entrant gets “{outcome['Subject']}”."


def _click(robot: DemoRobot, sender: str, mail: EmailMessage, label: str, words: str = "") -> None:
    subject, text = prepared_by(mail, label)
    robot.send(sender, "ccdmars", subject, text + words)


def _challenge(robot: DemoRobot, quarter: Contest, files: list[SimulatedFile]) -> Iterator[Output]:
    random = Random(_SEED)
    calls = [station_of(file.call) for file in files if file.call.startswith("F")][:12]
    robot.clock.set(quarter.end + timedelta(days=2))
    for index, call in enumerate(calls):
        report = _report(random, call, ("31", "44", "77")[index % 3], quarter)
        robot.send(
            _address(call), "challenge", f"Challenge {call}", files={f"{call.lower()}.txt": report}
        )
    receipts = robot.wait_for(len(calls), "receipt", QUARTER)
    robot.clock.set(quarter.deadline)
    digest = robot.wait_for(1, "digest", QUARTER)[0]
    robot.send(CORRECTEUR, "challenge", f"Re: {digest['Subject']}", "publier")
    robot.wait_for(len(calls), "report", QUARTER)
    yield f"Then {quarter.name}. {_tally(receipts)}; it closes, and is published."
    yield results_of(robot.desk, quarter)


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
