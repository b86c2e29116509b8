import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.desk.decisions.grammar import Objection
from bot.desk.decisions.kinds import KINDS
from bot.desk.decisions.parse import parse_order
from bot.desk.orders.extract import split_mail
from bot.render.wording import tell


def test_greetings_and_signature_are_dropped_but_never_an_order():
    text = (
        "Bonjour,\nbilan\nMerci de publier\n73 de F5AAA\nAdresse : 1 rue Haute\nclasse F5XYZ B : x"
    )
    assert split_mail(text) == (["bilan", "Merci de publier", "classe F5XYZ B : x"], "")


LONG = "classe F5AAA A : 10 W selon lui, j'attends encore sa confirmation avant de"


def test_a_reason_wrapped_by_the_mail_client_is_joined_and_never_obeyed():
    assert split_mail(f"{LONG}\nconclure\nclasse F6BBB A : x")[0] == [
        f"{LONG} conclure",
        "classe F6BBB A : x",
    ]
    assert split_mail(f"{LONG}\n\npublier")[0] == [LONG, "publier"]
    with pytest.raises(Objection):
        split_mail(f"{LONG}\npublier.")


@pytest.mark.parametrize("farewell", ["Merci et 73", "73s", "Bonne journée,", "Bien cordialement"])
def test_a_signature_ends_the_orders_except_for_one_that_is_misspelt(farewell):
    text = f"bilan\n{farewell}\nF5XYZ\nAdresse postale : 1 rue Haute\npénalser F5AAA de 10 % : x"
    assert split_mail(text)[0] == ["bilan", "pénalser F5AAA de 10 % : x"]


def test_outlooks_link_and_a_list_number_are_no_part_of_an_order():
    order = parse_order("2. adresse F5AAA a@example.org<mailto:a@example.org> : déménagé")
    assert (order.words["value"], order.reason) == ("a@example.org", "déménagé")


@settings(derandomize=True, deadline=None)
@given(st.text())
def test_any_text_gives_orders_or_a_worded_objection(text):
    try:
        outcome = all(parse_order(line).kind in KINDS.values() for line in split_mail(text)[0])
    except Objection as objection:
        outcome = tell(objection.phrase)
    assert outcome
