"""`sheen build`: which files it writes, and that it writes all or nothing."""

from integration import SUM, TICKS
from runner.integration import expect_equal, expect_words


def test_the_object_is_named_after_the_source(work):
    work.write("sum.lus", SUM)
    work.sheen("build", "sum.lus")
    expect_equal(work.files(), ["sum.h", "sum.lus", "sum.o"])
    first = work.read("sum.o")
    work.sheen("build", "sum.lus")
    expect_equal(work.read("sum.o"), first)


def test_text_goes_to_standard_output_or_to_a_file(work):
    work.write("sum.lus", SUM)
    for form, word in [("asm", "sum_step:"), ("llvm", "@sum_step"), ("ir", "total")]:
        text = work.sheen("build", "sum.lus", "--emit", form).stdout
        expect_words(text, word)
        work.sheen("build", "sum.lus", "--emit", form, "-o", "out.txt")
        expect_equal(work.read("out.txt").decode(), text)
    expect_equal(work.files(), ["out.txt", "sum.lus"])


def test_a_refused_program_leaves_the_earlier_build(work):
    work.write("sum.lus", SUM)
    work.sheen("build", "sum.lus")
    earlier = [work.read("sum.o"), work.read("sum.h")]
    work.write("sum.lus", SUM.replace("x +", "y +"))
    work.sheen("build", "sum.lus", status=1)
    expect_equal([work.read("sum.o"), work.read("sum.h")], earlier)


def test_an_unwritable_header_leaves_the_earlier_object(work):
    work.write("ticks.lus", TICKS)
    work.write("out.o", "earlier")
    (work.folder / "out.h").mkdir()
    expect_words(work.sheen("build", "ticks.lus", "-o", "out.o", status=1).stderr, "`out.h`")
    expect_equal(work.read("out.o"), b"earlier")
    expect_equal(work.files(), ["out.h", "out.o", "ticks.lus"])


def test_a_write_that_stops_halfway_leaves_nothing(work):
    work.write("sum.lus", SUM)
    result = work.tool("prlimit", "--fsize=100", work.program, "build", "sum.lus", status=1)
    expect_words(result.stderr, "cannot write `sum.o`")
    expect_equal(work.files(), ["sum.lus"])


def test_a_source_is_never_overwritten(work):
    work.write("sum.lus", SUM)
    (work.folder / "link.o").symlink_to("sum.lus")
    (work.folder / "other.h").symlink_to("sum.lus")
    for output in ["sum.lus", "link.o", "other.o"]:
        work.sheen("build", "sum.lus", "-o", output, status=2)
    expect_equal(work.read("sum.lus").decode(), SUM)


def test_a_link_is_written_through(work):
    work.write("sum.lus", SUM)
    work.write("real.o", "earlier")
    (work.folder / "link.o").symlink_to("real.o")
    work.sheen("build", "sum.lus", "-o", "link.o")
    expect_equal(work.read("real.o")[:4], b"\x7fELF")
