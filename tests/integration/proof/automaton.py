"""`sheen automaton`: counts, pictures, proofs, and traces that `run` confirms."""

from xml.etree import ElementTree

from runner.case import TESTS
from runner.integration import expect_equal, expect_words

CROSSING = TESTS.parent / "examples/crossing.lus"


def observer(inputs, body, variables=""):
    declared = f"var {variables};" if variables else ""
    return f"node n({inputs}) returns (ok: bool); {declared}\nlet {body} tel\n"


def analyse(work, source, *flags, status=0, name="p.lus"):
    work.write(name, source)
    return work.sheen("automaton", name, *flags, status=status)


def expect_proved(work, source, ending="", name="p.lus"):
    result = analyse(work, source, "--always", "ok", name=name)
    expect_equal(result.stdout, f"proved: `ok` is always true{ending}\n")
    return result


def expect_refuted(work, source, steps, name="p.lus", last="false"):
    result = analyse(work, source, "--always", "ok", status=3, name=name)
    expect_words(result.stderr, f"`ok` is {last} at step {steps}, and no trace is shorter")
    rows = work.sheen("run", name, "--engine", "interp", given=result.stdout).stdout.split()
    expect_equal((len(rows), rows[-1]), (steps + 1, last))
    return result.stdout


def drawn_texts(work, diagram):
    picture = work.tool("dot", "-Tsvg", given=diagram)
    expect_equal(picture.stderr, "")
    texts = ElementTree.fromstring(picture.stdout).iter("{http://www.w3.org/2000/svg}text")
    return [text.text for text in texts]


def test_the_example(work):
    texts = drawn_texts(work, work.sheen("automaton", CROSSING).stdout)
    expect_words("\n".join(texts), "Driving", "not button", "/ cars = Amber", "left <> 0")
    expect_words(work.sheen("automaton", CROSSING, "--always", "safe").stdout, "proved")
    table = work.sheen("automaton", CROSSING, "--always", "prompt", "--format", "table", status=3)
    expect_words(table.stdout, "button", "cars", "prompt")


def test_states_that_behave_alike_are_merged(work):
    source = observer("a: bool", "one = false fby a; two = false fby one;"
                      "ok = (one and two) or (one and not two);", "one, two: bool")
    expect_words(analyse(work, source).stdout, "// n: 4 reachable states, 2 after minimisation\n")


def test_states_that_compute_numbers_differently_are_not(work):
    source = "node n() returns (k: int); let k = 0 -> pre k + 1; tel"
    expect_words(analyse(work, source).stdout, "2 reachable states, 2 after", "first step")


def test_guards_are_simplified(work):
    source = "type gear = enum { P, R, N, D };\n" + observer(
        "g: gear; a, b: bool; t: real",
        "ok = false fby ((g <> P and (a and b or a and not b)) and t > 22.0 and t > 18.0);")
    texts = drawn_texts(work, analyse(work, source).stdout)
    expect_equal("g <> P and a and t > 22.0" in texts, True)


def test_implied_comparisons_are_spelt_out(work):
    source = observer("i: int; a: bool^2; u: int^2", "ok = false fby (a[i] and u = [5, 6]);")
    expect_words(analyse(work, source).stdout, "i >= 1", "i < 1", "u[0] = 5", "u[1] <> 6")
    source = "let node n x = o where match x with | 4 -> do o = true done" \
             " | _ -> do o = false done end\n"
    expect_words(analyse(work, source, name="p.ls").stdout, "/ o if x = 4")


def test_source_text_stays_text(work):
    source = observer("x: real", 'ok = false fby (x (* "\\N<& *) > 1.0);')
    expect_words("\n".join(drawn_texts(work, analyse(work, source).stdout)), 'x (* "\\N<& *) > 1.0')


def test_assertions_prune_the_automaton_on_request(work):
    source = observer("a, b: bool", "assert not (a and b); ok = (false fby a) xor (false fby b);")
    expect_words(analyse(work, source).stdout, "4 reachable")
    expect_words(analyse(work, source, "--assume-assertions").stdout, "3 reachable")


