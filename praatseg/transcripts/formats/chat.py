"""CHAT, the format of CHILDES and TalkBank (MacWhinney, "Tools for Analyzing Talk", part 1).

Only the main lines, `*CHI:`, are read, and of those only what was said: repetitions, fillers and fragments
stay, and omitted words, corrections and codes go. A bullet after the words gives their times.
"""

import re

from praatseg.labels.reading.source import LabelSource
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.timing import fill_times

_MAIN_LINE = re.compile(r"\*([^\s:]+):\s*")
#: Milliseconds. Older files name the sound first. CLAN shows the control character as a bullet.
_BULLET = re.compile(r'[\x15•](?:%\w+:"[^"]*"_)?(\d{1,12})_(\d{1,12})-?[\x15•]')
_REPEATED = re.compile(r"(<[^<>]*>|(?<!\S)[^\s<>]+) \[x (\d{1,2})\]")
#: Codes in brackets, pauses, links to pictures, and the marks of conversation analysis.
_UNSAID = re.compile(
    r"\[[^\[\]]*\]|\([\d:.]+\)|\x15[^\x15]*\x15|[⌈⌉⌊⌋]\d?|[<>↑↓↗↘→⇗⇘≈≋∆∇°◉▁▔☺∬∮§⁎⁇‡„↫≠∙\x01\x02]"
)


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    if source.path.suffix.lower() != ".cha" and not re.match(r"\s*@(?:UTF8|Begin)\b", source.head):
        return None
    entries: list[tuple[int, list[str]]] = []
    for number, line in source.lines():
        if line[0] in "@*%":
            entries.append((number, [line]))
        elif line[0].isspace() and entries:
            entries[-1][1].append(line.strip())
        else:
            raise source.notes.error("a line of CHAT must open with @, *, % or a tab. Mend it.", number)
    utterances = []
    for number, lines in entries:
        if lines[0].startswith("*"):
            utterances += _main_line(" ".join(lines), number, source)
    return [one for one in fill_times(utterances) if one.text]


def _main_line(line: str, number: int, source: LabelSource) -> list[Utterance]:
    if not (opening := _MAIN_LINE.match(line)):
        raise source.notes.error("a speaker's code needs a colon after it, as in *CHI:. Mend it.", number)
    times = [int(time) / 1000 for bullet in _BULLET.findall(line) for time in bullet]
    text = _REPEATED.sub(
        lambda match: f"{match[1]} " * int(match[2]), _BULLET.sub(" ", line[opening.end() :])
    )
    if "\x15" in re.sub(r"\x15%[^\x15]*\x15", "", text) or (times and times[-1] < times[0]):
        raise source.notes.error("its bullet needs a start and a later end in milliseconds. Mend it.", number)
    text = " ".join(filter(None, map(_as_said, _UNSAID.sub("", text).split())))
    if not times:
        return [Utterance(text, speaker=opening[1])]
    # Bullets are often set by ear in one pass, or by a recogniser.
    return [Utterance(text, times[0], times[-1], opening[1], times="hint")]


def _as_said(word: str) -> str:
    if word in ("xxx", "yyy", "www", "xx", "yy"):  # not understood, or not transcribed
        return "xxx"
    if word.startswith("&="):
        return f"[{word[2:].replace(':', ' ')}]"
    if word.startswith(("0", "+", "&*", "&{", "&}")):  # not said, a link, another's word, a long event
        return ""
    is_fragment = word.startswith("&+")
    word = re.sub(r"^&[-+~]?|\([^()]*\)|[@$].*|[:^ˈˌ]", "", word)
    word = re.sub(r"[_+]", " ", word).strip()
    return word + "-" * is_fragment if any(map(str.isalnum, word)) else ""
