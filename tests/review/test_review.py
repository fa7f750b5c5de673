"""The rules of a review: its list of files, the saving of edits, and further passes."""

import shutil
from dataclasses import replace
from functools import partial
from itertools import pairwise

import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

import praatseg
from praatseg import Interval, IntervalTier, TextGrid
from praatseg.api.review import adapt_to_checked
from praatseg.labels.backups import HISTORY
from praatseg.labels.checked import checked_names, make_strength_tier
from praatseg.labels.origins import origins_path
from praatseg.review.changes import Change, apply_changes, changes_between
from praatseg.review.conflicts import compare, settle
from praatseg.review.edits import rescue_edits, save_changes, save_edited
from praatseg.review.files import review_files
from praatseg.review.history import conflict_copies
from praatseg.review.marks import reviewed_group
from praatseg.review.passes import run_pass
from praatseg.review.tiers import are_nested
from praatseg.review.versions import read_version

SOUND, LABELS = praatseg.demo_files()
END = praatseg.read_labels(LABELS).end


def tier(name, edges, labels=""):
    spans = pairwise([0, *edges, END])
    padded = [*labels, *[""] * (len(edges) + 1)]
    return IntervalTier(
        name, 0, END, tuple(Interval(*span, text) for span, text in zip(spans, padded, strict=False))
    )


def grid(*tiers):
    return TextGrid(0, END, tiers)


WORDS = tier("aligned words", [0.5, 0.9], ["", "pata"])
PHONES = tier("aligned phones", [0.5, 0.6, 0.7, 0.8, 0.9], ["", *"pata"])
NOTES = tier("notes", [1 / 3], ['a "note"\non two lines'])
ALIGNED = grid(NOTES, WORDS, PHONES, make_strength_tier(PHONES, [0.95, 0.2, 0.95, 0.95, 0.95]))


def moved(old, to, source=PHONES):
    left, right = (one for one in source.intervals if old in one[:2])
    added = {left._replace(end=to), right._replace(start=to)}
    return [Change(source.name, frozenset({left, right}), frozenset(added))]


def in_praat(path, *commands):
    """Opens the file in Praat, and gives a function that edits and saves it."""
    opened = parselmouth.read(str(path))

    def save():
        for command in commands:
            call(opened, *command)
        opened.save(str(path))

    return save


def phones(path):
    return praatseg.read_labels(path).tier(PHONES.name)


@pytest.fixture
def path(tmp_path):
    praatseg.write_labels(ALIGNED, tmp_path / "a.TextGrid")
    return tmp_path / "a.TextGrid"


def test_the_least_sure_file_leads_and_checked_ones_come_last(tmp_path):
    for name, strength in {"sure": 0.99, "unsure": 0.3, "done": 0.1, "bare": None, "damaged": 0.1}.items():
        shutil.copy(SOUND, tmp_path / f"{name}.wav")
        if strength:
            tiers = grid(PHONES, make_strength_tier(PHONES, [strength] * 5))
            praatseg.write_labels(tiers, tmp_path / "praatseg-out" / f"{name}.TextGrid")
    praatseg.write_labels(grid(NOTES), tmp_path / "sure.TextGrid")
    save_changes(tmp_path / "praatseg-out/done.TextGrid", [], checked=True)
    (tmp_path / "praatseg-out/damaged.TextGrid").write_text(
        'File type = "ooTextFile"\nObject class = "TextGrid"\n'
    )
    for inputs in (tmp_path, [tmp_path, tmp_path / "praatseg-out"]):
        files = review_files(inputs)
        assert [(file.name, len(file.doubtful), file.checked, bool(file.problem)) for file in files] == [
            ("unsure", 5, False, False),
            ("sure", 0, False, False),
            ("bare", 0, False, False),
            ("damaged", 0, False, True),
            ("done", 5, True, False),
        ]
        assert files[1].textgrid == tmp_path / "praatseg-out/sure.TextGrid"


def test_a_file_with_a_doubt_comes_before_one_with_weaker_boundaries(tmp_path):
    doubts = tier("aligned doubts", [1.0, 1.5], ["", "no text"])
    for name, strength, more in (("doubted", 0.9, [doubts]), ("weak", 0.2, [])):
        shutil.copy(SOUND, tmp_path / f"{name}.wav")
        tiers = grid(PHONES, make_strength_tier(PHONES, [strength] * 5), *more)
        praatseg.write_labels(tiers, tmp_path / f"{name}.TextGrid")
    assert [file.name for file in review_files(tmp_path)] == ["doubted", "weak"]


