"""What is sure runs, and the rest takes one click."""

import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.desk.orders.batch import OrderBatch
from bot.desk.orders.extract import Passage
from bot.desk.orders.guess import rewrite
from bot.desk.orders.proposal import ReplyReader
from tests.bench.replies import DemoContest, read_rows
from tests.robot import CORRECTEUR, only
from tests.samples import edi, qso

REPLIES = list(read_rows(Path(__file__).with_name("replies.tsv")))


def taken(robot):
    decisions = robot.cli("decisions", "mars-2026", "--json").json["decisions"]
    return [(decision["kind"], decision["station"], decision["reason"]) for decision in decisions]


def orders_of(mail, label=""):
    return mail.link(label)[1].partition("\r\n\r\n(")[0].splitlines()


def click(robot, mail, label="", below=""):
    subject, text = mail.link(label)
    robot.mail(CORRECTEUR, text=text + below, subject=subject)
    return robot.run()


def answer(robot, mail, text):
    quoted = "".join(f"> {line}\n" for line in mail.text.splitlines())
    options = {"subject": f"Re: {mail.subject}", "headers": {"In-Reply-To": mail.id}}
    robot.mail(CORRECTEUR, text=f"{text}\n\n{quoted}", **options)
    return robot.run()


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    return DemoContest(tmp_path_factory.mktemp("replies"))


@pytest.mark.parametrize(("typed", "meant"), REPLIES, ids=range(2, len(REPLIES) + 2))
def test_a_reply_in_plain_french_does_what_was_meant(demo, typed, meant):
    result, button = demo.play(typed, meant)
    assert result in ("at once", "by the first button"), button


def test_whatever_is_written_a_guess_is_possible_and_names_a_real_station(demo):
    words = "oui non pas admets annule rétablis pénalise publie le cas 1 2 99 QSO log reçu 42 et"
    words += " avec ligne 20 PA3KHQ EA3YOS F5FON F9ZZZ classe B 10 % , . : ( ? { } \\ note"
    with demo.fresh_desk() as desk:
        batch = OrderBatch(desk, demo.contest, "", lambda _: [])
        finder = ReplyReader(batch).finder

        @settings(derandomize=True, deadline=None, max_examples=150)
        @given(st.lists(st.sampled_from(words.split()), max_size=12))
        def check(chosen):
            for order in rewrite(finder, [Passage(" ".join(chosen))]).orders:
                head = order.partition(" : ")[0]
                assert "F9ZZZ" not in head
                assert "99" not in head.split() or head.startswith("pénaliser")

        check()
        assert desk.spool.trail.of(demo.contest.id) == []


def test_with_a_guess_nothing_runs_and_the_second_button_has_what_was_sure(closed):
    (proposal,) = closed.order("classe F6BBB A\nF5AAA était en multi. Vous pouvez publier.")
    assert taken(closed) == []
    assert orders_of(proposal) == ["classe F6BBB A", "catégorie F5AAA multi", "publier"]
    assert orders_of(proposal, "Seulement") == ["classe F6BBB A"]
    assert "Classer F5AAA dans la catégorie multi" in proposal.text
    assert "Ce que cela changerait" in proposal.text
    sent = click(closed, proposal, below="\nSociété X, service des achats")
    assert "Résultats publiés" in only(sent, "notice").subject


def test_oui_carries_out_the_proposal_that_it_answers_and_no_other(closed):
    (first,) = closed.order("Passez F5AAA en classe A")
    (second,) = closed.order("Passez F6BBB en classe A")
    answer(closed, closed.digest, "oui")
    answer(closed, second, "oui, mais attendez")
    assert taken(closed) == []
    answer(closed, first, "Bonjour,\nOui, merci.\n73")
    assert taken(closed) == [("class", "F5AAA", "")]


def test_with_no_guess_the_sure_orders_run_and_publier_waits_for_one_click(closed):
    (waiting,) = closed.order("classe F6BBB A\npublier\nLe café était bon à Tours")
    assert taken(closed) == [("class", "F6BBB", "")]
    assert "« Le café était bon à Tours »" in waiting.text
    assert orders_of(waiting) == ["publier"]
    assert "Résultats publiés" in only(answer(closed, waiting, "oui"), "notice").subject


