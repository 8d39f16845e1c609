"""Measures commands side by side, so that each figure is a ratio within one run.

A topic is a module in this folder with `def rows(scratch: Path) -> Iterator[Row]`, and optionally
`TOOLS`, a list of "command:debian-package". `run.py` finds it.
"""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CATALYST = Path(os.environ.get("CATALYST", ROOT / "target/release/catalyst")).resolve()


@dataclass(frozen=True)
class Command:
    """A program to measure. The cache is off unless `env` sets CATALYST_NO_CACHE to ""."""

    words: Sequence[str | Path]
    cwd: Path | None = None
    env: Mapping[str, str] = field(default_factory=dict)
    exits: Sequence[int] = (0,)
    """Any other exit code stops the benchmark: a run that failed is no measure of the work."""
    before: Callable[[], object] | None = None
    """Runs before each measurement, outside the timing."""


@dataclass(frozen=True)
class Cost:
    """The median wall and processor time of several runs, and the peak memory of one."""

    seconds: float
    cpu_seconds: float
    megabytes: float


@dataclass(frozen=True)
class Row:
    """One line of the table. Its ratios are `ours / theirs`, so lower is better."""

    work: str
    against: str
    ours: Cost
    theirs: Cost
    max_time_ratio: float | None = None
    """The target. For "5 times faster" it is 1 / 5."""
    max_memory_ratio: float | None = None
    max_megabytes: float | None = None

    @property
    def time_ratio(self) -> float:
        return self.ours.seconds / self.theirs.seconds

    @property
    def memory_ratio(self) -> float:
        return self.ours.megabytes / self.theirs.megabytes

    @property
    def met(self) -> bool:
        bounds = [
            (self.time_ratio, self.max_time_ratio),
            (self.memory_ratio, self.max_memory_ratio),
            (self.ours.megabytes, self.max_megabytes),
        ]
        return all(bound is None or value <= bound for value, bound in bounds)


def catalyst(*words: str | Path, cwd: Path | None = None, exits: Sequence[int] = (0,)) -> Command:
    return Command([CATALYST, *words], cwd=cwd, exits=exits)


def twice_at_once(command: Command) -> Command:
    """Two copies keep both cores busy, as two threads do. On a shared host that slows each core."""
    return replace(command, words=["sh", "-c", '"$@" & "$@" && wait $!', "sh", *command.words])


def measure(*commands: Command, runs: int = 15, seconds: float = 6.0) -> list[Cost]:
    """Runs the commands in turn, `runs` times or for about `seconds`, and at least three times.

    Taking turns spreads the machine's noise over all of them. A first run, which also warms the
    file cache, gives the memory.
    """
    megabytes = [_peak_megabytes(command) for command in commands]
    samples: list[list[tuple[float, float]]] = [[] for _ in commands]
    deadline = time.perf_counter() + seconds
    for done in range(runs):
        if done >= 3 and time.perf_counter() > deadline:
            break
        for command, times in zip(commands, samples):
            times.append(_run(command))
    return [
        Cost(statistics.median(t[0] for t in times), statistics.median(t[1] for t in times), peak)
        for times, peak in zip(samples, megabytes)
    ]


def total(costs: Sequence[Cost]) -> Cost:
    """The cost of running several commands one after another."""
    return Cost(
        sum(cost.seconds for cost in costs),
        sum(cost.cpu_seconds for cost in costs),
        max(cost.megabytes for cost in costs),
    )


def _peak_megabytes(command: Command) -> float:
    # A child of this process would start with Python's own peak, so GNU time starts it instead.
    with tempfile.NamedTemporaryFile("r") as report:
        _run(command, prefix=["time", "--format=%M", f"--output={report.name}"])
        return int(report.read().split()[-1]) / 1024


def _run(command: Command, prefix: Sequence[str] = ()) -> tuple[float, float]:
    if command.before:
        command.before()
    words = [*prefix, *map(str, command.words)]
    env = {**os.environ, "CATALYST_NO_CACHE": "1", **command.env}
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        child = subprocess.Popen(
            words, cwd=command.cwd, env=env, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in command.exits:
            output.seek(0)
            said = output.read()[-2000:].decode(errors="replace")
            raise RuntimeError(f"{' '.join(words)} gave exit {child.returncode}:\n{said}")
    return seconds, usage.ru_utime + usage.ru_stime
