"""Gives one word of a reviewed tier another text, and aligns its phones again at once."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from praatseg.alignment.mending import with_word_redone
from praatseg.alignment.result import Passage
from praatseg.alignment.speakers import Conversation
from praatseg.alignment.text_task import TextTask
from praatseg.audio.io import open_sound
from praatseg.batch.align_options import AlignOptions
from praatseg.batch.aligning import align_alone
from praatseg.core.messages import shown, warn
from praatseg.core.tiers import TextGrid
from praatseg.errors import LabelError
from praatseg.labels.choice import named_groups, source_group
from praatseg.labels.groups import file_groups
from praatseg.labels.merge import replace_tiers

#: Seconds of sound on either side of the word that the network hears with it.
_CONTEXT = 2.0


def respell_word(
    grid: TextGrid,
    path: Path,
    sound: Path,
    tier: str,
    time: float,
    text: str,
    options: AlignOptions | None = None,
) -> TextGrid:
    """The grid with new words and phones in one interval of a word tier. This counts as a correction.

    Args:
        grid, path: The TextGrid as it is now, and its file.
        sound: Its recording.
        tier: The name of the word tier.
        time: Any time inside the interval, in seconds. The interval may be blank.
        text: One word or several. A blank text takes the word and its phones out.
        options: How to read the text, for tiers whose origin does not say.
    """
    groups = file_groups(grid, path)
    group = named_groups(groups, tier)[0][0]
    if group.words is None or group.words.name != tier:
        raise LabelError(f"{path}: tier {shown(tier)} has no tier of phones that belongs with it.")
    aligned = (source_group(group, groups) if group.made_by == "refine" else None) or group
    if aligned.origin and aligned.origin.command == "align":
        options = AlignOptions.from_stored(aligned.origin.settings, sound)
    if options is None:
        raise LabelError(f"{path}: the language of {shown(tier)} is not known. Align the file first.")
    word = next((each for each in group.words.intervals if time < each.end), group.words.intervals[-1])
    reader = options.reader()
    passage, new = Passage(word.start, word.end, reader.read(text), edge_pauses=not word.label.strip()), None
    for problem in reader.problems():
        warn(problem)
    if passage.words:
        excerpt = open_sound(sound, channel=group.channel).read(word.start - _CONTEXT, word.end + _CONTEXT)
        alone = Conversation((TextTask((passage,)),), ((),))
        (new,) = align_alone(open_sound(excerpt), alone, None, options.model, None)
    owner = tier.removesuffix(" words")
    tiers = new.to_textgrid(owner, points=group.strengths is not None).tiers if new else ()
    names = dict(zip((each.name for each in tiers), (tier, group.name), strict=False))
    names |= {f"{owner} phones strength": group.strengths.name} if group.strengths else {}
    renamed = [replace(each, name=names.get(each.name, each.name)) for each in tiers]
    return replace_tiers(grid, [each.name for each in group.tiers], with_word_redone(group, passage, renamed))
