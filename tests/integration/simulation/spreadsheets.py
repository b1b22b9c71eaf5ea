"""CSV as spreadsheets and loggers save it: the clean file's result, or a message that says why."""

from runner.integration import expect_equal, expect_words

ECHO = """\
type mode = enum { Manual, Auto };
node echo(set_point: real; n: int; on: bool; m: mode) returns (x: real; k: int; b: bool; e: mode);
let (x, k, b, e) = (set_point, n, on, m); tel
"""
HEADER = "set_point,n,on,m\n"
ROWS = "1.125,15,true,Manual\n-0.5,-2,false,Auto\n"
SEMICOLONS = HEADER.replace(",", ";")


def run(work, trace, *options, status=0):
    work.write("echo.lus", ECHO)
    work.write("in.csv", trace)
    return work.sheen("run", "echo.lus", "--engine", "interp", "--input", "in.csv", *options,
                      status=status)


def expect_clean(work, *traces):
    for trace in traces:
        expect_equal((trace, run(work, trace).stdout), (trace, "x,k,b,e\n" + ROWS))


def test_what_surrounds_the_table_is_skipped(work):
    expect_clean(work,
                 'Bench 4; "cold" start, 2 runs\nn,2\n\n' + HEADER + ROWS,
                 '"Cold start\n' + HEADER + ROWS,
                 "sep=|\n" + (HEADER + ROWS).replace(",", "|"),
                 "# " + HEADER + ROWS,
                 "# n, set_point, on, m\n" + HEADER + '# a "remark\n' + ROWS + "#end\n",
                 HEADER + "Morning run,,,\n" + ROWS)


def test_a_row_of_units_is_skipped_with_a_warning(work):
    for units in ["km/h,,-,\n", "-,-,,\n", "[furlong],(pieces),bool,\n"]:
        result = run(work, HEADER + units + ROWS)
        expect_equal(result.stdout, "x,k,b,e\n" + ROWS)
        expect_words(result.stderr, "in.csv:2:1: warning[trace]", "units")


def test_names_and_values_may_be_spelt_otherwise(work):
    expect_clean(work,
                 "Set Point (km/h),N,ON,M\n" + ROWS,
                 "SET_POINT,set_point,n,on,m\n9,1.125,15,t,Manual\n9,-0.5,-2,f,Auto\n",
                 HEADER + "1.125\u00a0,0x0F,Yes,MANUAL\n\u22120.5,-2.000000,off,auto\n",
                 HEADER + "1.125e+00,1.500e+01,1.0,Manual\n-.5,-2.000,0.0,Auto\n",
                 SEMICOLONS + "1,125;15,0;VRAI;Manual\n-0,5;-2;FAUX;Auto\n",
                 SEMICOLONS + ROWS.replace(",", ";"),
                 HEADER + '"1,125",15,true,Manual\n"-0,5",-2,false,Auto\n')


def test_a_number_in_doubt_needs_its_decimal_mark(work):
    for cell, mark in [("1,125", "comma"), ("1.125", "point")]:
        trace = f"{SEMICOLONS}{cell};1;t;Auto\n"
        expect_words(run(work, trace, status=1).stderr, "is ambiguous", f"--decimal {mark}")
        expect_equal(run(work, trace, "--decimal", mark).stdout, "x,k,b,e\n1.125,1,true,Auto\n")


def test_what_could_be_misread_is_refused(work):
    for trace, cause in [
        (SEMICOLONS + "1.000,5;1;t;Auto\n", "between thousands"),
        (SEMICOLONS + "1.250;1;t;Auto\n0,5;1;t;Auto\n", "`1.250` is ambiguous"),
        (HEADER + '0.5,"1,000",t,Auto\n', "`1,000` is ambiguous"),
        (HEADER + "0.5,1 000,t,Auto\n", "between thousands"),
        (HEADER + "0.5,1.23457E+08,t,Auto\n", "rounded"),
        (HEADER + "0.5,1.5,t,Auto\n", "not `1.5`"),
        (HEADER + "0,5,1,t,Auto\n", "decimal comma"),
        (HEADER + "what,is,this,row\n" + ROWS, "not `what`"),
        (HEADER + "(5),(2),,\n" + ROWS, "not `(5)`"),
        (HEADER + "#N/A,1,t,Auto\n", "not `#N/A`"),
        ("time," + HEADER + "#12:00,0.5,1,t,Auto\n", "a comment or a step"),
        (HEADER + ROWS + HEADER + ROWS, "one header"),
        (ROWS + HEADER + ROWS, "starts with its inputs' names"),
        ("A title\nset_pont,n,on,m\n" + ROWS, "in.csv:2:1"),
        ("Set_Point,SET_POINT,n,on,m\n", "both `Set_Point` and `SET_POINT`"),
    ]:
        expect_words(run(work, trace, status=1).stderr, cause)


def test_inputs_that_differ_by_case_are_named_exactly(work):
    work.write("f.lus", "node f(ab, Ab: int) returns (y: int); let y = ab - Ab; tel")
    expect_equal(work.sheen("run", "f.lus", given="Ab,ab\n1,3\n").stdout, "y\n2\n")
    expect_words(work.sheen("run", "f.lus", given="AB,ab\n1,3\n", status=1).stderr,
                 "`AB` could be `ab` or `Ab`")
