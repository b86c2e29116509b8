"""What release 37c0470 published stands, though today's rules judge its logs otherwise."""

import json
import re

import pytest

from bot.desk.results.figures import figures_of
from bot.desk.results.published import load
from bot.desk.versions import contest_files
from bot.upgrades import finish
from bot.upgrades.format_1 import rebuild, verdicts
from tests.robot import only
from tests.spool.season import (
    MAILBOXES,
    PRINTED,
    PUBLISHED,
    as_json,
    essentials,
    forget_mails,
    old_mails,
    published,
    sql,
)

EDITED = '[contests.mars]\ndeadline = "first-wednesday"\nmultiplier = "none"\n'


def edit_the_configuration(robot):
    (robot.path.parent / "own.toml").write_text(EDITED)
    robot.configure(mailboxes=MAILBOXES, since="2026-09-01", top='contests = "own.toml"')


def cells(tables):
    return re.sub(r"<[^>]+>|\s", "", "".join(tables))


def test_results_and_pages_stand_though_the_configuration_is_edited_too(season):
    edit_the_configuration(season)
    assert not [mail for mail in season.run() if mail.kind in ("report", "digest")]
    assert season.ok
    for contest in PUBLISHED:
        assert essentials(published(season, contest)) == essentials(PRINTED[contest])
        page = (season.spool / "public" / contest / "index.html").read_text()
        tables = re.findall(r"<tbody>.*?</tbody>", page, re.DOTALL)
        assert cells(tables) == cells(PRINTED[contest]["tables"]) != ""
    assert "Pluie" not in (season.spool / "public" / "mars-2026" / "index.html").read_text()


def test_today_judges_those_logs_otherwise_and_verify_only_says_so(season):
    today, then = (
        {entry["call"]: entry for entry in results["entries"]}
        for results in (season.results(), PRINTED["mars-2026"])
    )
    for field in ("score", "category", "power_class", "department"):
        assert any(today[call][field] != then[call][field] for call in then), field
    verified = season.cli("verify")
    assert verified.code == 0
    assert "mars-2026, publication of 2026-04-02: today's rules would judge" in verified.out
    assert "not kept" not in verified.out


def test_every_publication_has_its_recorded_figures_even_if_undone(season):
    with season.desk() as desk:
        trail = desk.spool.trail
        snapshots = [kept for kept in trail.snapshots() if kept.occasion == "publication"]
        assert len(snapshots) == 6
        for kept in snapshots:
            (decision,) = (own for own in trail.of(kept.contest) if own.id == kept.last_decision)
            publication = load(desk.spool, decision)
            assert publication.rebuilt
            assert figures_of(publication.results) == json.loads(kept.figures)
            assert desk.spool.fact(f"remarks private {kept.contest}") == "yes"


def test_undoing_a_publication_revives_the_one_before(season):
    with season.desk() as desk:
        number = desk.spool.trail.publication("mars-2026").id
    assert season.cli("decide", "mars-2026", f"annuler la décision {number} : erreur").code == 0
    assert essentials(published(season, "mars-2026")) == essentials(PRINTED["mars-2026 first"])


def test_a_lost_line_keeps_the_sentence_that_its_entrant_read(season):
    def sentences(results):
        return [
            record["explanation"]["en" if log["call"] == "G4FFF" else "fr"]
            for log in results["logs"]
            for record in log["records"]
            if record["verdict"] not in ("confirmed", "unconfirmed", "unique")
        ]

    assert sentences(published(season, "mars-2026")) == sentences(PRINTED["mars-2026"]) != []


def test_a_report_asked_for_again_is_the_one_sent_for_the_publication_in_force(season):
    reports = old_mails(season, "report", "mars-2026")
    sent, undone = (mail for mail in reports if mail.to == "f6bbb@example.org")
    assert sent.files
    assert sent.subject != undone.subject
    season.mail("F6BBB", text="rapport F6BBB mars-2026")
    again = only(season.run(), "report")
    assert (again.subject, again.files) == (sent.subject, sent.files)
    assert re.sub(r"Voici de nouveau.*\s+", "", again.text) == sent.text != again.text


def test_once_sent_mail_is_erased_the_report_is_written_from_the_publication(season):
    sent = next(
        mail for mail in old_mails(season, "report", "mars-2026") if "F5AAA" in mail.subject
    )
    season.cli("status")
    forget_mails(season, "report", "digest")
    season.mail("F5AAA", text="rapport F5AAA mars-2026")
    again = only(season.run(), "report")
    assert (again.subject, again.files.keys()) == (sent.subject, sent.files.keys())
    told = re.findall(r"^(?:- Ligne|Points|Catégorie).*", sent.text, re.MULTILINE)
    assert len(told) > 3
    assert all(line in again.text for line in told)


