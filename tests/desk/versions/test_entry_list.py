"""One entry for each station, whatever calls its logs came under and whoever else wrote for it."""

from itertools import combinations

import pytest

from bot.desk.decisions.stored import files_of
from bot.desk.results.compute import results_of
from tests.desk.uhf import MAI, open_mai, send
from tests.robot import CORRECTEUR, only
from tests.samples import LOCATORS, at, edi, qso, report

CALLS = ["F5AAA", "F6BBB", "F1CCC", "F4DDD", "G4FFF"]
CLOSED = "2026-05-27T08:00"
HOME, STRANGER = "f1ccc@example.org", "intrus@example.org"


def log(station, band=432, call=None, miscopy=None, **header):
    """All five work each other on each band. The first QSO is on line 10."""
    pairs = list(combinations(CALLS, 2))[:: 1 if band == 432 else -1]
    hour, serials, lines = "07" if band == 432 else "08", dict.fromkeys(CALLS, 0), []
    for minute, pair in enumerate(pairs):
        for name in pair:
            serials[name] += 1
        if station in pair:
            (other,) = set(pair) - {station}
            received = serials[other] + 20 * (other == miscopy)
            lines.append(
                qso(other, f"{hour}{5 * minute:02}", serials[station], received, day="260517")
            )
    header = {"PWWLo": LOCATORS[station]} | header
    return edi(call or station, *lines, band=f"{header.pop('written', band)} MHz", **header)


@pytest.fixture
def robot(quick_robot):
    """mai-2026, with the logs of F1CCC's four partners on two bands: receipts 1 to 4."""
    open_mai(quick_robot)
    for call in CALLS:
        if call != "F1CCC":
            quick_robot.mail(call, {"a.edi": log(call), "b.edi": log(call, 1296)}, to="ccdmai")
    quick_robot.run()
    return quick_robot


def decide(robot, *orders, contest=MAI):
    return robot.cli("decide", contest, *orders, "--now", robot.now.isoformat())


def done(robot, *orders, contest=MAI):
    answer = decide(robot, *orders, contest=contest)
    assert answer.code == 0, answer.out
    return answer.out


def entry(robot, call="F1CCC"):
    (found,) = [entry for entry in robot.results(MAI)["entries"] if entry["call"] == call]
    return found


def logs(robot):
    judged = robot.results(MAI)["logs"]
    ours = (log for log in judged if log["call"].startswith("F1CC"))
    return sorted((log["call"], log["band"], log["unranked"] or "") for log in ours)


def verdicts(robot, band="432"):
    judged = robot.results(MAI)["logs"]
    (found,) = [log for log in judged if (log["call"], log["band"]) == ("F1CCC", band)]
    return [record["verdict"] for record in found["records"]]


def reports_to(mails, address):
    return [mail for mail in mails if (mail.kind, mail.to) == ("report", address)]


@pytest.mark.parametrize("call", ["F1CCC", "F1CCX"])
def test_orders_act_on_the_ranked_log_and_not_on_its_late_mended_copy(robot, call):
    send(robot, HOME, log("F1CCC", call="F1CCX"))
    robot.run(CLOSED)
    send(robot, HOME, log("F1CCC"))
    done(robot, f"annuler le QSO {call} 432 ligne 10 : vu", f"catégorie {call} multi : vu")
    assert verdicts(robot)[0] == "cancelled"
    assert entry(robot)["category"] == "multi"
    done(robot, "admettre F1CCX : retard excusé")
    assert verdicts(robot)[0] == "cancelled"
    assert entry(robot)["category"] == "multi"


def test_a_late_mended_copy_is_told_that_the_log_on_time_still_counts(robot):
    send(robot, HOME, log("F1CCC", call="F1CCX"))
    robot.run(CLOSED)
    assert "reçu n° 5, qui reste celle qui compte" in send(robot, HOME, log("F1CCC")).text
    assert "version du reçu 5 qui est retenue" in only(robot.order("bilan", MAI), "digest").text


