"""Runs a program through sheen in some way, and compares the trace with the model's."""

import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from random import Random

from differential import tree as t
from differential.model import simulate
from differential.variants import VARIANTS
from differential.write import source, traces
from runner.case import execute

ASSERTION_FAILED = 3
LEVELS = ["-O0", "-O2", "-Os"]
BOARDS = ["cortex-m0", "cortex-m3", "cortex-m4f", "cortex-m4f", "cortex-m7f", "cortex-m33f"]
INTERPRETER = ("--engine=interp",)


@dataclass(frozen=True)
class Way:
    syntax: str
    flags: tuple[str, ...]
    variant: str | None = None

    def __str__(self) -> str:
        return " ".join([*self.flags, *([self.variant] if self.variant else [])])


@dataclass(frozen=True)
class Fault:
    kind: str  # which shrinking preserves
    detail: str


def compiled_way(program: t.Program, random: Random) -> Way:
    level = random.choices(LEVELS, [1, 4, 2])[0]
    board = f"--target={random.choice(BOARDS)}"
    extra = random.choices([(), ("--assume-assertions",), ("--locals",), (board,)], [25, 3, 1, 1])
    return Way(random.choice(program.syntaxes), (level, *extra[0]))


def usual_ways(program: t.Program, random: Random) -> list[Way]:
    """Compiled as it is, and interpreted as a variant. A new program finds more than another way
    of running an old one."""
    compiled = compiled_way(program, random)
    variants = [name for name in VARIANTS if program.callees or name != "inlined"]
    return [Way(random.choice(program.syntaxes), INTERPRETER, random.choice(variants)), compiled]


def optimised_way(program: t.Program, random: Random) -> list[Way]:
    """Those of `usual_ways` in which an optimiser's fault can show."""
    return [way for way in [compiled_way(program, random)] if "-O0" not in way.flags]


def all_ways(program: t.Program, random: Random) -> list[Way]:
    board = f"--target={random.choice(BOARDS)}"
    return [way for syntax in program.syntaxes for way in [
        *(Way(syntax, INTERPRETER, variant) for variant in [None, *VARIANTS]),
        *(Way(syntax, (level, *target)) for level in LEVELS for target in [(), (board,)])]]


@dataclass(frozen=True)
class Subject:
    seed: int
    program: t.Program
    inputs: list[t.Row]

    @cached_property
    def input_csv(self) -> str:
        return traces.csv(traces.table(self.program.main.inputs, self.inputs))

    @cached_property
    def expected(self) -> tuple[list[list[traces.Cell]], int]:
        outcome = simulate(self.program, self.inputs)
        return (traces.table(self.program.main.outputs, outcome.rows),
                ASSERTION_FAILED if outcome.has_failed else 0)

    def source(self, way: Way) -> str:
        if way.variant:
            return source(VARIANTS[way.variant](self.program, Random(self.seed)), way.syntax)
        return source(self.program, way.syntax)

    def arguments(self, way: Way) -> list[str]:
        return ["run", f"main.{way.syntax}", *self.program.flags, *way.flags]

    def fault(self, way: Way, sheen: Path, folder: Path) -> Fault | None:
        rows, status = self.expected
        (folder / f"main.{way.syntax}").write_text(self.source(way))
        try:
            result = execute([sheen, *self.arguments(way)], folder, self.input_csv)
        except subprocess.TimeoutExpired:
            return Fault("hang", "")
        if result.returncode in (0, ASSERTION_FAILED):
            wrong = traces.difference(result.stdout, rows)
            if not wrong and result.returncode != status:
                wrong = f"the exit status is {result.returncode}, not {status}"
            return Fault("wrong trace", wrong) if wrong else None
        errors = [line for line in result.stderr.splitlines() if "error" in line]
        detail = errors[0] if errors else result.stderr[-500:]
        if "error[" in detail:
            return Fault(f"refused as {detail.split('error[')[1].split(']')[0]}", detail)
        return Fault(f"exit status {result.returncode}", detail)
