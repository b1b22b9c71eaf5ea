"""Recursive arrays stay whole, and mean what the same equations mean written cell by cell."""

import random
import re
from typing import NamedTuple

from runner.integration import expect_equal, expect_words

PROGRAM = """
const n = {n};
type halves = struct {{ low: int^n; high: int^n }};
node delay(x: int) returns (y: int); let y = 1 -> pre x; tel
node stage(a, carry: int) returns (sum, next: int);
let sum = a + carry + (0 -> pre sum); next = carry * 3 + (a -> pre carry); tel
node sampler(x: int; go: bool) returns (y: int);
let
  automaton
    state Count do y = 5 -> pre y + pre x until go then Hold
    state Hold do y = 7 -> pre x unless twice(go) then Count
  end
tel
node twice(go: bool) returns (y: bool); let y = go and (false -> pre go); tel
node both(p, q: int) returns (u, v: int); let u = p + 1; v = q * 2; tel
node tally(total, p: int) returns (next, q: int); let next = total + p; q = next * 3; tel
node main(a: int^n; x: int; go: bool) returns (c: int^(n+1));
{variables}
let
{equations}
tel
"""


class Form(NamedTuple):
    whole: str
    # An equation that holds `#` is repeated with 0 to n - 1 there, or from 1 if it holds `#-1`.
    by_cell: str
    variables: str = ""


FORMS = {
    "prefix sums": Form("c[0] = x; c[1..n] = c[0..n-1] + a;", "c[0] = x; c[#+1] = c[#] + a[#];"),
    "lifted if": Form(
        "c[0] = x; c[1..n] = if c[0..n-1] > a then a - c[0..n-1] else a + c[0..n-1];",
        "c[0] = x; c[#+1] = if c[#] > a[#] then a[#] - c[#] else a[#] + c[#];"),
    "downward": Form("c[n] = x; c[0..n-1] = c[1..n] * a + a;",
                     "c[n] = x; c[#] = c[#+1] * a[#] + a[#];"),
    "reversed slices": Form("c[n] = x; c[n-1..0 step -1] = c[n..1 step -1] * a + a;",
                            "c[n] = x; c[n-1-#] = c[n-#] * a[#] + a[#];"),
    "distance two": Form("c[0] = x; c[1] = 1; c[2..n] = c[1..n-1] * a[1..n-1] + c[0..n-2];",
                         "c[0] = x; c[1] = 1; c[#+1] = c[#] * a[#] + c[#-1];"),
    "distance two, downward": Form(
        "c[n] = x; c[n-1] = 1; c[0..n-2] = c[1..n-1] * a[1..n-1] + c[2..n];",
        "c[n] = x; c[n-1] = 1; c[#-1] = c[#] * a[#] + c[#+1];"),
    "distance nine": Form("c = [x] | d[0..n-1]; d = a[0..8] | (d[0..n-1] + a);",
                          "c = [x] | d[0..n-1]; d[0..8] = a[0..8]; d[#+9] = d[#] + a[#];",
                          "d: int^(n+9)"),
    "distance nine, downward": Form("c = [x] | d[0..n-1]; d = (d[9..n+8] + a) | a[0..8];",
                                    "c = [x] | d[0..n-1]; d[n..n+8] = a[0..8];"
                                    "d[#] = d[#+9] + a[#];", "d: int^(n+9)"),
    "concatenation": Form("c = [x] | d; d = ([x] | d[0..n-2]) + a;",
                          "c = [x] | d; d[0] = x + a[0]; d[#] = d[#-1] + a[#];", "d: int^n"),
    "only wires": Form("c = [x] | (if go then c[0..n-1] else a);",
                       "c[0] = x; c[#+1] = if go then c[#] else a[#];"),
    "only wires, downward": Form("c = (if go then c[1..n] else a) | [x];",
                                 "c[n] = x; c[#] = if go then c[#+1] else a[#];"),
    "delays": Form("c = 0^(n+1) -> ([x] | (c[0..n-1] + pre c[1..n]));",
                   "c[0] = 0 -> x; c[#+1] = 0 -> c[#] + pre c[#+1];"),
    "lifted node": Form("d[0] = x; c[n] = d[n]; (c[0..n-1], d[1..n]) = stage(a, d[0..n-1]);",
                        "d[0] = x; c[n] = d[n]; (c[#], d[#+1]) = stage(a[#], d[#]);",
                        "d: int^(n+1)"),
    "mutual": Form("c[0] = x; d[0] = 2; c[1..n] = d[0..n-1] + a; d[1..n] = c[0..n-1] * c[1..n];",
                   "c[0] = x; d[0] = 2; c[#+1] = d[#] + a[#]; d[#+1] = c[#] * c[#+1];",
                   "d: int^(n+1)"),
    "unequal lengths": Form("c[0] = x; c[1..n] = d[0..n-1] + a; d = c * 3^(n+1);",
                            "c[0] = x; c[#+1] = d[#] + a[#]; d[#] = c[#] * 3; d[n] = 0;",
                            "d: int^(n+1)"),
    "iterator": Form("d[0] = x; (t, d[1..n]) = fillred<<tally, n>>(x, d[0..n-1]);"
                     "c = d[1..n] | [t];",
                     "d[0] = x; e[0] = x; (e[#+1], d[#+1]) = tally(e[#], d[#]); t = e[n];"
                     "c = d[1..n] | [t];", "d: int^(n+1); t: int; e: int^(n+1)"),
    "slower clock": Form(
        "d[0] = x when go; (e, d[1..n]) = map<<stage, n>>(a when go, d[0..n-1]);"
        "c = merge go (true -> d) (false -> 0^(n+1));",
        "d[0] = x when go; (e[#], d[#+1]) = stage(a[#] when go, d[#]);"
        "c = merge go (true -> d) (false -> 0^(n+1));", "d: int^(n+1) when go; e: int^n when go"),
    "through a merge": Form(
        "c[0] = x; c[1..n] = merge go (true -> map<<delay, n>>(c[0..n-1] when go) + "
        "(c[0..n-1] when go)) (false -> a when not go);",
        "c[0] = x; c[#+1] = merge go (true -> delay(c[#] when go) + (c[#] when go)) "
        "(false -> a[#] when not go);"),
    "reset": Form("c[0] = x; reset (d, c[1..n]) = stage(a, c[0..n-1]); every go;",
                  "c[0] = x; reset (d[#], c[#+1]) = stage(a[#], c[#]) every go;", "d: int^n"),
    "rows": Form("m[0] = [x, 1]; m[1..n] = m[0..n-1] + m[0..n-1] + [x, 2]^n; c[0] = x;"
                 "c[1..n] = a + m[n][0]^n + m[3][1]^n;",
                 "m[0] = [x, 1]; m[#+1] = m[#] + m[#] + [x, 2]; c[0] = x;"
                 "c[1..n] = a + m[n][0]^n + m[3][1]^n;", "m: int^2^(n+1)"),
    "halves": Form("d[0..n-1] = a + a; d[n..2*n-1] = d[0..n-1] * a; c = d[n-1..2*n-1];",
                   "c[0] = 2 * a[n-1]; c[#+1] = 2 * a[#] * a[#];", "d: int^(2*n)"),
    "fields": Form("r.low = a + a; r.high = r.low * a; c = [x] | r.high;",
                   "c[0] = x; c[#+1] = 2 * a[#] * a[#];", "r: halves"),
    "feedback": Form("c = map<<delay, n+1>>(c + (a | [x]));",
                     "c[#] = delay(c[#] + a[#]); c[n] = delay(c[n] + x);"),
    "crossed feedback": Form("c[n] = x; c[0..n-1] = map<<delay, n>>(c[n-1..0 step -1] + a);",
                             "c[n] = x; c[#] = delay(c[n-1-#] + a[#]);"),
    "feedback through states": Form(
        "c[n] = x; reset c[0..n-1] = map<<sampler, n>>(c[n-1..0 step -1] + a, go^n); every x > 70;",
        "c[n] = x; reset c[#] = sampler(c[n-1-#] + a[#], go) every x > 70;"),
    "crossed outputs": Form("c[n] = x; (d, c[0..n-1]) = map<<both, n>>(a, d[n-1..0 step -1]);",
                            "c[n] = x; c[#] = (a[n-1-#] + 1) * 2;", "d: int^n"),
}


