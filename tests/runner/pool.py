"""Runs tests side by side, the slowest first, so that no long one is left to run alone at the end.

Each run records in the build folder how long its tests took, and the next run is ordered by that.
"""

import contextlib
import json
import math
import os
import time
import traceback
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from runner.case import Case, Failure

DURATIONS_FILE = "test-durations.json"


@dataclass(frozen=True)
class Outcome:
    name: str
    seconds: float
    fault: str | None


def usable_cores() -> int:
    return len(os.sched_getaffinity(0))


def fault_of(case: Case) -> str | None:
    try:
        case.run()
    except Failure as failure:
        return str(failure)
    except Exception:
        return traceback.format_exc(limit=-2)
    return None


def run_case(case: Case) -> Outcome:
    start = time.monotonic()
    fault = fault_of(case)
    return Outcome(case.name, time.monotonic() - start, fault)


def run_cases(cases: Sequence[Case], jobs: int,
              durations: Mapping[str, float]) -> Iterator[Outcome]:
    """A test with no recorded duration may be long, so those start first, in the order given."""
    ordered = sorted(cases, key=lambda case: -durations.get(case.name, math.inf))
    with ThreadPoolExecutor(jobs) as pool:
        yield from pool.map(run_case, ordered)


def slowest(outcomes: Sequence[Outcome], count: int) -> list[Outcome]:
    return sorted(outcomes, key=lambda outcome: -outcome.seconds)[:count]


# The record only affects the order, so one that cannot be read or written is no error.
def read_durations(build: Path) -> dict[str, float]:
    try:
        return dict(json.loads((build / DURATIONS_FILE).read_text()))
    except (OSError, ValueError):
        return {}


def record_durations(build: Path, outcomes: Sequence[Outcome]) -> None:
    durations = read_durations(build) | {each.name: round(each.seconds, 3) for each in outcomes}
    with contextlib.suppress(OSError):
        (build / DURATIONS_FILE).write_text(json.dumps(durations, indent=0))