def test_rulings_under_either_call_add_up(robot):
    send(robot, HOME, log("F1CCC", call="F1CCX"), log("F1CCC", 1296))
    full = entry(robot)["score"]
    done(robot, "pénaliser F1CCX de 50 % : vu")
    done(robot, "département F1CCC 09 : vu", "pénaliser F1CCC de 10 % : vu")
    assert entry(robot)["department"] == "09"
    assert entry(robot)["score"] == pytest.approx(0.4 * full, abs=0.01)
    done(robot, "proposer la disqualification de F1CCX : vu")
    done(robot, "confirmer la disqualification de F1CCC : accord du CA")
    assert "F1CCC" not in robot.scores(MAI)


def test_an_entry_gets_one_report_and_its_objection_one_working_button(robot):
    send(robot, HOME, log("F1CCC", call="F1CCX", miscopy="F5AAA"), log("F1CCC", 1296))
    robot.run(CLOSED)
    (final,) = reports_to(robot.order("pénaliser F1CCX de 5 % : retard\n\npublier", MAI), HOME)
    assert "F1CCC" in final.subject
    assert "retard" in final.text
    subject, _ = final.link("Contester")
    robot.mail(HOME, text="J’ai bien reçu ce numéro.", subject=subject, to="ccdmai")
    robot.run()
    (summary,) = robot.run("2026-05-28T09:00")
    subject, text = summary.link("Rétablir")
    robot.mail(CORRECTEUR, text=text, subject=subject, to="ccdmai")
    assert only(robot.run(), "notice", HOME)
    assert verdicts(robot)[0] == "confirmed"
    for call in ("F1CCC", "F1CCX"):
        robot.mail(HOME, text=f"rapport {call} {MAI}", subject="", to="ccdmai")
        assert len(reports_to(robot.run(), HOME)) == 1


def test_an_order_on_the_logs_of_an_entry_covers_the_mistyped_one(robot):
    send(robot, HOME, log("F1CCC", call="F1CCX"), log("F1CCC", 1296))
    done(robot, "annuler le log de F1CCX : vu")
    assert logs(robot) == [("F1CCC", "1296", ""), ("F1CCC", "432", "cancelled")]
    done(robot, "annuler la décision 1 : erreur", "log de contrôle F1CCC : vu")
    assert logs(robot) == [("F1CCC", "1296", "checklog"), ("F1CCC", "432", "checklog")]
    done(robot, "annuler la correction de F1CCC : vu")
    assert logs(robot) == [("F1CCC", "1296", "checklog"), ("F1CCX", "432", "")]


def test_the_address_and_the_deadline_are_the_entrys(robot):
    send(robot, HOME, log("F1CCC", call="F1CCX"))
    robot.run(CLOSED)
    done(robot, "adresse F1CCC ami@example.org : vu", "prolonger F1CCC jusqu’au 30/05/2026 : vu")
    late = send(robot, "ami@example.org", log("F1CCC", 1296, call="F1CCX"))
    assert late.status == "accepted"
    done(robot, "clore le délai de F1CCX : reçu", "publier")
    assert len(reports_to(robot.run(), "ami@example.org")) == 1


def test_a_version_that_stands_again_still_replaces_the_log_that_it_mended(robot):
    send(robot, HOME, log("F1CCC", 1296, written=432))
    send(robot, HOME, log("F1CCC", call="F1CCX", written=1296))
    send(robot, HOME, log("F1CCC"))
    done(robot, "revenir au reçu 5 : vu")
    done(robot, "refuser le reçu 5 : vu")
    assert logs(robot) == [("F1CCC", "432", "")]


