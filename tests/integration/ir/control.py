"""Control that becomes tables and branches: seeded random programs, against the interpreter."""

import random

from runner.case import Failure
from runner.integration import expect_equal

INPUTS = ["a", "b", "c"]
STEPS = 150


class Writer:
    """Makes nodes of logic, counters and automata. A variable reads earlier ones, and the past."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.flags = [f"p{i}" for i in range(self.random.randint(3, 9))]
        self.counters = [f"n{i}" for i in range(self.random.randint(0, 2))]

    def truth(self):
        return self.random.choice(["true", "false"])

    def flag(self, known, depth=2):
        def part():
            return self.flag(known, depth - 1)

        pick = self.random.choice
        if depth == 0:
            name = pick(known)
            return f"({name} > {pick([1, 2, 5])})" if name in self.counters else name
        return pick([
            lambda: f"({part()} {pick(['and', 'or', 'xor', '='])} {part()})",
            lambda: f"({part()} and not {part()})",
            lambda: f"(if {part()} then {part()} else {part()})",
            lambda: f"({self.truth()} fby {pick(self.flags)})",
            lambda: f"({part()} -> {part()})",
            lambda: self.flag(known, 0),
        ])()

    def transition(self, word, known, states):
        entry = self.random.choice(["then", "continue"])
        return f" {word} {self.flag(known, 1)} {entry} {self.random.choice(states)}"

    def automaton(self, name, known, depth):
        states = [f"S{depth}{name}{i}" for i in range(self.random.randint(2, 3))]
        text = "automaton"
        for state in states:
            text += f"\n state {state} do {self.equation(name, known, depth - 1)};"
            text += self.transition(self.random.choice(["until", "unless"]), known, states)
        return text + "\n end"

    def equation(self, name, known, depth=2):
        form = self.random.random() if depth > 0 else 1
        if form < 0.25:
            return self.automaton(name, known, depth)
        if form < 0.35:
            return f"reset {self.equation(name, known, depth - 1)}; every {self.flag(known, 1)}"
        if name in self.flags:
            return f"{name} = {self.flag(known)}"
        return f"{name} = if {self.flag(known, 1)} then 0 else (0 fby {name}) * 3 mod 7 + 1"

    def program(self):
        names = self.flags + self.counters
        self.random.shuffle(names)
        equations = [self.equation(name, INPUTS + names[:i]) for i, name in enumerate(names)]
        declared = [f"{name}: {'bool' if name in self.flags else 'int'}" for name in names]
        return (f"node main(a, b, c: bool) returns ({'; '.join(declared[-2:])});\n"
                f"var {'; '.join(declared[:-2])};\nlet\nassert not (a and b);\n"
                + ";\n".join(equations) + ";\ntel\n")

    def trace(self):
        """Only its last step breaks the assertion."""
        rows = [self.random.choice(["true,false,", "false,true,", "false,false,"]) + self.truth()
                for _ in range(STEPS)]
        return "\n".join(["a,b,c", *rows, "true,true,true\n"])


def count_tables(work, *flags):
    return work.sheen("build", "main.lus", "--emit", "ir", *flags).stdout.count("= index ")


def compare(work, seeds, variants):
    tables = 0
    for seed in seeds:
        writer = Writer(seed)
        program = writer.program()
        work.write("main.lus", program)
        trace = writer.trace()
        expected = work.sheen("run", "main.lus", "--engine", "interp", given=trace, status=3).stdout
        for flags in variants:
            if work.sheen("run", "main.lus", *flags, given=trace, status=3).stdout != expected:
                raise Failure(f"seed {seed} differs with {flags}:\n{program}")
        tables += count_tables(work, *variants[0])
    if tables < len(seeds) // 2:
        raise Failure(f"only {tables} tables were made, so the test shows little")


def test_random_control_on_the_host(work):
    compare(work, range(20), [["-O2"], ["-Os"], ["--assume-assertions"]])


def test_random_control_on_a_board(work):
    compare(work, range(20, 26), [["--target", "cortex-m4f"]])


TWO_LATCHES = """\
node latch(on, off: bool) returns (q: bool);
let q = (on or (false fby q)) and not off; tel

node eager(on, off: bool) returns (q: bool);
let q = on or ((false fby q) and not off); tel

node main(on, off, hold: bool) returns (same: bool);
let
  assert not (on and off);
  same = (latch(on and not hold, off) = eager(on and not hold, off))
     and (latch(off, on and hold) = eager(off, on and hold));
tel
"""


def test_assumptions_prune_states(work):
    work.write("main.lus", TWO_LATCHES)
    expect_equal(count_tables(work), 1)
    pruned = work.sheen("build", "main.lus", "--emit", "ir", "--assume-assertions").stdout
    expect_equal(("register" in pruned, "return true" in pruned), (False, True))
