"""The figures recorded at a closing and at a publication, for `verify`."""

import json
from datetime import datetime
from hashlib import sha256

from bot.rules.results import Results
from bot.spool.trail import Mark, Occasion, Snapshot


def snapshot_of(results: Results, occasion: Occasion, taken: datetime, mark: Mark) -> Snapshot:
    figures = json.dumps(figures_of(results))
    return Snapshot(
        results.contest.id, occasion, taken, mark.last_submission, mark.last_decision, figures
    )


def figures_of(results: Results) -> dict[str, str]:
    figures = {}
    for ranking in results.rankings:
        for row in ranking.rows:
            name = f"{row.name} in {ranking.scope} {ranking.category}"
            figures[name] = f"place {row.rank} with {row.score:.2f}"
    for scored in results.logs:
        verdicts = " ".join(f"{record.qso.line}{record.verdict}" for record in scored.records)
        name = f"log {scored.log.call} {scored.log.band} part {scored.log.part}"
        figures[name] = (
            f"{scored.points} points, verdicts {sha256(verdicts.encode()).hexdigest()[:12]}"
        )
    return figures


def differences(recorded: str, results: Results, *, places_only: bool = False) -> list[str]:
    old, new = json.loads(recorded), figures_of(results)
    return [
        f"{name}: was {old.get(name, 'absent')}, now {new.get(name, 'absent')}"
        for name in old | new
        if old.get(name) != new.get(name) and not (places_only and name.startswith("log "))
    ]
