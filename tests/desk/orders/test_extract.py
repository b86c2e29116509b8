import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.desk.decisions.grammar import GRAMMAR, Objection, parse_order
from bot.desk.orders.extract import split_mail
from bot.render.wording import tell


@pytest.mark.parametrize("kind", GRAMMAR)
def test_each_example_means_its_own_kind_with_or_without_capitals(kind):
    example = GRAMMAR[kind][1]
    for line in (example, example.upper()):
        order = parse_order(f"{line} : vu à 10:30")
        assert (order.kind, order.line, order.reason) == (kind, line, "vu à 10:30")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (
            "Retablir QSO f5xyz/p sur 1,3 GHz, partie 3, ligne 45: ok",
            {"call": "f5xyz/p", "band": "1,3 ghz", "part": "3", "line": "45"},
        ),
        ("- classe de F5XYZ A car 10 W", {"call": "f5xyz", "value": "a"}),
        ("pénaliser DL1ABC de 1\xa0500 points\xa0: x", {"call": "dl1abc", "value": "1 500"}),
        ("accepter le reçu n° 12. : x", {"receipt": "12"}),
        (
            "prolonger le délai de LA1ABC au 1er avril 2026 : x",
            {"call": "la1abc", "date": "1er avril 2026"},
        ),
    ],
)
def test_orders_are_read_as_people_type_them(line, words):
    assert parse_order(line).words == words


@pytest.mark.parametrize(
    "line",
    [
        "ne pas publier",
        "publier demain",
        "publier ?",
        "publier : pas encore",
        "publier : après l’accord du CA",
    ],
)
def test_a_hesitation_does_not_publish(line):
    with pytest.raises(Objection):
        parse_order(line)


def test_a_misspelt_order_is_shown_its_nearest_form():
    with pytest.raises(Objection) as raised:
        parse_order("prolongé F5XYZ demain : x")
    assert raised.value.phrase.values["example"].startswith("prolonger")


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
        outcome = all(parse_order(line).kind in GRAMMAR for line in split_mail(text)[0])
    except Objection as objection:
        outcome = tell(objection.phrase)
    assert outcome
