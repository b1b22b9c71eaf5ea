"""The examples of --help; and the man page and the completions, which must agree with it."""

import os
import pty
import re
import shlex
import shutil
import subprocess

from integration.cli.repl_terminal import Terminal
from runner.case import SANITIZERS, TESTS
from runner.integration import expect_equal, expect_words

COMPLETION = TESTS.parent / "packaging/completion"

# What is typed before Tab, and what the line then holds.
COMPLETIONS = [
    ("ti", "timing"),
    ("help au", "help automaton"),
    ("check --si", "check --signatures"),
    ("build --si", "build --si"),
    ("build gate.lus --target cortex-m33", "build gate.lus --target cortex-m33f"),
    ("run --engine=in", "run --engine=interp"),
    ("run --int=32 --strict ga", "run --int=32 --strict gate.lus"),
    ("run my", "run my door.ls"),
    ("run li", "run lib/"),
    ("run gate.lus --input gate.c", "run gate.lus --input gate.csv"),
    ("run gate.lus --input=gate.c", "run gate.lus --input=gate.csv"),
    ("run gate.lus --steps ga", "run gate.lus --steps ga"),
    ("check -I l", "check -I lib/"),
]


def helps(work):
    commands = re.findall(r"^  (\w+) ", work.sheen("--help").stdout, re.MULTILINE)
    expect_words(commands, "check", "repl")
    return {command: work.sheen(command, "--help").stdout for command in commands}


def options_in(text):
    return set(re.findall(r"^(?:  | {7})(--?[A-Za-z][-a-z]*)(?: [A-Z]|  |$| [a-z])", text,
                          re.MULTILINE))


def test_each_command_has_an_example_that_runs(work):
    shutil.copytree(TESTS.parent / "examples", work.folder, dirs_exist_ok=True)
    for command, text in helps(work).items():
        example = shlex.split(text.split("\nExample:\n")[1])
        expect_equal(example[:2], ["sheen", command])
        work.sheen(*example[1:])


def test_no_option_runs_into_its_text(work):
    for command in ["run", "build", "bench", "timing", "automaton"]:
        for line in work.sheen(command, "--help").stdout.splitlines():
            if line.startswith("  -") and len(line.split()) > 2:
                expect_equal((line, line[20:22]), (line, "  "))


def test_timing_offers_only_the_targets_that_it_takes(work):
    text = work.sheen("timing", "--help").stdout
    expect_equal(("cortex-m0" in text, "native" in text), (True, False))


def test_the_version_is_that_of_the_llvm_that_was_configured(work):
    cache = (work.program.parent / "CMakeCache.txt").read_text()
    llvm = work.tool(re.search(r"^LLVM_CONFIG:\w+=(.*)", cache, re.MULTILINE)[1], "--version")
    sheen = re.search(r"^CMAKE_PROJECT_VERSION:\w+=(.*)", cache, re.MULTILINE)[1]
    expect_equal(work.sheen("--version").stdout, f"sheen {sheen} (LLVM {llvm.stdout.strip()})\n")


def test_the_man_page_has_the_options_of_each_command(work):
    page = work.tool("man", "--warnings", "-l", work.program.parent / "packaging/sheen.1",
                     environment={"MANWIDTH": "300", "LC_ALL": "C.UTF-8"})
    expect_equal(page.stderr, "")
    sections = re.split(r"^(?:   sheen )?(\w+)\b.*\n", page.stdout, flags=re.MULTILINE)
    by_title = dict(zip(sections[1::2], sections[2::2]))
    for command, text in helps(work).items():
        expect_equal(options_in(by_title[command] + by_title["OPTIONS"]), options_in(text))


def test_every_option_is_offered(work):
    for command, text in helps(work).items():
        kind, *lines = work.sheen("--complete", command, "-").stdout.splitlines()
        offered = {re.sub(r"\t.*|(?<=^-O).", "", line) for line in lines}
        expect_equal((kind, offered), ("words", options_in(text)))


def prepare_completion(work):
    for name in ["gate.lus", "gate.csv", "my door.ls", "log.txt"]:
        work.write(name, "")
    (work.folder / "lib").mkdir()
    return {**os.environ, **SANITIZERS, "HOME": str(work.folder), "TERM": "dumb",
            "PATH": f"{work.program.parent}:{os.environ['PATH']}"}


def expect_completions(work, shell, setup):
    environment = prepare_completion(work)
    ours, theirs = pty.openpty()
    process = subprocess.Popen(["setsid", "--ctty", *shell], stdin=theirs, stdout=theirs,
                               stderr=theirs, cwd=work.folder, env=environment)
    try:
        terminal = Terminal(process, ours)
        terminal.press(f"{setup}; PS1=ready$((6 * 7))\n", until="ready42")
        for typed, expected in COMPLETIONS:
            # Ctrl-A goes back to make the line an `echo`.
            shown = terminal.press(f"sheen {typed}\t\x01echo $((2 * 21)):\n",
                                   until=r"42:sheen .*\n[\s\S]*ready42")
            expect_equal(re.search(r"42:sheen (.*)", shown)[1], expected)
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)


def test_bash_completes(work):
    expect_completions(work, ["bash", "--norc"],
                       f"source {shlex.quote(str(COMPLETION / 'sheen.bash'))}")


def test_zsh_completes(work):
    shutil.copy(COMPLETION / "sheen.zsh", work.folder / "_sheen")
    expect_completions(work, ["zsh", "-f", "+o", "autoremoveslash"],
                       "bindkey -e; fpath+=$PWD; autoload compinit; compinit -u -D")


def test_fish_completes(work):
    environment = prepare_completion(work)
    for typed, expected in COMPLETIONS:
        offered = work.tool("fish", "--no-config", "-c", "source $argv[1]; complete -C $argv[2]",
                            COMPLETION / "sheen.fish", f"sheen {typed}", environment=environment)
        before, _, word = typed.rpartition(" ")
        best = [line.split("\t")[0] for line in offered.stdout.splitlines()
                if line.startswith(word)]
        expect_equal([f"{before} {choice}".strip() for choice in best or [word]], [expected])
