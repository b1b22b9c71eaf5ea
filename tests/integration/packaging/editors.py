"""Highlighting in Vim and VS Code, against the words that the lexers and parsers know."""

import json
import re

from runner.case import TESTS
from runner.integration import expect_equal

ROOT = TESTS.parent
VSCODE = ROOT / "packaging/editors/vscode"
SUFFIXES = {"lustre": ".lus", "lucid": ".ls"}

# Writes each line's runs of one colour, as in `Keyword(let) Number(1)`.
DUMP = r"""
function! Runs(line)
  let runs = []
  let previous = ''
  for column in range(1, len(getline(a:line)))
    let group = synIDattr(synID(a:line, column, 1), 'name')
    if group != '' && group != previous
      call add(runs, [substitute(group, '^\l*', '', ''), ''])
    endif
    if group != ''
      let runs[-1][1] .= getline(a:line)[column - 1]
    endif
    let previous = group
  endfor
  return join(map(runs, {_, run -> run[0] . '(' . run[1] . ')'}))
endfunction
call writefile(map(range(1, line('$')), {_, line -> Runs(line)}), 'runs')
qall!
"""


def vim_runs(work, language, lines):
    name = "sample" + SUFFIXES[language]
    work.write(name, "".join(f"{line}\n" for line in lines))
    work.write("dump.vim", DUMP)
    work.write("vimrc", "let &runtimepath = $PLUGIN . ',' . $VIMRUNTIME\n"
               "filetype plugin on\nsyntax on\n")
    work.tool("vim", "-N", "-n", "-i", "NONE", "-es", "-u", "vimrc", "-S", "dump.vim", name,
              environment={"PLUGIN": str(ROOT / "packaging/editors/vim")})
    return work.read("runs").decode().splitlines()


def words_in(texts):
    return {word for text in texts for word in re.findall(r"\b[a-z][a-z0-9]*\b", text)}


def keywords(language):
    """What the lexer reserves, and what the parser compares a token with."""
    folder = ROOT / "frontend/syntax" / language
    source = "".join(path.read_text() for path in folder.glob("*.c"))
    reserved, = re.findall(r"reserved_words\[\] =([^;]*);", source)
    compared = re.findall(r'\b(?:parser_(?:at|sees|take|expect|close)|lustre_at_keyword|token_is)'
                          r'\((?:[^"()]|\([^"()]*\))*"([^"]*)"', source)
    return words_in([reserved, *compared, "true false"])


def vscode_words(language):
    manifest = json.loads((VSCODE / "package.json").read_text())["contributes"]
    path, = [entry["path"] for entry in manifest["grammars"] if entry["language"] == language]
    patterns = json.loads((VSCODE / path).read_text())["patterns"]
    return words_in(words for pattern in patterns
                    for words in re.findall(r"\(\?:([a-z0-9|]+)\)", pattern.get("match", "")))


def test_both_editors_know_every_keyword_and_no_other(work):
    front_end = "".join(path.read_text() for path in (ROOT / "frontend").rglob("*.c"))
    spelt = words_in(re.findall(r'"((?:[^"\\\n]|\\.)*)"', front_end))
    for language in SUFFIXES:
        coloured = vscode_words(language)
        expect_equal((language, keywords(language) - coloured), (language, set()))
        expect_equal((language, coloured - spelt), (language, set()))

        script = (ROOT / f"packaging/editors/vim/syntax/{language}.vim").read_text()
        candidates = sorted(coloured | words_in([script]))
        runs = vim_runs(work, language, [f"{word} (x)" for word in candidates])
        in_vim = {word for word, run in zip(candidates, runs) if run.endswith(f"({word})")}
        expect_equal((language, in_vim ^ coloured), (language, set()))


def expect_runs(work, language, table):
    for (line, expected), actual in zip(table, vim_runs(work, language, [row[0] for row in table]),
                                        strict=True):
        expect_equal((line, actual), (line, expected))


def test_vim_colours_lustre(work):
    expect_runs(work, "lustre", [
        ("node f(state, reset: int)", "Declaration(node) Name(f) Type(int)"),
        ("state Idle do state = pre'", "Control(state) Control(do)"),
        ("y = 0 -> pre x1 -- if", "Number(0) Operator(->) Operator(pre) Comment(-- if)"),
        ("a[1..20] + 1.5e-3 * .5 + 0xFF",
         "Number(1) Number(20) Float(1.5e-3) Float(.5) Number(0xFF)"),
        ("map<<f; n>>(map) end;", "Builtin(map) Control(end)"),
        ("--%PROPERTY not x;", "Annotation(--%PROPERTY) Operator(not)"),
        ('include "a--b" (* one', 'Control(include) String("a--b") Comment((* one)'),
        ("(* two *) tel /* let */", "Comment((* two *)) Declaration(tel) Comment(/* let */)"),
    ])


def test_vim_colours_lucid_synchrone(work):
    expect_runs(work, "lucid", [
        ("let node f' in' = Up", "Declaration(let) Declaration(node) Name(f') Constructor(Up)"),
        ("(x' : 'a), 'b', '\"', 1.", "Type('a) Character('b') Character('\"') Float(1.)"),
        ('"a\\"(*" fby', 'String("a) Escape(\\") String((*") Operator(fby)'),
        ("(* a (* b *) if *) if", "Comment((* a (* b *) if *)) Control(if)"),
        ('(* "*)" *) 1', 'Comment((* ) Quotation("*)") Comment( *)) Number(1)'),
    ])
