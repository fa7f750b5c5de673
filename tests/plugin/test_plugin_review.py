"""Review folder and Next doubtful boundary, by mouse."""

import shutil
import subprocess
from dataclasses import replace
from itertools import pairwise

import pytest
from praat_driver import boundaries, literal, points, tiers
from praat_screen import REVIEW_BUTTONS, Review, eventually

import praatseg
from praatseg import Interval, IntervalTier, Point, PointTier, TextGrid

SOUND = praatseg.demo_files()[0]
END = 3.01
TIMES = (0.3, 0.6, 0.9, 1.2, 1.8, 2.4, 2.7)
DOUBTFUL = (0.6, 2.4)
CHECKED = {"praatseg checked": "v1: brnn"}


def make_grid(weak):
    """A first pass with two doubtful boundaries of the strength `weak`, under a tier of the user's."""
    notes = IntervalTier("notes", 0, END, (Interval(0, END, 'a "note" in ʃ'),))
    phones = IntervalTier("brnn", 0, END, tuple(Interval(*span, "V") for span in pairwise([0, *TIMES, END])))
    marks = tuple(Point(time, f"{weak if time in DOUBTFUL else 0.99:.2f}") for time in TIMES)
    return TextGrid(0, END, (notes, phones, PointTier("brnn strength", 0, END, marks)))


@pytest.fixture
def folder(tmp_path):
    """Three recordings, which from the least sure are: c, a, b."""
    folder = tmp_path / "my words"
    folder.mkdir()
    for name, weak in {"a": 0.2, "b": 0.3, "c": 0.1}.items():
        shutil.copy(SOUND, folder / f"{name}.wav")
        praatseg.write_labels(make_grid(weak), folder / f"praatseg-out/{name}.TextGrid")
    return folder


def path_of(folder, name):
    return folder / f"praatseg-out/{name}.TextGrid"


def marks(path):
    return {name: found[0][1] for name, found in points(path).items() if name in CHECKED}


def relabel_file(path, interval, label):
    grid = praatseg.read_labels(path)
    intervals = list(grid.tier("brnn").intervals)
    intervals[interval] = intervals[interval]._replace(label=label)
    praatseg.write_labels(
        grid.with_tier(replace(grid.tier("brnn"), intervals=tuple(intervals)), replace=True), path
    )


def labels(path):
    return "".join(label for _, _, label in tiers(path)[1][1])


def test_the_loop_saves_each_edit_and_resumes(screen, folder):
    untouched = path_of(folder, "b").read_bytes()
    review = Review(screen, folder)
    editor = review.editor()
    tier, cursor, (start, end) = editor.state()
    assert (editor.name, tier, cursor) == ("TextGrid c", 2, (0.6, 0.6))
    assert start < 0.6 < end <= start + 1.5
    editor.drag(2, 0.6, 40)
    moved = eventually(lambda: 0.6 not in boundaries((found := editor.tiers())[1][1]) and found)
    review.press("Save and next")
    assert tiers(path_of(folder, "c")) == moved and marks(path_of(folder, "c")) == CHECKED

    editor = review.editor()
    assert editor.name == "TextGrid a"
    editor.retype(2, 0.75, "x")
    review.press("Skip")
    assert (labels(path_of(folder, "a")), marks(path_of(folder, "a"))) == ("VVxVVVVV", {})

    review.press("Jump")
    _, cursor, (start, end) = review.editor().state()
    assert cursor == (2.4, 2.4) and start < 2.4 < end
    review.press("Stop")
    assert screen.objects() == [] and path_of(folder, "b").read_bytes() == untouched

    review = Review(screen)
    editor = review.editor()
    assert (editor.name, editor.state()[1]) == ("TextGrid b", (2.4, 2.4))
    review.press("Save and next")
    editor = review.editor()
    assert (editor.name, editor.state()[1]) == ("TextGrid a", (0.6, 0.6))
    review.press("Save and next")
    assert [marks(path_of(folder, name)) for name in "abc"] == [CHECKED] * 3
    assert tiers(path_of(folder, "b")) == [(tier.name, list(tier.items)) for tier in make_grid(0.3).tiers[:2]]
    assert screen.objects() == [] and not list(screen.home.glob(".praat-dir/*/work/[0-9]*"))


def test_no_edit_is_lost_when_the_file_changes_meanwhile(screen, folder):
    review, path = Review(screen, folder), path_of(folder, "c")
    review.editor().retype(2, 0.75, "x")
    relabel_file(path, 5, "y")
    review.press("Jump")
    assert labels(path) == "VVxVVyVV" and review.editor().tiers() == tiers(path)

    review.editor().retype(2, 1.0, "z")
    relabel_file(path, 3, "w")
    review.press("Save and next")
    assert (labels(path), marks(path)) == ("VVxwVyVV", {})
    assert labels(path.with_stem("c (conflict 1)")) == "VVxzVyVV"
    assert review.editor().tiers() == tiers(path)
    assert "c (conflict 1).TextGrid" in screen.info()


