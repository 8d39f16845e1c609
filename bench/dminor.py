"""`catalyst check` on the largest M example, against the time that z3 takes to start."""

from collections.abc import Iterator
from pathlib import Path

from harness import ROOT, Command, Row, catalyst, measure

TOOLS = ["z3:z3"]


def rows(scratch: Path) -> Iterator[Row]:
    script = scratch / "empty.smt2"
    script.write_text("(check-sat)\n")
    example = ROOT / "examples/m/machine.m"
    ours, theirs = measure(catalyst("check", example), Command(["z3", script]))
    work = f"M: an interpreter and a compiler, {len(example.read_text().splitlines())} lines"
    yield Row(work, "z3 starting", ours, theirs, max_time_ratio=25, max_megabytes=200)
