"""The code for an automaton is what a person would write."""

import re

from runner.integration import expect_equal

PHASES = """\
unsafe extern function probe(tag: int) returns (hit: bool);

node phases() returns (phase: int);
let
  automaton
    state A do phase = 1 until probe(1) then B
    state B do phase = 2 until probe(2) then C | probe(3) then A
    state C do phase = 3 until probe(4) then A
  end
tel
"""

DRIVER = """\
#include "phases.h"
#include <stdio.h>

bool probe(int32_t tag) {
    printf("%d", (int)tag);
    return tag != 3;
}

int main(void) {
    phases_state state;
    phases_in in = {0};
    phases_out out;
    phases_reset(&state);
    for (int step = 0; step < 4; step++) {
        phases_step(&state, &in, &out);
        printf(" ");
    }
}
"""


def test_only_the_active_state_runs_and_each_guard_once(work):
    work.write("phases.lus", PHASES)
    work.write("main.c", DRIVER)
    work.sheen("build", "phases.lus")
    work.tool("cc", "main.c", "phases.o", "-o", "main")
    calls = [sorted(step) for step in work.tool("./main").stdout.split()]
    expect_equal(calls, [["1"], ["2", "3"], ["4"], ["1"]])


def test_one_switch_for_an_automaton(work):
    work.write("phases.lus", PHASES)
    code = work.sheen("build", "phases.lus", "-O0", "--emit", "llvm").stdout
    expect_equal(len(re.findall(r"^\s*switch i8 ", code, re.M)), 1)
