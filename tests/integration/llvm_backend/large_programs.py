"""Programs large enough to be compiled in units, whose objects sheen joins."""

import os
import re

from runner.integration import expect_equal

NODES = 150
EQUATIONS = 24
TRACE = "x,c\n" + "".join(f"{step * 37 % 101},{str(step % 3 == 0).lower()}\n" for step in range(12))

# Each unit needs these: a table to share, a small constant and a node to copy, and an external.
PRELUDE = f"""\
const table = [{", ".join(str(cell * cell % 251) for cell in range(64))}];
const few = [3, 1, 4, 1, 5];
extern function twist(x: int) returns (y: int);
node ramp(x: int) returns (y: int); let y = x + (0 fby y); tel
"""
TWIST = "#include <stdint.h>\nint32_t twist(int32_t x) { return x ^ 0x55; }\n"

MAIN = """\
#include "large.h"
#include <stdio.h>
int main(void) {
    static large_state state;
    large_reset(&state);
    puts("y");
    for (int step = 0; step < 12; step++) {
        large_out out;
        large_step(&state, &(large_in){step * 37 % 101, step % 3 == 0}, &out);
        printf("%d\\n", out.y);
    }
}
"""


def equations(number):
    """A stretch from v<number>_0 to v<number>_<EQUATIONS>."""
    names = [f"v{number}_{i}" for i in range(EQUATIONS + 1)]
    forms = ["twist({v}) + table[{v} mod 64]", "{v} + few[{v} mod 5]", "ramp({v})"]
    forms += [f"{{v}} * {2 * i + 3} + (if c then {number} else {i} fby {{v}})"
              for i in range(EQUATIONS - len(forms))]
    return names, "".join(f"{names[i + 1]} = {form.format(v=names[i])};\n"
                          for i, form in enumerate(forms))


def node(name, variables, body):
    return (f"node {name}(x: int; c: bool) returns (y: int);\n"
            f"var {', '.join(variables)}: int;\nlet\n{body}tel\n")


def many_nodes():
    text = PRELUDE
    for number in range(NODES):
        names, body = equations(number)
        first = f"n{number - 1}(x, c)" if number > 0 else "x"
        text += node(f"n{number}" if number < NODES - 1 else "large", names,
                     f"{names[0]} = {first};\n{body}y = {names[-1]};\n")
    return text


def one_node():
    variables, body = [], ""
    for number in range(NODES):
        names, stretch = equations(number)
        body += f"{names[0]} = {variables[-1] if variables else 'x'};\n{stretch}"
        variables += names
    return PRELUDE + node("large", variables, f"{body}y = {variables[-1]};\n")


def run(work, *options):
    return work.sheen("run", "large.lus", "--link", "twist.c", *options, given=TRACE).stdout


def prepare(work, source):
    """Returns the interpreter's trace."""
    work.write("large.lus", source)
    work.write("twist.c", TWIST)
    expected = run(work, "--engine", "interp")
    expect_equal(len(set(expected.splitlines())), 13)
    return expected


def expect_one_object_of_many_units(work):
    sections = work.tool("readelf", "--sections", "--wide", "large.o")
    expect_equal(sections.stderr, "")
    expect_equal(len(re.findall(r" \.text ", sections.stdout)) > 2, True)
    symbols = work.tool("nm", "--extern-only", "large.o").stdout
    expect_equal([line.split()[-2:] for line in symbols.splitlines()],
                 [["T", "large_reset"], ["T", "large_step"], ["U", "twist"]])


def test_the_joined_object_links_and_steps(work):
    expected = prepare(work, many_nodes())
    work.sheen("build", "large.lus")
    expect_one_object_of_many_units(work)
    work.write("main.c", MAIN)
    work.tool("gcc", "-Wl,--fatal-warnings,--gc-sections", "main.c", "twist.c", "large.o")
    expect_equal(work.tool("./a.out").stdout, expected)


def test_the_jit_loads_the_parts_of_one_node(work):
    expected = prepare(work, one_node())
    expect_equal(run(work, "-O0"), expected)
    expect_equal(run(work, "-O2"), expected)


def test_a_microcontroller_runs_the_joined_object(work):
    expected = prepare(work, many_nodes())
    expect_equal(run(work, "--target", "cortex-m4f", "-Os"), expected)


def test_the_bytes_do_not_depend_on_the_cores(work):
    work.write("large.lus", many_nodes())
    build = ["build", "large.lus", "--target", "rv32imac"]
    work.sheen(*build)
    expect_one_object_of_many_units(work)
    work.tool("taskset", "--cpu-list", str(min(os.sched_getaffinity(0))), work.program, *build,
              "-o", "alone.o")
    expect_equal(work.read("alone.o") == work.read("large.o"), True)
