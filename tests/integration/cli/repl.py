"""`sheen repl` on a pipe: definitions, time travel, watches, and reloading."""

from integration import SUM
from runner.integration import expect_equal, expect_words

NESTED = """\
type mode = enum { Low, High };

node clamp(x: int) returns (y: int);
let y = if x > 5 then 5 else x; tel

node pid(error: int) returns (out: int);
var integral: int;
let
  integral = error + (0 -> pre integral);
  out = clamp(integral);
tel

node plant(a: int; b: int^2) returns (y: int; m: mode);
var twice: int; cells: int^2;
let
  twice = 2 * a;
  y = pid(a) + pid(twice);
  cells = map<<pid, 2>>(b);
  m = if y >= 10 then High else Low;
tel
"""


def repl(workspace, script, *arguments):
    return workspace.sheen("repl", *arguments, given=script)


def row(text, name):
    """The cells of the last row of that name."""
    rows = [line.rsplit("|", 1) for line in text.splitlines() if "|" in line]
    return [" ".join(cells.split()) for label, cells in rows if label.strip() == name][-1]


def quietly(workspace, script, *arguments):
    result = repl(workspace, script, *arguments)
    expect_equal(result.stderr, "")
    return result.stdout


def test_a_pipe_gets_results_alone(workspace):
    expect_equal(quietly(workspace, "-- a comment\n\nn = 0 -> pre n + 1\n"),
                 "step | 1 2 3 4 5 6 7 8 9 10\n"
                 "-----+---------------------\n"
                 "n    | 0 1 2 3 4 5 6 7 8  9\n")


def test_expressions_and_their_equations(workspace):
    out = quietly(workspace, "n = 1 -> pre n + 2\n0 -> pre n + 1\nn * 2 where n = 4\n"
                             "pre n, n when (n > 15)\na = 1; b = a + n; b - 1\n:step 2\n")
    expect_equal(row(out, "0 -> pre n + 1"), "0 2 4 6 8 10 12 14 16 18")
    expect_equal(row(out, "n * 2"), " ".join(["8"] * 10))
    expect_equal(row(out, "pre n"), "nil 1 3 5 7 9 11 13 15 17")
    expect_equal(row(out, "n when (n > 15)"), "17 19")
    expect_equal(row(out, "step"), "3 4 5 6 7 8 9 10 11 12")
    expect_equal(row(out, "b - 1"), "5 7 9 11 13 15 17 19 21 23")


def test_lucid_expressions_of_every_shape(workspace):
    out = quietly(workspace, "let k = 4\ntype t = A | B of int\nk\n(k + 1) * 2\nB k\n"
                             "fun x -> x\na = 1 and b = a -> pre b * 2\n(a + 1 = b)\n")
    expect_equal([row(out, name).split()[-1] for name in ["k", "(k + 1) * 2", "B k.B", "b"]],
                 ["4", "10", "4", "512"])
    expect_words(out, "nothing in that to draw", "a + 1 = b")


def test_a_call_with_several_results(workspace):
    out = quietly(workspace, "node two(x: int) returns (a, b: int); let a = x; b = -x; tel\n"
                             "two(3)\n")
    expect_equal(row(out, "two(3).2"), " ".join(["-3"] * 10))


def test_a_declaration_is_drawn_at_once(workspace):
    out = quietly(workspace, SUM.replace("let\n", "let\n\n"))
    expect_words(out, "val sum : int * bool => int")
    expect_equal(row(out, "x"), "1 2 3 4 5 6 7 8 9 10")
    expect_equal(row(out, "total"), "1 2 3 7 12 6 7 8 17 27")


def test_a_redefinition_reaches_callers(workspace):
    workspace.write("parts.lus", "function f(x: int) returns (y: int); let y = x; tel\n")
    workspace.write("top.lus", 'include "parts.lus"\n'
                               "node top() returns (y: int); let y = f(3); tel\n")
    out = quietly(workspace, ":step 2\nfunction f(x: int) returns (y: int); let y = x * x; tel\n",
                  "top.lus")
    expect_equal(row(out, "y"), "9 9")
    expect_words(out, "The first change is at step 1:\n  `y` was 3, and is now 9")


