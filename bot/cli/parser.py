"""The commands and their options."""

from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from datetime import UTC, date, datetime, time
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from bot.rules.contests.calendar import YEARS

_EPILOG = """\
start with `refbot demo`; `refbot COMMAND --help` says more about each command.

exit codes: 0 done; 1 a file or order was refused, a server failed, or a check found a fault;
2 wrong usage or configuration"""


def _instant(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not ISO 8601, as 2026-03-31T08:00:00Z") from None
    _year(str(moment.year))
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _day(text: str) -> datetime:
    try:
        return datetime.combine(date.fromisoformat(text), time(), UTC)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date, as 2026-01-01") from None


def _year(text: str) -> int:
    if not text.isdecimal() or int(text) not in YEARS:
        raise ArgumentTypeError(f"{text!r} is not a year from {YEARS[0]} to {YEARS[-1]}")
    return int(text)


def _flag(text: str) -> dict[str, Any]:
    return {"action": "store_true", "help": text}


def _value(name: str, text: str, **more: Any) -> dict[str, Any]:
    return {"metavar": name, "help": text, **more}


_path = partial(_value, type=Path)


_ARGUMENTS: dict[str, dict[str, Any]] = {
    "id": _value("ID", "a contest, as mars-2026 or challenge-2026-t1"),
    "year": _value("YEAR", "as 2026", type=_year),
    "folder": _path("DIR", "a new or empty folder"),
    "files": _path("FILE", "an .edi log, a Challenge report, a zip or an .eml", nargs="+"),
    "paths": _path("PATH", "a file, or a folder to search in depth", nargs="+"),
    "logbook": _path("LOGBOOK", "an ADIF file (.adi) of at most 100 MB"),
    "number": _value("NUMBER", "as the mail sent without them gives it", type=int),
    "orders": _value("ORDER", "a line in French; `aide` lists them", nargs="+"),
    "--before": _value(
        "DATE", "the contests published before that day, and over a year ago", type=_day
    ),
    "--by": _value("NAME", "who decides (default: your login name)"),
    "--call": _value("CALL", "your call (default: the logbook's)"),
    "--code": _value("CODE", "the private code, to add or replace a log", default=""),
    "--config": _path("FILE", "the refbot.toml to use", required=True),
    "--contest": _value("ID", "by default, found from the file's dates"),
    "--contests": _path(
        "FILE", "TOML that adds or changes contests; may be repeated", action="append", default=[]
    ),
    "--department": _value("NN", "your department (default: the logbook's)"),
    "--dir": _path("DIR", "a new or empty folder for its files (default: a temporary one)"),
    "--explain": _flag("give every QSO its sentence and evidence, confirmed ones too"),
    "--file": _path("FILE", "a file for the order `saisir`", action="append", default=[]),
    "--forget": _flag("drop the mail that could not be sent instead, so that `status` is clear"),
    "--from": _value("ADDRESS", "as typed", dest="sender", required=True),
    "--json": _flag("print JSON"),
    "--keep": _flag("leave the servers and the robot running, for a mail client"),
    "--lang": {"choices": ("fr", "en"), "help": "the language of messages about files"},
    "--now": _value("TIME", "set the clock (ISO 8601); no dry run", type=_instant),
    "--once": _flag("fetch, answer, close what is due, send, and exit"),
    "--pdf": _path("FILE", "write all the diplomas in one PDF"),
    "--published": _flag("the results as last published, rather than as they stand"),
    "--out": _path("DIR", "write the digest and its files there, and the site in DIR/public"),
    "--quarter": _value("ID", "as challenge-2026-t3", required=True),
    "--received": _value("TIME", "when they came (default: now)", type=_instant),
    "--round-trip": _flag("also mail a probe to each contest address, and wait for it"),
    "--station": _value("CALL", "one station, in every contest, published or not"),
    "--to": _value("MAILBOX", "the contest's, as ccdmars", required=True),
    "--wait": _value("SECONDS", "for the probes (default: 120)", type=float),
    "--yes": _flag("erase, for good; without it, only say what would go"),
}


class _Command(NamedTuple):
    module: str  # in bot/cli; its function has the command's name
    arguments: str
    summary: str
    example: str = ""  # without --config


_COMMANDS = {
    "demo": _Command(
        "demo", "--dir --keep", "play whole contests through mail servers on loopback", "--keep"
    ),
    "init": _Command(
        "setup", "folder", "write a commented configuration and an empty spool", "/srv/refbot"
    ),
    "calendar": _Command(
        "files", "year --json --contests", "list a year's parts, mailboxes and deadlines", "2026"
    ),
    "check": _Command(
        "files",
        "files --contest --json --lang --contests",
        "show what the receipt would say, with no mail and no deadline",
        "f5xyz.edi",
    ),
    "score": _Command(
        "files",
        "id paths --json --explain --out --lang --contests",
        "cross-check and rank files, with no mail and no deadline",
        "mars-2026 logs/ --out digest/",
    ),
    "draft": _Command(
        "draft",
        "logbook --quarter --call --department --lang --contests",
        "draft a Challenge report from an ADIF logbook; what it leaves out goes to standard error",
        "station.adi --quarter challenge-2026-t3 > f5xyz.txt",
    ),
    "run": _Command("robot", "--config --once --now", "run the daemon"),
    "submit": _Command(
        "submit",
        "files --from --to --received --code --config --json --now",
        "hand in files that came another way than by mail, and print the receipt",
        "f5xyz.edi --from f5xyz@example.org --to ccdmars",
    ),
    "status": _Command(
        "robot",
        "--config --json",
        "show mailboxes, outbox, held mail and logs; exit 1 if something is wrong",
    ),
    "results": _Command(
        "robot",
        "id --config --json --explain --lang --published",
        "show a contest's current results, from the spool",
        "mars-2026",
    ),
    "decide": _Command(
        "decide",
        "id orders --config --by --file --now",
        "take the correcteur's decisions, all or none",
        "mars-2026 'classe F5XYZ B : 50 W confirmés' publier",
    ),
    "cases": _Command(
        "decide",
        "id --config --json --now",
        "list the numbered questions that await the correcteur",
        "mars-2026",
    ),
    "decisions": _Command(
        "decide", "id --config --json", "list a contest's decisions: who, when and why", "mars-2026"
    ),
    "awards": _Command(
        "awards",
        "year --config --json --pdf",
        "list a year's awards, from the published results",
        "2026 --pdf diplomes.pdf",
    ),
    "doctor": _Command(
        "setup",
        "--config --json --round-trip --wait",
        "test the configuration, logins, TLS and spool, and say what to mend",
    ),
    "retry": _Command(
        "upkeep", "--config --forget", "try again the mail that was set aside or could not be sent"
    ),
    "attachments": _Command(
        "upkeep",
        "number folder --config",
        "save the attachments of a mail that had to go without them",
        "12 bilan/",
    ),
    "backup": _Command(
        "upkeep",
        "folder --config",
        "copy the spool, safely even while the daemon runs",
        "/backup/2026-04-01",
    ),
    "purge": _Command(
        "purge",
        "--config --before --station --yes --now",
        "erase personal data, of old contests (--before) or of one station (--station)",
        "--before 2026-01-01",
    ),
    "verify": _Command(
        "upkeep", "--config", "check the stored mail, files and publications for damage"
    ),
}


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="refbot",
        description="The mail robot for REF's VHF/UHF contests.",
        epilog=_EPILOG,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    for name, (module, arguments, summary, example) in _COMMANDS.items():
        if "--config" in arguments:
            example = f"{example} --config refbot.toml".strip()
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"example:\n  refbot {name} {example}",
            formatter_class=RawDescriptionHelpFormatter,
        )
        command.set_defaults(module=module)
        for argument in arguments.split():
            command.add_argument(argument, **_ARGUMENTS[argument])
    return parser