def test_the_labelled_tier_is_reviewed_and_marked_with_its_words(path):
    brnn = tier("brnn", [0.1, 0.2, 0.3], "VNFS")
    assert reviewed_group(ALIGNED.with_tier(brnn)).tier == PHONES
    assert reviewed_group(grid(WORDS, brnn)).tier == brnn
    assert checked_names(save_changes(path, [], checked=True).version.grid) == (WORDS.name, PHONES.name)
    assert save_changes(path, [], checked=False).version.grid == ALIGNED == praatseg.read_labels(path)


def test_a_lost_mark_is_one_choice_for_the_phones_and_their_words(path):
    save_stale = in_praat(path)
    marked = save_changes(path, [], checked=True).version.grid
    save_stale()
    rescue_edits(path)
    conflict = compare(path, *conflict_copies(path))
    assert [one.tier for one in conflict.differences] == [(PHONES.name, 0)]
    assert settle(path, conflict.copy, conflict.revision, [0]).version.grid == marked


def test_the_mark_goes_to_the_phone_tier_that_was_corrected(path):
    own = replace(PHONES, name="phones")
    praatseg.write_labels(grid(own, tier("brnn", [0.1, 0.2], "VNF")), path)
    save_changes(path, moved(0.6, 0.61, own))
    assert checked_names(save_changes(path, [], checked=True).version.grid) == ("phones",)


