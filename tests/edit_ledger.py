"""Keeps account of a reviewer's edits while Praat saves over them, for the property-based tests.

A TextGrid is taken as a set of facts: its boundaries, its labels, which are all different, and its mark.
"""

import itertools

import parselmouth
from parselmouth.praat import call

import praatseg
from praatseg import Interval, IntervalTier, TextGrid

TIER = "phones"
PRAAT_EDITS = ("label", "move", "add", "delete")


def write_start(path, end=3.0):
    edges = [0, *(number / 4 for number in range(1, 11)), end]
    intervals = tuple(Interval(*span, f"p{at}") for at, span in enumerate(itertools.pairwise(edges)))
    praatseg.write_labels(TextGrid(0, end, (IntervalTier(TIER, 0, end, intervals),)), path)


def facts(path):
    """Each fact, with the span of time that it concerns."""
    grid = praatseg.read_labels(path)
    intervals = grid.tier(TIER).intervals
    found = {one.label: one[:2] for one in intervals if one.label}
    found |= {left.end: (left.start, right.end) for left, right in itertools.pairwise(intervals)}
    return found | ({"checked": (-1, -1)} if "praatseg checked" in grid.names else {})


class Ledger:
    """What the reviewer wants of each fact that they have changed: that it is there, or that it is gone."""

    def __init__(self, path):
        self.path, self.wanted = path, {}
        self.numbers = itertools.count(1)
        self.open_in_praat()

    def record(self, before, after):
        self.wanted |= {fact: (True, after[fact]) for fact in after.keys() - before.keys()}
        self.wanted |= {fact: (False, before[fact]) for fact in before.keys() - after.keys()}
        self.is_praat_behind |= before.keys() != after.keys()

    def open_in_praat(self):
        self.window, self.is_praat_behind = parselmouth.read(str(self.path)), False
        self.praats_spans = []

    def save_from_praat(self, kind, share):
        """Praat edits its own copy, at `share` of the way through it, and saves that over the file."""
        count = call(self.window, "Get number of intervals", 1)
        index, number = 1 + int(share * (count - 1)), next(self.numbers)
        start, end = (
            call(self.window, f"Get {edge} time of interval", 1, index) for edge in ("start", "end")
        )
        time = start + (end - start) * (0.6 + number / 7919)
        if kind == "label" or count < 4:
            call(self.window, "Set interval text", 1, index, f"praat{number}")
        else:
            labels = [call(self.window, "Get label of interval", 1, at) for at in (index, index + 1)]
            if kind != "add":
                end = call(self.window, "Get end time of interval", 1, index + 1)
                call(self.window, "Remove right boundary", 1, index)
            if kind != "delete":
                call(self.window, "Insert boundary", 1, time)
            for at, label in enumerate(labels if kind == "move" else ()):
                call(self.window, "Set interval text", 1, index + at, label)
        self.window.save(str(self.path))
        # Where both have edited the same segment, the later edit is the user's last word.
        self.praats_spans.append((start, end))
        self.wanted = {
            fact: (is_wanted, span)
            for fact, (is_wanted, span) in self.wanted.items()
            if not any(first < span[1] and span[0] < last for first, last in self.praats_spans)
        }

    def lost(self, copies):
        """The reviewer's edits that neither the file nor any of the `copies` holds."""
        versions = [facts(path) for path in (self.path, *copies)]
        return [
            fact
            for fact, (is_wanted, _) in self.wanted.items()
            if not any((fact in version) == is_wanted for version in versions)
        ]
