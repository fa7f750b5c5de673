"""Edits beside Praat: a save over them is noticed, a further correction is not, and clashes are settled."""

import os
import tempfile
from pathlib import Path

import parselmouth
import pytest
from edit_ledger import PRAAT_EDITS, TIER, Ledger, facts, write_start
from hypothesis import given, settings
from hypothesis import strategies as st
from parselmouth.praat import call

import praatseg
from praatseg import Interval
from praatseg.api.vowels import read_corrections, with_correction
from praatseg.review import edits
from praatseg.review.changes import Change
from praatseg.review.conflicts import compare, settle
from praatseg.review.edits import edited_tiers, rescue_edits, save_changes
from praatseg.review.history import conflict_copies

HISTORY = ".praatseg-history"


@pytest.fixture
def path(tmp_path):
    write_start(tmp_path / "a.TextGrid")
    return tmp_path / "a.TextGrid"


def intervals(path):
    return praatseg.read_labels(path).tier(TIER).intervals


def change(path, kind, index, value):
    """Gives an interval the label `value`, or puts a boundary at the share `value` of it."""
    one, following = intervals(path)[index : index + 2]
    if kind == "label":
        return Change(TIER, frozenset({one}), frozenset({one._replace(label=value)}))
    time = one.start + (one.end - one.start) * value
    if kind == "add":
        return Change(TIER, frozenset({one}), frozenset({one._replace(end=time), Interval(time, one.end)}))
    moved = {one._replace(end=time), following._replace(start=time)}
    joined = {Interval(one.start, following.end, one.label + following.label)}
    return Change(TIER, frozenset({one, following}), frozenset(moved if kind == "move" else joined))


def edit(path, *how):
    made = change(path, *how)
    assert save_changes(path, [made]).messages == ()
    return made


def in_praat(path, *commands):
    """Opens the file in Praat, and gives a function that edits and saves it."""
    opened = parselmouth.read(str(path))

    def save():
        for command in commands:
            call(opened, *command)
        opened.save(str(path))

    return save


def settle_as_offered(path):
    conflict = compare(path, conflict_copies(path)[-1])
    offered = [index for index, one in enumerate(conflict.differences) if one.is_lost]
    settle(path, conflict.copy, conflict.revision, offered)


@pytest.mark.parametrize("action", ["check", "uncheck", "undo"])
def test_a_mark_or_an_undo_that_praat_saves_over_is_kept(path, action):
    made = edit(path, "label", 2, "ʃ")
    save_changes(path, [], checked=action == "uncheck")
    save_stale = in_praat(path, ("Set interval text", 1, 9, "x"))
    save_changes(path, [made.reversed()] if action == "undo" else [], checked=action == "check")
    wanted = set(facts(path))
    save_stale()
    assert rescue_edits(path)
    assert set(facts(*conflict_copies(path))) == wanted
    settle_as_offered(path)
    assert (set(facts(path)), conflict_copies(path)) == (wanted - {"p8"} | {"x"}, [])


@pytest.mark.parametrize("kind", PRAAT_EDITS)
def test_each_kind_of_edit_is_missed_when_praat_saves_over_it_alone(path, kind):
    save_stale = in_praat(path, ("Set interval text", 1, 9, "x"))
    edit(path, kind, 2, "ʃ" if kind == "label" else 0.4)
    wanted = set(facts(path))
    save_stale()
    assert rescue_edits(path)
    settle_as_offered(path)
    assert set(facts(path)) == wanted - {"p8"} | {"x"}


def test_a_label_corrected_again_in_praat_is_no_clash_and_the_file_stays_protected(path):
    save_stale = in_praat(path)
    edit(path, "label", 2, "t")
    in_praat(path, ("Set interval text", 1, 3, "d"))()
    assert (rescue_edits(path), conflict_copies(path)) == ((), [])
    assert [intervals(old)[2].label for old in path.parent.glob(f"{HISTORY}/*/*.bak")] == ["t"]
    save_stale()
    assert rescue_edits(path)
    assert intervals(*conflict_copies(path))[2].label == "d"


def test_praat_may_take_back_an_old_edit_once_it_plainly_has_the_later_ones(path):
    edit(path, "label", 0, "t")
    for index in (2, 4, 6):
        edit(path, "move", index, 0.777)
    in_praat(path, ("Set interval text", 1, 1, "p0"))()
    assert rescue_edits(path) == ()


def test_a_vowels_ceiling_that_praat_saves_over_is_kept_beside_praats_own_points(path):
    in_praat(path, ("Insert point tier", 2, "tones"))()
    save_stale = in_praat(path, ("Insert point", 2, 1.5, "H*"))
    edits.save(path, lambda grid: (with_correction(grid, grid.tier(TIER), 0.6, 5000), True))
    save_stale()
    assert rescue_edits(path)
    settle_as_offered(path)
    grid = praatseg.read_labels(path)
    assert (read_corrections(grid, grid.tier(TIER)), grid.tier("tones").points) == (
        [(0.625, 5000)],
        ((1.5, "H*"),),
    )


def test_a_renamed_tier_is_no_clash_and_a_removed_one_is(path):
    in_praat(path, ("Insert interval tier", 2, "notes"))()
    edit(path, "label", 0, "t")
    saves = in_praat(path, ("Set tier name", 1, "mine")), in_praat(path, ("Remove tier", 1))
    edited = path.read_bytes()
    saves[1]()
    assert rescue_edits(path)
    settle_as_offered(path)
    assert intervals(path)[0].label == "t"
    path.write_bytes(edited)
    saves[0]()
    assert rescue_edits(path) == ()


