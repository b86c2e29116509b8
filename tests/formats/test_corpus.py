import csv

import pytest

from bot.formats.files import read_file
from bot.formats.problem import has_error
from bot.radio.locator import distance_km
from tests.samples import CORPUS, needs_corpus

pytestmark = needs_corpus


@pytest.fixture(scope="module")
def corpus():
    rows = csv.DictReader((CORPUS / "logs.tsv").read_text().splitlines(), delimiter="\t")
    return [
        (row, read_file(row["file"], (CORPUS / "logs" / row["file"]).read_bytes())) for row in rows
    ]


def test_every_real_log_is_read_whole(corpus):
    assert len(corpus) == 130
    for row, reading in corpus:
        assert not has_error(reading.problems), row["file"]
        assert [(log.call, log.band, len(log.qsos)) for log in reading.logs] == [
            (row["call"], row["band"], int(row["qso_lines"]))
        ]


def test_distances_equal_those_of_the_loggers(corpus):
    logs = [reading.logs[0] for row, reading in corpus if row["logger_km_is_iaru"] == "yes"]
    ours = [distance_km(log.locator, qso.locator) for log in logs for qso in log.qsos]
    assert len(ours) == 1639
    assert ours == [int(qso.text.split(";")[10]) for log in logs for qso in log.qsos]
