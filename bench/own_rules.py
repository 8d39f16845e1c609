"""What a user's rules add to a check that does not need them."""

from collections.abc import Iterator
from pathlib import Path

from check import CASES, without_failures
from harness import ROOT, Row, catalyst, measure, total

RULES = ROOT / "examples/own_rules/multiples.flg"


def rows(scratch: Path) -> Iterator[Row]:
    idle = scratch / "idle.flg"
    idle.write_text("")
    names = ["helpers.ml", "combinators.ml"]
    sources = [without_failures(CASES / "inference" / name, scratch) for name in names]
    for rules, work, target in [(idle, "no proposals", 1.1), (RULES, f"`{RULES.name}`", None)]:
        pairs = [
            measure(catalyst("check", "--rules", rules, source), catalyst("check", source))
            for source in sources
        ]
        ours, theirs = (total(costs) for costs in zip(*pairs))
        yield Row(f"Two inference cases, `--rules` with {work}", "no `--rules`", ours, theirs, target)
