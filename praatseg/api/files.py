"""The kinds of file that a user may hand over, and where results go."""

from praatseg.corpus.finding import DEFAULT_OUTPUT
from praatseg.demo import DEMO_IPA, demo_files
from praatseg.labels.formats import FORMATS, LABEL_EXTENSIONS, Format
from praatseg.transcripts.dictionaries import is_written_dictionary
from praatseg.transcripts.kinds import TEXT_FILE_EXTENSIONS, findable_name, is_for_one_sound

__all__ = [
    "DEFAULT_OUTPUT",
    "DEMO_IPA",
    "FORMATS",
    "LABEL_EXTENSIONS",
    "TEXT_FILE_EXTENSIONS",
    "Format",
    "demo_files",
    "findable_name",
    "is_for_one_sound",
    "is_written_dictionary",
]
