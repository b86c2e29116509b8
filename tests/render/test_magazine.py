from bot.render.magazine import magazine_tables
from tests.render.documents import PRIVATE, results_of, small_contest, untidy_contest, year


def test_the_tables_follow_the_june_2001_layout_with_categories_apart():
    blocks = magazine_tables(small_contest()).split("\n\n")
    assert blocks[:5] == [
        "Résultats",
        "CCD de mai 2026\n17 mai 2026",
        "CLASSEMENT GÉNÉRAL MONO-OPÉRATEUR",
        "PL\tINDIC\tDPT\tLOC\tBDES\tPOINTS\tMULTI\tTOTAL\n"
        "01\tF5AAA/P\t01\tIN97FG\t2\t774\t1,1\t851,40\n"
        "02\tF1BBB\t77\tJN18NT\t1\t387\t1\t387,00",
        "CLASSEMENT GÉNÉRAL MULTI-OPÉRATEURS",
    ]
    assert "432 MHz MULTI-OPÉRATEURS" in blocks


def test_the_winners_are_named():
    assert "F1BBB\tDiplôme : premier de la classe A" in magazine_tables(small_contest())
    assert "Département 01\tCoupe et diplôme" in magazine_tables(year())


def test_free_text_breaks_no_row_and_gives_nothing_private_away():
    text = magazine_tables(untidy_contest())
    band_table = text.split("432 MHz MONO-OPÉRATEUR\n\n")[1].split("\n\n")[0]
    assert [line.count("\t") for line in band_table.splitlines()] == [11, 11, 11]
    assert "\t'=SUM" in text
    assert not [word for word in (*PRIVATE, '"') if word.lower() in text.lower()]


def test_a_contest_with_no_log_says_so():
    assert magazine_tables(results_of([])).endswith("Aucune station classée.\n")
