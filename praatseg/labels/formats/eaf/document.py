"""A streaming parser for the parts of an EAF document that hold times and labels."""

from __future__ import annotations

import codecs
import contextlib
import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from praatseg.core.messages import shown
from praatseg.errors import UsageError
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.text.encoding import check_encoding, decode
from praatseg.labels.text.numbers import parse_number

#: Where praatseg keeps the grid's end in seconds, for which ELAN has no place.
END_PROPERTY = "praatseg-end"
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_CHUNK_BYTES = 1 << 20
_MAX_DEPTH = 100


class Annotation(NamedTuple):
    """Either aligned, with two time slots, or referring to a parent annotation."""

    id: str
    label: str
    slots: tuple[int, int] | None
    parent: str = ""
    previous: str | None = None


@dataclass
class Tier:
    name: str
    type: str | None
    parent: str | None
    participant: str = ""
    annotations: list[Annotation] = field(default_factory=list)


@dataclass
class Document:
    #: The milliseconds of each time slot in the time order; None for an unaligned one.
    times: list[float | None] = field(default_factory=list)
    tiers: list[Tier] = field(default_factory=list)
    media: list[dict[str, str]] = field(default_factory=list)
    end: float | None = None


def parse_document(source: LabelSource) -> Document:
    data = _as_utf8(source)
    source.check_counts(items=max(data.count(b"<ANNOTATION_VALUE"), data.count(b"<") // 10))
    start = max(data.find(b"<"), 0)
    parser = expat.ParserCreate("utf-8")
    builder = _Builder(source, parser)
    try:
        for offset in range(start, len(data), _CHUNK_BYTES):
            parser.Parse(data[offset : offset + _CHUNK_BYTES])
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause == expat.errors.XML_ERROR_NO_MEMORY:
            raise MemoryError from None
        cause = cause if b"</ANNOTATION_DOCUMENT>" in data else "the file ends early"
        line = error.lineno + data.count(b"\n", 0, start)
        raise source.notes.error(f"damaged XML: {cause}. Restore it from a copy.", line) from None
    finally:
        builder.slots.clear()  # the parser and its handlers are a cycle, which would hold them
    return builder.document


def _as_utf8(source: LabelSource) -> bytes:
    data = source.data
    with contextlib.suppress(UnicodeDecodeError):
        decoder = codecs.getincrementaldecoder("utf-8")()
        for offset in range(0, len(data), _CHUNK_BYTES):
            decoder.decode(data[offset : offset + _CHUNK_BYTES])
        if b"\0" not in data[:400] and data[-1:] not in b"\x1a\0":
            return data
    if source.encoding is None and (declared := _DECLARED_ENCODING.match(data[:300])):
        with contextlib.suppress(UsageError, UnicodeError):
            if not (check_encoding(declared[1].decode()) or "").startswith("utf"):
                source.decoded = decode(data, declared[1].decode())
    return source.text.encode("utf-8", "replace")


class _Builder:
    def __init__(self, source: LabelSource, parser: expat.XMLParserType) -> None:
        self.source, self.notes = source, source.notes
        self.document = Document()
        self.slots: dict[str, int] = {}
        self._depth = 0
        self._attributes: dict[str, str] = {}
        self._text: list[str] | None = None
        self._label = ""
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters

    def _refuse_doctype(self, *_: object) -> None:
        raise self.notes.error(
            "it declares a DOCTYPE or entities. ELAN writes none, and they are unsafe to expand. Remove them."
        )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth == 1 and tag != "ANNOTATION_DOCUMENT":
            raise self.notes.not_labels("XML, but not an ELAN file.")
        if self._depth > _MAX_DEPTH:
            raise self.notes.error("damaged XML: it is nested too deeply. Restore it from a copy.")
        if tag == "TIME_SLOT":
            self._add_slot(attributes.get("TIME_SLOT_ID", ""), attributes.get("TIME_VALUE"))
        elif tag in ("ALIGNABLE_ANNOTATION", "REF_ANNOTATION"):
            self._attributes, self._label = attributes, ""
        elif tag == "ANNOTATION_VALUE" or (tag == "PROPERTY" and attributes.get("NAME") == END_PROPERTY):
            self._text = []
        elif tag == "TIER":
            get = attributes.get
            self.document.tiers.append(
                Tier(
                    get("TIER_ID", ""), get("LINGUISTIC_TYPE_REF"), get("PARENT_REF"), get("PARTICIPANT", "")
                )
            )
            self.source.check_counts(tiers=len(self.document.tiers))
        elif tag == "MEDIA_DESCRIPTOR":
            self.document.media.append(attributes)
        elif tag == "HEADER" and (units := attributes.get("TIME_UNITS", "milliseconds")) != "milliseconds":
            raise self.notes.error(
                f"its times are in {shown(units)}, not milliseconds. Save it again in ELAN."
            )

    def _characters(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if self._text is not None:
            self._label, self._text = "".join(self._text), None
            if tag == "PROPERTY":
                self.document.end = parse_number(self._label)
        elif tag in ("ALIGNABLE_ANNOTATION", "REF_ANNOTATION") and self.document.tiers:
            get, slots = self._attributes.get, None
            if tag == "ALIGNABLE_ANNOTATION":
                slots = self._slot(get("TIME_SLOT_REF1", "")), self._slot(get("TIME_SLOT_REF2", ""))
            links = get("ANNOTATION_REF", ""), get("PREVIOUS_ANNOTATION")
            self.document.tiers[-1].annotations.append(
                Annotation(get("ANNOTATION_ID", ""), self._label, slots, *links)
            )

    def _add_slot(self, name: str, value: str | None) -> None:
        time = None if value is None else parse_number(value.strip())
        if value is not None and time is None:
            raise self.notes.error(f"the time {shown(value)} is not a number. Mend it.")
        self.slots[name] = len(self.document.times)
        self.document.times.append(time)

    def _slot(self, name: str) -> int:
        if name not in self.slots:
            raise self.notes.error(f"the time slot {shown(name)} is missing. Restore the file from a copy.")
        return self.slots[name]
