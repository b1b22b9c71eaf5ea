"""Compile times of large programs, beside Heptagon's. See docs/reference/compile-time.md."""

from . import heptagon
from .cost import Command, Cost, least_cost
from .large_programs import SHAPES, tree
from .table import Table, ratio
from .tools import Workshop

SMALL, LARGE = 6_000, 60_000  # equations
EVERYDAY = 300
ROUNDS = 3  # of what takes only seconds
FIRST_STEP = ["--input", "step.csv"]


def sheen_cost(workshop: Workshop, source: str, words: list[str], rounds: int = 1) -> Cost:
    (workshop.folder / "large.lus").write_text(source)
    return least_cost(workshop, [[workshop.sheen, *words, "large.lus"]], rounds)


def measure_shape(workshop: Workshop, shape: str) -> list[str]:
    small, large = (SHAPES[shape](equations) for equations in [SMALL, LARGE])
    check = sheen_cost(workshop, large, ["check"])
    run = sheen_cost(workshop, large, ["run", *FIRST_STEP])
    build = sheen_cost(workshop, large, ["build"])
    small_build = sheen_cost(workshop, small, ["build"], ROUNDS)
    return [shape, *(f"{cost.processor_seconds:.1f} s" for cost in [check, run, build]),
            f"{build.megabytes:.0f} MB",
            ratio(build.processor_seconds, small_build.processor_seconds)]


def heptagon_cost(workshop: Workshop, source: str, runs: bool) -> Cost:
    (workshop.folder / "large.ept").write_text(source)
    gcc: Command = ["gcc", "-O2", "-I", heptagon.c_library(workshop)]
    if not runs:
        return least_cost(workshop, [["heptc", "-target", "c", "large.ept"],
                                     [*gcc, "-c", "large_c/large.c"]], 1)
    return least_cost(workshop, [["heptc", "-target", "c", "-s", "top", "large.ept"],
                                 [*gcc, "large_c/large.c", "large_c/_main.c"],
                                 ["./a.out", "1"]], ROUNDS)


def race(workshop: Workshop) -> Table:
    small, everyday = tree(SMALL), tree(EVERYDAY)
    costs = {
        f"`build`, {SMALL:,} equations": sheen_cost(workshop, small, ["build"], ROUNDS),
        f"`run`, {EVERYDAY} equations":
            sheen_cost(workshop, everyday, ["run", *FIRST_STEP], ROUNDS),
    }
    table = Table("Processor time from source to an object, and to a first output",
                  ["Command", "sheen"],
                  [[name, f"{cost.processor_seconds:.2f} s"] for name, cost in costs.items()])
    if workshop.with_heptagon:
        table.header += ["`heptc` and `gcc -O2`", "Speed-up", "In elapsed time"]
        rivals = [heptagon_cost(workshop, small, False), heptagon_cost(workshop, everyday, True)]
        for row, ours, theirs in zip(table.rows, costs.values(), rivals):
            row += [f"{theirs.processor_seconds:.2f} s",
                    ratio(theirs.processor_seconds, ours.processor_seconds),
                    ratio(theirs.elapsed_seconds, ours.elapsed_seconds)]
    return table


def measure(workshop: Workshop) -> list[Table]:
    (workshop.folder / "step.csv").write_text("level,mode\n1,true\n")
    (workshop.folder / "step.txt").write_text("1 1\n")  # the same, as Heptagon's `main` reads it
    shapes = Table(f"Processor time and memory for {LARGE:,} equations",
                   ["Shape", "`check`", "`run`", "`build`", "Memory", f"Against {SMALL:,}"],
                   [measure_shape(workshop, shape) for shape in SHAPES])
    return [race(workshop), shapes]