def program(form, n, equations):
    words = re.findall(r"\w+", equations)
    declared = [text for text in form.variables.split(";") if text.split(":")[0].strip() in words]
    variables = f"var {';'.join(declared)};" if declared else ""
    return PROGRAM.format(n=n, variables=variables, equations=equations)


def written_out(equations, n):
    lines = []
    for equation in equations.split(";")[:-1]:
        cells = range(int("#-1" in equation), n) if "#" in equation else [0]
        lines += [equation.replace("#", str(cell)) + ";" for cell in cells]
    return "\n".join(lines)


def trace(n):
    source = random.Random(n)
    rows = [[f"a[{cell}]" for cell in range(n)] + ["x", "go"]]
    rows += [[str(source.randrange(100)) for _ in range(n + 1)] + [source.choice(["true", "false"])]
             for _ in range(30)]
    return "".join(",".join(row) + "\n" for row in rows)


def test_each_form_agrees_with_its_cells(work):
    for name, form in FORMS.items():
        for n in (12, 150):
            work.write("whole.lus", program(form, n, form.whole))
            work.write("cells.lus", program(form, n, written_out(form.by_cell, n)))
            work.write("in.csv", trace(n))
            run = ["run", "--node", "main", "--input", "in.csv"]
            expected = work.sheen(*run, "cells.lus", "--engine", "interp").stdout
            for engine in ("interp", "jit"):
                actual = work.sheen(*run, "whole.lus", "--engine", engine).stdout
                expect_equal((name, n, engine, actual == expected), (name, n, engine, True))


def test_the_ir_does_not_grow_with_the_length(work):
    for name, form in FORMS.items():
        sizes = []
        for n in (256, 65536):
            work.write("whole.lus", program(form, n, form.whole))
            work.sheen("build", "whole.lus", "--node", "main", "--emit", "ir", "-O0", "-o", "ir")
            sizes.append(len(work.read("ir").splitlines()))
        expect_equal((name, sizes[1]), (name, sizes[0]))


def test_a_long_cycle_is_named_by_its_cells(work):
    form = Form("c[0] = c[n]; c[1..n] = c[0..n-1] + a;", "")
    work.write("ring.lus", program(form, 4096, form.whole))
    expect_words(work.sheen("check", "ring.lus", status=1).stderr, "error[causality]",
                 "c[4096] -> c[4095] -> c[4094]")
