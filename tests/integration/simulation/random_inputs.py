"""`sheen run --random`."""

import csv
import math
from itertools import groupby

from runner.integration import expect_equal, expect_words


def echo(inputs, assertions="", types=""):
    """A node whose output `x_` repeats each input `x`."""
    ports = [[part.strip() for part in port.split(":")] for port in inputs.split(";")]
    outputs = "; ".join(f"{name}_: {kind}" for name, kind in ports)
    equations = " ".join(f"{name}_ = {name};" for name, _ in ports)
    return f"{types}\nnode echo({inputs}) returns ({outputs});\nlet {equations}\n{assertions}\ntel"


def columns(work, program, *options, name="p.lus", steps=300):
    work.write(name, program)
    trace = work.sheen("run", name, "--random", "--steps", str(steps), *options).stdout
    header, *rows = csv.reader(trace.splitlines())
    expect_equal(len(rows), steps)
    return {column.replace("_", ""): list(cells) for column, cells in zip(header, zip(*rows))}


def test_a_seed_gives_the_same_inputs_to_every_engine(work):
    program = echo("a: bool; n: int; x: real", "assert n > 3 or a;")
    first = columns(work, program, "--seed", "7")
    for options in [["--engine", "interp"], ["-O0"], ["--target", "cortex-m0"]]:
        expect_equal(columns(work, program, "--seed", "7", *options), first)
    expect_equal(columns(work, program, "--seed", "7", steps=20)["n"], first["n"][:20])
    expect_equal(columns(work, program, "--seed", "8") == first, False)


def test_draws_hold_and_flicker_and_meet_the_program_s_constants(work):
    program = """node p(a: bool; n: int) returns (b, hit: bool; m: int);
                 let b = a; m = n; hit = n = 73519; tel"""
    drawn = columns(work, program, steps=3000)
    runs = [len(list(run)) for _, run in groupby(drawn["b"])]
    expect_equal((max(runs) > 50, runs.count(1) > 50), (True, True))
    expect_equal("true" in drawn["hit"], True)
    numbers = [int(cell) for cell in drawn["m"]]
    expect_equal((min(numbers) < -10**6, max(numbers) > 10**6, 0 in numbers), (True, True, True))


def test_types_bound_the_draws(work):
    types = """type digit = subrange [3, 6] of int; type hue = enum {Red, Green, Blue};
               type pair = struct {wide: real; narrow: digit^2};"""
    drawn = columns(work, echo("d: digit; h: hue; p: pair^2", types=types), steps=2000)
    for name in ["d", "p[0].narrow[0]", "p[1].narrow[1]"]:
        expect_equal(set(drawn[name]), set("3456"))
    expect_equal(set(drawn["h"]), {"Red", "Green", "Blue"})


def test_a_trace_is_held_to_the_subranges_of_cells(work):
    work.write("p.lus", echo("a: digit^2", types="type digit = subrange [0, 9] of int;"))
    expect_words(work.sheen("run", "p.lus", given="a[0],a[1]\n9,10\n", status=1).stderr, "`a[1]`")


def test_ranges(work):
    drawn = columns(work, echo("n: int; x: real; a: int^2; on: bool"), "--range", "n=-2..1",
                    "--range=x=0.25..0.5", "--range", "a=7..8", "--range", "on=true", steps=1000)
    expect_equal(set(drawn["n"]), {"-2", "-1", "0", "1"})
    reals = [float(cell) for cell in drawn["x"]]
    expect_equal((min(reals), max(reals), len(set(reals)) > 20), (0.25, 0.5, True))
    expect_equal((set(drawn["a[1]"]), set(drawn["on"])), ({"7", "8"}, {"true"}))


def test_wrong_options_are_explained(work):
    work.write("p.lus", echo("speed: int; d: subrange [0, 9] of int"))
    for options, words in [("--random --range sped=0..1", "did you mean `speed`"),
                           ("--random --range speed", "x=0..10"),
                           ("--random --range speed=5..1", "lower bound"),
                           ("--random --range speed=0.5..1", "each bound of `speed`"),
                           ("--random --range d=5..12", "each bound of `d`"),
                           ("--random --seed -1", "whole number"),
                           ("--random --input t.csv", "cannot go with `--input`"),
                           ("--seed 3", "needs `--random`")]:
        expect_words(work.sheen("run", "p.lus", *options.split(), status=2).stderr, words)


def test_clocks_and_signals_are_sometimes_absent(work):
    clocked = """node p(c: bool; x: int when c) returns (d: bool; y: int when c);
                 let d = c; y = x; tel"""
    drawn = columns(work, clocked)
    expect_equal({(c, y == ".") for c, y in zip(drawn["d"], drawn["y"])},
                 {("true", False), ("false", True)})
    signal = "let node p s = o where present s(v) -> do emit o = v + 0 done end"
    cells = set(columns(work, signal, name="p.ls")["o"])
    expect_equal(("." in cells, len(cells) > 5), (True, True))


