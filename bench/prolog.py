"""`catalyst prolog` against SWI-Prolog on the same clauses.

SWI-Prolog does the same work with its occurs check on. It is faster with the check off, as it is
by default, so that is measured too.
"""

from collections.abc import Iterator
from pathlib import Path

from harness import ROOT, Command, Row, catalyst, measure

TOOLS = ["swipl:swi-prolog-nox"]

# `never` fails, which drives a loop through every answer of the goals before it.
LOOP = """
never : prop.
flag : type.
on : flag.
off : flag.
is_on : flag -> prop.
is_on(on).
never :- is_on(off).
main : prop.
main :- {work}, never.
main.
"""

MEMBER = """
among : list -> prop.
among(cons(_, _)).
among(cons(_, Xs)) :- among(Xs).
"""

FIBONACCI = """
fib : nat -> nat -> prop.
fib(zero, zero).
fib(succ(zero), succ(zero)).
fib(succ(succ(N)), F) :- fib(succ(N), A), fib(N, B), plus(A, B, F).
"""


def nested(opening: str, innermost: str, depth: int) -> str:
    return opening * depth + innermost + ")" * depth


def program(example: str, clauses: str, work: str) -> str:
    text = (ROOT / "examples/prolog" / example).read_text()
    return text.partition("?-")[0] + clauses + LOOP.format(work=work)


def rows(scratch: Path) -> Iterator[Row]:
    items = nested("cons(a, ", "nil", 30)
    programs = {
        "Naive reverse of 30 items, 27,000 times": program(
            "reverse.tpl", MEMBER, f"app(nil, {items}, L), among(L), among(L), among(L), rev(L, _)"
        ),
        "All answers to 10 queens": program("queens.tpl", "", f"queens({nested('s(', 'z', 10)}, _)"),
        "Peano Fibonacci of 29": program(
            "plus.tpl", FIBONACCI, f"fib({nested('succ(', 'zero', 29)}, _)"
        ),
    }
    typed, untyped = scratch / "work.tpl", scratch / "work.pl"
    for work, text in programs.items():
        typed.write_text(f"{text}?- main.\n")
        # `plus/3` is built in to SWI-Prolog.
        clauses = [line.replace("plus(", "add(") for line in text.splitlines() if " : " not in line]
        untyped.write_text("\n".join(clauses) + "\n")

        def swipl(occurs_check: str) -> Command:
            goal = f"set_prolog_flag(occurs_check, {occurs_check}), main"
            return Command(["swipl", "-O", "-f", "none", "-g", goal, "-t", "halt", untyped])

        ours, checked, unchecked = measure(catalyst("prolog", typed), swipl("true"), swipl("false"))
        yield Row(work, "SWI-Prolog", ours, checked, max_time_ratio=1, max_memory_ratio=2)
        yield Row(work, "SWI-Prolog, no occurs check", ours, unchecked)