def test_publishing_again_mails_only_the_excluded_station_that_format_1_gave_an_award(season):
    for contest in ("challenge-2025-t4", "challenge-2025"):
        assert season.cli("decide", contest, "publier").code == 0
    assert only(season.run(), "report").to == "g4fff@example.org"


def test_with_no_report_kept_the_digest_and_the_checksums_give_the_same(season):
    forget_mails(season, "report")
    for contest in PUBLISHED:
        assert essentials(published(season, contest)) == essentials(PRINTED[contest])


def test_with_no_mail_kept_places_and_points_stand_and_verify_says_what_is_unsure(season):
    forget_mails(season, "report", "digest")
    for contest in PUBLISHED:
        results, printed = published(season, contest), PRINTED[contest]
        assert results["rankings"] == printed["rankings"]
        for log, old in zip(essentials(results)["logs"], essentials(printed)["logs"], strict=True):
            assert log["points"] == old["points"]
            assert [line[-1] for line in log["records"]] in (
                [],
                [line[-1] for line in old["records"]],
            )
    verified = season.cli("verify")
    assert verified.code == 0
    assert "F5AAA, 144 MHz: no mail gives its power class" in verified.out


def station_page(robot, call):
    return (robot.spool / "public" / "mars-2026" / f"station-{call}.html").read_text()


def test_files_that_can_no_longer_be_read_keep_what_their_reports_told(season, monkeypatch):
    monkeypatch.setattr(contest_files, "reread", lambda *_: (None, []))
    season.run()
    assert season.ok
    for contest in PUBLISHED:
        results, printed = published(season, contest), PRINTED[contest]
        assert (results["rankings"], results["awards"]) == (printed["rankings"], printed["awards"])
        for kind, names in (("logs", ("km", "qsos", "power_class")), ("reports", ("bands",))):
            for found, old in zip(results[kind], printed[kind], strict=True):
                is_told = old["call"] != "F8PPP"  # it has no address, and a decision changed it
                assert not is_told or all(found[name] == old[name] for name in names)
    assert "n’a pas été conservé" in station_page(season, "f5aaa")
    assert "the verdicts of its lines were not kept" in season.cli("verify").out
    events = sql(season, "SELECT text FROM events WHERE contest = 'octobre-2026'")
    assert any("F1CCC 432" in text and "ne compte pas" in text for (text,) in events)


def test_a_verdict_that_no_checksum_proves_is_not_shown_as_published(season, monkeypatch):
    monkeypatch.setattr(verdicts, "proven_verdicts", lambda *_: None)
    season.run()
    page = station_page(season, "f5aaa")
    assert "incomplet" in page
    assert "confirmé" not in page
    assert published(season, "mars-2026")["entries"][:5] == PRINTED["mars-2026"]["entries"][:5]
    assert "which of the others were confirmed was not kept" in season.cli("verify").out


def test_a_contest_whose_rebuilding_fails_keeps_its_places_and_says_so(season, monkeypatch):
    monkeypatch.setattr(rebuild, "old_results", lambda *_: 1 / 0)
    season.run()
    assert season.ok
    for contest in PUBLISHED:
        assert published(season, contest)["rankings"] == PRINTED[contest]["rankings"]
    verified = season.cli("verify")
    assert verified.code == 0
    assert "Only the places and the points could be recovered" in verified.out


def test_a_contest_with_no_definition_waits_for_one_and_stops_nothing(season):
    sql(season, "DELETE FROM facts WHERE name = 'site printemps-2026'")
    season.mail("F5AAA", text="rapport F5AAA mars-2026")
    assert only(season.run(), "report")
    assert "printemps-2026's results fails" in season.cli("status").out
    parts = 'parts = [{ month = 3, weekend = 4, bands = ["144"] }]'
    own = f'[contests.printemps]\nmailboxes = ["printemps"]\nmultiplier = "none"\n{parts}\n'
    (season.path.parent / "own.toml").write_text(own)
    season.configure(mailboxes=MAILBOXES, since="2025-01-01", top='contests = "own.toml"')
    assert essentials(published(season, "printemps-2026")) == essentials(PRINTED["printemps-2026"])
    assert "printemps-2026's results fails" not in season.cli("status").out


def test_an_upgrade_cut_short_resumes(season, monkeypatch):
    def die_in_march(desk, contest, decision):
        rebuild.store_old_publication(desk, contest, decision)
        if contest.id == "mars-2026":
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(finish, "store_old_publication", die_in_march)
        with pytest.raises(KeyboardInterrupt):
            season.desk()
    assert sql(season, "SELECT count(*) FROM publications") == [(2,)]
    with season.desk() as desk:
        results = load(desk.spool, desk.spool.trail.publication("mars-2026")).results
    assert essentials(as_json(results)) == essentials(PRINTED["mars-2026"])
    assert sql(season, "SELECT count(*) FROM publications") == [(6,)]