def test_narrow_assertions_are_met(work):
    """The run itself checks them, and `watched` must not be stuck on one answer."""
    count = " + ".join(f"(if a[{i}] then 1 else 0)" for i in range(8))
    inside = "node small(x: int) returns (y: int); let assert x > 900 and x < 905; y = x; tel"
    for inputs, assertions, watched, types in [
        ("a: bool^8", f"assert {count} = 1;", "a[7]", ""),
        ("x: int", "assert true -> x = pre x + 1;", "x", ""),
        ("x: real", "assert true -> x = pre x * 0.5 + 0.1;", "x", ""),
        ("x: int; y: int; z: int", "assert x + y = 1000 + 2 * z and x - y = 346;", "x", ""),
        ("x: real; y: real", "assert x > y and x - y < 0.001;", "y", ""),
        ("a: int^20", "assert map<<small, 20>>(a) = a;", "a[19]", inside),
        ("a: bool; x: int", "assert true -> pre (true -> pre a);", "x", ""),
    ]:
        drawn = columns(work, echo(inputs, assertions, types))
        expect_equal((assertions, len(set(drawn[watched])) > 1), (assertions, True))


def test_simple_bounds_are_drawn_from_end_to_end(work):
    for kind, assertion, options, least, greatest in [
        ("int", "x > 7000 and 7004 >= x", [], 7001, 7004),
        ("int", "not (x < -3 or x >= 2)", [], -3, 1),
        ("int", "x = 123456", [], 123456, 123456),
        ("uint8", "x < 4", [], 0, 3),
        ("int", "x >= 5", ["--range", "x=0..7"], 5, 7),
        ("real", "x >= 0.25 and x < 0.5", [], 0.25, math.nextafter(0.5, 0)),
    ]:
        drawn = columns(work, echo(f"x: {kind}", f"assert {assertion};"), *options, steps=2000)
        values = list(map(float, drawn["x"]))
        expect_equal((assertion, min(values), max(values)), (assertion, least, greatest))


def test_a_bound_that_is_not_always_judged_leaves_other_values(work):
    for assertion in ["assert (x when on) > 100;", "assert on => x > 100;"]:
        drawn = columns(work, echo("on: bool; x: int", assertion), steps=1000)
        expect_equal(min(map(int, drawn["x"])) < 0, True)


def test_thousands_of_independent_assertions_are_met(work):
    band = ("node band(x, least: int) returns (y: int);"
            "let assert x > least and x < 70000; y = x; tel\n")
    pairs = " ".join(f"assert a[{i}] + {i} = b[{i}] and a[{i}] > pre a[{i}] - 9;"
                     for i in range(500))
    narrow = " ".join(f"assert a[{i}] > {i}.0 and a[{i}] < {i}.5;" for i in range(3000))
    for inputs, assertions, types in [
        ("a: real^3000", narrow, ""),
        ("a: int^9000", "assert map<<band, 9000>>(a, 69990^9000)[0] > 0;", band),
        ("a: int^500; b: int^500", pairs, ""),
    ]:
        drawn = columns(work, echo(inputs, assertions, types), "--engine", "interp", steps=10)
        expect_equal(len(set(drawn["a[0]"] + drawn["a[499]"])) > 2, True)


def test_an_assertion_that_cannot_be_met_is_named_after_the_steps_that_can(work):
    work.write("p.lus", """node p(x: int) returns (n: int);
                           let n = 1 -> pre n + 1;
                               assert x >= 0;
                               assert n < 4 or x * 0 = 1; tel""")
    result = work.sheen("run", "p.lus", "--random", status=3)
    expect_equal(result.stdout, "n\n1\n2\n3\n4\n")
    expect_words(result.stderr, "p.lus:4:", "no random inputs", "at step 4", "--range")


def test_trying_inputs_has_no_effect_on_externals(work):
    work.write("e.c", "#include <stdbool.h>\nbool fits(int x) { return x % 5 == 2; }\n"
                      "int tally(int x) { static int calls; (void)x; return ++calls; }")
    head = """extern function fits(x: int) returns (ok: bool);
              unsafe extern function tally(x: int) returns (n: int);
              node p(x: int) returns (n: int); let n = tally(x);"""
    drawn = columns(work, head + "assert fits(x); tel", "--link", "e.c", steps=50)
    expect_equal(drawn["n"], [str(step) for step in range(1, 51)])
    work.write("p.lus", head + "assert n > x; tel")
    expect_words(work.sheen("run", "p.lus", "--random", "--link", "e.c", status=1).stderr,
                 "depends on `tally`")