def test_edges_are_shared_between_levels_and_not_between_rivals():
    assert are_nested(WORDS, PHONES)
    assert are_nested(tier("words", [0.5, 0.6], ["", "a"]), tier("phones", [0.5, 0.6], ["", "a"]))
    assert not are_nested(PHONES, replace(PHONES, name="phones"))
    assert not are_nested(tier("notes", [0.5, 1.5, 2.5]), PHONES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_edit_changes_its_own_lines_only_and_can_be_repeated(path, encoding):
    text = path.read_text("utf-8").replace("\n", "\r\n")
    path.write_bytes(text.encode(encoding))
    for _ in range(2):
        assert save_changes(path, moved(0.6, 0.612345)).messages == ()
    lines = zip(text.split("\r\n"), path.read_bytes().decode(encoding).split("\r\n"), strict=True)
    assert [new.split() for old, new in lines if old != new] == [
        [name, "=", "0.612345"] for name in ("xmax", "xmin")
    ]


def test_an_edit_merges_with_what_praat_saved_elsewhere(path):
    revision = read_version(path).revision
    in_praat(path, ("Set interval text", 3, 5, "ɑː"), ("Insert point tier", 5, "tones"))()
    saved = save_changes(path, moved(0.6, 0.61), revision)
    assert "Both changes are kept" in saved.messages[0]
    assert (phones(path).boundaries[1], phones(path).intervals[4].label) == (0.61, "ɑː")
    assert praatseg.read_labels(path).names[-1] == "tones"
    assert conflict_copies(path) == []


def test_a_clash_leaves_praats_file_and_puts_the_edit_beside_it(path):
    revision = read_version(path).revision
    in_praat(path, ("Set interval text", 3, 2, "b"))()
    praats = path.read_bytes()
    for _ in range(2):
        assert "a (conflict 1).TextGrid" in save_changes(path, moved(0.6, 0.61), revision).messages[0]
    assert path.read_bytes() == praats
    assert [phones(copy).boundaries for copy in conflict_copies(path)] == [(0.5, 0.61, 0.7, 0.8, 0.9)]


@pytest.mark.parametrize(
    "edited",
    [
        tier(PHONES.name, [0.5, 0.61, 0.7, 0.8, 0.9], ["", *"pata"]),
        tier(PHONES.name, [0.5, 0.7, 0.8, 0.9], ["", *"pta"]),
        tier(PHONES.name, [0.5, 0.6, 0.7, 0.8, 0.9], ["", *"bata"]),
    ],
    ids=["moved", "deleted", "relabelled"],
)
def test_edits_that_praat_saves_over_are_brought_back(path, edited):
    save_stale = in_praat(path, ("Set interval text", 1, 2, "later"))
    save_edited(path, ALIGNED, ALIGNED.with_tier(edited, replace=True), read_version(path).revision)
    in_praat(path, ("Insert boundary", 3, 0.52))()
    assert rescue_edits(path) == ()
    latest = phones(path)
    save_stale()
    assert "Both are kept" in rescue_edits(path)[0]
    assert (phones(path), phones(*conflict_copies(path))) == (PHONES, latest)
    assert rescue_edits(path) == ()


def test_a_file_that_needs_repairs_is_shown_and_never_written(path):
    path.write_text(path.read_text("utf-8").replace("xmin = 0.6", "xmin = 0.55"), "utf-8")
    before = path.read_bytes()
    assert read_version(path).damage
    with pytest.raises(praatseg.LabelError, match=r"a\.TextGrid"):
        save_changes(path, [], checked=True)
    assert path.read_bytes() == before


_TIERS = st.builds(
    lambda edges, labels: tier("t", sorted(edge / 10 for edge in edges), labels),
    st.sets(st.integers(1, 12)),
    st.text("ab", max_size=12),
)


@given(_TIERS, _TIERS, _TIERS)
def test_changes_either_fit_and_keep_both_sides_or_override(base, ours, theirs):
    changes = changes_between(grid(base), grid(ours))
    assert apply_changes(grid(base), changes) == apply_changes(grid(ours), changes) == (grid(ours), True)
    merged, fits = apply_changes(grid(theirs), changes)
    intervals = merged.tiers[0].intervals
    assert [one.start for one in intervals] + [END] == [0] + [one.end for one in intervals]
    assert set(ours.intervals) - set(base.intervals) <= set(intervals)
    assert fits <= (set(theirs.intervals) - set(base.intervals) <= set(intervals))


def uniform(interval, **options):
    return partial(praatseg.segment_folder, method="uniform", interval=interval, **options)


def test_a_second_pass_replaces_only_what_nobody_has_touched(tmp_path):
    folder = tmp_path / "recordings"
    (folder / "anna").mkdir(parents=True)
    for name in ("checked", "edited", "praat", "untouched"):
        shutil.copy(SOUND, folder / f"anna/{name}.wav")
    run_pass(uniform(0.5, points=True), review_files(folder), opened=folder)
    out = {file.sound.stem: file.textgrid for file in review_files(folder)}
    assert out["edited"] == folder / "praatseg-out/anna/edited.TextGrid"
    first = praatseg.read_labels(out["edited"]).tier("uniform")
    save_changes(out["checked"], [], checked=True)
    relabelled = frozenset({first.intervals[0]._replace(label="a")})
    save_changes(out["edited"], [Change("uniform", frozenset(first.intervals[:1]), relabelled)])
    in_praat(out["praat"], ("Remove right boundary", 1, 1))()
    before = {name: path.read_bytes() for name, path in out.items()}

    with pytest.warns(praatseg.PraatsegWarning, match="Taking the sounds from"):
        files = review_files(folder / "praatseg-out")
    report = run_pass(uniform(0.2, points=True), files)
    assert [outcome.target for outcome in report.done] == [out["untouched"]]
    assert [name for name, path in out.items() if path.read_bytes() != before[name]] == ["untouched"]


def test_a_tier_without_an_origin_is_replaced_only_when_asked_and_is_backed_up(tmp_path):
    shutil.copy(SOUND, tmp_path / "a.wav")
    uniform(0.5, points=True)(tmp_path, in_place=True)
    origins_path(tmp_path / "a.TextGrid").unlink()
    before = (tmp_path / "a.TextGrid").read_bytes()
    assert not run_pass(uniform(0.2), review_files(tmp_path)).done
    assert run_pass(uniform(0.2), review_files(tmp_path), overwrite=True).done[0].target.parent == tmp_path
    assert [one.read_bytes() for one in tmp_path.rglob(f"{HISTORY}/*/*.bak")] == [before]


def test_adapting_needs_a_checked_file(recordings):
    with pytest.raises(praatseg.LabelError, match="No file is checked"):
        adapt_to_checked(review_files(recordings), "svm")


def test_the_command_refuses_a_folder_without_sounds(cli, tmp_path):
    run = cli("review", tmp_path, "--no-browser")
    assert (run.code, "no sounds found" in run.err) == (1, True)
