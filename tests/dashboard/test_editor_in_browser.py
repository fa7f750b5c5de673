"""The editor beside Praat, by keyboard, and in a long recording. The tests share one tab and one folder."""

import random
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile
from dashboard_driver import Visitor
from edit_ledger import PRAAT_EDITS, TIER, Ledger, facts, write_start
from playwright.sync_api import expect

import praatseg
from praatseg import Interval, IntervalTier, TextGrid
from praatseg.labels.checked import checked_names, make_strength_tier

SOUND = praatseg.demo_files()[0]
EXAMPLES = Path(__file__).parents[2] / "examples"
WORDS, PHONES = "utterances words", "utterances phones"
SHORT = ("stale", "marked", "again", "typed", "check1", "check2", "check3", "keys", "seed1", "seed2")


def write_long(folder):
    """Five minutes with a word in each second, a doubt at 100 s, and doubtful boundaries from 210.5 s on."""
    samples, rate = soundfile.read(SOUND, dtype="int16")
    soundfile.write(folder / "long.wav", np.resize(samples, 300 * rate), rate)
    texts = {99: "a", 100: "zebra", 101: "ran", 250: "Zebra,"}
    words = IntervalTier(
        "aligned words", 0, 300, tuple(Interval(n, n + 1, texts.get(n, "pa")) for n in range(300))
    )
    halves = tuple(Interval(n / 2, n / 2 + 0.5, "p3" if n == 41 else "pa"[n % 2]) for n in range(600))
    phones = IntervalTier("aligned phones", 0, 300, halves)
    strengths = [0.2 if time in (210.5, 211.5, 212.5, 280.5) else 0.99 for time in phones.boundaries]
    spans = Interval(0, 100), Interval(100, 101, "does not fit"), Interval(101, 300)
    tiers = (
        words,
        phones,
        make_strength_tier(phones, strengths),
        IntervalTier("aligned doubts", 0, 300, spans),
    )
    praatseg.write_labels(TextGrid(0, 300, tiers), folder / "long.TextGrid")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("edited")
    for name in SHORT:
        shutil.copy(SOUND, folder / f"{name}.wav")
        write_start(folder / f"{name}.TextGrid")
    write_long(folder)
    for original in (EXAMPLES / "interview").iterdir():
        shutil.copy(original, folder / f"talk{original.suffix}")
    speakers = {"text_tier": ["utterances", "questions"], "language": "en-us"}
    assert praatseg.align_folder(folder / "talk.wav", in_place=True, points=True, **speakers).done
    shutil.copy(EXAMPLES / "words/basket.wav", folder / "stops.wav")
    (folder / "stops.txt").write_text("bæskət", "utf-8")
    praatseg.align_folder(folder / "stops.wav", in_place=True)
    praatseg.vot(folder / "stops.wav", in_place=True)
    return folder


@pytest.fixture(scope="module")
def tab(context, server, folder):
    visitor = Visitor(context, server[1]).open()
    visitor.open_path(folder)
    yield visitor
    visitor.page.close()
    assert (visitor.strangers(), visitor.errors) == ([], [])


def row(editor, name):
    return editor.frame.locator("#files button").filter(has_text=f"{name}.wav")


def choose(tab, name, tier=TIER):
    row(tab.editor, name).click()
    tab.editor.shows(f"{name}.wav", tier)
    return tab.editor


def reload(tab, name):
    tab.editor.is_saved()
    tab.page.reload()
    tab.editor.shows(f"{name}.wav", TIER)


def come_back(editor):
    """As when the user returns from Praat's window. A browser without a screen never loses the focus."""
    editor.canvas.evaluate("() => dispatchEvent(new Event('focus'))")


def relabel(editor, time, *keys):
    editor.click(TIER, time)
    editor.keys("Enter", *keys, "Enter")
    editor.is_saved()


def labels(path):
    return [one.label for one in praatseg.read_labels(path).tier(TIER).intervals]


def settle(editor, *buttons):
    for name in ("Compare", *buttons, "Keep the chosen"):
        editor.press(name)
    expect(editor.frame.locator("#conflict")).to_have_count(0)


@pytest.fixture
def in_praat(praat, tmp_path):
    """Opens a TextGrid in Praat now, and gives a function that sets one label there and saves it."""

    def opened(path):
        window = shutil.copy(path, tmp_path / "window.TextGrid")

        def save(number, label):
            script = f'Read from file: "{window}"\nSet interval text: 1, {number}, "{label}"\n'
            (tmp_path / "save.praat").write_text(f'{script}Save as text file: "{path}"', "utf-8")
            subprocess.run([praat, "--no-pref-files", "--run", tmp_path / "save.praat"], check=True)

        return save

    return opened


