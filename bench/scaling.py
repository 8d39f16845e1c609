"""`catalyst check` on generated programs: growth, threads and the cache."""

import shutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from harness import ROOT, Row, catalyst, measure, twice_at_once


def rows(scratch: Path) -> Iterator[Row]:
    growths: list[tuple[str, Callable[[int], str], int]] = [
        ("lines of definitions", definitions, 10_000),
        ("relations in scope", relations, 100),
        ("branches in a row", branches, 30),
    ]
    for unit, program, size in growths:
        small, large = scratch / "small.ml", scratch / "large.ml"
        small.write_text(program(size))
        large.write_text(program(10 * size))
        ours, theirs = measure(catalyst("check", large), catalyst("check", small))
        yield Row(f"{10 * size:,} {unit}", f"{size:,}", ours, theirs, 12, 12, max_megabytes=1024)

    folder = project(scratch / "project", modules=200)
    both, alone = (catalyst("check", "--jobs", jobs, cwd=folder) for jobs in "21")
    two, one, pair = measure(both, alone, twice_at_once(alone), seconds=30)
    yield Row("200 modules, two threads", "one thread", two, one, max_time_ratio=1 / 1.7)
    yield Row("200 modules, two threads", "two one-thread runs at once", two, pair)

    cache = scratch / "cache"
    env = {"CATALYST_NO_CACHE": "", "CATALYST_CACHE_DIR": str(cache)}
    second = replace(catalyst("check", cwd=folder), env=env)
    first = replace(second, before=lambda: shutil.rmtree(cache, ignore_errors=True))
    cold, warm = measure(first, second)
    yield Row("200 modules, second run", "the first, with the cache on", warm, cold, 1 / 10)


def definitions(lines: int) -> str:
    """Functions with specs, each of which calls the one before it."""
    block = """\
(*: step{n} : a -> b -> {{v | Rmem(v) = Rmem(a) U Rmem(b) /\\ len(v) = len(a) + len(b)}} *)
let rec step{n} a b =
  match a with
  | [] -> {before} [] b
  | x :: xs ->
      if {n} > List.length xs then
        x :: step{n} xs b
      else
        step{n} xs (x :: b)

"""
    befores = ["List.append", *(f"step{n}" for n in range(lines // 10 - 1))]
    return "".join(block.format(n=n, before=before) for n, before in enumerate(befores))


def relations(count: int) -> str:
    """Many relations on one type, and functions whose specs use one of them."""
    relation = "(*: relation R{0} (Node (l, x, r)) = R{0}(l) U {{x + {0}}} U R{0}(r) *)\n"
    function = """\
(*: mirror{0} : t -> {{v | R0(v) = R0(t)}} *)
let rec mirror{0} = function Leaf -> Leaf | Node (l, x, r) -> Node (mirror{0} r, x, mirror{0} l)
"""
    items = [*map(relation.format, range(count)), *map(function.format, range(20))]
    return "type tree = Leaf | Node of tree * int * tree\n" + "".join(items)


def branches(count: int) -> str:
    """One function with two to the power of `count` paths."""
    steps = "".join(f"  let l = if test {n} then x :: l else l in\n" for n in range(count))
    spec = "(*: grow : test -> x -> old -> {v | Rmem(old) C= Rmem(v) /\\ len(v) >= len(old)} *)"
    return f"{spec}\nlet grow test x l =\n{steps}  l\n"


def project(folder: Path, modules: int) -> Path:
    """Copies of `same_work.ml`, each of which also calls the module before it."""
    folder.mkdir()
    work = (ROOT / "bench/same_work.ml").read_text()
    for n in range(modules):
        call = f"Part{n - 1}.sort" if n else "sort"
        user = f"(*: both : l -> {{v | Rmem(v) = Rmem(l)}} *)\nlet both l = rev ({call} l)\n"
        (folder / f"part{n}.ml").write_text(work + user)
    return folder
