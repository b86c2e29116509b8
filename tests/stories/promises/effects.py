"""Whether the results show a decision's effect: True, False, or None if its subject is gone."""

import re
from math import isclose

from tests.stories.promises.scored import ON_FILES, version_named
from tests.stories.reading import COUNTING

_ON_QSOS = ("cancel-qso", "restore-qso")
_FIELDS = {"class": "power_class", "department": "department", "category": "category"}
_LOGS = re.compile(r"(F\d[A-Z]+) *(\d{3,4})?(?: partie (\d))?")


def has_effect(story, decision):
    kind = decision["kind"]
    if kind in _ON_QSOS:
        return _on_qso(story, decision)
    if kind in ON_FILES:
        return _on_file(story, decision)
    if kind in ("cancel-log", "checklog"):
        return _on_logs(story, decision)
    if kind in (*_FIELDS, "percent-off"):
        return _on_station(story, decision)
    return True  # addresses, extensions and publications show in the mail, not in the results


def contact_meant(story, decision):
    if named := re.search(r"\((\w+) (\d\d)(\d\d)\)", decision["order"]):
        return named[1], 60 * int(named[2]) + int(named[3])
    return story.meant[decision["reason"]]


def covers(decision, draft):
    _, band, part = _LOGS.search(decision["order"]).groups()
    is_named = band in (None, draft.band) and part in (None, str(draft.activity.part))
    return is_named and draft.call == decision["station"]


def _later(story, decision, *kinds):
    return [
        taken
        for taken in story.in_force(decision["contest"])
        if taken["number"] > decision["number"] and taken["kind"] in kinds
    ]


def _on_qso(story, decision):
    contact = contact_meant(story, decision)
    if any(contact_meant(story, later) == contact for later in _later(story, decision, *_ON_QSOS)):
        return True
    is_restored = decision["kind"] == "restore-qso"
    obeyed = {
        version: (record["verdict"] in COUNTING) == is_restored
        for version, log in story.standing(decision["contest"]).items()
        for record in log["records"]
        if version.draft.lines[record["line"]].identity == contact
    }
    if any(obeyed.values()):
        return True
    return False if any(covers(decision, version.draft) for version in obeyed) else None


def _on_file(story, decision):
    kind, version = decision["kind"], version_named(story, decision)
    standing = story.standing(decision["contest"])

    def is_rival(other):
        mine, theirs = version.draft, other.draft
        return theirs.slot == mine.slot or theirs.activity == mine.activity

    if any(is_rival(version_named(story, later)) for later in _later(story, decision, *ON_FILES)):
        return True
    if kind == "refuse":
        return version not in standing
    if version in standing:
        unranked = standing[version].get("unranked")
        if kind == "accept" and "deux logs" in decision["reason"]:
            return unranked != "superseded"
        return kind != "admit" or unranked != "late"
    if not version.draft.band:  # a report that is late or cancelled is left out altogether
        return True
    if kind == "revert":
        return None
    # Letting a file in does not put it before other versions.
    return any(is_rival(other) for other in story.versions.values() if other is not version)


def _on_logs(story, decision):
    standing = story.standing(decision["contest"])
    covered = [item for version, item in standing.items() if covers(decision, version.draft)]
    if not story.season.parts:
        return not covered
    return all(log["unranked"] for log in covered) if covered else None


def _on_station(story, decision):
    """If nothing is left under that call, it either follows the logs or lapses."""
    contest, station = decision["contest"], decision["station"]
    standing = story.standing(contest)
    if own := [item for version, item in standing.items() if version.draft.call == station]:
        return _is_obeyed(story, decision, own)
    if not story.season.parts:
        return True
    named = {sent.draft.activity for sent in story.versions.values() if sent.draft.call == station}
    moved = [item for version, item in standing.items() if version.draft.activity in named]
    return any(_is_obeyed(story, decision, [item]) for item in moved) or None


def _is_obeyed(story, decision, items):
    kind, results = decision["kind"], story.results[decision["contest"]]
    calls = {item["call"] for item in items if not item.get("unranked")}
    entries = [entry for entry in results["entries"] + results["reports"] if entry["call"] in calls]
    if kind == "percent-off":
        return all(
            any(
                isclose(entry["score"], entry["points"] * entry["bonus"] * share, abs_tol=0.01)
                for share in _shares_left(story, decision)
            )
            for entry in entries
        )
    return all(entry[_FIELDS[kind]] == decision["order"].split()[-1] for entry in entries)


def _shares_left(story, decision):
    """Penalties add up, with any that followed a log from a call that is gone."""
    calls = {version.draft.call for version in story.standing(decision["contest"])}
    totals = {0}
    for taken in story.in_force(decision["contest"]):
        if taken["kind"] == "percent-off":
            added = {total + int(taken["order"].split()[-2]) for total in totals}
            if taken["station"] == decision["station"]:
                totals = added
            elif not {taken["station"], decision["station"]} <= calls:
                totals |= added
    return [max(0, 1 - total / 100) for total in totals]