def test_edits_stay_open_while_they_cannot_be_saved(screen, folder):
    review, path = Review(screen, folder), path_of(folder, "c")
    editor = review.editor()
    editor.retype(2, 0.75, "x")
    screen.send(f"editor: {literal(editor.name)}", "Close", "endeditor")
    away = path.parent.rename(folder.parent / "unplugged")
    review.press("Save and next")
    assert screen.objects() == ["Sound c", "TextGrid c"]
    away.rename(path.parent)
    review.press("Save and next")
    assert (labels(path), marks(path)) == ("VVxVVVVV", CHECKED)

    review.editor().retype(2, 0.75, "x")
    path.parent.rename(away)
    screen.press(review.buttons, REVIEW_BUTTONS["Stop"])
    assert labels(screen.saved("TextGrid a")) == "VVxVVVVV"


def test_a_recording_that_praat_cannot_read_and_a_damaged_textgrid(screen, folder, ffmpeg):
    subprocess.run(
        [ffmpeg, "-v", "error", "-i", folder / "c.wav", "-c:a", "alac", folder / "c.m4a"], check=True
    )
    (folder / "c.wav").unlink()
    path_of(folder, "a").write_bytes(path_of(folder, "a").read_bytes()[:400])
    review = Review(screen, folder)
    assert review.editor().name == "TextGrid c" and "Sound c" in screen.objects()
    review.press("Skip")
    assert review.editor().name == "TextGrid b"
    assert "a.TextGrid" in screen.info()


def test_the_editor_goes_to_each_doubtful_boundary_and_then_says_so(screen, folder):
    screen.send(
        f"sound = Read from file: {literal(SOUND)}",
        f"Read from file: {literal(path_of(folder, 'a'))}",
        "plusObject: sound",
        "View & Edit",
    )
    editor = screen.editor("a")
    editor.click_interval(2, 0.1)
    editor.click_interval(1, 0.1)
    for time in DOUBTFUL:
        editor.choose("Boundary", -1)
        eventually(lambda: editor.state()[:2] == (2, (time, time)))  # noqa: B023
    editor.choose("Boundary", -1)
    eventually(lambda: "No more doubtful boundaries on tier 'brnn'" in screen.info())
    assert editor.state()[1] == (2.4, 2.4)


def test_a_folder_with_nothing_to_review_says_what_to_do(run, folder):
    shutil.rmtree(folder / "praatseg-out")
    assert "Choose Align folder or Segment folder" in run.error(run.command("review_folder", folder, 0))


def test_jump_visits_the_doubts_first_wherever_the_cursor_goes_between_them(screen, folder):
    grid, spans = (
        make_grid(0.1),
        [(0, 1.3, ""), (1.3, 1.6, "no text"), (1.6, 2.5, ""), (2.5, END, "does not fit")],
    )
    names = {"brnn": "aligned phones", "brnn strength": "aligned phones strength"}
    renamed = [replace(tier, name=names.get(tier.name, tier.name)) for tier in grid.tiers]
    doubts = IntervalTier("aligned doubts", 0, END, tuple(Interval(*each) for each in spans))
    praatseg.write_labels(replace(grid, tiers=(*renamed, doubts)), path_of(folder, "c"))
    review = Review(screen, folder)
    editor = review.editor()
    assert editor.state()[:2] == (4, (1.3, 1.6))
    editor.click_interval(2, 1.0)
    review.press("Stop")
    review = Review(screen)
    review.press("Jump")
    editor = review.editor()
    tier, selection, (start, end) = editor.state()
    assert (tier, selection) == (4, (2.5, END)) and start < 2.5 and end == pytest.approx(END)
    editor.choose("Boundary", -1)
    eventually(lambda: editor.state()[:2] == (2, (0.6, 0.6)))
    review.press("Jump")
    assert editor.state()[:2] == (2, (2.4, 2.4))


def test_a_conflict_copy_and_a_stale_tier_are_named_whenever_their_file_is_opened(screen, tmp_path):
    (folder := tmp_path / "talk").mkdir()
    shutil.copy(SOUND, folder / "a.wav")
    (folder / "a.txt").write_text("ʃi meɪks fɹɛʃ kɑfi ənd sɪŋz ɪn ðə kɪt͡ʃən", "utf-8")
    praatseg.align_folder(folder, output=folder / "praatseg-out")
    (folder / "a.txt").write_text("hi meɪks fɹɛʃ kɑfi", "utf-8")
    copy = shutil.copy(path_of(folder, "a"), path_of(folder, "a (conflict 1)"))
    for is_settled in (False, False, True):
        if is_settled:
            copy.unlink()
        screen.send("clearinfo")
        review = Review(screen, folder)
        assert review.buttons
        info = screen.info()
        assert ("only in a (conflict 1).TextGrid" in info) != is_settled
        assert "tier 'aligned phones' is stale: the text changed" in info
        review.press("Stop")


def test_the_released_script_still_reviews_the_phones(screen, folder):
    (script := screen.home / "review.praat").write_text(screen.command("review_folder", folder, 0))
    screen.output(screen.praat, "--send", script)
    buttons = screen.window("Pause: Review")
    screen.press(buttons, REVIEW_BUTTONS["Save and next"])
    eventually(lambda: marks(path_of(folder, "c")) == CHECKED)
