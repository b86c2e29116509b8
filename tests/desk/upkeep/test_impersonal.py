import random

import pytest

from bot.desk.upkeep.purge.impersonal import make_plain, plain_line, plain_name
from bot.formats.files import read_file
from tests.samples import CORPUS, needs_corpus

QSO = "260322;0700;F6BBB/P;1;59;001;59;012;;IN97FG;345;;N;N;"


@pytest.mark.parametrize(
    ("name", "plain"),
    [
        ("F5AAA_144MHz_20260322.EDI", "F5AAA_144MHz_20260322.EDI"),
        ("log CCD mars2026 (2).edi", "log CCD mars2026 (2).edi"),
        ("", ""),
        ("Léa Roux-F5AAA.inf.txt", "F5AAA.inf.txt"),
        ("lea.roux@example.org.edi", "log.edi"),
        ("roux31 06.11.22.33.44.edi", "log.edi"),
    ],
)
def test_a_files_name_keeps_only_the_words_of_a_log(name, plain):
    assert plain_name(name) == plain


@pytest.mark.parametrize(
    ("line", "plain"),
    [
        (QSO, QSO),
        (
            "260322 0700 F6BBB SSB 59 001 59 012 IN97FG",
            "260322 0700 F6BBB SSB 59 001 59 012 IN97FG",
        ),
        (f"{QSO}Guy +33 6 11 22 33 44", f"{QSO}[…] […]"),
        (f"{QSO}g@example.org;", f"{QSO}[…];"),
        ("12 rue des Lilas 31000 Toulouse", "[…]"),
    ],
)
def test_a_line_keeps_only_the_words_of_a_log(line, plain):
    assert plain_line(line) == plain


def test_a_second_purge_changes_nothing():
    pieces = [
        "F5AAA",
        "Léa",
        "06",
        "11",
        "x@y",
        "de",
        "144",
        ".edi",
        " ",
        ";",
        ".",
        "-",
        "_",
        "+33",
    ]
    chance = random.Random(1)
    for _ in range(2000):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 9)))
        assert plain_line(plain_line(text)) == plain_line(text)


@needs_corpus
def test_real_logs_keep_every_call():
    readings = [read_file(path.name, path.read_bytes()) for path in CORPUS.rglob("*.[eE][dD][iI]")]
    logs = [log for reading in readings for log in reading.logs]
    before = [qso.call for log in logs for qso in log.qsos]
    for log in logs:
        make_plain(log)
    assert [qso.call for log in logs for qso in log.qsos] == before != []
