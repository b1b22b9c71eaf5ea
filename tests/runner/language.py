"""The language tests: each source under tests/language is run through the real executable."""

import csv
import io
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from runner.case import TESTS, Case, Failure, Result, execute, expect_status
from runner.directives import Diagnostic, Expectations, Row, read_expectations

FOLDER = TESTS / "language"
INTERPRETER = "--engine interp"
ON_HOST = [INTERPRETER, "-O0", "-O2"]
ON_TARGETS = ["--target cortex-m4f", "--target cortex-m0"]
SOFTWARE_REALS = "real arithmetic runs in software"
RUN_ONLY = re.compile(r"--locals|-O.|--(steps|engine|target)=.*")
RUN_ONLY_WITH_VALUE = {"--steps", "--engine", "--target"}

HEADING = re.compile(r"(?:.*?:(\d+):(\d+)|sheen): ((?:error|warning)(?:\[\w+\])?): (.*)")
SOURCE_LINE = re.compile(r"\s*\d* \| ")


def printed_diagnostics(errors: str) -> list[Diagnostic]:
    """Each one's text has its notes, but not the source that it quotes."""
    found: list[Diagnostic] = []
    for line in errors.splitlines():
        if SOURCE_LINE.match(line):
            continue
        if heading := HEADING.fullmatch(line):
            found.append(Diagnostic(heading[3], int(heading[1] or 0), int(heading[2] or 0),
                                    heading[4]))
        elif found:
            last = found.pop()
            found.append(Diagnostic(last.label, last.line, last.column, f"{last.text} {line}"))
        else:
            raise Failure(f"unexpected on standard error:\n{errors}")
    return found


def satisfies(printed: Diagnostic, expected: Diagnostic) -> bool:
    place = (printed.label, printed.line, printed.column)
    return (place == (expected.label, expected.line, expected.column)
            and " ".join(expected.text.split()) in " ".join(printed.text.split()))


def judge_diagnostics(expected: list[Diagnostic], printed: list[Diagnostic]) -> None:
    unexpected = list(printed)
    faults = []
    for wanted in expected:
        if match := next((each for each in unexpected if satisfies(each, wanted)), None):
            unexpected.remove(match)
        else:
            faults.append(f"missing:    {wanted}")
    faults += [f"unexpected: {each}" for each in unexpected]
    if faults:
        raise Failure("\n  ".join(["wrong diagnostics", *faults]))


def judge_table(table: list[Row], output: str, tracks_nil: bool) -> None:
    header, *rows = list(csv.reader(io.StringIO(output))) or [[]]
    names, *steps = table
    if missing := [name for name in names.outputs if name not in header]:
        raise Failure(f"no column {missing[0]} among {header}")
    if len(rows) != len(steps):
        raise Failure(f"{len(rows)} steps, expected {len(steps)}")
    for number, (step, row) in enumerate(zip(steps, rows), start=1):
        cells = dict(zip(header, row, strict=True))
        for name, expected in zip(names.outputs, step.outputs):
            if cells[name] != expected and (tracks_nil or expected != "nil"):
                raise Failure(f"step {number}: {name} is {cells[name]}, expected {expected}")


def without_run_flags(flags: list[str]) -> list[str]:
    return [flag for before, flag in zip(["", *flags], flags)
            if not RUN_ONLY.fullmatch(flag) and not {before, flag} & RUN_ONLY_WITH_VALUE]


@dataclass(frozen=True)
class LanguageTest:
    sheen: Path
    source: Path
    expected: Expectations

    def command(self, name: str, flags: list[str], given: str = "") -> Result:
        return execute([self.sheen, name, self.source.name, *flags], self.source.parent, given)

    def status(self) -> int:
        if self.expected.status is not None:
            return self.expected.status
        return int(any(each.label.startswith("error") for each in self.expected.diagnostics))

    def check(self) -> None:
        result = self.command("check", without_run_flags(self.expected.flags))
        judge_diagnostics(self.expected.diagnostics, printed_diagnostics(result.stderr))
        expect_status(result, self.status())

    def check_signatures(self) -> None:
        result = self.command("check", ["--signatures", *without_run_flags(self.expected.flags)])
        lines = [line.split() for line in result.stdout.splitlines()]
        for signature in self.expected.signatures:
            if signature.split() not in lines:
                raise Failure(f"not printed: {signature}\n{result.stdout}{result.stderr}")

    def run(self, engine: str) -> None:
        names, *steps = self.expected.table
        trace = io.StringIO()
        csv.writer(trace).writerows(row.inputs for row in self.expected.table)
        length = [] if names.inputs else ["--steps", str(len(steps))]
        result = self.command("run", [*self.expected.flags, *engine.split(), *length],
                              trace.getvalue())
        expect_status(result, self.status())

        expected, printed = self.expected.diagnostics, printed_diagnostics(result.stderr)
        if not any(each.label.endswith("[trace]") for each in expected):
            printed = [each for each in printed if not each.label.endswith("[trace]")]
        if engine in ON_TARGETS:
            printed = [each for each in printed if SOFTWARE_REALS not in each.text]
        if engine != INTERPRETER:
            expected = [each for each in expected if each.label != "warning[trace]"]
        judge_diagnostics(expected, printed)
        judge_table(self.expected.table, result.stdout, tracks_nil=engine == INTERPRETER)


def judge(sheen: Path, source: Path) -> None:
    expected = read_expectations(source)
    test = LanguageTest(sheen, source, expected)
    if expected.signatures:
        test.check_signatures()
    if not expected.table:
        test.check()
        return
    for engine in ON_HOST + (ON_TARGETS if expected.on_targets else []):
        try:
            test.run(engine)
        except Failure as failure:
            raise Failure(f"with {engine}: {failure}") from failure


def cases(build: Path) -> list[Case]:
    names = sorted(path.relative_to(FOLDER) for path in FOLDER.rglob("*")
                   if path.suffix in (".lus", ".ls", ".ept"))
    return [Case(str(name), partial(judge, build / "sheen", FOLDER / name))
            for name in names if not any(part.startswith("_") for part in name.parts)]