def test_a_picture_goes_to_a_file(work):
    result = analyse(work, observer("a: bool", "ok = false fby a;"), "--output", "n.dot")
    expect_equal(result.stdout, "n: 2 reachable states, 2 after minimisation\n")
    expect_words("\n".join(drawn_texts(work, work.read("n.dot").decode())), "pre a")


def test_forty_inputs(work):
    any_of = " or ".join(f"a[{i}]" for i in range(40))
    all_of = " and ".join(f"held[{i}]" for i in range(40))
    expect_words(analyse(work, observer("a: bool^40", f"ok = false fby ({any_of});")).stdout,
                 "2 reachable states, 2 after")
    latched = observer("a: bool^40", f"held = (false^40) fby a; ok = not ({all_of});",
                       "held: bool^40")
    result = analyse(work, latched)
    expect_equal(result.stdout, f"n: {2 ** 40} reachable states\n")
    expect_words(result.stderr, "warning[limit]", "too large to minimise")
    expect_refuted(work, latched, 2)


def test_what_is_too_large_is_refused(work):
    source = observer("a: bool^10000", "held = (false^10000) fby a; ok = held = a;",
                      "held: bool^10000")
    expect_words(analyse(work, source, status=1).stderr, "error[limit]", "too large to count")
    source = observer("a: bool^600000", "ok = a[0];")
    expect_words(analyse(work, source, status=1).stderr, "error[limit]", "too large to analyse")


def test_a_proof_says_whether_it_needs_the_assertions(work):
    expect_proved(work, observer("a, b: bool", "assert a => b; ok = b or not a;"),
                  ", as long as the assertions hold")
    expect_proved(work, observer("a, b: bool", "assert b; ok = a or not a;"))
    source = observer("a, b: bool", "assert a <> b; ok = not (a and (false fby b));")
    expect_refuted(work, source, 2)


def test_assertions_that_cannot_hold_are_pointed_out(work):
    result = expect_proved(work, observer("a: bool", "assert a and (true fby not a); ok = a;"),
                           ", as long as the assertions hold")
    expect_words(result.stderr, "breaks an assertion sooner or later")


def test_integers_are_exact(work):
    counter = "c = 0 fby (if not up then c else if c = 49 then 0 else c + 1);"
    expect_proved(work, observer("up: bool", counter + "ok = c < 50;", "c: int"))
    expect_refuted(work, observer("up: bool", counter + "ok = c < 49;", "c: int"), 50)
    expect_equal(expect_refuted(work, observer("x: int", "ok = x + 1 > x;"), 1), "x\n2147483647\n")
    expect_equal(expect_refuted(work, observer("x: int", "ok = 3 * x + 7 <> -3695;"), 1),
                 "x\n-1234\n")


def test_subranges_bound_the_inputs(work):
    expect_proved(work, observer("x: subrange [3, 9] of int", "ok = x + x <= 18;"))
    factors = "x, y: subrange [2, 99] of int"
    expect_proved(work, observer(factors, "ok = x * y <> 97;"))
    expect_refuted(work, observer(factors, "ok = x * y <> 91;"), 1)
    expect_refuted(work, observer("x: subrange [3, 9] of int; a: bool", "ok = a;"), 1)


def test_subranges_bound_the_cells_and_fields_of_inputs(work):
    types = ("type s = subrange [1, 3] of int;\n"
             "type r = struct { free: int; cells: s^2; low: subrange [-9, -7] of int };\n")

    def claim(condition):
        return types + observer("b: bool; a: s^2; p: r", f"ok = {condition};")

    expect_proved(work, claim("a[0] >= 1"))
    expect_proved(work, claim("a[1] + p.cells[1] + p.low < 0"))
    expect_refuted(work, claim("a[1] + p.cells[1] + p.low < -1"), 1)
    expect_refuted(work, claim("p.free >= 1"), 1)


