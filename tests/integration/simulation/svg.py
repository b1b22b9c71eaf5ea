"""`--format svg` gives a well-formed plot that shows what the trace holds."""

import re
from xml.etree import ElementTree

from runner.case import TESTS, Failure
from runner.integration import expect_equal, expect_words

SVG = "{http://www.w3.org/2000/svg}"


def plot(work, source, *arguments, given="", status=0):
    work.write("p.lus", source)
    picture = work.sheen("run", "p.lus", "--format", "svg", *arguments, given=given, status=status)
    return ElementTree.fromstring(picture.stdout)


def texts(element):
    return [text.text for text in element.iter(f"{SVG}text")]


def lanes(picture):
    return {texts(lane)[0]: lane for lane in picture.iter(f"{SVG}g")}


def line(lane):
    return lane.find(f"{SVG}path[@class='line']").get("d")


def test_the_readme_shows_what_the_command_gives(work):
    kiln = TESTS.parent / "examples/kiln.lus"
    work.sheen("run", kiln, "--input", kiln.with_suffix(".in.csv"), "--output", "kiln.svg")
    if work.read("kiln.svg") != (TESTS.parent / "docs/guide/kiln.svg").read_bytes():
        raise Failure("docs/guide/kiln.svg is out of date: the README says how to make it")


def test_gaps_bands_and_what_is_no_number(work):
    source = ("type mode = enum {Off, On};\n"
              "node p(c: bool; r: real) returns (s: real when c; m: mode; late: int);\n"
              "let s = r when c; m = if c then On else Off; late = pre 1; tel\n")
    trace = "c,r\n1,1e308\n1,-1e308\n0,nan\n1,inf\n1,2\n1,-inf\n"
    found = lanes(plot(work, source, "--engine", "interp", given=trace))
    expect_equal(texts(found["r"]), ["r", "1e+308", "-1e+308", "0", "nan", "inf", "-inf"])
    expect_equal(texts(found["m"]), ["m", "On", "Off", "On"])
    expect_equal(texts(found["late"]), ["late", "1", "nil"])
    expect_equal(re.sub("[-0-9. ]", "", line(found["s"])), "MLhMh")
    expect_equal(re.sub("[-0-9. ]", "", line(found["c"])), "MHVHVH")


def test_a_long_run_keeps_its_peaks(work):
    source = ("node p() returns (spike: real; blip: bool); var n: int;\n"
              "let n = 1 fby (n + 1); blip = n = 77777;\n"
              "spike = if blip then 9.5 else if n = 200001 then -4.0 else 0.0; tel\n")
    picture = plot(work, source, "--steps", "300000")
    spike, blip = lanes(picture)["spike"], lanes(picture)["blip"]
    expect_equal(texts(spike)[:3], ["spike", "9.5", "-4"])
    levels = {re.search(r" ([\d.]+)h", grid.get("d"))[1]
              for grid in spike.findall(f"{SVG}path[@class='grid']")}
    expect_equal(set(re.findall(r"V([\d.]+)", line(spike))), levels)
    expect_equal(len(set(re.findall(r"V([\d.]+)", line(blip)))), 2)
    expect_equal(line(spike).count("L") < 1024, True)
    expect_words(texts(picture)[-1], "512 steps")


def test_text_stays_text(work):
    work.write("p.ls", "let node p c = if c = '<' then '&' else '\\001'\n")
    picture = work.sheen("run", "p.ls", "--format", "svg", given="c\n<\n>\n").stdout
    expect_words(" ".join(texts(ElementTree.fromstring(picture))), "'<' '>'", "'&' '\\x01'")


def test_a_run_that_stops_is_still_a_picture(work):
    source = "node p(x: int) returns (y: int); let assert x < 3; y = x; tel"
    expect_equal(texts(lanes(plot(work, source, given="x\n1\n3\n9\n", status=3))["y"]),
                 ["y", "3", "1"])
    expect_equal(texts(plot(work, source, given="x\n")), ["p", "x", "y"])


def test_columns_left_out_are_counted(work):
    picture = plot(work, "node p() returns (a: int^300); let a = 1^300; tel", "--steps", "2")
    expect_equal((len(lanes(picture)), texts(picture)[-1]), (256, "Columns not shown: 44."))
