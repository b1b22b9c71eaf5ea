"""What all suites share: a test, its failure, and running a program."""

import os
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
SECONDS_BEFORE_HANG = 300

# A sanitizer exits with 1 by default, which would pass for a refusal.
SANITIZERS = {"ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99:print_stacktrace=1"}

Result = subprocess.CompletedProcess[str]


class Failure(Exception):
    """The product did not do what a test expects."""


@dataclass(frozen=True)
class Case:
    name: str
    run: Callable[[], None]


def execute(command: Sequence[str | Path], folder: Path, given: str = "",
            environment: Mapping[str, str] | None = None) -> Result:
    return subprocess.run(command, cwd=folder, input=given, capture_output=True,
                          encoding="utf-8", errors="replace", timeout=SECONDS_BEFORE_HANG,
                          env={**os.environ, **SANITIZERS, **(environment or {})})


def expect_status(result: Result, status: int) -> None:
    if result.returncode != status:
        raise Failure(f"exit status {result.returncode}, expected {status}\n{result.stderr}")
