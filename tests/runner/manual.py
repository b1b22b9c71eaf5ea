"""Runs the manual's examples, and follows its links. See docs/internals/testing.md."""

import os
import re
import shutil
import tempfile
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from runner.case import TESTS, Case, Failure, Result, execute, expect_status
from runner.markdown import Block, Page, read_page
from runner.transcript import play

PROJECT = TESTS.parent
COPIED_FOLDERS = ["examples", "docs"]
NOTES = {"file", "before", "test", "figures vary", "not run"}
DEFAULT_FILES = {"lustre": "example.lus", "ocaml": "example.ls", "c": "example.c"}


def pages(root: Path = PROJECT) -> list[Path]:
    return [root / "README.md", root / "CONTRIBUTING.md", *sorted((root / "docs").rglob("*.md"))]


class Reader:
    """Follows one page from top to bottom, in a folder that stands for the project's root."""

    def __init__(self, build: Path, folder: Path) -> None:
        self.folder = folder
        self.environment = {"PATH": f"{build}{os.pathsep}{os.environ['PATH']}",
                            "CMAKE_PREFIX_PATH": str(build)}
        for name in COPIED_FOLDERS:
            shutil.copytree(PROJECT / name, folder / name)
        (folder / "build").mkdir()
        (folder / "build/sheen").symlink_to(build / "sheen")

    def run(self, *command: str | Path) -> Result:
        result = execute(command, self.folder, environment=self.environment)
        expect_status(result, 0)
        return result

    def shell(self, script: str) -> None:
        self.run("bash", "-e", "-o", "pipefail", "-c", script)

    def try_program(self, name: str) -> None:
        if warnings := self.run("sheen", "check", name).stderr:
            raise Failure(warnings)
        interpreted, compiled = (self.run("sheen", "run", name, "--random", "--engine", engine)
                                 for engine in ("interp", "jit"))
        if interpreted.stdout != compiled.stdout:
            raise Failure("the interpreter and the JIT give different traces")

    def follow(self, block: Block, later: list[Block]) -> None:
        notes = block.notes
        if unknown := notes.keys() - NOTES:
            raise Failure(f"there is no note called `{unknown.pop()}`")
        if "not run" in notes:
            if not notes["not run"]:
                raise Failure("`not run` needs a reason")
            return
        if "before" in notes:
            self.shell(notes["before"])
        name = notes.get("file", DEFAULT_FILES.get(block.language, ""))
        if name:
            (self.folder / name).write_text(block.text, encoding="utf-8")

        if "test" in notes:
            self.shell(notes["test"])
        elif block.language in ("lustre", "ocaml"):
            self.try_program(name)
        elif block.language == "c":
            self.run("cc", "-Wall", "-Wextra", "-Werror", "-I", PROJECT, "-fsyntax-only", name)
        elif block.language == "sh":
            self.shell(block.text)
        elif block.language == "console":
            play(block.text, self.folder, self.environment, "figures vary" in notes)
        elif not name or not any(is_command_on(other, name) for other in later):
            raise Failure("nothing tests this block: see docs/internals/testing.md")


def is_command_on(block: Block, name: str) -> bool:
    return block.language in ("sh", "console") and "not run" not in block.notes \
        and name in block.text.split()


def follow_examples(build: Path, page: Page) -> None:
    with tempfile.TemporaryDirectory() as folder:
        reader = Reader(build, Path(folder))
        for index, block in enumerate(page.blocks):
            try:
                reader.follow(block, page.blocks[index + 1:])
            except Failure as failure:
                raise Failure(f"the block at line {block.line}: {failure}") from None


def follow_links(page: Page) -> None:
    for link in page.links:
        if re.match(r"[a-z]+:", link):
            continue
        path, _, anchor = unquote(link).partition("#")
        target = page.path.parent / path if path else page.path
        if not target.exists():
            raise Failure(f"the link from {page.path} to {link} leads to no file")
        if anchor and anchor not in read_page(target).anchors:
            raise Failure(f"the link from {page.path} to {link} leads to no heading")


def follow_page(build: Path, path: Path) -> None:
    page = read_page(path)
    follow_links(page)
    follow_examples(build, page)


def name_of(path: Path) -> str:
    return str(path.relative_to(PROJECT).with_suffix(""))


def cases(build: Path) -> list[Case]:
    return [Case(name_of(path), partial(follow_page, build, path)) for path in pages()]
