"""Small logs and reports, written as a logger or an operator would."""

from datetime import datetime
from pathlib import Path

import pytest

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus" / "may-2016"
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason=f"no corpus in {CORPUS}")

LOCATORS = {
    "F5AAA": "JN18DT",
    "F6BBB": "IN97FG",
    "F1CCC": "JN03CB",
    "F4DDD": "JN18NT",
    "F5KEE": "JN06RN",
    "G4FFF": "IO91WM",
}


def at(text):
    """An instant, in UTC unless it says otherwise."""
    return datetime.fromisoformat(text if "+" in text else f"{text}Z")


def qso(call, time="0700", sent=1, received=1, locator=None, day="260322", mode=1):
    locator = LOCATORS[call] if locator is None else locator
    return f"{day};{time};{call};{mode};59;{sent:03};59;{received:03};;{locator};0;;;;"


def edi(call, *qsos, band="144 MHz", remarks="", **header):
    """The first QSO is on line 10, unless `header` adds a key."""
    keys = {"PCall": call, "PWWLo": LOCATORS.get(call.removesuffix("/P")), "PBand": band}
    keys |= {"PSect": "SINGLE", "SPowe": "50"} | header
    lines = ["[REG1TEST;1]", *(f"{key}={value}" for key, value in keys.items())]
    lines += ["[Remarks]", remarks, f"[QSORecords;{len(qsos)}]", *qsos]
    return "".join(f"{line}\r\n" for line in lines).encode()


def report(call, quarter=1, year=2026, department="31", stations=10):
    """Worth 10 points a station."""
    points = stations * 10
    return (
        f"{quarter}T;{year};{call};{department};\n"
        f"144;{stations};0;0;{stations};6;4;1;{points};\nTotal;{points};\n"
    ).encode()