def test_edits_that_praat_saves_over_stay_marked_until_they_are_settled(tab, folder, in_praat):
    path, editor = folder / "stale.TextGrid", choose(tab, "stale")
    save = in_praat(path)
    relabel(editor, 0.6, "x")
    save(9, "ʘ")
    for _ in range(2):
        reload(tab, "stale")
        expect(editor.notices).to_contain_text("stale (conflict 1).TextGrid")
    choose(tab, "keys")
    expect(row(editor, "stale")).to_contain_text("2 versions")
    editor.press("Open it")
    editor.press("Compare")
    both = editor.frame.locator("#conflict tbody td")
    expect(both).to_have_text(["phones at 0.50 s", "p2", "x", "phones at 2.00 s", "ʘ", "p8"])
    assert editor.layout()["copies"] == 1
    editor.press("Keep the chosen")
    expect(editor.notices).to_be_empty()
    expect(row(editor, "stale")).not_to_contain_text("2 versions")
    assert (labels(path)[2], labels(path)[8], list(folder.glob("stale (*"))) == ("x", "ʘ", [])


def test_a_mark_or_an_undo_that_praat_saves_over_is_a_conflict_too(tab, folder, in_praat):
    path, editor = folder / "marked.TextGrid", choose(tab, "marked")
    relabel(editor, 0.6, "x")
    for act in (lambda: editor.press("Undo"), editor.frame.get_by_label("Checked").check):
        save = in_praat(path)
        act()
        editor.is_saved()
        save(9, "p8")
        come_back(editor)
        expect(editor.notices).to_contain_text("differ in 1 place.")
        settle(editor)
    assert (labels(path)[2], "checked" in facts(path)) == ("p2", True)


def test_a_label_corrected_again_in_praat_is_no_clash_and_later_edits_are_protected(tab, folder, in_praat):
    path, editor = folder / "again.TextGrid", choose(tab, "again")
    relabel(editor, 0.6, "t")
    in_praat(path)(3, "d")
    come_back(editor)
    expect(editor.frame.locator("#label")).to_have_value("d")
    expect(editor.status).to_contain_text("an edit of yours, which is kept in .praatseg-history")
    expect(editor.notices).to_be_empty()
    save = in_praat(path)
    relabel(editor, 1.1, "x")
    save(1, "y")
    come_back(editor)
    settle(editor)
    assert labels(path)[:5] == ["y", "p1", "d", "p3", "x"]


def test_a_label_that_is_typed_while_praat_saves_another_is_kept_whole(tab, folder, in_praat):
    path, editor = folder / "typed.TextGrid", choose(tab, "typed")
    editor.click(TIER, 0.6)
    editor.keys("Enter", "t")
    in_praat(path)(3, "d")
    come_back(editor)
    expect(editor.status).to_contain_text("saved by another")
    editor.keys("s", "Enter")
    expect(editor.notices).to_contain_text("Both are kept")
    assert [labels(one)[2] for one in (path, path.with_stem("typed (conflict 1)"))] == ["d", "ts"]
    settle(editor, "All from the copy")
    assert labels(path)[2] == "ts"


def test_a_double_click_or_a_stray_c_checks_no_unseen_file_and_checking_is_undone(tab, folder):
    def checked():
        editor.is_saved()
        return [path.stem for path in sorted(folder.glob("check*.TextGrid")) if "checked" in facts(path)]

    editor = choose(tab, "check1")
    editor.frame.locator("#check").dblclick()
    editor.shows("check2.wav", TIER)
    assert checked() == ["check1"]
    editor.keys("Control+z")
    editor.shows("check1.wav", TIER)
    assert checked() == []
    editor.click(TIER, 0.6)
    editor.page.keyboard.type("occ")
    expect(editor.status).to_contain_text("To type a label")
    assert checked() == []


def test_tie_bars_and_tones_are_typed_without_the_mouse_and_the_chart_hides_nothing(tab, folder):
    editor = choose(tab, "keys")
    editor.keys("Enter", "t", "_", "ArrowDown", "s", "ArrowDown", "Tab", "a", "5", "ArrowDown", "Enter")
    editor.keys("Escape", "ArrowRight", "ArrowRight", "ArrowRight", "Enter", "e", "4", "ArrowUp", "Enter")
    editor.is_saved()
    assert labels(folder / "keys.TextGrid")[:3] == ["t͡ʃ", "a˥", "e\u0301"]
    editor.press("IPA")
    expect(editor.frame.locator("#chart button").last).to_be_in_viewport(ratio=1)
    editor.layout()
    picture, chart = editor.canvas.bounding_box(), editor.frame.locator("#chart").bounding_box()
    assert picture["y"] + picture["height"] <= chart["y"]
    editor.press("IPA")


