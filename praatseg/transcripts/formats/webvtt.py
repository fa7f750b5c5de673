"""WebVTT subtitles (.vtt), after the W3C's specification. A voice, `<v Ann>`, names the speaker."""

import html
import re

from praatseg.labels.reading.source import LabelSource
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.formats.cues import Cue, cue_utterances, parse_times

_NO_CUE = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)")
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?(?:\s([^<>]*))?>|</v>")
_WORD_TIME = r"<[\d:.]{5,}>"
#: Ruby text repeats its base in another script. Other words in angle brackets are left as comments.
_MARKUP = re.compile(rf"<rt\b[^<>]*>[^<]*|</?(?:[cibu]|ruby|rt|lang)(?:[.\s][^<>]*)?>|{_WORD_TIME}")


def parse(source: LabelSource, spelling: bool) -> list[Utterance] | None:
    if source.path.suffix.lower() != ".vtt" and not source.head.lstrip().startswith("WEBVTT"):
        return None
    lines = source.text.split("\n")
    source.check_counts(items=len(lines) // 3)
    timed: list[tuple[tuple[float, float], list[str]]] = []
    inside = ""  # "cue", "other", or nothing between two blocks
    for number, line in enumerate(lines, 1):
        names_cue = number < len(lines) and "-->" in lines[number]
        if "-->" in line:
            timed.append((parse_times(line, number, source.notes), []))
            inside = "cue"
        elif not line.strip():
            # YouTube opens a cue with a line of one space.
            inside = inside if line and inside == "cue" and not timed[-1][1] else ""
        elif inside == "cue":
            timed[-1][1].append(line)
        elif _NO_CUE.match(line.lstrip()):
            inside = "other"
        elif not (inside or names_cue):
            if re.match(r"\d+:\d", following := "".join(lines[number : number + 1])):
                parse_times(following, number + 1, source.notes)
            raise source.notes.error("a subtitle must open with a line of times. Mend it.", number)
    cues = [Cue(*times, _spoken("\n".join(payload))) for times, payload in timed]
    follows_words = bool(re.search(_WORD_TIME, source.text)) or 2 * source.text.count("<u>") >= len(cues)
    return cue_utterances(cues, follows_words=follows_words)


def _spoken(payload: str) -> list[tuple[str, str]]:
    parts = ["", *_VOICE.split(payload)]
    return [
        (" ".join(html.unescape(voice or "").split()), line)
        for voice, text in zip(parts[::2], parts[1::2], strict=True)
        for line in html.unescape(_MARKUP.sub("", text)).split("\n")
    ]
