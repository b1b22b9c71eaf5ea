"""Programs at the limits of docs/reference/limits.md compile, and those past them are refused."""

from runner.integration import expect_equal, expect_words


def lines(count, form):
    """The form once for each `i` below the count, with `j` for the next."""
    return "".join(form.format(i=i, j=i + 1) + "\n" for i in range(count))


def lustre(body, before="", variables="", name="main"):
    return (f"{before}node {name}(x: int) returns (y: int);\n"
            f"{'var ' + variables if variables else ''}\nlet {body} tel\n")


def expect_limit(work, name, source, words, commands=("check", "run", "build")):
    if source is not None:
        work.write(name, source)
    before = work.files()
    for command in commands:
        result = work.sheen(*command.split(), name, given="x\n1\n", status=1)
        expect_words(result.stderr.splitlines()[0], "error[limit]", words)
    expect_equal(work.files(), before)


def expect_outputs(work, name, source, pairs, *options):
    work.write(name, source)
    given = "x\n" + "".join(f"{x}\n" for x in pairs)
    printed = work.sheen("run", name, *options, given=given).stdout
    expect_equal([int(line) for line in printed.split()[1:]], list(pairs.values()))


def test_a_chain_of_equations_runs(work):
    count = 100_000
    variables = lines(count, "v{i},") + f"v{count}: int;"
    chain = lines(count, "v{i} = v{j} + 1;")
    sums = {5: count + 5}
    expect_outputs(work, "chain.lus", lustre(f"y = v0; {chain} v{count} = x;", "", variables), sums)
    rows = lines(count, "let v{j} = v{i} + 1 in")
    expect_outputs(work, "chain.ls", f"let node main v0 = {rows} v{count}".replace("v0", "x"), sums)


def test_a_chain_of_else_if_runs(work):
    chain = lines(10_000, "if x = {i} then {j} else") + "0"
    choices = {0: 1, 9_999: 10_000, 10_000: 0}
    expect_outputs(work, "chain.lus", lustre(f"y = {chain};"), choices, "-O0")
    expect_outputs(work, "chain.ls", f"let node main x = {chain}", choices, "-O0")


def test_a_long_match_takes_the_first_case_that_fits(work):
    cases = lines(1_000, "| {i} when x <> 700 -> {j}") + "| 150 -> 0 | 700 -> -7 | _ -> 0 fby x"
    choices = {0: 1, 99: 100, 100: 101, 150: 151, 700: -7, 999: 1_000, 2_000: 0, 3_000: 2_000}
    for engine in [["--engine", "interp"], ["-O2"]]:
        expect_outputs(work, "cases.ls", f"let node main x = match x with {cases} end", choices,
                       *engine)


def test_states_may_leave_most_variables_unsaid(work):
    states = lines(300, "| S{i} -> do v{i} = x until true then S{j}") + "| S300 -> do done"
    starts = lines(300, "last v{i} = 0 and")
    work.write("wide.ls", f"let node main x = v7 where rec {starts} automaton {states} end")
    expect_equal(work.sheen("check", "wide.ls").stderr, "")


def test_deep_nesting_is_refused(work):
    nest = "(" * 100_001 + "x" + ")" * 100_001
    expect_limit(work, "nest.lus", lustre(f"y = {nest};"), "nested", ["check"])
    expect_limit(work, "nest.ls", f"let node main x = {nest}", "nested", ["check"])


def test_doubling_calls_are_refused(work):
    for body in ["x * x", "x + (0 fby x)"]:
        nodes = lustre(f"y = {body};", name="n0") + lines(
            40, lustre("y = n{i}(n{i}(x));", name="n{j}"))
        expect_limit(work, "calls.lus", nodes, "instances")
        nodes = f"let node n0 x = {body}\n" + lines(40, "let node n{j} x = n{i} (n{i} x)")
        expect_limit(work, "calls.ls", nodes, "instances")


def test_feedback_through_doubling_calls_is_refused(work):
    nodes = lustre("y = 0 fby x;", name="n0") + lines(20, lustre("y = n{i}(n{i}(x));", name="n{j}"))
    expect_limit(work, "loop.lus", lustre("y = n20(x + y);", nodes), "feeds outputs back", ["run"])


