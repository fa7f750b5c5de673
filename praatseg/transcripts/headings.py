"""The headings of a table of transcripts, in the languages that users' spreadsheets most often have."""

import re
import unicodedata
from collections.abc import Sequence

from praatseg.core.namesakes import folded


def _listed(words: str) -> tuple[str, ...]:
    return tuple(folded(words).split())


#: Each lists the words of a column's heading, best first.
SURELY_FILE = _listed(
    "file filename files soundfile audiofile wavfile sound audio wav recording path clip datei dateiname "
    "audiodatei tondatei aufnahme fichier enregistrement archivo grabación arquivo bestand plik файл "
    "ファイル ファイル名 文件 文件名"
)
FILE = (*SURELY_FILE, "name", "id")
ANY_TEXT = _listed(
    "transcription transcriptions transcript transkription transkript transcripción transcrição "
    "trascrizione transcriptie транскрипция"
)
PHONETIC = _listed(
    "ipa api sampa xsampa arpabet phonetic phones phonemic phonemes pronunciation aussprache lautschrift "
    "prononciation phonétique pronunciación"
)
ORTHOGRAPHY = _listed("orthography orthographic spelling orthographie orthografie schreibung")
TEXT = _listed(
    "text sentence utterance prompt words word texte texto testo tekst текст satz äußerung wort mot "
    "palabra frase слово テキスト 文本 phrase form"
)
SPEAKER = _listed(
    "speaker talker participant spk spkr sprecher sprecherin locuteur hablante falante parlante spreker "
    "говорящий диктор 話者 说话人"
)
START = _listed("start starttime begin onset tmin xmin anfang beginn startzeit début inicio início начало")
END = _listed("end endtime stop offset tmax xmax ende endzeit fin fim конец")
DURATION = _listed("duration dur dauer durée duración duração длительность")
#: A column of these alone holds time stamps.
STAMP = _listed("timestamp timecode time zeit")
#: Such a column says something about the speaker or the text, and does not hold them.
_ABOUT = _listed(
    "age sex gender l1 count number length frequency freq type translation gloss notes comment "
    "alter geschlecht übersetzung"
)


def text_headings(*, spelling: bool) -> tuple[str, ...]:
    """A label file has a column 'label' too, so that comes last."""
    if spelling:
        return (*ORTHOGRAPHY, *ANY_TEXT, *TEXT, "label")
    return (*ANY_TEXT, *PHONETIC, *ORTHOGRAPHY, *TEXT, "label")


def words_of(heading: str, most: int = 200) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading[:most]))
    return re.findall(r"[^\W_]+", folded(spaced))


def find_column(header: Sequence[str], headings: Sequence[str], avoid: Sequence[str] = ()) -> int | None:
    """The column with the best of `headings` among its words. One with a word of `avoid` comes last."""
    ranks = {}
    for number, cell in enumerate(header):
        words = words_of(cell)
        own = [headings.index(word) for word in words if word in headings]
        # ELAN has headings such as "Begin Time - hh:mm:ss.ms".
        if own and len(words) <= (6 if "time" in words else 4) and not any(word in _ABOUT for word in words):
            ranks[number] = (any(word in avoid for word in words), min(own), len(words))
    return min(ranks, key=ranks.__getitem__, default=None)
