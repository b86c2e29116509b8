"""The names under which the spool stores its JSON are part of its format."""

from contextlib import closing
from pathlib import Path

import pytest
from msgspec import inspect

from bot.desk.cases.register import CaseRegister
from bot.desk.decisions.base import Decision
from bot.desk.decisions.kinds import KINDS
from bot.desk.files.reread import KeptContent
from bot.desk.results import encoding
from bot.desk.results.appeals import Contested
from bot.desk.results.published import Body, publication_of
from bot.desk.results.shown import Shown
from bot.formats.problem import Phrase, Problem
from bot.rules.results import Results
from bot.spool.publications import DamagedPublication, Packed
from bot.spool.spool import Spool
from tests.spool.freeze import thaw

HERE = Path(__file__).parent
ROOTS = {
    "results": Results,
    "publication": Body,
    "purged file": KeptContent,
    "shown": Shown,
    "objection": Contested,
    "cases": CaseRegister,
} | {f"decision {tag}": kind for tag, kind in sorted(KINDS.items()) if issubclass(kind, Decision)}


def parts(info):
    """Yield the structs and the lists of allowed words that a field's type is made of."""
    if isinstance(info, inspect.StructType | inspect.LiteralType):
        yield info
    for name in ("item_type", "key_type", "value_type"):
        if hasattr(info, name):
            yield from parts(getattr(info, name))
    for member in (*getattr(info, "types", ()), *getattr(info, "item_types", ())):
        yield from parts(member)


def stored_types():
    """Return each stored struct, under the first place where it is stored: no class name is."""
    found, queue = {}, [(name, inspect.type_info(kind)) for name, kind in ROOTS.items()]
    for place, struct in queue:
        if struct.cls not in found:
            found[struct.cls] = place, struct
            for field in struct.fields:
                inner = [part for part in parts(field.type) if isinstance(part, inspect.StructType)]
                queue += [(f"{place}.{field.encode_name}", part) for part in inner]
    return dict(found.values())


def described(field):
    words = [word for part in parts(field.type) for word in getattr(part, "values", ())]
    choices = f"({'|'.join(sorted(map(str, words)))})" if words else ""
    return f"{field.encode_name}{'' if field.required else '?'}{choices}"


def test_the_stored_names_are_those_of_the_list():
    """If you added a field with a default, a word or a type, add it to the list. Change nothing
    else there: the spools in use hold those names."""
    lines = (HERE / "stored_names.txt").read_text().splitlines()
    assert sorted(line for line in lines if not line.startswith("#")) == sorted(
        f"{place}: {' '.join(sorted(map(described, struct.fields)))}"
        for place, struct in stored_types().items()
    )


def test_each_stored_type_refuses_a_field_that_it_does_not_have():
    types = stored_types()
    assert [place for place in types if not types[place].forbid_unknown_fields] == []


def test_each_sentence_of_a_table_is_stored_as_said():
    tabled = {kind for kind, _ in encoding.TABLES.values()}
    sentences = {
        (struct.cls, field.name)
        for struct in stored_types().values()
        for field in struct.fields
        if struct.cls in tabled
        and any(getattr(part, "cls", None) in (Phrase, Problem) for part in parts(field.type))
    }
    worded = {key for key, change in encoding.CHANGED.items() if change is encoding.as_said}
    assert sentences == worded


@pytest.mark.parametrize("name", ["antenna_height", "strict_filenames", "sanctions"])
def test_a_publication_with_an_unknown_field_is_refused_and_the_field_named(tmp_path, name):
    with closing(Spool(thaw(HERE / "format-2", tmp_path))) as spool:
        number = spool.trail.publication("mars-2026").id
        definition, body = spool.publications.definition(number), spool.publications.body(number)
        assert f'"{name}"'.encode() in body
        with spool.erasure.transaction():
            spool.erasure.erase_publication(number)
            renamed = body.replace(f'"{name}"'.encode(), f'"old_{name}"'.encode())
            spool.publications.add(number, "mars-2026", Packed.of(definition, renamed))
        with pytest.raises(DamagedPublication, match=f"unknown field `old_{name}`"):
            publication_of(spool, "mars-2026")