def test_a_former_holders_band_is_held_until_the_correcteur_lets_it_back_in(robot):
    send(robot, STRANGER, log("F1CCC", 1296, written=2320, PSect="MULTI"))
    assert send(robot, HOME, log("F1CCC")).status == "held"
    assert "reçu 5" in done(robot, "accepter le reçu 6 : vérifié")
    assert logs(robot) == [("F1CCC", "432", "")]
    assert entry(robot)["category"] == "single"
    assert [held["receipt"] for held in robot.cli("status", "--json").json["held"]] == [5]
    done(robot, "accepter le reçu 5 : son autre adresse")
    assert logs(robot) == [("F1CCC", "2320", ""), ("F1CCC", "432", "")]
    robot.run(CLOSED)
    done(robot, "publier")
    assert len(reports_to(robot.run(), HOME)) == 1


def test_a_former_holders_log_does_not_come_back_when_the_holders_changes_band(robot):
    send(robot, STRANGER, log("F1CCC", PSect="MULTI"))
    send(robot, HOME, log("F1CCC", 1296, written=432))
    done(robot, "accepter le reçu 6 : vérifié")
    assert send(robot, HOME, log("F1CCC", 1296)).status == "accepted"
    assert logs(robot) == [("F1CCC", "1296", "")]
    assert [held["receipt"] for held in robot.cli("status", "--json").json["held"]] == [5]
    assert send(robot, STRANGER, log("F1CCC")).status == "held"


def test_a_ruling_stays_with_its_call_when_the_file_that_it_was_made_on_is_refused(robot):
    send(robot, HOME, log("F1CCC"))
    done(robot, "classe F1CCC A")
    robot.run(CLOSED)
    send(robot, HOME, log("F1CCC", 1296, written=432))
    send(robot, HOME, log("F1CCC", call="F1CCZ"))
    done(robot, "admettre le reçu 6", "refuser le reçu 5 : tronqué")
    assert entry(robot)["power_class"] == "A"


@pytest.mark.parametrize("order", ["pénaliser F1CCX de 10 % : vu", "classe F1CCX A"])
def test_a_ruling_on_a_call_with_only_a_held_log_hits_no_other_entry(robot, order):
    send(robot, HOME, log("F1CCC"))
    send(robot, HOME, log("F1CCC", call="F1CCX"))
    done(robot, "revenir au reçu 5 : vu", "adresse F1CCC ami@example.org : vu")
    assert send(robot, STRANGER, log("F4DDD", 1296, call="F1CCX", written=2320)).status == "held"
    robot.run(CLOSED)
    assert decide(robot, order).code == 1


def test_a_proposed_disqualification_is_a_case_only_while_a_log_is_ranked(robot):
    def kinds():
        return [case["kind"] for case in robot.cli("cases", MAI, "--json").json["cases"]]

    send(robot, HOME, log("F1CCC"))
    done(robot, "proposer la disqualification de F1CCC : fraude")
    done(robot, "log de contrôle F1CCC : vu")
    assert kinds() == []
    done(robot, "annuler la décision 2 : erreur")
    assert kinds() == ["disqualification"]


def test_a_cancelled_qso_stays_cancelled_when_its_log_stands_under_two_calls(robot):
    code = send(robot, HOME, log("F1CCC")).code
    done(robot, "annuler le QSO F1CCC ligne 10 : par relais")
    send(robot, HOME, log("F1CCC", call="F1CCZ"))
    assert send(robot, "travail@example.org", log("F1CCC"), text=code).status == "accepted"
    send(robot, HOME, log("F1CCC", call="F1CCZ", PClub="F5KEE"))
    (ranked,) = (log for log in robot.results(MAI)["logs"] if log["call"] == "F1CCC")
    assert ranked["records"][0]["verdict"] == "cancelled"


def test_a_late_version_stays_with_its_entry_though_it_repeats_another_log(robot):
    code = send(robot, HOME, log("F1CCC")).code
    send(robot, "travail@example.org", log("F1CCC"), text=code)
    send(robot, HOME, log("F1CCC", call="F5KEE", PWWLo="JN06RN"))
    assert send(robot, HOME, log("F1CCC", PClub="F5KAA")).status == "held"
    robot.run(CLOSED)
    send(robot, "travail@example.org", log("F1CCC", PClub="F5KEE"))
    with robot.desk() as desk:
        contest = desk.calendar.get(MAI)
        files = files_of(desk.spool, contest, results=results_of(desk, contest))
        assert files.entry_list.find("F1CCC").files[-1] == files.submissions[-1]


