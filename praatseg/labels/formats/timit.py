"""TIMIT's .phn and .wrd files: `start end label`, in samples."""

from __future__ import annotations

from praatseg.core.tiers import TextGrid
from praatseg.labels.choice import main_tier
from praatseg.labels.reading.lines import BLANK, default_tier_name, parse_rows, rows_to_tier
from praatseg.labels.reading.raw import RawGrid
from praatseg.labels.reading.source import LabelSource
from praatseg.labels.reading.units import SAMPLES, infer_unit
from praatseg.labels.sound_info import TIMIT_RATE, choose_sample_rate
from praatseg.labels.writing import (
    LabelTarget,
    choose_single_tier,
    drop_gaps,
    encode_lines,
    is_words,
    quantise,
    sanitise_labels,
)

_TITLE = "a TIMIT file"


def parse(source: LabelSource) -> list[RawGrid]:
    rows = parse_rows(source.lines(), source.notes)
    rows = [row._replace(label="" if row.label.strip() == BLANK else row.label.strip()) for row in rows]
    is_timits = source.sample_rate is not None or source.path.suffix.lower() in (".phn", ".wrd")
    per_second = infer_unit(rows, source, SAMPLES, is_sure=is_timits)
    tier = rows_to_tier(default_tier_name(source), rows, source.notes, per_second=per_second)
    if tier.name == "words":
        # TIMIT gives a phone that two words share, as in "gas station", to both.
        tier.max_overlap = 0.3
    sound = source.sound
    if sound and source.sample_rate is None and per_second == sound.sample_rate != TIMIT_RATE:
        last = max(row.end for row in rows)
        if (
            abs(last / TIMIT_RATE - sound.duration)
            < 0.02 * sound.duration
            < abs(last / source.rate - sound.duration)
        ):
            source.notes.tell(
                f"read at the sound's {sound.sample_rate:g} Hz, but the labels fit its length better at "
                f"{TIMIT_RATE} Hz. If it was resampled, convert with `sample_rate={TIMIT_RATE}`."
            )
    return [RawGrid([tier])]


def split(grid: TextGrid) -> dict[str, TextGrid]:
    """The tiers by the extension of their file: the words have one of their own."""
    main = main_tier(grid)
    words = next((tier for tier in grid.tiers if is_words(tier)), None)
    if words is None or is_words(main):
        return {".wrd" if is_words(main) else ".phn": grid}
    rest = tuple(tier for tier in grid.tiers if tier is not words)
    return {".phn": TextGrid(grid.start, grid.end, rest), ".wrd": TextGrid(grid.start, grid.end, (words,))}


def render(grid: TextGrid, target: LabelTarget) -> bytes:
    notes = target.notes
    tier = choose_single_tier(grid, notes, _TITLE)
    rate = choose_sample_rate(target.sample_rate, target.sound, notes)
    if rate != TIMIT_RATE:
        notes.mention(f"{_TITLE} does not hold its rate of {rate:g} Hz: keep the sound beside it.")
    spans = sanitise_labels(quantise(tier, rate, notes, _TITLE), notes, _TITLE)
    if any(span.label == BLANK for span in spans):
        notes.tell(f"in {_TITLE} the label {BLANK} stands for a blank, and will be read as one.")
    # In TIMIT itself, nothing follows the last word or the closing h#.
    has_end = len(spans) > 1 and (is_words(tier) or spans[-2].label == "h#")
    spans = drop_gaps(spans, keep_end=not has_end)
    return encode_lines([f"{start} {end} {label or BLANK}" for start, end, label in spans])
