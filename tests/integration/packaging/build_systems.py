"""`--depfile`, and sheen_add_node."""

import os
import string
import time

from runner.integration import Workspace, expect_equal, expect_words

ODD_FOLDER = "my $parts: #1"

MAIN = """\
#include "top.h"
#include <stdio.h>
int main(void) {
    top_state state;
    top_out out;
    top_reset(&state);
    top_step(&state, &(top_in){1}, &out);
    printf("%d", out.y);
}
"""

PROJECT = """\
cmake_minimum_required(VERSION 3.20)
project(user C)
find_package(Sheen 0.1 REQUIRED)
sheen_add_node(logic SOURCE "the logic.lus" NODE top TARGET native INCLUDE_DIRECTORIES lib
               OPTIONS -O0)
add_executable(program main.c)
target_link_libraries(program logic)
"""

MAKEFILE = """\
program: main.c top.o
\tcc main.c top.o -o $@
top.o: the\\ logic.lus
\t"$(SHEEN)" build "$<" --node top -I lib -o $@ --depfile top.d
-include top.d
"""


def write_sources(work, folder=ODD_FOLDER):
    (work.folder / folder).mkdir()
    (work.folder / "lib").mkdir()
    work.write("the logic.lus", f'include "{folder}/gain.lus"\ninclude "std.lus"\n'
               "node top(x: int) returns (y: int); let y = gain * x + offset; tel\n"
               "node other(x: int) returns (y: int); let y = x; tel\n")
    work.write(f"{folder}/gain.lus", 'include "offset.lus"\nconst gain = 2;\n')
    work.write("lib/offset.lus", "const offset = 10;\n")
    work.write("main.c", MAIN)


def edit(work, name, contents):
    """Leaves the file newer than all that has been built, however coarse the clock."""
    newest = max(path.stat().st_mtime_ns for path in work.folder.rglob("*"))
    work.write(name, contents)
    while (work.folder / name).stat().st_mtime_ns <= newest:
        time.sleep(0.01)
        os.utime(work.folder / name)


def expect_rebuilds(work, command, program, object_file, folder=ODD_FOLDER):
    def result():
        work.tool(*command)
        return work.tool(work.folder / program).stdout

    expect_equal(result(), "12")
    built = (work.folder / object_file).stat().st_mtime_ns
    expect_equal((result(), (work.folder / object_file).stat().st_mtime_ns), ("12", built))
    edit(work, "lib/offset.lus", "const offset = 20;\n")
    expect_equal(result(), "22")
    edit(work, f"{folder}/gain.lus", "const gain = 3; offset = 30;\n")
    (work.folder / "lib/offset.lus").unlink()
    expect_equal(result(), "33")


def test_make_rebuilds_after_an_included_source_changes(work):
    write_sources(work)
    work.write("Makefile", MAKEFILE)
    expect_rebuilds(work, ["make", f"SHEEN={work.program}"], "program", "top.o")


def write_ninja_file(work):
    work.write("build.ninja", f"""\
rule sheen
  command = '{work.program}' build $in --node top -I lib -o top.o --depfile top.d
  depfile = top.d
rule cc
  command = cc $in -o $out
build top.o top.h: sheen the$ logic.lus
build program: cc main.c top.o
""")


def test_ninja_rebuilds_after_an_included_source_changes(work):
    write_sources(work)
    write_ninja_file(work)
    expect_rebuilds(work, ["ninja"], "program", "top.o")


def test_any_punctuation_in_a_source_s_path_is_followed(work):
    for mark in string.punctuation.translate(str.maketrans("", "", '/"\\')):
        folder = f"a{mark}b"
        inner = Workspace(work.program, work.folder / str(ord(mark)))
        inner.folder.mkdir()
        write_sources(inner, folder)
        inner.write("Makefile", MAKEFILE)
        write_ninja_file(inner)
        for command in [["make", f"SHEEN={work.program}", "top.o"], ["ninja", "top.o"]]:
            inner.tool(*command)
            is_idle = "build" not in inner.tool(*command).stdout
            edit(inner, f"{folder}/gain.lus", "const gain = 3; offset = 30;\n")
            is_woken = "build" in inner.tool(*command).stdout
            expect_equal((mark, command, is_idle, is_woken), (mark, command, True, True))


def expect_cmake_rebuilds(work, generator, prefix, folder):
    write_sources(work, folder)
    work.write("CMakeLists.txt", PROJECT)
    work.tool("cmake", "-B", "out", "-G", generator, f"-DCMAKE_PREFIX_PATH={prefix}")
    expect_rebuilds(work, ["cmake", "--build", "out"], "out/program", "out/logic.sheen/top.o",
                    folder)


def test_cmake_finds_sheen_in_its_build_folder(work):
    expect_cmake_rebuilds(work, "Ninja", work.program.parent, "Ann's parts & more")


def test_cmake_finds_sheen_once_installed_and_moved(work):
    work.tool("cmake", "--install", work.program.parent, "--prefix", work.folder / "first")
    prefix = (work.folder / "first").rename(work.folder / "moved here")
    expect_cmake_rebuilds(work, "Unix Makefiles", prefix, "my $parts #1")


def test_cmake_refuses_a_wrong_call(work):
    for arguments, words in [("NODE n", "needs a SOURCE"), ("a.lus", "does not take: a.lus")]:
        work.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(user NONE)\n"
                   f"find_package(Sheen REQUIRED)\nsheen_add_node(logic {arguments})\n")
        result = work.tool("cmake", "-B", "out", f"-DSheen_DIR={work.program.parent}", status=1)
        expect_words(result.stderr, words)


def test_modules_and_interfaces_are_dependencies(work):
    work.write("top.ls", "open Scale\nlet node top x = Board.read (twice x) + Scale.twice 1\n")
    work.write("scale.ls", "let twice x = 2 * x\n")
    work.write("board.lsi", "val read : int -> int\n")
    work.sheen("build", "top.ls", "--depfile", "top.d")
    expect_equal(work.read("top.d").decode(),
                 "top.o top.h: \\\n  top.ls \\\n  scale.ls \\\n  board.lsi\n"
                 "scale.ls:\nboard.lsi:\n")


def test_a_depfile_replaces_nothing_else(work):
    work.write("top.lus", "node top(x: int) returns (y: int); let y = x; tel\n")
    for flags, words in [(["top.lus"], "source"), (["top.h"], "a file of its own"),
                         (["./top.o"], "a file of its own"), (["top.d", "--emit", "asm"], "`-o`")]:
        expect_words(work.sheen("build", "top.lus", "--depfile", *flags, status=2).stderr, words)
    for output in ["a\nb.o", "a;b.o", "a|b.o"]:
        result = work.sheen("build", "top.lus", "-o", output, "--depfile", "top.d", status=1)
        expect_words(result.stderr, "neither make nor Ninja")
    expect_equal(work.files(), ["top.lus"])
    expect_words(work.sheen("build", "top.lus", "-o", "a&b.o", "--depfile", "top.d").stderr,
                 "warning", "a&b.o")
