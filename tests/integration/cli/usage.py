"""The command line itself."""

from integration import SUM, SUM_INPUT, SUM_OUTPUT, TICKS
from runner.integration import expect_equal, expect_words


def test_mistakes_exit_with_2_and_say_what_to_do(work):
    work.write("sum.lus", SUM)
    work.write("ticks.lus", TICKS)
    for words, advice in [
        ("", "a command is needed"),
        ("biuld sum.lus", "did you mean `build`?"),
        ("sum.lus", "did you mean `sheen run sum.lus`?"),
        ("run", "needs a source file"),
        ("run sum.lus ticks.lus", "takes one file"),
        ("run sum.lus --inptu t.csv", "did you mean `--input`?"),
        ("run sum.lus -steps 3", "did you mean `--steps`?"),
        ("run sum.lus --input", "needs a value"),
        ("run sum.lus --input --locals", "needs a value"),
        ("run sum.lus --locals=yes", "takes no value"),
        ("run sum.lus --steps -1", "a whole number"),
        ("run sum.lus --steps 99999999999999999999", "a whole number"),
        ("run sum.lus --int 24", "16, 32 or 64"),
        ("run sum.lus --engine interp --target cortex-m0", "the interpreter runs on this machine"),
        ("run sum.lus --dump-after nothing", "`--dump-after` takes"),
        ("run ticks.lus", "--steps N"),
        ("check sum.lus --locals", "`sheen check` has no option `--locals`"),
        ("build sum.lus --target cortexm4f", "did you mean `cortex-m4f`?"),
        ("build sum.lus --target cortex-m0 --cpu cortex-m3", "cannot go with"),
        ("build sum.lus -o sum.h", "its header"),
    ]:
        result = work.sheen(*words.split(), status=2)
        expect_words(result.stderr, advice, "--help")
        expect_equal(result.stdout, "")


def test_help_and_version_go_to_standard_output(work):
    expect_words(work.sheen("--help").stdout, "check", "run", "build")
    expect_words(work.sheen("--version").stdout, "sheen ", "LLVM ")
    for command, option in [("check", "--signatures"), ("run", "--steps"), ("build", "--emit")]:
        expect_words(work.sheen(command, "--help").stdout, option, "--node", "Example:")


def test_options_go_anywhere_in_either_form(work):
    work.write("-sum.lus", SUM)
    work.write("in.csv", SUM_INPUT)
    for words in ["--input=in.csv --node=sum -- -sum.lus", "./-sum.lus -O 0 --input in.csv -I."]:
        expect_equal(work.sheen("run", *words.split()).stdout, SUM_OUTPUT)


def test_a_missing_file_is_named(work):
    work.write("sum.lus", SUM)
    expect_words(work.sheen("check", "no.lus", status=1).stderr, "`no.lus`", "No such file")
    expect_words(work.sheen("run", "sum.lus", "--input", "no.csv", status=1).stderr, "`no.csv`")


def test_passes_can_be_timed_and_dumped(work):
    work.write("sum.lus", SUM)
    timed = work.sheen("run", "sum.lus", "--time-passes", given=SUM_INPUT)
    dumped = work.sheen("run", "sum.lus", "--dump-after=simplify", given=SUM_INPUT)
    expect_words(timed.stderr, "simplify")
    expect_words(dumped.stderr, "total")
    expect_equal([timed.stdout, dumped.stdout], [SUM_OUTPUT, SUM_OUTPUT])


def test_deep_nesting_has_stack_enough(work):
    depth = 10000
    cases = "".join(f"if x = {i} then {2 * i} else " for i in range(depth))
    work.write("deep.lus", f"node deep(x: int) returns (y: int); let y = {cases} -1; tel")
    result = work.sheen("run", "deep.lus", "--engine", "interp", given=f"x\n{depth - 1}\n{depth}\n")
    expect_equal(result.stdout, f"y\n{2 * depth - 2}\n-1\n")


def test_timing_reports_options_that_clash_before_a_target_without_cycles(work):
    work.write("f.lus", "node f(x: int) returns (y: int); let y = x; tel\n")
    arguments = ["timing", "f.lus", "--deadline", "5", "--period", "1ms"]
    expect_words(work.sheen(*arguments, "--target", "rv32imac", status=2).stderr, "give one")
    expect_words(work.sheen(*arguments, status=2).stderr, "needs `--target`")
