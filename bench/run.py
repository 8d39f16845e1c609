#!/usr/bin/env python3
"""Builds catalyst, runs the benchmarks and prints one table of ratios."""

import argparse
import importlib
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import plot
import table
from harness import ROOT, Row


def topics() -> list[str]:
    modules = sorted(Path(__file__).parent.glob("*.py"))
    return [module.stem for module in modules if "\ndef rows(" in module.read_text()]


def run_topic(topic: str, rows: list[Row]) -> None:
    module = importlib.import_module(topic)
    tools = ["time:time", *getattr(module, "TOOLS", [])]
    subprocess.run([ROOT / "scripts/install-tools", *tools], check=True)
    with tempfile.TemporaryDirectory(prefix="catalyst-bench-") as scratch:
        for row in module.rows(Path(scratch)):
            print(f"{topic}: {row.work}: {row.time_ratio:.3g}", file=sys.stderr)
            rows.append(row)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.machine()
    return f"Measured on {platform.system()}, with {os.cpu_count()} cores of: {processor}."


def write_page(rows: list[Row]) -> None:
    page = ROOT / "docs/performance.md"
    start, end = "<!-- table -->", "<!-- end of table -->"
    before, rest = page.read_text().split(start)
    after = rest.split(end)[1]
    page.write_text(f"{before}{start}\n{table.markdown(rows)}\n\n{machine()}\n{end}{after}")
    page.with_suffix(".svg").write_text(plot.svg(rows))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"any of: {', '.join(topics())}")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    options = parser.parse_args()
    if options.write and options.topics:
        parser.error("--write needs every topic, so that all figures come from one run")
    if unknown := set(options.topics) - set(topics()):
        parser.error(f"no such topic: {', '.join(sorted(unknown))}")
    if "CATALYST" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    rows: list[Row] = []
    failed = False
    for topic in options.topics or topics():
        try:
            run_topic(topic, rows)
        except (RuntimeError, OSError, subprocess.CalledProcessError) as error:
            print(f"{topic} stopped: {error}", file=sys.stderr)
            failed = True
    print(table.markdown(rows))
    if options.write and not failed:
        write_page(rows)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
