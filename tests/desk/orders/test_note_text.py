import pytest

from bot.desk.decisions.grammar import Objection
from bot.desk.decisions.parse import parse_order
from tests.desk.orders.test_extract import PENALTY, objections, read

TEXT = "Belle propagation vers le sud.\nMerci à tous les participants.\n\nRendez-vous en avril !"


def text_of(mail):
    return parse_order(next(line for line in read(mail).orders if line.startswith("note"))).reason


@pytest.mark.parametrize("opening", ["note : ", "note :\n"])
@pytest.mark.parametrize(
    "after",
    [
        *("", "\n73\nJean F5AAA", "\n\nJean Dupont\nCorrecteur\n06 12 34 56 78", "\nJean F5AAA"),
        *("\n-- \nJe suis le correcteur du concours.", "\n\nEnvoyé de mon iPhone", "\nfin"),
        *("\n\nCe courriel a été vérifié par un antivirus.", "\n\n> Voici le bilan du concours."),
        *(f"\n{PENALTY}", "\n\npublier", "\n\nJean F5AAA\n\npublier", "\nMerci de publier"),
    ],
)
def test_a_note_keeps_its_paragraphs_and_takes_no_signature_or_order(opening, after):
    assert text_of(opening + TEXT + after) == TEXT


@pytest.mark.parametrize("line", [PENALTY, "publier", "pénalser F5AAA de 1 point : x"])
def test_an_order_after_a_note_is_never_swallowed(line):
    assert read(f"note : {TEXT}\n{line}").orders == [f"note : {TEXT}", line]
    assert objections(f"note : {TEXT}\n{line}\nfin de la note") == ["note-holds-order"]


@pytest.mark.parametrize("text", ["Bravo\nà l’an prochain", "Premier point.\n\nSecond point."])
def test_short_lines_are_text_too(text):
    assert text_of(f"note : {text}\n\nJean Dupont\n12 rue Haute") == text


def test_with_its_end_marked_a_note_may_hold_anything_but_an_order():
    text = f"{TEXT}\n\nClasse A : F5AAA\nBilan\u00a0de l’année\n73\nLe correcteur"
    found = read(f"note : {text}\nFin de la note.\npublier\nJean")
    assert (found.orders, found.objections) == ([f"note : {text}", "publier"], [])


def test_a_note_whose_end_is_a_guess_is_not_published_unseen():
    assert objections(f"publier\nnote : {TEXT}") == ["note-unended"]
    assert objections(f"publier\nnote : {TEXT}\n\n73\nJean") == []
    assert objections("publier\nnote : Bravo à tous.\n\nJean") == []
    assert objections(f"note : {TEXT}") == []


def test_a_note_in_a_signature_is_not_the_results():
    assert read("bilan\n-- \nNote : ce message est confidentiel").orders == ["bilan"]
    assert objections("bilan\n73\nNote : mon adresse change") == ["note-in-signature"]


def test_a_note_is_kept_whole_or_refused():
    assert len(parse_order(f"note : {'a' * 4000}").reason) == 4000
    with pytest.raises(Objection, match="note-too-long"):
        parse_order(f"note : {'a' * 4001}")