def test_reals_are_searched(work):
    expect_proved(work, observer("t: real", "ok = not (t < 18.0 and t > 22.0);"))
    expect_refuted(work, observer("t: real", "ok = true -> not (pre t < 18.0 and t > 22.0);"), 2)
    source = observer("t: real", "assert t >= 0.0 and t <= 1.0; sum = t + (0.0 fby sum);"
                      "ok = sum < 4.5;", "sum: real")
    expect_words(analyse(work, source, "--always", "ok", status=3).stderr,
                 "false at step 5; a shorter trace may exist")


def test_unknown_names_what_was_abstracted(work):
    source = observer("x: real", "ok = not (x * x < 0.0);")
    expect_words(analyse(work, source, "--always", "ok", status=1).stdout,
                 "unknown", "p.lus:2:14: ", "x * x < 0.0")


def test_nothing_is_assumed_of_an_external(work):
    sensor = "extern function sense(x: bool) returns (y: bool);\n"
    result = analyse(work, sensor + observer("a: bool", "ok = sense(a);"), "--always", "ok",
                     status=1)
    expect_words(result.stdout, "unknown", "sense(a)")
    analyse(work, sensor + observer("a: bool", "ok = a and sense(a);"), "--always", "ok", status=3)


def test_nil_is_not_true(work):
    expect_refuted(work, observer("a: bool", "ok = pre a or not pre a;"), 1, last="nil")
    expect_proved(work, observer("a: bool", "ok = true -> pre a or not pre a;"))


def test_clocked_ports(work):
    head = "node n(c: bool; x: bool when c) returns (ok: bool when c);\n"
    expect_proved(work, head + "let ok = c when c; tel", " when present")
    source = head + "let ok = not (x and ((false fby not c) when c)); tel"
    expect_equal(expect_refuted(work, source, 2), "c,x\nfalse,.\ntrue,true\n")


def test_restarts(work):
    seen = "node seen(a: bool) returns (s: bool); let s = false fby (a or s); tel\n"
    body = "reset s = seen(a) every r; ok = %s;"
    expect_proved(work, seen + observer("a, r: bool", body % "not (r and s)", "s: bool"))
    expect_refuted(work, seen + observer("a, r: bool", body % "(false fby a) => s", "s: bool"), 2)


def test_lucid_synchrone_with_signals(work):
    source = "let node n s = ok where rec present | s(v) -> do ok = v <> 7 done" \
             " | _ -> do ok = true done end\n"
    expect_equal(expect_refuted(work, source, 1, name="p.ls"), "s\n7\n")


def test_a_part_of_an_output(work):
    source = "type pair = { same, first: bool };\nnode n(a: bool) returns (r: pair);\n" \
             "let r = pair { same = (a = a); first = a }; tel\n"
    expect_words(analyse(work, source, "--always", "r.same").stdout, "proved")
    analyse(work, source, "--always", "r.first", "--output", "t.csv", status=3)
    expect_equal(work.read("t.csv"), b"a\nfalse\n")
    expect_words(analyse(work, source, "--always", "r", status=2).stderr, "did you mean `r.same`")


def test_a_node_without_inputs_needs_no_trace(work):
    result = analyse(work, observer("", "c = 0 fby (c + 1); ok = c < 300;", "c: int"),
                     "--always", "ok", status=3)
    expect_equal(result.stdout, "refuted: `ok` is false at step 301, and no trace is shorter\n")


def test_wrong_usage(work):
    source = observer("a: bool", "ok = a; k = 1;", "k: int")
    for flags, words in [(["--always", "a"], "is an input"), (["--always", "k"], "another type"),
                         (["--always", "okk"], "did you mean `ok`"), (["--effort", "0"], "to 100"),
                         (["--format", "csv"], "--always"), (["--output", "p.lus"], "a source")]:
        expect_words(analyse(work, source, *flags, status=2).stderr, words)
