"""Reads what a language test expects from its own comments. See docs/internals/testing.md."""

import codecs
import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

from runner.case import Failure

DIRECTIVE = re.compile(r"\s*(?:-->(?P<lustre>.*)|\(\*>(?P<lucid>.*)\*\)\s*)")
DIAGNOSTIC = re.compile(r"((?:error|warning)\[\w+\])\s+(\^|\d+):(\d+)\s*(.*)")


@dataclass(frozen=True)
class Diagnostic:
    label: str  # such as error[clock]
    line: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"{self.label} {self.line}:{self.column} {self.text}"


@dataclass(frozen=True)
class Row:
    inputs: list[str]
    outputs: list[str]


@dataclass
class Expectations:
    flags: list[str] = field(default_factory=list)
    table: list[Row] = field(default_factory=list)  # the names, then the steps
    diagnostics: list[Diagnostic] = field(default_factory=list)
    signatures: list[str] = field(default_factory=list)
    status: int | None = None
    on_targets: bool = False

    def add(self, directive: str, code_line: int) -> None:
        """`code_line` is the nearest line above that is not a directive."""
        if diagnostic := DIAGNOSTIC.fullmatch(directive):
            label, line, column, words = diagnostic.groups()
            number = code_line if line == "^" else int(line)
            self.diagnostics.append(Diagnostic(label, number, int(column), words))
        elif directive.startswith("flags:"):
            self.flags += shlex.split(directive.removeprefix("flags:"))
        elif directive.startswith("prints:"):
            self.signatures.append(directive.removeprefix("prints:").strip())
        elif status := re.fullmatch(r"status (\d+)", directive):
            self.status = int(status[1])
        elif directive == "target":
            self.on_targets = True
        elif "|" in directive:
            self.add_row(Row(*(side.split() for side in directive.split("|", 1))))
        else:
            raise Failure(f"not a directive: {directive}")

    def add_row(self, row: Row) -> None:
        names = self.table[0] if self.table else row
        if (len(row.inputs), len(row.outputs)) != (len(names.inputs), len(names.outputs)):
            raise Failure(f"step {len(self.table)} does not have a cell for each name")
        self.table.append(row)


def read_expectations(path: Path) -> Expectations:
    data = path.read_bytes()
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    expectations = Expectations()
    code_line = 0
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        if directive := DIRECTIVE.fullmatch(line):
            expectations.add((directive["lustre"] or directive["lucid"] or "").strip(), code_line)
        else:
            code_line = number
    return expectations