def test_a_former_holders_band_is_held_even_after_a_purge(robot):
    send(robot, STRANGER, log("F1CCC", 1296, written=2320, PSect="MULTI"))
    send(robot, HOME, log("F1CCC"))
    assert robot.cli("purge", "--station", "F1CCC", "--yes").code == 0
    done(robot, "accepter le reçu 6 : vérifié")
    assert logs(robot) == [("F1CCC", "432", "")]


def test_a_ruling_on_a_withdrawn_copy_stays_with_the_log_that_stands_under_its_call(robot):
    send(robot, HOME, log("F1CCC"))
    code = send(robot, "F5AAA", log("F5AAA")).code
    send(robot, HOME, log("F1CCC", call="F5AAA"), text=code)
    send(robot, HOME, log("F1CCC", PClub="F5KEE"))
    done(robot, "classe F1CCC A")
    done(robot, "revenir au reçu 7 : vu")
    done(robot, "revenir au reçu 6 : vu")
    assert entry(robot)["power_class"] == "A"


def test_the_stake_of_a_mistyped_late_copy_keeps_the_entrys_rulings(robot):
    send(robot, HOME, log("F1CCC"))
    done(robot, "classe F1CCC A")
    robot.run(CLOSED)
    send(robot, HOME, log("F1CCC", call="F1CCZ"))
    (case,) = robot.cli("cases", MAI, "--json").json["cases"]
    assert "Aucune place et aucun score ne changerait" in case["text"]
    assert "Aucune place et aucun score ne change" in done(robot, *case["orders"])


def test_the_new_holder_keeps_the_entry_while_any_of_their_files_counts(robot):
    send(robot, STRANGER, log("F1CCC", 1296, written=2320, PSect="MULTI"))
    send(robot, HOME, log("F1CCC"))
    done(robot, "accepter le reçu 6 : vérifié")
    send(robot, HOME, log("F1CCC", PClub="F5KEE"))
    done(robot, "refuser le reçu 6 : remplacé")
    assert logs(robot) == [("F1CCC", "432", "")]
    assert send(robot, STRANGER, log("F1CCC", 1296)).status == "held"


def test_going_back_to_a_version_lapses_when_a_refused_later_one_counts_again(robot):
    for club in ("F5KAA", "F5KBB", "F5KCC"):
        send(robot, HOME, log("F1CCC", PClub=club))
    done(robot, "refuser le reçu 7 : tronqué", "revenir au reçu 5")
    assert "Décision 2 sans effet" in done(robot, "annuler la décision 1 : erreur")


def test_no_case_offers_to_go_back_to_a_held_file(robot):
    send(robot, HOME, log("F1CCC", 1296))
    send(robot, STRANGER, log("F1CCC"))
    send(robot, STRANGER, log("F1CCC", call="F1CCZ"))
    robot.run(CLOSED)
    cases = robot.cli("cases", MAI, "--json").json["cases"]
    assert "replaced-log" not in [case["kind"] for case in cases]


def test_a_qso_can_be_named_in_a_spare_copy_that_bears_another_entrants_call(robot):
    club = log("F1CCC", call="F1CCZ")
    code = send(robot, "F5AAA", log("F5AAA", PClub="F5KEE"), club).code
    send(robot, "travail@example.org", log("F5AAA"), text=f"Code {code}")
    send(robot, "F5AAA", log("F5AAA", call="F1CCC"))
    robot.run(CLOSED)
    assert logs(robot) == [("F1CCC", "432", ""), ("F1CCC", "432", "superseded")]
    assert "F6BBB, à 07:00" in done(robot, "maintenir le QSO F1CCC 432 avec F6BBB 0700 : copie")