def test_the_history_of_release_3971ee7_still_protects_its_edits(path):
    original = path.read_bytes()
    in_praat(path, ("Set interval text", 1, 3, "ʃ"))()
    (path.parent / HISTORY).mkdir()
    (path.parent / HISTORY / "a.TextGrid.first").write_bytes(original)
    (path.parent / HISTORY / "a.TextGrid.last").write_bytes(path.read_bytes())
    assert edited_tiers(path) == [TIER]
    undone = edit(path, "label", 5, "x")
    save_changes(path, [undone.reversed()])
    path.write_bytes(original)
    assert rescue_edits(path)
    assert intervals(*conflict_copies(path))[2].label == "ʃ"


@pytest.mark.parametrize("journal", [b"", b"[]", b'{"version": 2}', b'{"version": 1, "edits": [[1]]}'])
def test_without_a_readable_journal_any_other_save_counts_as_a_clash(path, journal):
    edit(path, "label", 0, "t")
    (path.parent / HISTORY / "a.TextGrid.edits").write_bytes(journal)
    assert edited_tiers(path) == [TIER]
    in_praat(path, ("Set interval text", 1, 5, "x"))()
    assert rescue_edits(path)


def test_a_half_written_file_is_a_clash_only_once_it_stays_so(path):
    edit(path, "label", 0, "t")
    path.write_bytes(path.read_bytes()[:400])
    assert rescue_edits(path) == ()
    os.utime(path, (0, 0))
    assert rescue_edits(path)
    assert intervals(*conflict_copies(path))[0].label == "t"


def test_a_save_from_praat_in_the_middle_of_ours_is_kept(path, monkeypatch):
    saves, render = [in_praat(path, ("Set interval text", 1, 9, "x"))], edits.render_version

    def slow_render(*arguments):
        while saves:
            saves.pop()()
        return render(*arguments)

    monkeypatch.setattr(edits, "render_version", slow_render)
    edit(path, "label", 0, "t")
    assert {"t", "x"} <= set(facts(path))


def test_edits_that_follow_a_clash_go_to_the_same_copy(path):
    first = change(path, "label", 0, "t")
    in_praat(path, ("Set interval text", 1, 1, "d"))()
    save_changes(path, [first])
    save_changes(path, [Change(TIER, first.added, frozenset({Interval(0, 0.25, "ts")}))])
    assert [intervals(one)[0].label for one in (path, *conflict_copies(path))] == ["d", "ts"]


def test_a_choice_is_refused_once_the_file_has_changed_and_both_versions_outlast_it(path):
    save_stale = in_praat(path)
    edit(path, "label", 0, "t")
    save_stale()
    rescue_edits(path)
    seen = compare(path, *conflict_copies(path))
    edit(path, "label", 1, "u")
    with pytest.raises(praatseg.LabelError, match="nothing was settled"):
        settle(path, seen.copy, seen.revision, [0])
    both = {one.read_bytes() for one in (path, seen.copy)}
    settle(path, seen.copy, compare(path, seen.copy).revision, [])
    assert (conflict_copies(path), intervals(path)[0].label) == ([], "p0")
    assert both <= {one.read_bytes() for one in path.parent.glob(f"{HISTORY}/*/*.bak")}


def test_conflict_copies_are_found_past_a_gap_in_their_numbers(tmp_path):
    names = ["[a] (conflict 2).TextGrid", "[a] (conflict 10).TextGrid"]
    for name in (*names, "a (conflict 1).TextGrid"):
        (tmp_path / name).touch()
    assert [copy.name for copy in conflict_copies(tmp_path / "[a].TextGrid")] == names


_ACTIONS = st.tuples(
    st.sampled_from(["edit", "edit", "undo", "mark", "open in Praat", "save from Praat", "settle"]),
    st.sampled_from(PRAAT_EDITS),
    st.integers(0, 99).map(lambda percent: percent / 100),
)


@settings(max_examples=30)
@given(st.lists(_ACTIONS, min_size=8, max_size=20))
def test_every_edit_is_in_the_file_or_in_a_conflict_copy(actions):
    with tempfile.TemporaryDirectory() as folder:
        write_start(path := Path(folder, "a.TextGrid"))
        ledger, undoable = Ledger(path), []
        for action, kind, share in actions:
            before, copies, count = facts(path), conflict_copies(path), len(intervals(path))
            if action == "edit" and count > 3:
                number = next(ledger.numbers)
                value = f"ours{number}" if kind == "label" else 0.4 + number / 7919
                undoable.append(edit(path, kind, int(share * (count - 1)), value))
            elif action == "undo" and undoable and (last := undoable.pop()).added <= set(intervals(path)):
                save_changes(path, [last.reversed()])
            elif action == "mark":
                save_changes(path, [], checked="checked" not in before)
            elif action == "open in Praat":
                ledger.open_in_praat()
            elif action == "save from Praat":
                ledger.save_from_praat(kind, share)
                praats = path.read_bytes()
                is_clash = bool(rescue_edits(path))
                assert path.read_bytes() == praats
                # Deleting a boundary that the reviewer added looks just like never having seen it.
                assert not is_clash or ledger.is_praat_behind or kind == "delete"
            elif action == "settle" and copies:
                conflict = compare(path, copies[-1])
                theirs = praatseg.read_labels(conflict.copy).tier(TIER), facts(conflict.copy)
                settle(path, conflict.copy, conflict.revision, range(len(conflict.differences)))
                assert (praatseg.read_labels(path).tier(TIER), facts(path)) == theirs
            if action != "save from Praat":
                ledger.record(before, facts(path))
            assert ledger.lost(conflict_copies(path)) == []
