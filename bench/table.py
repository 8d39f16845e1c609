"""The benchmark's rows as a Markdown table."""

from collections.abc import Sequence

from harness import Row

HEADINGS = ["Work", "Against", "Time", "Time ratio", "Memory", "Memory ratio", "Target", "Met"]


def markdown(rows: Sequence[Row]) -> str:
    lines = [HEADINGS, ["---"] * len(HEADINGS), *map(_cells, rows)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _cells(row: Row) -> list[str]:
    bounds = [
        ("time ratio ≤ {:.3g}", row.max_time_ratio),
        ("memory ratio ≤ {:.3g}", row.max_memory_ratio),
        ("≤ {:.0f} MB", row.max_megabytes),
    ]
    target = ", ".join(form.format(bound) for form, bound in bounds if bound is not None)
    return [
        row.work,
        row.against,
        f"{_time(row.ours.seconds)} / {_time(row.theirs.seconds)}",
        f"{row.time_ratio:.3g}",
        f"{row.ours.megabytes:.0f} / {row.theirs.megabytes:.0f} MB",
        f"{row.memory_ratio:.2f}",
        target,
        ("yes" if row.met else "**no**") if target else "",
    ]


def _time(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"