@pytest.mark.parametrize("is_purged", [False, True])
def test_undoing_a_change_of_holder_holds_what_that_holder_sent_meanwhile(robot, is_purged):
    code = send(robot, HOME, log("F1CCC")).code
    send(robot, STRANGER, log("F1CCC", PSect="MULTI"))
    done(robot, "accepter le reçu 6 : vérifié")
    assert send(robot, STRANGER, log("F1CCC", PSect="MULTI", PClub="F5KEE")).status == "accepted"
    assert "Reçu 7" in done(robot, "annuler la décision 1 : erreur")
    send(robot, STRANGER, log("F1CCC", 1296), text=f"Code {code}")
    if is_purged:
        robot.cli("purge", "--station", "F1CCC", "--yes")
    assert entry(robot)["category"] == "single"
    assert logs(robot) == [("F1CCC", "1296", ""), ("F1CCC", "432", "")]


@pytest.mark.parametrize("is_purged", [False, True])
def test_undoing_an_address_holds_what_that_address_sent_meanwhile(robot, is_purged):
    send(robot, HOME, log("F1CCC"))
    done(robot, f"adresse F1CCC {STRANGER}")
    assert send(robot, STRANGER, log("F1CCC", PSect="MULTI")).status == "accepted"
    assert "Reçu 6" in done(robot, "annuler la décision 1 : erreur")
    if is_purged:
        robot.cli("purge", "--station", "F1CCC", "--yes")
    assert entry(robot)["category"] == "single"


def accept_then_undo(robot):
    """A stranger writes first. HOME holds the entry for a while, with receipts 6 and 7."""
    send(robot, STRANGER, log("F1CCC", PSect="MULTI"))
    send(robot, HOME, log("F1CCC"))
    done(robot, "accepter le reçu 6 : vérifié")
    send(robot, HOME, log("F1CCC", 1296))
    done(robot, "annuler la décision 1 : erreur")


def test_accepting_what_an_undone_holder_sent_meanwhile_gives_the_entry_back(robot):
    accept_then_undo(robot)
    done(robot, "accepter le reçu 7 : vérifié")
    assert logs(robot) == [("F1CCC", "1296", "")]
    assert send(robot, STRANGER, log("F1CCC", PClub="F5KEE")).status == "held"


def test_a_ruling_stays_with_its_entry_when_anothers_log_bears_its_call_in_error(robot):
    code = send(robot, "F5AAA", log("F5AAA", PClub="F5KEE")).code
    send(robot, "travail@example.org", log("F5AAA"), text=f"Code {code}")
    send(robot, "F5AAA", log("F1CCC"))
    done(robot, "classe F1CCC A")
    send(robot, "F5AAA", log("F1CCC", 1296))
    send(robot, "F5AAA", log("F5AAA", call="F1CCC"))
    assert (entry(robot)["power_class"], entry(robot, "F5AAA")["power_class"]) == ("A", "B")


def test_a_late_version_does_not_bring_back_a_former_holders_log(robot):
    send(robot, STRANGER, log("F4DDD", call="F1CCC", PSect="MULTI"))
    send(robot, HOME, log("F1CCC"))
    done(robot, "accepter le reçu 6 : vérifié")
    send(robot, HOME, log("F1CCC", 1296))
    done(robot, "refuser le reçu 6 : tronqué")
    robot.run(CLOSED)
    send(robot, HOME, log("F1CCC", PClub="F5KEE"))
    assert logs(robot) == [("F1CCC", "1296", ""), ("F1CCC", "432", "late")]


def test_a_cancelled_qso_is_not_found_again_in_its_partners_log(robot):
    def lone(call, worked, other):
        lines = qso(worked, "0900", 1, 1, day="260517"), qso(other, "0910", 2, 9, day="260517")
        return edi(call, *lines, band="2320 MHz")

    send(robot, HOME, lone("F1CCC", "F5AAA", "F6BBB"))
    done(robot, "annuler le QSO F1CCC ligne 10 : par relais")
    send(robot, HOME, lone("F1CCC", "F1CCC", "G4FFF"))
    assert "cancelled" not in verdicts(robot, "2320")