def test_a_reloaded_file_takes_its_definitions_back(workspace):
    workspace.write("k.lus", "const K = 1;\nnode k() returns (y: int); let y = K; tel\n")
    out = quietly(workspace, ":step\nconst K = 2;\nconst L = 5;\n:reload\nK + L\n", "k.lus")
    expect_words(out, "The file's `K` replaces", "`y` was 2, and is now 1")
    expect_equal(row(out, "K + L"), " ".join(["6"] * 10))


def test_scripts_as_editors_save_them(workspace):
    script = SUM + ":set x = 2\n:step 3"
    expected = quietly(workspace, script)
    expect_equal(row(expected, "total"), "2 4 6")
    for saved in ["\ufeff" + script, script.replace("\n", " \r\n"), script.replace("  ", "\t")]:
        expect_equal(quietly(workspace, saved), expected)


def test_a_lucid_redefinition_reaches_callers_and_may_use_later_names(workspace):
    out = quietly(workspace, "let node acc x = s\n  where rec s = x + (0 fby s)\n"
                             "let node top x = 2 * acc x\nlet offset = 100\n"
                             "let node acc x = x + offset\nlet offset = 10\n"
                             "let acc x = x - offset\ntop 1\n")
    expect_equal(row(out, "s"), "1 3 6 10 15 21 28 36 45 55")
    expect_equal(row(out, "top 1"), " ".join(["-18"] * 10))


def test_a_redefinition_that_breaks_a_caller_loses_nothing(workspace):
    result = repl(workspace, "function f(x: int) returns (y: int); let y = x + 1; tel\n"
                             "function g(x: int) returns (y: int); let y = f(x); tel\n"
                             "function f(x: bool) returns (y: int); let y = 0; tel\n"
                             "g(1)\n:forget g\n"
                             "function f(x: bool) returns (y: int); let y = 7; tel\nf(true)\n")
    expect_words(result.stderr, "<repl>:2:48: error[type]", "stay as they were")
    expect_equal(result.stderr.count("error"), 1)
    expect_equal(row(result.stdout, "g(1)"), " ".join(["2"] * 10))
    expect_equal(row(result.stdout, "f(true)"), " ".join(["7"] * 10))


def test_each_syntax_keeps_its_definitions(workspace):
    out = quietly(workspace, "const K = 3;\nlet k = 4\nk + 1\n:syntax lustre\nK + 1\n")
    expect_equal((row(out, "k + 1")[0], row(out, "K + 1")[0]), ("5", "4"))


def test_mistakes_point_into_what_was_typed(workspace):
    workspace.write("sum.lus", SUM)
    result = repl(workspace, "node f(x: int) returns (y: int);\n"
                             "let\n  y = x + * 1;\n  z = 1;\ntel\n"
                             ":set x = 1, restart = maybe\n:watch totl\n:until total + 1\n"
                             ":step many\n:stpe\n1 +\n:step\n", "sum.lus")
    places = [line.split(": ")[0] for line in result.stderr.splitlines() if "error" in line]
    expect_equal(places, ["<repl>:3:11", "<repl>:6:23", "<repl>:7:8", "<repl>:8:8", "<repl>:9:7",
                          "sheen", "<repl>:11:3"])
    expect_words(result.stderr, "did you mean `total`?", "did you mean `:step`?")
    expect_equal(row(result.stdout, "x"), "0")


def test_going_back_is_exact(workspace):
    workspace.write("sum.lus", SUM)
    script = ":set x = 1 2 3\n:step 4\n:set x = 10\n:step 2\n"
    expect_equal(row(quietly(workspace, script, "sum.lus"), "total"), "1 3 6 9 19 29")
    for more, totals in [(":back 5\n:step 5\n", "1 3 6 9 19 29"),
                         (":back 4\n:set x = 0\n:step 3\n", "1 3 3 3 3"),
                         (":back 99\n:step\n", "1"),
                         (":reset\n:step 2\n", "10 20")]:
        expect_equal(row(quietly(workspace, script + more, "sum.lus"), "total"), totals)