@pytest.mark.parametrize(
    "doubt", ["Soyons chics avec F4DDD", "mais pas tout de suite", "Vire l’Anglais"]
)
def test_oui_does_not_publish_over_a_sentence_that_may_be_a_decision(closed, doubt):
    (withheld,) = closed.order(f"publier\n{doubt}")
    assert orders_of(withheld, "Publier") == ["publier"]
    answer(closed, withheld, "oui")
    assert taken(closed) == []


def test_a_sanction_is_offered_without_an_invented_reason(closed):
    (proposal,) = closed.order("annule le QSO de F5AAA avec F6BBB")
    assert orders_of(proposal) == ["annuler le QSO F5AAA avec F6BBB : "]
    click(closed, proposal)
    assert taken(closed) == []
    closed.order("annuler le QSO F5AAA avec F6BBB : par relais")
    assert taken(closed) == [("cancel-qso", "F5AAA", "par relais")]


@pytest.mark.parametrize("after", ["\nDaniel", ". Ne publie pas encore."])
def test_a_signature_or_a_word_on_publishing_is_no_reason_for_a_sanction(closed, after):
    (proposal,) = closed.order(f"annule le QSO de F5AAA avec F6BBB{after}")
    assert orders_of(proposal) == ["annuler le QSO F5AAA avec F6BBB : "]


def test_an_answer_typed_below_a_quoted_question_is_on_that_case(demo):
    questions = "> Faut-il l’admettre malgré son retard ?", "> Faut-il rétablir ces 2 QSO ?"
    result, _ = demo.play("{}\nNon.\n\n{}\nBien sûr.".format(*questions), ["1 non", "2 oui"])
    assert result == "by the first button"


def test_among_a_stations_cases_the_receipt_tells_which_is_meant(entered, logs):
    for sender in ("autre@example.org", "intrus@example.org"):
        entered.submit(sender, {"a.edi": logs["F5AAA"] + sender.encode()})
    (proposal,) = entered.order("Le reçu 6 vient bien de F5AAA, acceptez-le.")
    assert orders_of(proposal) == ["accepter le reçu 6 : expéditeur vérifié"]
    (unsure,) = entered.order("J’accepte le log de F5AAA")
    assert "À confirmer" not in unsure.subject


@pytest.mark.parametrize(
    ("words", "order"),
    [
        ("Annule la pénalité de F6BBB", "annuler la décision 1"),
        ("Annulez ma dernière décision", "annuler la décision 2"),
        (
            "Le CA a confirmé la disqualification de F5AAA.",
            "confirmer la disqualification de F5AAA : accord du CA",
        ),
    ],
)
def test_a_guess_builds_on_the_decisions_already_taken(closed, words, order):
    closed.order("pénaliser F6BBB de 10 % : relais\nproposer la disqualification de F5AAA : fraude")
    assert orders_of(closed.order(words)[0]) == [order]


def first_button(robot, words):
    return [order.partition(" : ")[0] for order in orders_of(robot.order(words)[0])]


def test_a_reply_that_names_nothing_is_on_the_only_open_case(entered, logs):
    entered.submit("autre@example.org", {"a.edi": logs["F5AAA"] + b"73"})
    assert first_button(entered, "Oui, c’est bien lui.") == ["accepter le reçu 5"]
    assert first_button(entered, "Ce n’est pas lui, refusez cet envoi.") == ["1 non"]
    assert first_button(entered, "Gardez le premier log de F5AAA") == ["1 non"]
    assert first_button(entered, "Refusez le log de F5AAA de autre@example.org") == ["1 non"]
    assert first_button(entered, "Répondez-lui que je vérifie") == ["écrire à F5AAA"]


def test_to_withdraw_is_yes_where_the_case_asks_to_withdraw(closed):
    closed.order("annuler le QSO F5AAA avec F1CCC : par relais")
    closed.submit("F5AAA", {"a.edi": edi("F5AAA", qso("F6BBB"))}, arrived="2026-03-30T08:00")
    assert first_button(closed, "Retirez cette décision.") == ["annuler la décision 1"]
    (answer,) = first_button(closed, "Gardez la décision 1.")
    assert answer.endswith(" non")