def test_going_back_to_a_version_lapses_when_its_extension_is_undone(robot):
    send(robot, HOME, log("F1CCC"))
    done(robot, "prolonger F1CCC jusqu’au 30/05/2026")
    robot.run(CLOSED)
    for club in ("F5KAA", "F5KBB"):
        send(robot, HOME, log("F1CCC", PClub=club))
    done(robot, "revenir au reçu 6")
    assert "Décision 2 sans effet" in done(robot, "annuler la décision 1 : erreur")


def test_two_copies_of_a_listeners_log_are_a_case_though_one_changed_category(robot):
    heard = [
        qso(call, f"09{n}0", n, n, day="260517").replace(";;", ";F1CCC;", 1)
        for n, call in enumerate(["F5AAA", "F6BBB", "F4DDD"], 1)
    ]
    for call, sender in (("F12345", HOME), ("F12349", STRANGER)):
        send(robot, sender, edi(call, *heard, band="432 MHz", PSect="SWL", PWWLo="JN07AA"))
    done(robot, "catégorie F12349 multi")
    robot.run(CLOSED)
    cases = robot.cli("cases", MAI, "--json").json["cases"]
    assert "twin-logs" in [case["kind"] for case in cases]


def test_accepting_a_file_again_after_undoing_it_brings_back_the_later_ones(robot):
    accept_then_undo(robot)
    done(robot, "accepter le reçu 6 : vérifié")
    assert logs(robot) == [("F1CCC", "1296", ""), ("F1CCC", "432", "")]


def test_a_late_copy_of_a_refused_version_leaves_a_cancelled_qso_cancelled(robot, tmp_path):
    send(robot, HOME, log("F1CCC"))
    (tmp_path / "f1ccc.edi").write_bytes(log("F1CCC", SPowe="20"))
    done(robot, "saisir, reçu le 17/05/2026 : par la poste", "--file", tmp_path / "f1ccc.edi")
    send(robot, HOME, log("F1CCC", SPowe="10").replace(b";59;", b";57;", 1))
    done(robot, "annuler le QSO F1CCC 432 ligne 10 : vu", "refuser le reçu 7 : tronqué")
    robot.run(CLOSED)
    send(robot, HOME, log("F1CCC", call="F1CCZ"))
    assert verdicts(robot)[0] == "cancelled"


def test_a_late_copy_under_another_call_takes_no_ruling_away_from_the_ranked_log(robot):
    send(robot, HOME, log("F1CCC", 1296, written=432))
    send(robot, HOME, log("F1CCC"))
    done(robot, "classe F1CCC A")
    done(robot, "revenir au reçu 5")
    robot.run(CLOSED)
    send(robot, HOME, log("F1CCC", call="F1CCZ"))
    assert entry(robot)["power_class"] == "A"


def test_a_former_holders_band_is_held_though_the_address_was_changed_first(robot):
    send(robot, STRANGER, log("F1CCC", 1296, written=2320, PSect="MULTI"))
    send(robot, HOME, log("F1CCC"))
    done(robot, f"adresse F1CCC {HOME}", "accepter le reçu 6")
    assert logs(robot) == [("F1CCC", "432", "")]
    assert [held["receipt"] for held in robot.cli("status", "--json").json["held"]] == [5]


def test_a_held_file_that_a_copy_replaced_takes_the_entry_over_too(robot):
    send(robot, STRANGER, log("F1CCC", 1296, written=2320))
    assert send(robot, HOME, log("F1CCC")).status == "held"
    send(robot, HOME, log("F1CCC", call="F1CCX"))
    done(robot, "accepter le reçu 6 : vérifié")
    assert [held["receipt"] for held in robot.cli("status", "--json").json["held"]] == [5]
    assert send(robot, STRANGER, log("F1CCC", 1296)).status == "held"


