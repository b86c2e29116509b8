import csv
import io
import re
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from msgspec.structs import replace

from bot.limits import Limits
from bot.render.site.home import home_pages, received_pages
from bot.render.site.names import history_page, station_page
from bot.render.site.rankings import results_pages
from bot.rules.scores.rulings import StationRuling
from tests.render import documents
from tests.render.documents import CALENDAR, NOW, PRIVATE, log, qso, results_of, small_contest
from tests.render.site_pages import Page, dead_links, listing, whole_site


def text_of(pages, path):
    return Page(dict(pages)[path]).text


def test_every_link_leads_to_a_file_of_the_site():
    assert dead_links(whole_site()) == []
    assert (
        "../challenge-2026/index.html" in Page(whole_site()["challenge-2026-t1/index.html"]).links
    )


def test_no_page_can_wrap_beside_french_punctuation_or_within_a_time():
    for path, page in whole_site().items():
        body = re.sub("<.*?>", "", page.decode(errors="replace").partition("<body>")[2])
        assert re.findall(r".{0,20}(?: [:;?!»]|« |\d h \d)", body) == [], path


@pytest.mark.parametrize(
    "make", [small_contest, lambda: results_of([]), lambda: documents.quarter(2), documents.year]
)
def test_a_contest_written_alone_has_no_dead_link(make):
    results = make()
    home = home_pages([listing(results.contest, "published")], NOW)
    assert dead_links(dict([*results_pages(results, None), *home])) == []


def test_the_calendar_gives_hours_bands_mailbox_deadline_and_state():
    assert (
        "CCD de mars 2026 dim. 22 mars , 06:00 – 12:00 UTC 144 MHz ccdmars@example.org "
        "jusqu’au lundi 30 mars 2026 à 24 h 00 Résultats publiés 4 logs reçus"
    ) in text_of(whole_site(), "index.html")
    assert "calendrier-2025.html" in Page(whole_site()["index.html"]).links


def test_the_front_page_turns_with_the_year_in_paris_and_still_shows_what_is_open():
    listings = [listing(CALENDAR.get("challenge-2026-t4")), listing(CALENDAR.get("mars-2027"))]
    text = text_of(home_pages(listings, datetime(2026, 12, 31, 23, 30, tzinfo=UTC)), "index.html")
    assert "Calendrier 2027" in text
    assert "Challenge THF 2026, T4 jusqu’au jeudi 14 janvier 2027" in text


def test_an_empty_site_says_so():
    assert "Aucun concours" in text_of(home_pages([], NOW), "index.html")
    pages = received_pages(listing(CALENDAR.get("mars-2026")), [])
    assert "Aucun pour l’instant" in text_of(pages, "mars-2026/index.html")


def test_logs_received_are_listed_in_order_with_paris_time():
    assert (
        "EA3/F1BBB/P 144 MHz 2 01/06 /2026 à 12 h 00 hors délai "
        "F5AAA/P 432 MHz 3 log de contrôle F5AAA/P 1296 MHz 3"
    ) in text_of(whole_site(), "cumulatif-2025/index.html")


def test_the_results_name_winners_and_check_logs_and_say_if_they_are_provisional():
    text = text_of(results_pages(small_contest(), NOW), "mai-2026/index.html")
    assert "F1BBB premier de la classe A" in text
    assert "Logs de contrôle Merci à F8EEE" in text
    assert "publiés le 1er juin 2026" in text
    assert "provisoires" in text_of(results_pages(small_contest(), None), "mai-2026/index.html")


def test_a_stations_page_has_its_summary_sheet_and_verdicts():
    penalty = {"F5AAA": StationRuling(points_off=Decimal(100))}
    pages = dict(results_pages(small_contest(stations=penalty), NOW))
    assert (
        "17/05 432 MHz 1 387 1 387 17/05 1296 MHz 1 387 1 387 "
        "774 points sur 2 bandes × 1,1 Pénalité − 100 Total 751,40"
    ) in text_of(pages, "mai-2026/station-f5aaa.html")
    lost = "05:00 F5AAA/P 59 001 59 077 IN97FG 387 numéro erroné"
    assert lost in text_of(pages, "mai-2026/station-f1bbb.html")


def test_squares_counted_per_band_are_summed_per_band_on_the_summary_sheet():
    logs = [log("F1BBB", "JN18NT", [qso("F5AAA", "IN97FG")], "144", part) for part in (2, 4)]
    results = results_of(logs, "cumulatif-2026")
    results.contest = replace(results.contest, squares="per-band")
    text = text_of(results_pages(results, NOW), "cumulatif-2026/station-f1bbb.html")
    assert "15/02 144 MHz 1 387 1 Cumul 144 MHz 2 774 1 774 Total 774" in text


def test_a_listener_ranks_apart_and_each_line_names_the_correspondent():
    heard = replace(qso("F5AAA", "IN97FG"), exchange="F4DDD")
    results = results_of([log("F-12345", "JN18NT", [heard], category="swl")])
    text = text_of(results_pages(results, NOW), "mai-2026/swl-f12345.html")
    assert "Classement général SWL" in text
    assert "05:00 F5AAA F4DDD 59 001 IN97FG 387" in text


