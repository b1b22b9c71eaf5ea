"""The IR's text form: the files of tests/ir/, and the examples read back from their IR.

With SHEEN_REWRITE=1 in the environment, a file's second half is rewritten instead of checked.
"""

import difflib
import os
import re
import tempfile
from functools import partial
from pathlib import Path

from runner.case import TESTS, Case, Failure, execute, expect_status

FOLDER = TESTS / "ir"
AFTER = "-- after\n"


def run_tool(build: Path, arguments: list[str], name: str, text: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text, encoding="utf-8")
        result = execute([build / "ir_tool", *arguments, name], Path(folder))
    expect_status(result, 0)
    return result.stdout


def expect_same(expected: str, got: str, what: str) -> None:
    if got != expected:
        lines = difflib.unified_diff(expected.splitlines(True), got.splitlines(True),
                                     "expected", "got")
        raise Failure(f"{what}\n{''.join(lines)}")


def check_pass(build: Path, path: Path) -> None:
    before, marker, after = path.read_text(encoding="utf-8").partition(AFTER)
    command = re.search(r"^-- pass: (.+)$", before, re.MULTILINE)
    if not marker or not command or command[1].split()[0] != path.parent.name:
        raise Failure(f"it needs the lines `-- pass: {path.parent.name}` and `-- after`")
    got = run_tool(build, command[1].split(), path.name, before)
    if got == re.sub(r"^ *--.*\n", "", before, flags=re.MULTILINE).strip() + "\n":
        got = "-- unchanged\n"
    if os.environ.get("SHEEN_REWRITE") == "1":
        path.write_text(before + AFTER + got, encoding="utf-8")
    else:
        expect_same(after, got, "the pass gives another result")


def check_every_pass_has_a_file(build: Path) -> None:
    result = execute([build / "ir_tool", "--list"], TESTS)
    expect_status(result, 0)
    missing = [name for name in result.stdout.split() if not any(FOLDER.glob(f"{name}/*.ir"))]
    if missing or not result.stdout:
        raise Failure(f"these passes have no file in tests/ir/: {', '.join(missing)}")


def check_example(build: Path, path: Path) -> None:
    """Its IR reads back as itself, first and last, and compiles to the code of its source."""
    command: list[str | Path] = [build / "sheen", "build", path]
    direct = execute([*command, "--emit", "asm", "--dump-after", "lower"], TESTS)
    optimised = execute([*command, "--emit", "ir"], TESTS)
    expect_status(direct, 0)
    expect_status(optimised, 0)
    lowered = direct.stderr.partition("-- after lower\n")[2]
    for text in (lowered, optimised.stdout):
        expect_same(text, run_tool(build, ["print"], "read.ir", text), "it reads back differently")
    expect_same(direct.stdout, run_tool(build, ["compile", "--target", "native"], "read.ir",
                                        lowered),
                "it compiles differently once read back")


def cases(build: Path) -> list[Case]:
    # The sieve needs a heap, so it cannot be built.
    examples = sorted(path for path in (TESTS.parent / "examples").iterdir()
                      if path.suffix in (".lus", ".ls") and path.stem != "sieve")
    return [
        Case("every_pass_has_a_file", partial(check_every_pass_has_a_file, build)),
        *(Case(f"{path.parent.name}/{path.stem}", partial(check_pass, build, path))
          for path in sorted(FOLDER.glob("*/*.ir"))),
        *(Case(f"read_back/{path.stem}", partial(check_example, build, path)) for path in examples),
    ]
