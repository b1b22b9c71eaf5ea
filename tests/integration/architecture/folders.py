"""Each source folder keeps to its row of the table in docs/internals/architecture.md."""

import json
import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from runner.case import TESTS, Failure
from runner.integration import Workspace, expect_equal

PROJECT = TESTS.parent
COMMENTS_AND_STRINGS = re.compile(r"""//[^\n]*|/\*.*?\*/|"(\\.|[^"\\])*"|'(\\.|[^'\\])*'""", re.S)
TYPE = re.compile(r"^(?:\} |typedef [^{;]*?)\b([A-Z]\w*)(?:;|\([^;]*\);)", re.M)
INLINE_FUNCTION = re.compile(r"^static inline [^(]*?(\w+)\(", re.M)

# The start of the headers' paths of each outside library that the table can name.
OUTSIDE_HEADERS = {"LLVM": ("llvm",), "elfutils": ("libelf", "gelf", "elfutils/", "dwarf"),
                   "libffi": ("ffi",), "utf8proc": ("utf8proc",), "Jansson": ("jansson",),
                   "libedit": ("histedit",)}

# These are compiled for a board, on their own.
FOR_BOARDS = "runtime/cortex_m"


@dataclass(frozen=True)
class Folder:
    name: str
    prefix: str
    may_include: list[str]

    def sources(self, pattern: str = "*.[ch]") -> list[Path]:
        return sorted((PROJECT / self.name).rglob(pattern))


def folders() -> list[Folder]:
    page = (PROJECT / "docs/internals/architecture.md").read_text()
    table = page[page.index("| Folder | Job | Prefix | May include |"):].split("\n\n")[0]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
    return [Folder(name.strip("`/"), prefix.strip("`_"), re.findall(r"\w+", allowed))
            for name, _, prefix, allowed in rows]


def expect_none(faults: list[str]) -> None:
    if faults:
        raise Failure("\n".join(faults))


def forbidden_includes(folder: Folder, path: Path, text: str) -> list[str]:
    names = [each.name for each in folders()]
    forbidden = []
    for bracket, header in re.findall(r'^\s*#\s*include\s*([<"])([^>"]+)', text, re.M):
        beside = (path.parent / header).resolve()
        is_beside = bracket == '"' and beside.exists()
        target = beside if is_beside else (PROJECT / header).resolve()
        if target.exists() and target.is_relative_to(PROJECT):
            owners = [target.relative_to(PROJECT).parts[0]]
        else:
            owners = [name for name, starts in OUTSIDE_HEADERS.items() if header.startswith(starts)]
            owners += [name for name in names if header.startswith(f"{name}/")]
        if any(owner not in [folder.name, *folder.may_include] for owner in owners):
            forbidden.append(header)
    return forbidden


def test_includes_keep_to_the_table(work):
    expect_none([f"{path} may not include {header}"
                 for folder in folders() for path in folder.sources()
                 for header in forbidden_includes(folder, path, path.read_text())])


def test_an_include_against_the_table_is_noticed(work):
    ir = next(folder for folder in folders() if folder.name == "ir")
    wrong = ["frontend/frontend.h", "../jit/jit.h", "ir/../driver/driver.h", "llvm-c/Core.h"]
    text = "".join(f'#include "{header}"\n' for header in [*wrong, "support/map.h", "ir.h"])
    expect_equal(forbidden_includes(ir, PROJECT / "ir/new.c", text + "# include <cli/main.c>\n"),
                 [*wrong, "cli/main.c"])


def test_the_table_has_every_folder_and_points_one_way(work):
    names = [folder.name for folder in folders()]
    built = re.findall(r"foreach\(folder ([^)]*)\)", (PROJECT / "CMakeLists.txt").read_text())
    expect_equal(names, built[0].split())
    for index, folder in enumerate(folders()):
        expect_none([f"{folder.name} may include {other}, which does not come before it"
                     for other in folder.may_include
                     if other not in [*names[:index], *OUTSIDE_HEADERS]])


def test_every_file_opens_with_a_comment(work):
    expect_none([str(path) for folder in folders() for path in folder.sources()
                 if not path.read_text().startswith(("//", "/*"))])


