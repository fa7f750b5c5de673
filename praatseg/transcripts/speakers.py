"""The speakers' names that open the lines of a transcript, as in `Ann: hello`."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from praatseg.labels.utterances import Utterance
from praatseg.phonetics.ipa import has_ipa_letters

#: Subtitles put a dash or `>>` before a name, and WhisperX puts brackets round it.
_OPENING = re.compile(
    r"(?P<indent>[ \t]*)(?:(?:[-–—*]|>>)[ \t]*)?\[?"
    r"(?P<name>[^\W\d_][^\s:：,;!?\"\[\]()]{0,29}(?: [^\s:：,;!?\"\[\]()]{1,29}){0,3}?)\]?"
    r"(?P<mark>[ \xa0\u202f]?:(?:\s+|$)|：\s*|\t\s*)"
)
#: Nobody says these before a colon, so one line is enough to show that they are names.
_CODE = re.compile(
    r"(?i:(?:speaker|sprecher|locuteur|spk|participant)[ _]?\w{1,3}|interviewer)|[A-Z]{1,3}\d+"
)
_PARTICLES = frozenset(("de", "del", "der", "di", "da", "du", "van", "von", "al", "el", "la", "le", "bin"))
#: In SAMPA a colon after one of these is a length mark.
_SAMPA_VOWELS = frozenset("aeiouyAEIOUYQVM@{}&1236789")


def split_turns(utterances: Sequence[Utterance], *, spelling: bool) -> list[Utterance]:
    """Moves the names that open lines from the text to `speaker`. A name holds until the next one.

    An utterance with several turns becomes several, in order, each with the times of the whole.

    >>> [(one.speaker, one.text) for one in split_turns([Utterance("Ann: hi\\nBob: hello")], spelling=True)]
    [('Ann', 'hi'), ('Bob', 'hello')]

    Args:
        utterances: Those of one recording. If any has a speaker, they are returned as they are.
        spelling: The text is in ordinary spelling. In a phonetic alphabet a colon may also mark length.
    """
    if any(one.speaker for one in utterances):
        return list(utterances)
    lines = [[(line, _OPENING.match(line)) for line in one.text.split("\n")] for one in utterances]
    names = _names([(line, opening) for own in lines for line, opening in own if line.strip()], spelling)
    if not names:
        return list(utterances)
    turns, speaker = [], ""
    for utterance, own in zip(utterances, lines, strict=True):
        said = []
        for line, opening in own:
            if opening and (name := names.get(_key(opening))):
                speaker, line = name, line[opening.end() :]
            if line.strip():
                said.append((speaker, line))
        for name, group in groupby(said, key=lambda each: each[0]):
            turns.append(utterance._replace(text="\n".join(line for _, line in group), speaker=name))
    return turns


def _key(opening: re.Match[str]) -> str:
    """`ANN:` and `Ann:` are one speaker. A tab after a name is weaker evidence than a colon."""
    return opening["name"].casefold() + "\t" * opening["mark"].startswith("\t")


def _names(lines: Sequence[tuple[str, re.Match[str] | None]], spelling: bool) -> dict[str, str]:
    """The openings that are names, each as it is first written."""
    openings = [opening for _, opening in lines if opening]
    counts = Counter(map(_key, openings))
    first = {_key(opening): opening for opening in reversed(openings)}
    tabbed = [key for key in counts if key.endswith("\t")]
    # Two columns are a dialogue only if a few names take turns in the first.
    if len(tabbed) < 2 or sum(counts[key] for key in tabbed) < 2 * len(tabbed):
        first = {key: opening for key, opening in first.items() if key not in tabbed}
    codes = {key for key, opening in first.items() if _CODE.fullmatch(opening["name"])}
    if spelling:
        regular = {key for key, one in first.items() if counts[key] > 1 and _may_be_name(one["name"])}
    else:
        first = {key: one for key, one in first.items() if _is_capitalised(one["name"], cased=True)}
        # IPA has no capitals, but SAMPA has.
        if not any(has_ipa_letters(line) for line, _ in lines):
            takes_turns = len(first) > 1 and sum(counts[key] for key in first) == len(lines) > len(first)
            if not takes_turns and all(one["name"][-1] in _SAMPA_VOWELS for one in first.values()):
                first = {key: one for key, one in first.items() if key in codes and len(key) > 6}
            elif not (lines and lines[0][1]):
                return {}
        regular = {key for key in first if counts[key] > 1}
    models = [first[key] for key in regular]
    rare = {key for key, one in first.items() if _is_capitalised(one["name"]) and _is_like(one, models)}
    named = regular | rare | (codes & first.keys())
    opens_text = bool(lines and lines[0][1] and _key(lines[0][1]) in named)
    if not (regular or codes & named or (opens_text and len(named) > 1)):
        return {}
    return {key: first[key]["name"] for key in named}


def _may_be_name(name: str) -> bool:
    """A repeated `he said:` is still speech."""
    return _is_capitalised(name) or " " not in name or name[-1].isdigit()


def _is_capitalised(name: str, *, cased: bool = False) -> bool:
    """With `cased`, a script that has no capitals does not count."""
    initials = [word[0] for word in name.split() if word not in _PARTICLES]
    return bool(initials) and not any(map(str.islower, initials)) and (name[0].isupper() or not cased)


def _is_like(opening: re.Match[str], models: Sequence[re.Match[str]]) -> bool:
    """Whether a name that comes once is set like the regular ones. `So: we left` under `INT:` is not."""
    if not models:
        return True
    if opening["indent"] and not any(model["indent"] for model in models):
        return False
    in_capitals = len(models) > 1 and all(one["name"].isupper() and len(one["name"]) > 1 for one in models)
    return opening["name"].isupper() or not in_capitals


def as_one_speaker(utterances: Sequence[Utterance]) -> list[Utterance]:
    """The utterances without their speakers. Turns that share their times, or have none, become one."""
    return [
        Utterance("\n".join(one.text for one in turns), start, end, times=times)
        for (start, end, times), turns in groupby(utterances, key=lambda one: (one.start, one.end, one.times))
    ]