def test_watches_reach_into_instances_and_into_the_past(workspace):
    workspace.write("plant.lus", NESTED)
    out = quietly(workspace, ":set a = 1, b = [3, 4]\n:step 3\n"
                             ":watch twice pid.integral pid_2.clamp\ncell[1].pid.integral\n"
                             ":type pid.integral\n", "plant.lus")
    expect_equal([row(out, name) for name in
                  ["twice", "pid.integral", "pid_2.clamp.y", "cell[1].pid.integral"]],
                 ["2 2 2", "1 2 3", "2 4 5", "4 8 12"])
    expect_words(out, "pid.integral : int\n")


def test_until(workspace):
    workspace.write("plant.lus", NESTED)
    out = quietly(workspace, ":set a = 1\n:until pid_2.integral > 3\n:until m = High\n"
                             ":until clamp(y) = 5 and (false -> pre b[0] = 0)\n", "plant.lus")
    expect_equal([line.split()[-1] for line in out.splitlines() if "holds" in line],
                 ["2.", "5.", "7."])


def test_signals_and_lucid_conditions(workspace):
    workspace.write("hold.ls", "let node hold s = o where\n  rec last o = 0.0\n"
                               "  and present s(v) -> do o = v done end\n")
    out = quietly(workspace, ":set s = . 1.5 . 4.0\n:until o > 2.0\n", "hold.ls")
    expect_equal(row(out, "o"), "0.0 1.5 1.5 4.0")


def test_an_assertion_stops_the_steps(workspace):
    result = repl(workspace, "node f() returns (n: int);\n"
                             "let n = 0 -> pre n + 1; assert n < 12; tel\n:step 50\n")
    expect_words(result.stderr, "<repl>:2:25: error[trace]: this assertion failed at step 13")
    expect_equal(row(result.stdout, "n").split()[-1], "12")


def test_a_saved_trace_can_be_run(workspace):
    workspace.write("sum.lus", SUM)
    result = repl(workspace, ":set x = 4 5\n:step 2\n:save t.csv\n:save t.vcd\n:save sum.lus\n",
                  "sum.lus")
    expect_words(result.stderr, "the name of a trace ends in")
    expect_words(workspace.read("t.vcd").decode(), "$enddefinitions", "total")
    expect_equal(workspace.read("t.csv"), b"x,restart,total\n4,false,4\n5,false,9\n")
    expect_equal(workspace.sheen("run", "sum.lus", "--input", "t.csv").stdout, "total\n4\n9\n")


def test_looking_at_the_code(workspace):
    workspace.write("sum.lus", SUM)
    out = quietly(workspace, ":type sum\n:type 1.5 < 2.0\n:ir\n:asm cortex-m0\n:timing\n:help\n",
                  "sum.lus")
    expect_words(out, "val sum :: ", "1.5 < 2.0 : bool", "register", "sum_step:",
                 "sum on cortex-m4f", ":until CONDITION")


def test_timing_names_the_lines_as_they_were_typed(workspace):
    out = quietly(workspace, "const k = 7;\n"
                             "node part(x: int) returns (y: int); let y = k / x; tel\n"
                             "node whole(x: int) returns (y: int); let y = part(x) * x; tel\n"
                             ":timing\n")
    expect_words(out, "<repl>:2  node part", "<repl>:3  node whole")


def test_advice_is_for_the_prompt(workspace):
    result = repl(workspace, "extern node e(x: int) returns (y: int);\n:node e\n"
                             "type t = int;\n:ir t\n"
                             "function sin(x: float) returns (y: float);\n"
                             "node g(x: float) returns (y: float); let y = sin(x); tel\n:timing\n"
                             "let node apply f x = run f x\n:node apply\n")
    expect_words(result.stderr, "choose another with `:node`", "no node called `t`\n",
                 "choose that with `:node`")
    expect_words(result.stdout, "sinf, not counted\n")


def test_externals_are_linked_for_this_machine_whatever_the_target(work):
    work.write("f.lus", "extern function triple(x: int) returns (y: int);\n"
                        "node f(x: int) returns (y: int); let y = triple(x); tel\n")
    work.write("triple.c", "int triple(int x) { return 3 * x; }\n")
    result = work.sheen("repl", "f.lus", "--target", "cortex-m4f", "--link", "triple.c",
                        given=":set x = 111\n:step\n")
    expect_words(result.stdout, "333")
