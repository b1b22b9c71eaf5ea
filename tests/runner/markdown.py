"""Finds the examples, links, anchors and code spans of a page of the manual."""

import re
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

FENCE = re.compile(r" *(```+|~~~+)\s*(\S*)")
NOTE = re.compile(r" *<!-- ([a-z ]+?)(?:: (.+))? -->$")
HEADING = re.compile(r"#+ (.*)")
CODE_SPAN = re.compile(r"`([^`]*)`")
LINK = re.compile(r"\]\(([^)\s]+)[^)]*\)")


@dataclass(frozen=True)
class Block:
    line: int
    language: str
    text: str
    notes: dict[str, str]  # from the comments just above it


@dataclass
class Page:
    path: Path
    blocks: list[Block] = field(default_factory=list)
    links: list[str] = field(default_factory=list)
    anchors: set[str] = field(default_factory=set)
    code_spans: list[str] = field(default_factory=list)


def anchor_of(heading: str, taken: set[str]) -> str:
    """As GitHub makes it."""
    title = LINK.sub("", heading).strip().lower()
    anchor = stem = re.sub(r"[^\w\- ]", "", title).replace(" ", "-")
    repeats = 0
    while anchor in taken:
        repeats += 1
        anchor = f"{stem}-{repeats}"
    return anchor


def read_page(path: Path) -> Page:
    page = Page(path)
    notes: dict[str, str] = {}
    lines = enumerate(path.read_text(encoding="utf-8").splitlines(keepends=True), start=1)
    for number, line in lines:
        if note := NOTE.match(line):
            notes[note[1]] = note[2] or ""
            continue
        if fence := FENCE.match(line):
            text = ""
            for _, inner in lines:
                if inner.strip() == fence[1]:
                    break
                text += inner
            page.blocks.append(Block(number, fence[2], textwrap.dedent(text), notes))
        elif heading := HEADING.match(line):
            page.anchors.add(anchor_of(heading[1], page.anchors))
        page.links += LINK.findall(CODE_SPAN.sub("", line))
        page.code_spans += CODE_SPAN.findall(line)
        notes = {}
    return page
