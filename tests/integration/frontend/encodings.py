"""Sources as editors save them: each compiles, and a mistake is shown at the right column."""

from runner.integration import expect_equal, expect_words

# `@` stands for the operand, after a tab and a comment with an accent.
SOURCES = {
    "f.lus": "-- débit\nnode f(x: int) returns (y: int);\nlet\n\t(* é *) y = 1 + @;\ntel -- fin",
    "f.ls": "(* débit *)\nlet node f x = y\nwhere\n\t(* é *) y = 1 + @\n(* fin *)",
}
FIRST_LINES = {"f.lus": "(* é *) const c = @;", "f.ls": "(* é *) let val_c = @"}
MARK = "\ufeff"
SAVINGS = [("", "utf-8"), (MARK, "utf-8"), ("", "latin-1"), (MARK, "utf-16-le"),
           (MARK, "utf-16-be"), ("", "utf-16-le"), ("", "utf-16-be")]


def forms(text):
    for mark, encoding in SAVINGS:
        for line_end in ["\n", "\r\n", "\r"]:
            yield (mark + text.replace("\n", line_end)).encode(encoding)


def test_every_form_runs(work):
    for name, text in SOURCES.items():
        for form in forms(text.replace("@", "x")):
            work.write(name, form)
            printed = work.sheen("run", name, "--engine", "interp", given="x\n4\n").stdout
            expect_equal(printed, "y\n5\n")


def test_a_column_counts_characters(work):
    shown = "    4 |     (* é *) y = 1 + oops"
    caret = "      | " + " " * (shown.index("oops") - len("    4 | ")) + "^~~~\n"
    for name, text in SOURCES.items():
        for form in forms(text.replace("@", "oops")):
            work.write(name, form)
            printed = work.sheen("check", name, status=1).stderr
            expect_words(printed, f"{name}:4:18: error[name]", shown, "\n" + caret)


def test_a_byte_order_mark_takes_no_column(work):
    for name, text in FIRST_LINES.items():
        for mark, encoding in SAVINGS:
            work.write(name, (mark + text.replace("@", "oops")).encode(encoding))
            printed = work.sheen("check", name, status=1).stderr
            expect_words(printed, f"{name}:1:{text.index('@') + 1}: error[name]")
