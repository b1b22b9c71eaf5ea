"""The manual's lists are complete, its links and paths are real, and its own test can fail."""

import re

from runner.case import Failure
from runner.integration import expect_equal, expect_words
from runner.manual import PROJECT, follow_links, follow_page, pages
from runner.markdown import read_page

OPTION = r"(?<![\w-])(--[a-z][a-z-]*|-[A-Za-z])"
PATH = re.compile(r"(?:\.?\w{2,}/)+[\w.*-]*")
SOURCE_FILE = re.compile(r"\w+\.(?:c|h|py)")
# Paths that start so are in a build folder or under an installation's prefix.
NOT_SOURCES = ("build/", "bin/", "include/", "lib/", "share/")


def text_of(page):
    return (PROJECT / "docs" / page).read_text(encoding="utf-8")


def test_the_index_lists_every_page(work):
    index = PROJECT / "docs/README.md"
    listed = {index.parent / link for link in read_page(index).links}
    expect_equal([page for page in index.parent.rglob("*.md") if page not in {index, *listed}], [])


def test_links_work_in_an_installed_copy(work):
    # As a component, so that the build's install_manifest.txt stays that of the real installation.
    work.tool("cmake", "--install", work.program.parent, "--component", "manual",
              "--prefix", "/prefix", environment={"DESTDIR": str(work.folder)})
    [root] = [path.parent for path in work.folder.rglob("LICENSE")]
    expect_equal([page.relative_to(root) for page in pages(root)],
                 [page.relative_to(PROJECT) for page in pages()])
    for page in pages(root):
        follow_links(read_page(page))


def missing_paths(page, names_sources):
    """A path may start at any folder of the project, as it does in a table about that folder."""
    tops = [top for top in PROJECT.iterdir() if not top.name.startswith(("build", ".git"))]
    paths = [path.relative_to(PROJECT) for top in tops for path in [top, *top.rglob("*")]]
    named = [word for span in read_page(page).code_spans for word in span.split()[:1]
             if PATH.fullmatch(word) or names_sources and SOURCE_FILE.fullmatch(word)]
    return [word for word in named
            if not word.startswith(NOT_SOURCES) and not any(path.match(word) for path in paths)]


def test_every_source_path_that_it_names_exists(work):
    # Outside internals/, a bare name such as main.c is one of the reader's files.
    expect_equal([f"{page.name}: {path}" for page in pages()
                  for path in missing_paths(page, page.parent.name == "internals")], [])


def test_a_wrong_path_is_noticed(work):
    work.write("page.md", "`ir/ir.h`, `ir/gone.h`, `passes/`, `gone/`, `tests/run WORD`, "
                          "`tests/gone WORD`, `ir.h`, `gone.h`, `build/sheen` and `x / 0`")
    expect_equal(missing_paths(work.folder / "page.md", True),
                 ["ir/gone.h", "gone/", "tests/gone", "gone.h"])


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
