"""Finds the words of a script that has no spaces, by a dictionary."""

import re
from collections.abc import Callable

#: Thai, Lao, Tibetan, Myanmar, Khmer, kana, and Chinese characters.
_SCRIPTS = "\u0e00-\u109f\u1780-\u17ff\u3005\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
#: A character of those scripts, or a run of any other, which is never split.
_UNIT = re.compile(f"[{_SCRIPTS}]|[^{_SCRIPTS}]+")
_UNSPACED = re.compile(f"[{_SCRIPTS}]")
_LONGEST_WORD = 20


def split_unspaced(text: str, is_listed: Callable[[str], bool]) -> list[str]:
    """The split that leaves the fewest characters unlisted, and then has the fewest words.

    Unlisted characters that stand together make one word.

    >>> split_unspaced("研究生命好", {"研究", "研究生", "生命"}.__contains__)
    ['研究', '生命', '好']
    """
    if not _UNSPACED.search(text):
        return [text]
    units = _UNIT.findall(text)
    # For each place: the cost of the best split of the rest, its first word's end, and if that is listed.
    best = {len(units): ((0, 0), 0, True)}
    for start in reversed(range(len(units))):
        (unlisted, words), _, _ = best[start + 1]
        choices = [
            ((best[end][0][0], best[end][0][1] + 1), end, True)
            for end in range(min(start + _LONGEST_WORD, len(units)), start, -1)
            if is_listed("".join(units[start:end]))
        ]
        best[start] = min([*choices, ((unlisted + 1, words + 1), start + 1, False)], key=lambda each: each[0])
    found: list[str] = []
    start, after_listed = 0, True
    while start < len(units):
        _, end, listed = best[start]
        word = "".join(units[start:end])
        if listed or after_listed:
            found.append(word)
        else:
            found[-1] += word
        start, after_listed = end, listed
    return found