def test_a_word_a_label_and_a_time_are_found_in_the_whole_folder(tab):
    editor = choose(tab, "check3")
    count = editor.frame.locator("#found-count")
    editor.keys("Control+f", *"zebra", "Enter")
    expect(editor.status).to_contain_text("aligned words: 100.000 to 101.000 s")
    expect(editor.frame.locator("#tokens span")).to_have_text(["pa a zebra ran pa", "pa pa Zebra, pa pa"])
    editor.keys("Enter")
    expect(editor.status).to_contain_text("250.000 to 251.000 s")
    editor.keys("Control+f", *"0:20.7", "Enter")
    expect(editor.status).to_contain_text("20.700 s")
    expect(editor.canvas).to_be_focused()
    editor.keys("ArrowDown", "f")
    expect(count).to_have_text("1 of 1")
    editor.frame.get_by_label("Tier", exact=True).select_option("On all tiers")
    expect(editor.frame.locator("#tokens")).to_contain_text("stale.wav")
    editor.canvas.focus()
    editor.keys("g")
    expect(editor.name).to_have_text("marked.wav")
    expect(editor.status).to_contain_text("phones: 0.750 to 1.000 s")
    editor.press("Close the search")
    editor = choose(tab, "long", "aligned phones")
    editor.keys("Escape")


def test_doubts_come_first_and_another_tab_goes_on_where_the_last_stopped(tab, context):
    editor = choose(tab, "long", "aligned phones")
    editor.keys("n")
    expect(editor.status).to_have_text("Doubt: does not fit. The text here: pa pa a [zebra] ran pa pa")
    editor.keys("n", "n", "n", "ArrowRight")
    editor.is_saved()
    expect(editor.frame.locator("#left")).to_have_text("1")
    place = editor.layout()
    tab.page.goto("about:blank")
    other = Visitor(context, tab.address).open()
    other.editor.shows("long.wav", "aligned phones")
    assert (other.editor.layout()["cursor"], other.editor.layout()["view"]) == (212.501, place["view"])
    expect(other.editor.frame.locator("#left")).to_have_text("1")
    other.editor.keys("n")
    expect(other.editor.status).to_contain_text("at 280.500 s")
    other.page.close()
    tab.open()


def find(editor, text, tier):
    editor.frame.locator("#find").fill(text)
    editor.keys("Enter")
    expect(editor.status).to_contain_text(f"{tier}: ")
    editor.press("Close the search")
    editor.canvas.focus()


def test_each_speaker_is_checked_alone(tab, folder):
    def checked():
        editor.is_saved()
        return checked_names(praatseg.read_labels(folder / "talk.TextGrid"))

    editor = choose(tab, "talk", "questions phones")
    editor.press("Check utterances")
    expect(editor.frame.locator("#check")).to_contain_text("Check questions")
    assert checked() == (WORDS, PHONES)
    expect(row(editor, "talk")).not_to_contain_text("✓")
    editor.frame.get_by_label("questions").check()
    expect(row(editor, "talk")).to_contain_text("✓")
    editor.frame.get_by_label("utterances").uncheck()
    assert checked() == ("questions words", "questions phones")


def test_a_mended_word_gets_its_phones_at_once_and_undo_brings_the_old_ones_back(tab, folder):
    def tiers():
        editor.is_saved()
        grid = praatseg.read_labels(folder / "talk.TextGrid")
        return [set(grid.tier(name).intervals) for name in (WORDS, PHONES)]

    editor = choose(tab, "talk", PHONES)
    words, phones = tiers()
    find(editor, "town", "utterances")
    town = next(word for word in words if word.label == "town")
    editor.click(WORDS, (town.start + town.end) / 2)
    editor.keys("Enter", *"towns", "Enter")
    expect(editor.status).to_contain_text("aligned again")
    new_words, new_phones = tiers()
    assert new_words ^ words == {town, town._replace(label="towns")}
    assert [one.label for one in sorted(new_phones) if town.start <= one.start < town.end] == [
        "t",
        "aʊ",
        "n",
        "z",
    ]
    assert all(town.start <= one.start < town.end for one in new_phones ^ phones)
    editor.keys("Control+z")
    assert tiers() == [new_words, phones]
    editor.keys("Control+z")
    assert tiers() == [words, phones]