def compiler(work: Workspace) -> list[str]:
    """With the flags that the build gives the file that may include the most."""
    commands = json.loads((work.program.parent / "compile_commands.json").read_text())
    entry = next(each for each in commands if each["file"].endswith("driver/driver.c"))
    words = shlex.split(entry["command"])
    flags = [word for word in words if word.startswith(("-I", "-D", "-std"))]
    flags += [f"-isystem{path}" for option, path in zip(words, words[1:]) if option == "-isystem"]
    return ["cc", "-fsyntax-only", "-Wall", "-Wextra", "-Wredundant-decls", "-Werror", *flags]


def headers() -> list[Path]:
    return [path for folder in folders() for path in folder.sources("*.h")
            if not path.is_relative_to(PROJECT / FOR_BOARDS)]


def test_any_two_headers_can_be_included_together(work):
    # If each compiles alone, and no name clashes among them all in either order, no pair clashes.
    groups = [headers(), headers()[::-1], *[[header] for header in headers()]]
    for number, group in enumerate(groups):
        work.write(f"{number}.c", "".join(f'#include "{header}"\n' for header in group))
    work.tool(*compiler(work), *work.files())


def code_of(path: Path) -> str:
    return COMMENTS_AND_STRINGS.sub("", path.read_text())


def symbols(work: Workspace, folder: Folder, option: str) -> set[str]:
    objects = [path for path in (work.program.parent / folder.name).rglob("*.c.o")
               if is_current(folder, path)]
    listing = work.tool("nm", "--extern-only", option, "--format=just-symbols", *objects).stdout
    return {line for line in listing.splitlines() if re.fullmatch(r"\w+", line)}


def is_current(folder: Folder, built: Path) -> bool:
    """A build folder keeps the objects of sources that are gone."""
    source = str(built).rsplit(".dir/", 1)[1].removesuffix(".o")
    return (PROJECT / folder.name / source).exists()


def names_from_outside(work: Workspace, user: Folder) -> set[str]:
    """The functions and types that a folder mentions, and does not define."""
    names = symbols(work, user, "--undefined-only")
    for path in user.sources():
        code = code_of(path)
        own = {*TYPE.findall(code), *re.findall(r"^static [^(=]*?(\w+)\(", code, re.M)}
        names |= set(re.findall(r"(?<![.>])\b(?:[A-Z]\w+|\w+(?=\())", code)) - own
    return names


def test_a_name_that_leaves_its_folder_has_its_prefix(work):
    used = {folder.name: names_from_outside(work, folder) for folder in folders()}
    faults = []
    for owner in (folder for folder in folders() if folder.prefix):
        names = symbols(work, owner, "--defined-only")
        for header in set(owner.sources("*.h")) & set(headers()):
            names |= {*TYPE.findall(code_of(header)), *INLINE_FUNCTION.findall(code_of(header))}
        users = folders()[folders().index(owner) + 1:]
        faults += [f"{owner.name} {name}" for name in sorted(names)
                   if not name.startswith((f"{owner.prefix}_", owner.prefix.capitalize()))
                   and any(name in used[user.name] for user in users)]
    expect_none(faults)


def test_only_the_command_line_prints_exits_or_forks(work):
    banned = {"exit", "_exit", "quick_exit", "fork", "system", "popen", "stdout", "printf",
              "__printf_chk", "puts", "putchar", "perror", "signal", "sigaction", "setlocale"}
    # runtime/ holds the functions with which a user's program prints.
    expect_none([f"{folder.name} uses {name}" for folder in folders()
                 if folder.name not in ("cli", "runtime")
                 for name in symbols(work, folder, "--undefined-only") & banned])


def test_only_the_driver_joins_the_stages(work):
    stages = {"frontend_check", "frontend_check_prompt", "frontend_lower", "ir_optimise"}
    for folder in folders():
        called = symbols(work, folder, "--undefined-only") - symbols(work, folder, "--defined-only")
        expect_equal((folder.name, called & stages),
                     (folder.name, stages if folder.name == "driver" else set()))