def test_going_back_to_a_former_holders_replaced_file_is_refused(robot):
    send(robot, HOME, log("F1CCC"))
    send(robot, STRANGER, log("F1CCC", 1296))
    done(robot, "accepter le reçu 6 : vérifié")
    send(robot, HOME, log("F1CCC", call="F1CCX"))
    before = logs(robot)
    refusal = decide(robot, "revenir au reçu 5 : vu")
    assert (refusal.code, logs(robot)) == (1, before), refusal.out


def test_the_former_holders_files_are_back_if_the_new_one_is_refused(robot):
    send(robot, HOME, log("F1CCC"))
    send(robot, STRANGER, log("F1CCC", 1296))
    done(robot, "accepter le reçu 6 : vérifié")
    done(robot, "refuser le reçu 6 : erreur")
    assert logs(robot) == [("F1CCC", "432", "")]


@pytest.mark.parametrize(
    "order",
    [
        "pénaliser F1CCC de 10 %",
        "classe F1CCC A",
        "département F1CCC 09",
        "proposer la disqualification de F1CCC",
    ],
)
def test_a_ruling_on_a_station_that_is_not_ranked_is_refused(robot, order):
    robot.run(CLOSED)
    send(robot, HOME, log("F1CCC"))
    refused = decide(robot, f"{order} : vu")
    assert refused.code == 1
    assert "aucun envoi de F1CCC n’est classé" in refused.out
    assert not robot.cli("decisions", MAI, "--json").json["decisions"]
    done(robot, f"{order} : vu", "admettre F1CCC : retard excusé")


QUARTER = "challenge-2026-t1"


@pytest.fixture
def challenge(quick_robot):
    quick_robot.configure(mailboxes=["challenge"])
    quick_robot.now = at("2026-04-02T10:00")
    return quick_robot


@pytest.mark.parametrize(
    ("sender", "published"), [(STRANGER, []), ("f6bbb@example.org", ["F6BBB"])]
)
def test_a_comment_that_comes_before_the_report_must_be_the_holders(challenge, sender, published):
    challenge.submit(sender, {"f6bbb.inf": b"Belle saison."}, to="challenge")
    challenge.submit("F6BBB", {"f6bbb.txt": report("F6BBB")}, to="challenge")
    assert [said["call"] for said in challenge.results(QUARTER)["soapbox"]] == published
    if not published:
        done(challenge, "accepter le reçu 1 : c’est bien lui", contest=QUARTER)
        assert challenge.results(QUARTER)["soapbox"]


def test_a_call_that_nobody_knows_cannot_be_excluded(challenge):
    challenge.submit("F6BBB", {"f6bbb.txt": report("F6BBB")}, to="challenge")
    refused = decide(challenge, "exclure F6BBX : fraude", contest=QUARTER)
    assert refused.code == 1
    assert "jamais rien reçu de F6BBX" in refused.out
    done(challenge, "exclure F6BBB : fraude", contest="challenge-2026-t2")


def test_a_strangers_log_does_not_join_an_entry_by_a_mistyped_call(robot):
    send(robot, HOME, log("F1CCC"))
    send(robot, STRANGER, log("F1CCC", 1296, call="F1CCX", PSect="MULTI"))
    assert logs(robot) == [("F1CCC", "432", ""), ("F1CCX", "1296", "")]
    assert entry(robot)["category"] == "single"
    done(robot, f"adresse F1CCX {HOME} : même station")
    assert logs(robot) == [("F1CCC", "1296", ""), ("F1CCC", "432", "")]


def test_listeners_have_no_power_class_and_one_diploma(robot):
    line = qso("F5KEE", day="260517").replace(";;JN06RN", ";F6ZZZ;JN06RN")
    for call, locator, watts in (("F-11111", "IN78AA", ""), ("F-22222", "JN06RM", "5")):
        data = edi(call, line, band="432 MHz", PSect="SWL", PWWLo=locator, SPowe=watts)
        assert "classe" not in send(robot, f"{call[2:]}@example.org", data).text
    awards = [award for award in robot.results(MAI)["awards"] if award["category"] == "swl"]
    assert [(award["name"], award["power_class"]) for award in awards] == [("F-11111", None)]
    assert entry(robot, "F-22222")["power_class"] is None
    assert "écouteur" in decide(robot, "classe F-22222 A : vu").out


