"""The tests of tests/integration: each function `test_...` gets an empty folder to work in."""

import importlib
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from runner.case import TESTS, Case, Failure, Result, execute, expect_status

FOLDER = TESTS / "integration"


@dataclass(frozen=True)
class Workspace:
    program: Path
    folder: Path

    def write(self, name: str, contents: str | bytes) -> None:
        (self.folder / name).write_bytes(
            contents.encode() if isinstance(contents, str) else contents)

    def read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def files(self) -> list[str]:
        return sorted(path.name for path in self.folder.iterdir())

    def tool(self, *command: str | Path, given: str = "", status: int = 0,
             environment: Mapping[str, str] | None = None) -> Result:
        result = execute(command, self.folder, given, environment)
        expect_status(result, status)
        return result

    def sheen(self, *arguments: str | Path, given: str = "", status: int = 0,
              environment: Mapping[str, str] | None = None) -> Result:
        return self.tool(self.program, *arguments, given=given, status=status,
                         environment=environment)


def expect_equal(actual: object, expected: object) -> None:
    if actual != expected:
        raise Failure(f"got {actual!r}\n  expected {expected!r}")


def expect_words(text: str, *phrases: str) -> None:
    for phrase in phrases:
        if phrase not in text:
            raise Failure(f"no {phrase!r} in:\n{text}")


def run_in_workspace(program: Path, test: Callable[[Workspace], None]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        test(Workspace(program, Path(folder)))


def cases(build: Path) -> list[Case]:
    found = []
    for path in sorted(FOLDER.glob("*/*.py")):
        module = importlib.import_module(f"{FOLDER.name}.{path.parent.name}.{path.stem}")
        for name, test in vars(module).items():
            if name.startswith("test_"):
                found.append(Case(f"{path.parent.name}/{path.stem}/{name.removeprefix('test_')}",
                                  partial(run_in_workspace, build / "sheen", test)))
    return found