@pytest.mark.filterwarnings("ignore::praatseg.PraatsegWarning")
def test_a_vowel_gets_another_ceiling_or_is_excluded_and_the_table_follows(tab, folder):
    def measured():
        editor.is_saved()
        rows = praatseg.measure(folder / "talk.wav", tier=PHONES, vowels=True).rows
        return [one["ceiling"] for one in rows if one["start"] < time < one["end"] and one["f1_50"]]

    editor = choose(tab, "talk", PHONES)
    find(editor, "aʊ", PHONES)
    time, ceiling = editor.layout()["cursor"], editor.frame.get_by_role("combobox", name="Ceiling")
    expect(ceiling).to_be_hidden()
    editor.press("Tracks")
    ceiling.select_option("4500 Hz")
    assert editor.layout()["formants"] > 2
    assert measured() == [4500]
    ceiling.select_option("Exclude this vowel")
    assert measured() == []
    editor.press("Undo")
    expect(ceiling).to_have_value("4500")
    editor.press("Tracks")


def test_voice_onsets_are_visited_least_sure_first_and_corrected_without_their_phones(tab, folder):
    path, editor = folder / "stops.TextGrid", choose(tab, "stops", "voice onset")
    before = praatseg.read_labels(path)
    editor.frame.get_by_label("aligned phones").check()
    editor.canvas.click(position={"x": 30, "y": editor.layout()["tiers"]["voice onset"]})
    editor.keys("n")
    weakest = min(before.tier("voice onset strength").points, key=lambda point: point.label).time
    layout = editor.layout()
    assert (layout["cursor"], layout["view"][1] - layout["view"][0]) == pytest.approx((weakest, 0.25))
    editor.keys("ArrowLeft")
    editor.is_saved()
    expect(row(editor, "stops")).not_to_contain_text("✓")
    editor.frame.get_by_label("voice onset").check()
    editor.is_saved()
    after = praatseg.read_labels(path)
    moved = set(after.tier("voice onset").boundaries) - set(before.tier("voice onset").boundaries)
    assert (moved, after.tier("aligned phones")) == (
        {round(weakest - 0.001, 6)},
        before.tier("aligned phones"),
    )
    assert checked_names(after) == ("aligned words", "aligned phones", "voice onset")


@pytest.mark.parametrize("seed", [1, 2])
def test_every_edit_ends_up_in_the_file_or_in_a_conflict_copy_that_the_page_names(tab, folder, seed):
    name, chance = f"seed{seed}", random.Random(seed)
    path, editor = folder / f"{name}.TextGrid", choose(tab, name)
    ledger = Ledger(path)

    def edit(kind):
        intervals = praatseg.read_labels(path).tier(TIER).intervals
        start, end, _ = chance.choice([one for one in intervals[1:] if one.end - one.start > 0.1])
        editor.keys("Escape")
        if kind == "label":
            relabel(editor, (start + end) / 2, *f"ours{next(ledger.numbers)}")
        elif kind == "add":
            editor.click(None, start + (end - start) * chance.uniform(0.3, 0.5), click_count=2)
        else:
            editor.click(TIER, start)
            editor.keys("Delete" if kind == "delete" else "Shift+ArrowRight")

    actions = [*PRAAT_EDITS * 2, *["undo", "check", "open in Praat", "reload"] * 2, *["save from Praat"] * 4]
    for action in chance.sample(actions, len(actions)):
        before = facts(path)
        if action in PRAAT_EDITS:
            edit(action)
        elif action == "undo":
            editor.keys("Control+z")
        elif action == "check":
            editor.frame.get_by_label("Checked").click()
        elif action == "open in Praat":
            ledger.open_in_praat()
        elif action == "reload":
            reload(tab, name)
        editor.is_saved()
        assert facts(path).keys() != before.keys() or action not in (*PRAAT_EDITS, "check")
        ledger.record(before, facts(path))
        if action == "save from Praat":
            ledger.save_from_praat(chance.choice(PRAAT_EDITS), chance.random())
            come_back(editor)
            expect(editor.status).to_contain_text("saved by another")
            editor.keys("Escape")
            expect(editor.status).not_to_contain_text("saved by another")
        copies = sorted(folder.glob(f"{name} (conflict*"))
        assert ledger.lost(copies) == []
        if copies:
            expect(editor.notices).to_contain_text(copies[-1].name)
    # Each copy comes up in its turn.
    for copy in reversed(copies):
        expect(editor.notices).to_contain_text(copy.name)
        settle(editor)
    expect(editor.notices).to_be_empty()
    assert copies
