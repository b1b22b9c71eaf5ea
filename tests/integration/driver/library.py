"""libsheen in the hosts of this folder, and as it is installed."""

import json
import re
import shlex

from runner.case import TESTS, Failure
from runner.integration import expect_equal, expect_words

EXAMPLES = TESTS.parent / "examples"
REFUSED, INVALID, FAILED = 1, 2, 4

THIRDS = "node f(x: real) returns (y: real); let y = x * (1.0 / 3.0) + 0.1; tel\n"


def host(work, *arguments, status=0, environment=None):
    """Returns what the host printed. The library must print nothing."""
    result = work.tool(work.program.parent / "tests/libsheen_host", *arguments, status=status,
                       environment=environment)
    expect_equal(result.stderr, "")
    return result.stdout


def expect_same_object(work, source, *options, environment=None):
    printed = host(work, "build", source, *options, environment=environment)
    flags = [option.replace("-O=", "-O") for option in options]
    expect_equal(printed, work.sheen("build", source, *flags, "-o", "own.o").stderr)
    if work.read("host.o") != work.read("own.o") or work.read("host.h") != work.read("own.h"):
        raise Failure(f"{source} {options} gives another object or header")


def test_objects_are_those_of_sheen_build(work):
    for name in ["kiln.lus", "garage_door.lus", "ticket_machine.ls", "tilt.lus"]:
        expect_same_object(work, EXAMPLES / name, "--target=cortex-m4f", "-g")
        expect_same_object(work, EXAMPLES / name, "-O=s", "--real=32")
    expect_same_object(work, EXAMPLES / "kiln.lus", "--triple=thumbv7m-none-eabi",
                       "--cpu=cortex-m3")


def test_the_locale_and_the_rounding_of_the_host_change_nothing(work):
    work.write("comma", 'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\n'
                        "END LC_NUMERIC\n")
    work.tool("localedef", "--quiet", "-c", "-i", "./comma", "./with_comma", status=1)
    environment = {"LOCPATH": str(work.folder), "LC_ALL": "", "LANG": "C",
                   "LC_NUMERIC": "with_comma"}
    work.write("thirds.lus", THIRDS)
    expect_same_object(work, "thirds.lus", environment=environment)
    expect_equal(host(work, "step", "thirds.lus", environment=environment), "0,433333\n")


def test_a_bound_is_that_of_sheen_timing(work):
    arguments = [EXAMPLES / "kiln.lus", "--target=cortex-m4f", "--real=32", "--wait-states=2"]
    own = json.loads(work.sheen("timing", *arguments, "--json").stdout)
    expect_equal(host(work, "timing", *arguments), f"{own['max_cycles']} {own['stack_bytes']}\n")


def test_failures_come_back_and_nothing_is_printed(work):
    work.write("thirds.lus", THIRDS)
    work.write("wrong.lus", "node f(x: real) returns (y: real); let y = x + true; tel\n")
    work.write("deep.lus", "const c = " + "(" * 200000 + "1" + ")" * 200000 + ";\n")
    expect_words(host(work, "build", "wrong.lus", status=REFUSED), "error[type]")
    expect_words(host(work, "build", "deep.lus", status=REFUSED), "error[limit]")
    expect_words(host(work, "build", "absent.lus", status=FAILED), "cannot read")
    for option in ["--triple=abacus", "--cpu=abacus", "--features=+abacus"]:
        expect_words(host(work, "build", "thirds.lus", option, status=INVALID), "abacus")


def test_externals_are_compiled_and_their_warnings_are_diagnostics(work):
    work.write("f.lus", "extern function twice(x: real) returns (y: real);\n"
                        "function cos(x: real) returns (y: real);\n"
                        "node f(x: real) returns (y: real); let y = twice(cos(x)); tel\n")
    work.write("twice.c", "#warning mind this\ndouble twice(double x) { return 2 * x; }\n")
    work.write("broken.c", "not C\n")
    expect_words(host(work, "step", "f.lus", "--link=twice.c"), "1.0806\n", "sheen: warning: ",
                 "mind this")
    expect_words(host(work, "step", "f.lus", status=REFUSED), "`twice` is external")
    expect_words(host(work, "step", "f.lus", "--link=broken.c", status=FAILED), "cc refused")


def test_threads_with_small_stacks_work_at_once(work):
    result = work.tool(work.program.parent / "tests/libsheen_threads")
    expect_equal(result.stdout + result.stderr, "")


def test_running_out_of_memory_is_an_error(work):
    # What LLVM holds at that moment is not released.
    result = work.tool(work.program.parent / "tests/libsheen_memory", EXAMPLES / "crossing.lus",
                       "7", environment={"LSAN_OPTIONS": "detect_leaks=0"})
    if int(result.stdout.split()[0]) < 10 or result.stderr:
        raise Failure(result.stdout + result.stderr)


def test_the_installed_library_exports_what_its_header_and_manual_name(work):
    # As a component, so that the build's install_manifest.txt stays that of the real installation.
    work.tool("cmake", "--install", work.program.parent, "--component", "Unspecified",
              "--prefix", work.folder / "first")
    prefix = (work.folder / "first").rename(work.folder / "moved")
    library = next(prefix.rglob("libsheen.so"))
    header = (prefix / "include/sheen.h").read_text()
    declared = set(re.findall(r"\b(sheen_\w+)\(", header))
    symbols = work.tool("nm", "-D", "--defined-only", "--format=just-symbols", library).stdout
    expect_equal(set(symbols.split()), declared)
    page = (prefix / "share/man/man3/libsheen.3").read_text()
    expect_equal(set(re.findall(r"\bsheen_\w+", page)), declared)

    flags = work.tool("pkg-config", "--cflags", "--libs", "sheen",
                      environment={"PKG_CONFIG_PATH": str(library.parent / "pkgconfig")}).stdout
    work.tool("cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror",
              EXAMPLES / "embedding/what_if.c", *shlex.split(flags), "-o", "what_if")
    work.tool("c++", "-fsyntax-only", "-pedantic", "-Werror", "-x", "c++",
              prefix / "include/sheen.h")
