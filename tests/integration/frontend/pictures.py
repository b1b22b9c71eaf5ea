"""`build --emit dot` gives what Graphviz can draw, with the user's text intact."""

from xml.etree import ElementTree

from runner.case import TESTS
from runner.integration import expect_equal, expect_words


def drawn_texts(work, source):
    diagram = work.sheen("build", source, "--emit", "dot").stdout
    picture = work.tool("dot", "-Tsvg", given=diagram)
    expect_equal(picture.stderr, "")
    texts = ElementTree.fromstring(picture.stdout).iter("{http://www.w3.org/2000/svg}text")
    return "\n".join(text.text for text in texts)


def test_automata_are_state_charts(work):
    texts = drawn_texts(work, TESTS.parent / "examples/garage_door.lus")
    expect_words(texts, "press = pressed(button)", "Parked", "Opening", "unless obstacle",
                 "until left = 0")


def test_source_text_stays_text(work):
    work.write("odd.lus", b'node odd(a, b: bool) returns (c: bool);\n'
                          b'let c = a (* "\\N\xe9&lt;<b> *) & b; tel\n')
    expect_words(drawn_texts(work, "odd.lus"), 'c = a (* "\\N\u00e9&lt;<b> *) & b')
