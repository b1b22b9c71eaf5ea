"""bench/run, as far as it can be tested without timing anything."""

import shutil
import sys
from xml.etree import ElementTree

from runner.case import TESTS
from runner.integration import expect_equal, expect_words

BENCH = TESTS.parent / "bench"

CHART = """\
from measure.chart import draw
from measure.table import Table
print(draw([Table("<a>", [], [], {"quick": {"Against C": 0.5}, "slow": {"Against C": 4.0}})]))
"""


def check(work, bench, *arguments, status=0):
    return work.tool(bench / "run", "--build", work.program.parent, "--check", *arguments,
                     status=status)


def test_every_twin_agrees_with_sheen(work):
    twins = [path.stem for path in (BENCH / "twins").glob("*.c")]
    expect_words(check(work, BENCH).stdout, *(f"| {name} | C" for name in twins))


def test_a_twin_that_differs_or_is_not_exercised_is_refused(work):
    bench = shutil.copytree(BENCH, work.folder / "bench")
    twin = (BENCH / "twins" / "fir.c").read_text()
    for ending, complaint in [("out->y = -sum;", "different results"),
                              ("out->y = sum; if (sum > 1e9F)\nout->y = 0;", "never runs")]:
        work.write("bench/twins/fir.c", twin.replace("out->y = sum;", ending))
        expect_words(check(work, bench, "--only", "fir", status=1).stderr, complaint)


def test_a_chart_s_bars_are_logarithmic_and_leave_one_axis(work):
    chart = work.tool(sys.executable, "-B", "-c", CHART, environment={"PYTHONPATH": str(BENCH)})
    quick, slow = [(float(shape.attrib["x"]), float(shape.attrib["width"]))
                   for shape in ElementTree.fromstring(chart.stdout).findall("{*}rect")[-2:]]
    expect_equal(round(sum(quick) - slow[0]), 0)
    expect_equal(round(slow[1] / quick[1], 1), 2.0)