def test_whatever_doubles_runs_out_of_budget(work):
    sources = {
        "types.ls": "let f0 x = (x, x)\n" + lines(30, "let f{j} x = f{i} (f{i} x)"),
        "tuples.ls": "let node f v0 =\n" + lines(60, "let v{j} = (v{i}, v{i}) in") + "v60",
        "aliases.ls": "type 'a t0 = 'a * 'a\n" + lines(30, "type 'a t{j} = 'a t{i} t{i}"),
        "clocks.ls": "let clock c = true\nlet node f0 x = x when c\n"
                     + lines(40, "let node f{j} x = f{i} (f{i} x)"),
        "patterns.ls": "let f (" + "(true | false), " * 40 + "_) = 0",
        "constants.lus": "const c0 = 1;\n" + lines(60, "const c{j} = (c{i}, c{i});"),
    }
    for name, source in sources.items():
        expect_limit(work, name, source, "gave up here", ["check"])


def test_the_repl_outlives_a_budget(work):
    work.write("big.ls", "type 'a t0 = 'a * 'a\n" + lines(30, "type 'a t{j} = 'a t{i} t{i}"))
    result = work.sheen("repl", given=":load big.ls\n6 * 7\n")
    expect_words(result.stderr, "error[limit]")
    expect_words(result.stdout, "42")


def test_doubling_records_are_refused(work):
    types = "type t0 = int;\n" + lines(60, "type t{j} = {{a: t{i}; b: t{i}}};")
    expect_limit(work, "records.lus", lustre("y = x;", types), "values")
    types = "".join(types.splitlines(keepends=True)[:21])
    expect_limit(work, "records.lus", lustre("r = pre r; y = x;", types, "r: t20;"), "fields",
                 ["build"])


def test_arrays_that_multiply_are_refused(work):
    row = "node row(x: int) returns (y: int^100000); let y = x^100000; tel\n"
    expect_limit(work, "map.lus", lustre("y = map<<row, 100000>>(x^100000)[x][x];", row), "values")
    level = ("node s{i}(a, b: int) returns (y: int); let y = n{i}(a) + b; tel\n"
             + lustre("y = red<<s{i}, 100000>>(x, x^100000);", name="n{j}"))
    for body, words in [("x * x", "turns of loops"), ("0 fby x", "of state")]:
        source = lustre(f"y = {body};", name="n0") + lines(3, level)
        expect_limit(work, "loops.lus", source, words, ["run", "run --engine interp", "build"])


def test_a_step_that_would_overflow_the_stack_is_refused(work):
    body = lines(20, "a{i} = (x^16000000)[x := {i}];") + "y = " + lines(20, "a{i}[x] +") + "0;"
    expect_limit(work, "frame.lus", lustre(body, "", lines(20, "a{i}: int^16000000;")),
                 "values in one step", ["run", "build"])


def test_the_interpreter_refuses_what_it_cannot_hold(work):
    delay = lustre("a = x^16000000 fby a; y = a[x];", "", "a: int^16000000;", "delay")
    expect_limit(work, "state.lus", lustre("y = " + "delay(x) + " * 10 + "0;", delay),
                 "the interpreter", ["run --engine interp"])


def test_includes_may_form_a_cycle_but_not_go_too_deep(work):
    work.write("one.lus", 'include "two.lus"\nconst one = 1;\n')
    work.write("two.lus", 'include "one.lus"\nconst two = one + 1;\n')
    work.sheen("check", "one.lus")
    for level in range(202):
        work.write(f"f{level}.lus", f'include "f{level + 1}.lus"\n')
    expect_limit(work, "f0.lus", None, "include each other")


def test_an_endless_source_is_refused(work):
    expect_limit(work, "/dev/zero", None, "larger than", ["check"])
    expect_limit(work, "zero.lus", 'include "/dev/zero"', "larger than", ["check"])
    expect_limit(work, "symbols.ls", "(" * 4_000_001, "symbols", ["check"])


def test_what_is_no_text_is_refused(work):
    expect_words(work.sheen("check", ".", status=1).stderr, "Is a directory")
    for name in ["zeros.lus", "zeros.ls"]:
        work.write(name, b"\n \0" + bytes(1000))
        printed = work.sheen("check", name, status=1).stderr
        expect_words(printed, f"{name}:2:2: error[syntax]")
        expect_equal(printed.count("error["), 1)


def test_a_flood_of_errors_on_one_line_is_cut_short(work):
    body = "y = x; (* é *) " + lines(5_000, "assert w{i};").replace("\n", " ")
    work.write("flood.lus", lustre(body))
    printed = work.sheen("check", "flood.lus", status=1).stderr
    expect_equal(printed.count("error[name]"), 1_000)
    column = len("let ") + body.index("w999;") + 1
    expect_words(printed, f"flood.lus:3:{column}: error[name]", "4000 more messages")