@pytest.mark.parametrize("ruled_on", ["challenge-2026-t2", "challenge-2025-t2"])
def test_an_excluded_station_wins_no_award_of_a_year_that_its_exclusion_touches(
    challenge, ruled_on
):
    challenge.configure(mailboxes=["challenge"], since="2025-01-01")
    quarter = 1 if "2026" in ruled_on else 2
    challenge.now = at(f"2026-0{3 * quarter + 1}-02T10:00")
    for call, stations in (("F6BBB", 50), ("F5AAA", 20)):
        challenge.mail(
            call, {f"{call}.txt": report(call, quarter, stations=stations)}, to="challenge"
        )
    challenge.run()
    done(challenge, "exclure F6BBB : fraude", contest=ruled_on)
    year = challenge.results("challenge-2026")
    assert {(award["name"], award["cup"]) for award in year["awards"]} == {("F5AAA", True)}
    assert challenge.scores("challenge-2026")["F6BBB"] == 500


@pytest.mark.parametrize("way", ["moved", "entered"])
def test_a_mistyped_log_stays_replaced_whoever_sends_the_next_version(robot, tmp_path, way):
    send(robot, HOME, log("F1CCC", call="F1CCX"))
    code = send(robot, HOME, log("F1CCC")).code
    newer = log("F1CCC", SPowe="10")
    if way == "moved":
        send(robot, "travail@example.org", newer, text=f"Code {code}")
    else:
        (tmp_path / "f1ccc.edi").write_bytes(newer)
        done(robot, "saisir, reçu le 17/05/2026 : par la poste", "--file", tmp_path / "f1ccc.edi")
    assert logs(robot) == [("F1CCC", "432", "")]


def test_a_cancelled_entry_and_its_spare_copy_get_one_report(robot):
    send(robot, HOME, log("F1CCC"), log("F1CCC", call="F1CCX"))
    robot.run(CLOSED)
    done(robot, "annuler le log de F1CCC : vu", "publier")
    assert len(reports_to(robot.run(), HOME)) == 1


@pytest.mark.parametrize("purged", ["F1CCC", "F1CCX"])
def test_a_strangers_log_stays_out_of_the_entry_once_the_senders_are_purged(robot, purged):
    send(robot, HOME, log("F1CCC"))
    send(robot, STRANGER, log("F1CCC", 1296, call="F1CCX"))
    assert robot.cli("purge", "--station", purged, "--yes").code == 0
    assert logs(robot) == [("F1CCC", "432", ""), ("F1CCX", "1296", "")]


def test_a_late_copy_from_another_address_does_not_displace_the_log_that_came_on_time(robot):
    send(robot, HOME, log("F1CCC", call="F1CCX"))
    robot.run(CLOSED)
    assert send(robot, "travail@example.org", log("F1CCC")).status == "late"
    done(robot, "annuler le QSO F1CCC 432 ligne 10 : vu")
    assert logs(robot) == [("F1CCC", "432", "")]
    assert verdicts(robot)[0] == "cancelled"


def test_a_log_that_the_correcteur_mends_and_enters_replaces_the_mistyped_one(robot, tmp_path):
    send(robot, HOME, log("F1CCC", call="F1CCX"))
    (tmp_path / "f1ccc.edi").write_bytes(log("F1CCC"))
    done(robot, "saisir, reçu le 17/05/2026 : indicatif réparé", "--file", tmp_path / "f1ccc.edi")
    assert logs(robot) == [("F1CCC", "432", "")]
    robot.run(CLOSED)
    done(robot, "publier")
    assert len(reports_to(robot.run(), HOME)) == 1
