"""`catalyst rules` against the same rules compiled with ascent, and against itself.

Both read the same fact files and print only sizes, which must agree.
"""

import random
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

from harness import ROOT, Command, Row, catalyst, measure, twice_at_once

TOOLS = ["ocamlc:ocaml-nox"]
PROGRAMS = ROOT / "bench/formulog"

# Fifteen lines, with a number in each name.
SECTION = """\
type shape{n} = leaf{n} | node{n}(shape{n}, i32, shape{n})
fun size{n}(tree: shape{n}) : i32 =
  match tree with
  | leaf{n} => 0
  | node{n}(left, _, right) => size{n}(left) + 1 + size{n}(right)
  end
@edb rel edge{n}(i32, i32)
@edb rel tree{n}(i32, shape{n})
rel path{n}(i32, i32)
rel large{n}(i32, bool smt)
edge{n}(1, 2).
path{n}(X, Y) :- edge{n}(X, Y).
path{n}(X, Z) :- path{n}(X, Y), path{n}(Y, Z).
large{n}(X, `#x[i32] #= N`) :-
  tree{n}(X, T), !path{n}(X, X), N = size{n}(T), N > 3.
"""


def write(folder: Path, relation: str, facts: Iterable[tuple[int, ...]]) -> None:
    lines = ("\t".join(map(str, fact)) + "\n" for fact in sorted(set(facts)))
    (folder / f"{relation}.tsv").write_text("".join(lines))


def random_graph(folder: Path, nodes: int) -> None:
    pick = random.Random(1).randrange
    write(folder, "edge", ((node, pick(nodes)) for node in range(nodes) for _ in range(3)))


def random_program(folder: Path, modules: int) -> None:
    """Each module has 200 variables, 40 objects and 4 fields. A few share a variable."""
    pick = random.Random(2).randrange

    def variable(module: int) -> int:
        return 200 * module + pick(200)

    def each(count: int) -> Iterator[int]:
        return (module for module in range(modules) for _ in range(count))

    shared = [(variable(module), variable(module + 1)) for module in range(0, modules - 1, 4)]
    write(folder, "allocate", ((variable(m), number) for number, m in enumerate(each(40))))
    write(folder, "assign", [*((variable(m), variable(m)) for m in each(220)), *shared])
    write(folder, "load", ((variable(m), variable(m), pick(4)) for m in each(20)))
    write(folder, "store", ((variable(m), pick(4), variable(m)) for m in each(20)))


def build_ascent() -> Path:
    target = ROOT / "target/ascent"
    build = ["cargo", "build", "--release", "--quiet", "--target-dir", str(target)]
    subprocess.run(build, cwd=ROOT / "bench/ascent", check=True)
    return target / "release/ascent-baseline"


def sizes(command: Command) -> dict[str, int]:
    output = subprocess.run(command.words, capture_output=True, text=True, check=True).stdout
    return {name: int(size) for name, size in (line.split(": ") for line in output.splitlines())}


def rows(scratch: Path) -> Iterator[Row]:
    def ours(program: str, threads: int) -> Command:
        source = PROGRAMS / f"{program}.flg"
        return catalyst("rules", source, "-F", scratch, "--dump-sizes", "-j", str(threads))

    random_graph(scratch, 2000)
    random_program(scratch, 1000)
    ascent = build_ascent()
    for program, title in [("closure", "Transitive closure"), ("points_to", "Points-to analysis")]:
        theirs = Command([ascent, program, scratch])
        derived = sizes(theirs)
        if not derived.items() <= sizes(ours(program, 2)).items():
            raise RuntimeError(f"catalyst and ascent derive different facts for {program}")
        work = f"{title}, {sum(derived.values()) / 1e6:.1f} million facts"
        alone = ours(program, 1)
        commands = [alone, ours(program, 2), twice_at_once(alone), theirs]
        one, two, pair, compiled = measure(*commands, seconds=45)
        yield Row(f"{work}, one thread", "ascent", one, compiled, 3, 3)
        yield Row(f"{work}, two threads", "one thread", two, one, 1 / 1.5)
        yield Row(f"{work}, two threads", "two one-thread runs at once", two, pair)

    solved, top_level = measure(ours("closure_solve", 1), ours("closure_top_level", 1))
    yield Row("Transitive closure by `solve`", "the same rules at top level", solved, top_level, 1.2, 1.2)

    (scratch / "long.flg").write_text("".join(SECTION.format(n=n) for n in range(20)))
    (scratch / "empty.ml").write_text("")
    compile_nothing = Command(["ocamlc", "-c", "empty.ml"], cwd=scratch)
    loaded, compiled = measure(catalyst("rules", scratch / "long.flg"), compile_nothing)
    yield Row("Loading 300 lines of rules", "`ocamlc -c` on an empty file", loaded, compiled, 1)
