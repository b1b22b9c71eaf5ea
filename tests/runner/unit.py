"""The Criterion tests, each as a case of its own."""

import re
from functools import partial
from pathlib import Path

from runner.case import TESTS, Case, Failure, execute, expect_status


def run_one(program: Path, name: str) -> None:
    result = execute([program, "--filter", name, "--jobs", "1"], TESTS)
    expect_status(result, 0)
    if "Passing: 1 " not in result.stderr:
        raise Failure(f"it did not run\n{result.stderr}")


def cases(build: Path) -> list[Case]:
    program = build / "unit_tests"
    listing = execute([program, "--list", "--ascii"], TESTS)
    expect_status(listing, 0)
    names = []
    suite = ""
    for line in listing.stdout.splitlines():
        if heading := re.match(r"(\w+): \d+ tests?", line):
            suite = heading[1]
        elif entry := re.search(r"\w+", line):
            names.append(f"{suite}/{entry[0]}")
    return [Case(name, partial(run_one, program, name)) for name in names]
