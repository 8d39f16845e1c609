"""Each Standard ML example against its OCaml twin, with the same specs."""

from collections.abc import Iterator
from pathlib import Path

from harness import ROOT, Row, catalyst, measure


def rows(scratch: Path) -> Iterator[Row]:
    for source in sorted((ROOT / "examples/sml").glob("*.sml")):
        twin = ROOT / "bench/sml_twins" / f"{source.stem}.ml"
        ours, theirs = measure(
            catalyst("check", source, cwd=scratch),
            catalyst("check", "--spec", source.with_suffix(".spec"), twin, cwd=scratch),
        )
        yield Row(source.name, "its OCaml twin", ours, theirs, 1.5, max_memory_ratio=1.5)