def test_a_proposed_disqualification_changes_no_page():
    proposed = small_contest(stations={"F6KCC": StationRuling(disqualification_proposed=True)})
    assert list(results_pages(proposed, NOW)) == list(results_pages(small_contest(), NOW))


def test_a_disqualified_station_has_no_row_and_no_page():
    results = small_contest(stations={"F6KCC": StationRuling(disqualified=True)})
    assert b"F6KCC" in dict(results_pages(small_contest(), NOW))["mai-2026/index.html"]
    assert [path for path, data in results_pages(results, NOW) if b"F6KCC" in data] == []


def test_no_page_holds_a_personal_detail():
    mailboxes = re.compile(rf"(?:{'|'.join(CALENDAR.mailboxes)})@example\.org")
    pages = [data for path, data in whole_site().items() if not path.endswith(".pdf")]
    site = mailboxes.sub("", b"".join(pages).decode()).lower()
    site = site.replace("http://www.w3.org/2000/svg", "")
    assert [word for word in (*PRIVATE, "639981234") if word.lower() in site] == []


def test_file_names_are_safe_and_distinct_whatever_the_call():
    entry = small_contest().entries[0]
    calls = ["../../X", "..\\X", "INDEX", "CON", "É" * 300, "F1A/B", "F1A-B", ""]
    names = {station_page(replace(entry, station=call)) for call in calls}
    assert len(names) == len(calls)
    assert all(re.fullmatch(r"station-[a-z0-9_]{1,20}\.html", name) for name in names)


def test_a_stations_page_across_contests_never_takes_the_place_of_the_list():
    names = {history_page(station) for station in ("INDEX", "../INDEX", "F5AAA", "")}
    assert len(names) == 4
    assert all(re.fullmatch(r"stations/(?!index)\w+\.html", name) for name in names)


def test_the_challenge_has_its_places_and_cups_across_contests():
    page = text_of(whole_site(), "stations/f5aaa.html")
    assert "1 er OM complet (toutes bandes) sur 6" in page
    assert page.index("Coupe et diplôme : 144 MHz OM") < page.index("CCD de mai 2026")
    assert "../stations/f5aaa.html" in Page(whole_site()["challenge-2026-t1/index.html"]).links
    assert "Département 01 Coupe et diplôme" in text_of(whole_site(), "palmares/2026.html")


def test_a_qso_on_another_day_shows_its_day():
    results = results_of([log("F1BBB", "JN18NT", [qso("F5AAA", "IN97FG")])])
    results.logs[0].records[0].qso.minute += 24 * 60
    assert "18/05 05:00 F5AAA" in text_of(
        results_pages(results, NOW), "mai-2026/station-f1bbb.html"
    )


def test_a_log_whose_lines_were_not_kept_says_so():
    results = small_contest()
    results.logs[0].records, results.logs[0].km = [], 0
    page = text_of(results_pages(results, NOW), f"mai-2026/{station_page(results.entries[0])}")
    assert "n’a pas été conservé" in page
    assert "sur 0" not in page


def test_the_page_on_how_to_enter_follows_the_configuration():
    listings = [
        listing(CALENDAR.get("mars-2026"), "closed"),
        listing(replace(CALENDAR.get("mai-2026"), multiplier="none", power_classes=(5.0,))),
        listing(CALENDAR.get("mai-2027"), "upcoming"),
    ]
    pages = dict(home_pages(listings, NOW, limits=Limits(mail_mb=7)))
    text = text_of(pages, "participer.html")
    assert "participer.html" in Page(pages["index.html"]).links
    assert "ccdmai@example.org jusqu’au lundi 25 mai 2026" in text
    assert "Un point par kilomètre. Classe A jusqu’à 5 W, B au-delà." in text
    assert "peser 7 Mo" in text
    assert not re.search("ccdmars|2027|Pour le Challenge", text)


def test_each_ranking_has_a_csv_file_with_its_rows():
    results = small_contest()
    pages = dict(results_pages(results, NOW))
    links = [link for link in Page(pages["mai-2026/index.html"]).links if link.endswith(".csv")]
    assert len(set(links)) == len(results.tables) > 1
    for ranking, link in zip(results.tables, links, strict=True):
        rows = csv.DictReader(
            io.StringIO(pages[f"mai-2026/{link}"].decode("utf-8-sig")), delimiter=";"
        )
        assert [row["INDIC"] for row in rows] == [row.name for row in ranking.rows]


def test_the_legend_says_that_a_qso_with_no_log_to_check_it_counts():
    texts = [text_of(whole_site(), path) for path in whole_site() if "mars-2026/station-" in path]
    text = next(text for text in texts if "non vérifiable" in text and "erroné" in text)
    counting, lost = text.partition("Ces QSO comptent")[2].split("Ces QSO ne comptent pas")
    assert "non vérifiable : le correspondant n’a pas envoyé de log" in counting
    assert "erroné :" in lost
    assert "non vérifiable" not in lost
