"""The manual's lists are complete, and the test of its examples can fail."""

import re

from runner.case import Failure
from runner.integration import expect_equal, expect_words
from runner.manual import PROJECT, follow_page, pages
from runner.markdown import read_page

OPTION = r"(?<![\w-])(--[a-z][a-z-]*|-[A-Za-z])"


def text_of(page):
    return (PROJECT / "docs" / page).read_text(encoding="utf-8")


def test_the_readme_lists_every_page(work):
    listed = {PROJECT / link for link in read_page(PROJECT / "README.md").links}
    expect_equal([page.name for page in pages()[1:] if page not in listed], [])


def test_the_page_of_commands_has_the_options_that_exist(work):
    page = text_of("reference/commands.md")
    commands = re.findall(r"^  ([a-z]+)  ", work.sheen("--help").stdout, re.MULTILINE)
    expect_words(" ".join(commands), "check", "repl")
    options = {"--version"}
    for command in commands:
        expect_words(page, f"\nsheen {command} ", f"\n## {command}\n")
        options |= set(re.findall(f"^ +{OPTION}", work.sheen(command, "--help").stdout,
                                  re.MULTILINE))
    without_links = re.sub(r"\]\([^)]*\)", "", page)
    expect_equal(set(re.findall(OPTION, without_links)) ^ options, {"--name"})


def choices(work, command, option):
    refusal = work.sheen(command, "any.lus", option, "?", status=2).stderr
    listed = re.search(r"takes (.*), not ", refusal)[1]
    return re.split(", | or ", listed.replace("`", ""))


def test_every_choice_is_listed(work):
    for command, option in ("run", "--format"), ("run", "--engine"), ("build", "--emit"):
        expect_words(text_of("reference/commands.md"),
                     f"{option} {'|'.join(choices(work, command, option))}")
    for page, option in [("reference/targets.md", "--target"),
                         ("internals/passes.md", "--dump-after")]:
        rows = re.findall(r"^\| `([a-z0-9-]+)`", text_of(page), re.MULTILINE)
        expect_equal(sorted(rows), sorted(choices(work, "build", option)))


def block(language, text, note=None):
    return (f"<!-- {note} -->\n" if note else "") + f"```{language}\n{text}\n```\n"


def test_a_wrong_page_fails(work):
    for page, words in [
        ("[a](gone.md)", "no file"),
        ("# Here\n[a](#there)", "no heading"),
        (block("lustre", "node n() returns (y: int); let y = true; tel"), "error[type]"),
        (block("lustre", "node n(x: int) returns (y: int); let y = pre x; tel"), "warning[init]"),
        (block("ocaml", "let node n x = y"), "error[name]"),
        (block("c", "int f(void) { return x; }"), "undeclared"),
        (block("sh", "false | true\ntrue"), "status 1"),
        (block("console", "$ echo 12\n13"), "something else"),
        (block("console", "$ echo 12 ms\n13 s", "figures vary"), "something else"),
        (block("console", "$ seq 3\n...\n2"), "something else"),
        (block("console", "$ false"), "status 1, not 0"),
        (block("console", "$ true\n$ echo $?\n3"), "status 0, not 3"),
        (block("", "words"), "nothing tests"),
        (block("csv", "x", "file: unread.csv"), "nothing tests"),
        (block("csv", "x", "test: false"), "status 1"),
        (block("sh", "true", "not run"), "needs a reason"),
        (block("sh", "true", "skip: why"), "no note called"),
    ]:
        work.write("page.md", page)
        try:
            follow_page(work.program.parent, work.folder / "page.md")
        except Failure as failure:
            expect_words(str(failure), words)
        else:
            raise Failure(f"this page passed:\n{page}")
