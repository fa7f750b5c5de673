"""Messages for the page."""

import logging

from praatseg.api.measure import OPTIONS
from praatseg.core.messages import Message, explain, is_expected, with_controls

#: What the page calls each option that a message may name; None where the page sees to it by itself.
_CONTROLS = {
    "reference_tier": "“Reference tier” in the sidebar",
    "within": "“Only inside”",
    "within=TIER": "“Score only inside” in the sidebar",
    "text_tier": "“From”",
    "transcripts": "“From”",
    "refine": "refining",
    "language": "“The text is”",
    "alphabet": "“The text is”",
    "spaces": "“Spaces part phones” under More",
    "dictionary": "“Dictionary” under More",
    "channel": "“Channel”",
    "speakers": "“Each speaker gets their own tiers” under More",
    "word_list": "“From”",
    "rough_times": "“Its times are only rough” under More",
    "overwrite": "“Redo all that is not checked” under More",
    "speaker_from": "“The speaker is named by” under Columns",
    "speaker_info": "“Facts about speakers” under Columns",
    "margin": "“Margin”",
    **{option.name: f"“{option.title}” under Columns" for option in OPTIONS},
    **dict.fromkeys(("jobs", "in_place", "tier_name", "tier", "output")),
}


def for_the_page(text: str) -> str:
    return with_controls(text, _CONTROLS)


def failure(error: Exception, file: object = None) -> Message:
    if not is_expected(error):
        logging.getLogger("praatseg").error("The dashboard met an unexpected error.", exc_info=error)
    return Message(
        "error", explain(error, file, memory_advice="Use shorter recordings, or the command line.")
    )
