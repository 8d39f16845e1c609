"""`catalyst check` on real files, against the OCaml compiler, Why3 and z3."""

import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from harness import CATALYST, ROOT, Command, Row, catalyst, measure, total

TOOLS = ["ocamlc:ocaml-nox", "z3:z3", "why3:why3", "cvc4:cvc4"]

CASES = ROOT / "tests/cases"
FAILING = r"\w+_(?:bug|trap|weak)\b"


def rows(scratch: Path) -> Iterator[Row]:
    yield from same_work(scratch)
    yield from true_specs(scratch)
    yield from whole_cases(scratch)
    yield from standard_library(scratch)
    yield from inference(scratch)
    yield no_specs(scratch)
    yield solvers()


def same_work(scratch: Path) -> Iterator[Row]:
    source = copy(ROOT / "bench/same_work.ml", scratch)
    ours, compiler = measure(check(source), ocamlc(source))
    yield Row("`same_work.ml`", "`ocamlc -c`", ours, compiler, max_time_ratio=1)

    why3 = ["why3", "--config", str(scratch / "why3.conf")]
    subprocess.run([*why3, "config", "detect"], check=True, capture_output=True)
    prove = [*why3, "prove", "-t", "3", "-a", "split_vc", "-P", "cvc4"]
    # It leaves some goals open, which is its exit 2.
    proving = Command([*prove, ROOT / "bench/same_work.mlw"], exits=(0, 2))
    [theirs] = measure(proving)
    yield Row("`same_work.ml`", "Why3 with CVC4", ours, theirs, max_time_ratio=1 / 100)


def true_specs(scratch: Path) -> Iterator[Row]:
    for case in programs("relations"):
        source = without_failures(case, scratch / "true")
        ours, theirs = measure(check(source), ocamlc(source))
        yield Row(f"`{case.name}`, true specs only", "`ocamlc -c`", ours, theirs, max_time_ratio=1)


def whole_cases(scratch: Path) -> Iterator[Row]:
    against_compiler, against_true = [], []
    for case in programs("relations", "logic"):
        source, true = copy(case, scratch / "whole"), without_failures(case, scratch / "true")
        ours, compiler, proofs = measure(check(source, exits=(0, 1)), ocamlc(source), check(true))
        work = f"Slowest case with false specs too (`{case.name}`)"
        against_compiler.append(Row(work, "`ocamlc -c`", ours, compiler, 3, max_megabytes=100))
        against_true.append((ours, proofs))
    yield max(against_compiler, key=lambda row: row.time_ratio)
    with_false, without = (total(costs) for costs in zip(*against_true))
    yield Row("Those cases with false specs too", "true specs only", with_false, without, 1.5)


def standard_library(scratch: Path) -> Iterator[Row]:
    folder = library_folder()
    for name, specs in [("list.ml", "list_relations.spec"), ("set.ml", "set.spec")]:
        words = ["check", "--spec", str(CASES / "stdlib" / specs), str(folder / name)]
        ours, theirs = measure(catalyst(*words, exits=(0, 1)), ocamlc(copy(folder / name, scratch)))
        yield Row(f"OCaml's `{name}`, `{specs}`", "`ocamlc -c`", ours, theirs, 5, max_megabytes=200)

    # The others need flags of their own to compile.
    plain = [file for file in folder.glob("*.ml") if not re.match(r"std|camlinternal", file.name)]
    copies = [copy(file, scratch / "library") for file in sorted(plain)]
    typing = Command(["ocamlc", "-w", "-a", "-nolabels", "-i", *copies])
    ours, theirs = measure(catalyst("check", scratch / "library"), typing)
    yield Row(f"{len(copies)} files of OCaml's library, no specs", "`ocamlc -i`", ours, theirs, 1)


def inference(scratch: Path) -> Iterator[Row]:
    for case in programs("inference"):
        if not flags(case):
            bare = without_failures(case, scratch / "bare")
            written = copy(bare, scratch / "written")
            subprocess.run([CATALYST, "infer", "--write", written], check=True, capture_output=True)
            if written.read_text() == bare.read_text():
                continue
            ours, theirs = measure(check(bare), check(written))
            work = f"`{case.name}` with inference"
            yield Row(work, "its specs written out", ours, theirs, 5, max_megabytes=200)


def no_specs(scratch: Path) -> Row:
    def helpers(name: str, keyword: str) -> Command:
        step = f"{keyword} go a = function [] -> a | x :: l -> go (x :: a) l\n"
        source = scratch / f"{name}.ml"
        source.write_text("let go a l = l @ a\n" + 1000 * (step + "let f l = go [] l\n"))
        return check(source)

    ours, theirs = measure(helpers("recursive", "let rec"), helpers("plain", "let"))
    return Row("1,000 recursive helpers, no specs", "the same without `rec`", ours, theirs, 1.1)


def solvers() -> Row:
    commands = [check(case, exits=(0, 1)) for case in programs("relations", "logic", "inference")]
    for specs in sorted((CASES / "stdlib").glob("*.spec")):
        source = library_folder() / directive(specs, "source")[0]
        commands.append(catalyst("check", "--spec", specs, source, exits=(0, 1)))
    pairs = [
        measure(command, replace(command, words=[*command.words, "--solver", "z3"]), runs=3)
        for command in commands
    ]
    ours, theirs = (total(costs) for costs in zip(*pairs))
    return Row("All cases, built-in solver", "`--solver z3`", ours, theirs, max_time_ratio=1 / 5)


def programs(*folders: str) -> list[Path]:
    return [case for folder in folders for case in sorted((CASES / folder).glob("*.ml"))]


def check(source: Path, exits: Sequence[int] = (0,)) -> Command:
    return catalyst("check", *flags(source), source, exits=exits)


def ocamlc(source: Path) -> Command:
    return Command(["ocamlc", "-w", "-a", "-c", source])


def library_folder() -> Path:
    return Path(subprocess.check_output(["ocamlc", "-where"], text=True).strip())


def flags(case: Path) -> list[str]:
    return directive(case, "flags")


def directive(case: Path, name: str) -> list[str]:
    return " ".join(re.findall(rf"\(\* {name}: (.*?) \*\)", case.read_text())).split()


def copy(source: Path, folder: Path) -> Path:
    """Copies a source and its spec file."""
    folder.mkdir(exist_ok=True)
    if source.with_suffix(".spec").exists():
        shutil.copyfile(source.with_suffix(".spec"), folder / f"{source.stem}.spec")
    return Path(shutil.copyfile(source, folder / source.name))


def without_failures(case: Path, folder: Path) -> Path:
    """Copies a case without the definitions whose names say that they do not verify."""
    source = copy(case, folder)
    spec = rf"(?:\([\w, ]+\) )?{FAILING} :"
    text = re.sub(rf"^ *\(\*: {spec}.*?\*\)\n", "", source.read_text(), flags=re.M | re.S)
    definition = rf"^( *)let (?:rec )?{FAILING}.*\n(?:\1 .*\n)*"
    source.write_text(re.sub(definition, "", text, flags=re.M))
    if (specs := source.with_suffix(".spec")).exists():
        specs.write_text(re.sub(rf"^{spec}.*?;\n", "", specs.read_text(), flags=re.M | re.S))
    return source
