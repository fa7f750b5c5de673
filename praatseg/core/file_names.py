"""File names made from users' text, which Windows, macOS and Linux all accept."""

import re
import unicodedata

from praatseg.core.namesakes import folded

_DEVICES = re.compile(r"(con|prn|aux|nul|(com|lpt)[\d¹²³])", re.IGNORECASE)


def name_part(text: str, most_bytes: int) -> str:
    """The text's letters, diacritics, digits and hyphens, with `_` for whatever stood between them.

    >>> name_part("Who's there?", 40), name_part("ˈtʰẽ/..", 40), name_part("NUL", 40)
    ('Who_s_there', 'ˈtʰẽ', 'NUL_')
    """
    kept = "".join(
        character if _is_kept(character) else " " for character in unicodedata.normalize("NFC", text[:1000])
    )
    name = "_".join(kept.split()).encode()[:most_bytes].decode(errors="ignore").strip("_").lstrip("-")
    return f"{name}_" if _DEVICES.fullmatch(name) else name


def _is_kept(character: str) -> bool:
    # IPA's tone letters are of the category Sk, but so are two ASCII characters that shells act on.
    category = unicodedata.category(character)
    return category[0] in "LMN" or character == "-" or (category == "Sk" and not character.isascii())


class UniqueNames:
    """Hands out names that differ even where letter case does not count."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def take(self, wanted: str) -> str:
        name, count = wanted, 1
        while folded(name) in self._taken:
            count += 1
            name = f"{wanted}-{count}"
        self._taken.add(folded(name))
        return name
