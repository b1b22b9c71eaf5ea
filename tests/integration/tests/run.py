"""tests/run itself: how many tests run at once, in what order, and what it reports."""

import os
import re
import threading
from functools import partial

from runner import pool
from runner.case import SECONDS_BEFORE_HANG, TESTS, Case, Failure
from runner.integration import expect_equal, expect_words

RUN = TESTS / "run"


def test_as_many_tests_run_at_once_as_there_are_jobs(work):
    barrier = threading.Barrier(5, timeout=SECONDS_BEFORE_HANG)
    outcomes = pool.run_cases([Case(name, barrier.wait) for name in "abcde"], 5, {})
    expect_equal([outcome.fault for outcome in outcomes], [None] * 5)


def test_the_default_is_a_job_for_each_usable_core(work):
    cores = sorted(os.sched_getaffinity(0))
    for allowed in cores[:1], cores:
        usage = work.tool("taskset", "--cpu-list", ",".join(map(str, allowed)), RUN, "--help")
        expect_words(" ".join(usage.stdout.split()), f"(default: {len(allowed)},")
    expect_words(work.tool(RUN, "--jobs", "0", status=2).stderr, "not a positive number")


def test_new_tests_start_first_and_then_the_slowest(work):
    pool.record_durations(work.folder, [pool.Outcome("quick", 9, None),
                                        pool.Outcome("middling", 2, None)])
    pool.record_durations(work.folder, [pool.Outcome("quick", 1, None),
                                        pool.Outcome("slow", 3, "failed")])
    started = []
    cases = [Case(name, partial(started.append, name))
             for name in ["quick", "new", "slow", "middling", "another"]]
    list(pool.run_cases(cases, 1, pool.read_durations(work.folder)))
    expect_equal(started, ["new", "another", "slow", "middling", "quick"])


def test_a_damaged_record_is_ignored(work):
    work.write(pool.DURATIONS_FILE, '{"cut sh')
    expect_equal(pool.read_durations(work.folder), {})


def test_a_failure_and_a_crash_are_both_reported(work):
    def fail():
        raise Failure("wrong trace")

    failed, crashed = pool.run_cases([Case("a", fail), Case("b", lambda: 1 / 0)], 2, {})
    expect_equal(failed.fault, "wrong trace")
    expect_words(crashed.fault, "ZeroDivisionError")


def test_the_slowest_are_listed_from_the_top(work):
    outcomes = [pool.Outcome(name, seconds, None) for name, seconds in zip("abc", [2, 1, 3])]
    expect_equal([outcome.name for outcome in pool.slowest(outcomes, 2)], ["c", "a"])


def test_a_run_lists_the_slowest_and_records_every_test(work):
    for path in work.program.parent.iterdir():
        if path.name != pool.DURATIONS_FILE:
            (work.folder / path.name).symlink_to(path)
    *listed, total = work.tool(RUN, "--build", ".", "--jobs", "1", "--slowest", "2",
                               "language/load/").stdout.splitlines()
    recorded = pool.read_durations(work.folder)
    expect_equal(total, f"{len(recorded)} passed, 0 failed")
    expect_equal([re.sub(r" *[\d.]+ s  ", "", line) in recorded for line in listed], [True, True])
