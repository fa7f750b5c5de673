"""The text of a Word document, as it reads with all changes accepted. It may be in any format of text.

Headings, comments, footnotes and text boxes are not speech, and are left out.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from praatseg.core.messages import listed
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.encoding import Decoded
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.formats import parse_text
from praatseg.transcripts.office import attribute, local_name, open_package

_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_UNREAD = ("pPr", "del", "moveFrom", "drawing", "pict", "AlternateContent", "rt")
#: Styles keep these English names in every language of Word.
_HEADING = re.compile(r"heading \d|(sub)?title", re.IGNORECASE)
#: People raise a letter with Word's superscript, where IPA has a letter of its own.
_RAISED = str.maketrans("hɦwjɣʕʔnmŋlə", "ʰʱʷʲˠˤˀⁿᵐᵑˡᵊ")


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    with open_package(source.data, source.notes, "Save it again as .docx, or as plain text.") as package:
        main = package.part_of_kind("officeDocument")
        styles = package.tree(part) if (part := package.part_of_kind("styles", main)) else ()
        headings = {
            attribute(style, "styleId")
            for style in styles
            if _HEADING.fullmatch(attribute(style.find("{*}name"), "val") or "")
        }
        lines: list[str] = []
        titles: list[str] = []
        for block in _blocks(package.tree(main)):
            is_heading = (attribute(block.find("{*}pPr/{*}pStyle"), "val") or "") in headings
            (titles if is_heading else lines).append(_line(block, spelling))
    if titles := [title for title in titles if title.strip()]:
        source.notes.tell(f"its headings were left out: {listed(titles, quote=True)}.")
    source.decoded = Decoded("\n".join(lines), "utf-8")
    return parse_text(source, spelling)


def _blocks(element: Element) -> Iterator[Element]:
    """The paragraphs, and the rows of tables."""
    for child in element:
        if local_name(child) in ("p", "tr"):
            yield child
        elif local_name(child) not in _UNREAD:
            yield from _blocks(child)


def _line(block: Element, spelling: bool) -> str:
    if local_name(block) == "p":
        return _text(block, spelling)
    cells = (" ".join(_line(inner, spelling) for inner in _blocks(cell)) for cell in block.findall("{*}tc"))
    return "\t".join(" ".join(cell.split()) for cell in cells)


def _text(element: Element, spelling: bool) -> str:
    name = local_name(element)
    if name == "t":
        return element.text or ""
    hidden = element.find("{*}rPr/{*}vanish")
    if name in _UNREAD or (hidden is not None and attribute(hidden, "val") not in ("0", "false")):
        return ""
    text = _CHARACTERS.get(name) or "".join(_text(child, spelling) for child in element)
    is_raised = attribute(element.find("{*}rPr/{*}vertAlign"), "val") == "superscript"
    return text.translate(_RAISED) if is_raised and not spelling else text
