"""Word's and Excel's files, which are ZIP archives of XML (ECMA-376, Office Open XML)."""

import contextlib
import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from praatseg.labels.notes import Notes

#: The XML that is read of one file, unpacked. Pictures do not count.
MAX_UNPACKED = 256 << 20
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, NotImplementedError),
    *(RuntimeError, LookupError, ValueError, OverflowError),
)


class Package:
    """The parts of one file. Tags are matched by their local names, as Strict XML has other namespaces."""

    def __init__(self, data: bytes, notes: Notes) -> None:
        self._archive, self._notes, self._room = zipfile.ZipFile(io.BytesIO(data)), notes, MAX_UNPACKED
        self._entries = {entry.filename.lower(): entry for entry in self._archive.infolist()}

    def related(self, part: str = "") -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that `part` refers to, by ID. By default, of the whole file."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self.tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def part_of_kind(self, kind: str, of: str = "") -> str:
        """Blank if there is none."""
        if (
            posixpath.join(posixpath.dirname(of), "_rels", f"{posixpath.basename(of)}.rels").lower()
            not in self._entries
        ):
            return ""
        return next((name for own, name in self.related(of).values() if own == kind), "")

    def tree(self, part: str) -> Element:
        return ElementTree.fromstring(self.read(part))

    def read(self, part: str) -> bytes:
        entry = self._entries[part.lower()]
        self._room -= entry.file_size
        if self._room < 0:
            raise self._notes.error(
                f"unpacked, it is over the limit of {MAX_UNPACKED >> 20} MB. Split it, or save it as text."
            )
        data = self._archive.read(entry)
        # Office declares no entities, and they could expand without limit.
        if any("<!DOCTYPE".encode(codec) in data for codec in ("utf-8", "utf-16-le", "utf-16-be")):
            raise ValueError(part)
        return data


@contextlib.contextmanager
def open_package(data: bytes, notes: Notes, advice: str) -> Iterator[Package]:
    """Whatever is wrong with the archive or its XML becomes a LabelError that ends in `advice`."""
    try:
        yield Package(data, notes)
    except _DAMAGE as error:
        raise notes.error(f"it is damaged, or has a password. {advice}") from error


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attribute(element: Element | None, name: str) -> str | None:
    """The attribute of that local name, in any namespace."""
    pairs = () if element is None else element.attrib.items()
    return next((value for key, value in pairs if key.rpartition("}")[2] == name), None)
