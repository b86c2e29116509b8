import csv
import io

import pytest

from bot.render.csv import inert, rankings_csv
from tests.render.documents import quarter, small_contest, untidy_contest, year


def read(results):
    text = rankings_csv(results).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline=""), delimiter=";"))


def test_the_file_is_in_french_excels_dialect():
    data = rankings_csv(small_contest())
    assert data.startswith(b"\xef\xbb\xbfCLASSEMENT;PL;")
    assert data.count(b"\n") == data.count(b"\r\n")
    first = read(small_contest())[0]
    assert (first["DPT"], first["MULTI"], first["TOTAL"]) == ("01", "1,1", "851,40")


def test_a_number_has_no_thousands_separator():
    assert read(year())[0]["TOTAL"].isdigit()
    assert "162000" in {row["TOTAL"] for row in read(year())}


@pytest.mark.parametrize("make", [small_contest, untidy_contest, lambda: quarter(1), year])
def test_each_ranked_row_is_one_line(make):
    results = make()
    rows = sum(len(ranking.rows) for ranking in results.tables)
    assert len(read(results)) == len(rankings_csv(results).splitlines()) - 1 == rows > 0


def test_a_formula_in_a_log_stays_text():
    assert '\'=SUM(1;2) "a" +3' in {row["TX PWR"] for row in read(untidy_contest())}


@pytest.mark.parametrize("text", ["=1", "+1", "-1", "@A1", "\t=1", "\r\n=1", ' "=1"'])
def test_every_way_to_open_a_formula_is_neutralised(text):
    assert inert(text) == "'" + text.strip()