def test_a_guess_keeps_the_reason_that_the_correcteur_gave(closed):
    (proposal,) = closed.order("Passez F5AAA en classe A : il avait 5 W, pas plus. Publiez.")
    assert orders_of(proposal) == ["classe F5AAA A : il avait 5 W, pas plus.", "publier"]


def test_an_answer_that_a_later_sentence_takes_back_is_not_offered(demo):
    assert demo.play("2 oui\nAh pardon, le 2 c’est non.", []) == ("at once", "")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("publier\nVous pouvez publier, mais attendez lundi.", "Le robot n’a pas publié"),
        ("Publiez, mais pas avant lundi.", "Le robot n’a pas publié"),
        ("classe F6BBB A\nPassez F6BBB en A, mais attendez.\npublier", "À confirmer"),
        ("publier\nOui, publiez.", "À confirmer"),
    ],
)
def test_a_sentence_that_repeats_an_exact_order_still_awaits_a_click(closed, text, told):
    (reply,) = closed.order(text)
    assert taken(closed) == []
    assert told in reply.text


def test_with_nothing_to_offer_the_answer_has_no_example_and_can_publish(closed):
    (nothing,) = closed.order("refuser F9ZZZ")
    assert "le reçu" not in nothing.text
    assert orders_of(nothing, "Publier") == ["publier"]


def test_before_the_deadline_a_guess_says_nothing_of_a_log(entered):
    texts = [
        entered.order(f"annule le QSO de F5AAA avec {call}")[0].text for call in ("F6BBB", "G4ZZZ")
    ]
    assert texts[0].replace("F6BBB", "G4ZZZ") == texts[1]


def test_decide_never_guesses_but_prints_the_likely_order(closed):
    refused = closed.cli("decide", "mars-2026", "passer F5AAA en classe A")
    assert (refused.code, taken(closed)) == (1, [])
    assert "« classe F5AAA A »" in refused.out


def restore(robot, backup):
    shutil.rmtree(robot.spool)
    shutil.copytree(backup, robot.spool)


def test_after_a_restore_an_order_is_offered_with_the_station_that_it_would_now_hit(
    entered, tmp_path
):
    entered.cli("backup", tmp_path / "backup")
    (tmp_path / "e.edi").write_bytes(edi("F5EEE", qso("F5AAA"), PWWLo="JN18DQ"))
    sender = ("--from", "e@example.org", "--to", "ccdmars", "--now", entered.now.isoformat())
    entered.cli("submit", tmp_path / "e.edi", *sender)
    entered.run()
    for call in ("F5FFF", "F5GGG"):
        entered.submit(call, {"a.edi": edi(call, qso("F5AAA"), PWWLo="JN18DQ")})
    entered.order("refuser le reçu 6 : log inventé")
    assert taken(entered) == [("refuse", "F5FFF", "log inventé")]
    restore(entered, tmp_path / "backup")
    (offer,) = [mail for mail in entered.run() if "À confirmer" in mail.subject]
    assert taken(entered) == []
    assert "sauvegarde" in offer.text
    assert "qui est un envoi de F5GGG" in offer.text
    entered.order("refuser le reçu 5 : log inventé")
    assert taken(entered) == [("refuse", "F5FFF", "log inventé")]


def test_after_a_restore_orders_on_a_digest_are_offered_once_the_contest_has_closed(
    entered, tmp_path
):
    entered.cli("backup", tmp_path / "backup")
    entered.run("2026-03-31T08:00")
    entered.order("pénaliser F5AAA de 10 % : relais\npublier")
    restore(entered, tmp_path / "backup")
    digest, offer = entered.run("2026-04-01T08:00") + entered.run()
    assert (digest.kind, taken(entered)) == ("digest", [])
    click(entered, offer)
    assert [kind for kind, *_ in taken(entered)] == ["percent-off", "publish"]


def test_the_digest_ends_with_the_three_ways_to_answer(closed):
    closing = closed.digest.text.rpartition("=\n")[2]
    assert all(way in closing for way in ("Cliquez", "par leur numéro", "avec vos mots"))
