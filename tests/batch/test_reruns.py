"""A second run redoes what is stale, keeps what a person did, and touches nothing else."""

import json
import shutil
import tempfile
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from label_helpers import grid_of
from rerun_helpers import SOUND, TEXT, WORDS, labels, middle, noting, nudge, retype, snapshot

import praatseg
from praatseg import align_folder, measure, read_labels, segment_folder, write_labels
from praatseg.corpus.references import load_corpus
from praatseg.labels.checked import checked_names, mark_checked
from praatseg.labels.origins import origins_path
from praatseg.review.marks import reviewed_group
from praatseg.review.patching import with_alignment
from praatseg.review.respelling import respell_word
from praatseg.training.dataset.corrections import keep_corrected

OUT = Path("praatseg-out/a.TextGrid")
PHONES, ALIGNED_WORDS = "aligned phones", "aligned words"
MENDED = TEXT.replace("sɪŋz", "sɪnz")


@pytest.fixture(autouse=True)
def corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    shutil.copy(SOUND, "in/a.wav")
    write_text(TEXT)


def write_text(text, name="a"):
    Path(f"in/{name}.txt").write_text(text, encoding="utf-8")


def add_second_sound():
    samples, rate = soundfile.read(SOUND)
    soundfile.write("in/b.wav", samples, round(rate * 0.9))
    write_text(TEXT, "b")


def statuses(report):
    return [each.status for each in report.outcomes]


def phones_of(table):
    return "".join(row["label"] for row in table.rows)


def test_a_mended_text_redoes_its_own_file_and_no_other():
    add_second_sound()
    align_folder("in", points=True)
    before = snapshot("praatseg-out")
    assert statuses(align_folder("in", points=True)) == ["skipped"] * 2 and snapshot("praatseg-out") == before
    write_text(MENDED)
    assert "a: tier 'aligned phones' is stale: the text changed" in noting(measure, "in")[1]
    assert statuses(align_folder("in")) == ["done", "skipped"]
    changed = {path.name for path, content in snapshot("praatseg-out").items() if content != before[path]}
    assert changed == {OUT.name, origins_path(OUT).name}
    assert (
        labels(OUT, ALIGNED_WORDS) == MENDED.split() and "aligned phones strength" in read_labels(OUT).names
    )
    assert noting(measure, "in")[1] == ""


def test_a_save_from_praat_and_a_move_of_the_folder_change_nothing(tmp_path):
    align_folder("in")
    parselmouth.read(str(OUT)).save_as_binary_file(str(OUT))
    for name in ("in", "praatseg-out"):
        shutil.copytree(name, Path("moved", name), copy_function=shutil.copy)
        shutil.rmtree(name)
    report, said = noting(align_folder, "moved/in", output="moved/praatseg-out")
    assert statuses(report) == ["skipped"] and "is up to date" in said
    Path("moved/in/a.txt").write_text(MENDED, encoding="utf-8")
    assert "is stale" in noting(measure, "moved/praatseg-out")[1]
    assert statuses(align_folder("moved/in", output="moved/praatseg-out")) == ["done"]


@pytest.mark.parametrize(
    "text",
    [MENDED, TEXT.replace("sɪŋz ", ""), TEXT.replace("ðə", "ðə ə"), TEXT.replace("ɪn ðə", "ɪnðə")],
    ids=["replaced", "removed", "added", "joined"],
)
def test_mending_a_word_keeps_the_corrections_elsewhere(text):
    align_folder("in", points=True)
    moved = nudge(OUT, PHONES, middle(OUT, ALIGNED_WORDS, "fɹɛʃ"))
    retype(OUT, PHONES, middle(OUT, PHONES, "m"), "mʷ")
    before, untouched = read_labels(OUT), middle(OUT, ALIGNED_WORDS, "kɑfi")
    write_text(text)
    report, said = noting(align_folder, "in", points=True)
    after = read_labels(OUT)
    assert statuses(report) == ["done"] and "corrections" not in said
    assert labels(OUT, ALIGNED_WORDS) == text.split()
    assert "".join(labels(OUT, PHONES)) == text.replace(" ", "").replace("m", "mʷ")
    for name in (PHONES, ALIGNED_WORDS):
        old, new = (
            [each for each in grid.tier(name).intervals if each.end < untouched] for grid in (before, after)
        )
        assert old == new
    assert moved in after.tier(PHONES).boundaries
    assert set(after.tier(ALIGNED_WORDS).boundaries) <= set(after.tier(PHONES).boundaries)
    # The corrections are still known as such, and so outlast a second mend.
    assert "holds corrections" in noting(align_folder, "in")[1]
    write_text(text.replace("kɑfi", "kɔfi"))
    align_folder("in")
    assert {"ɔ", "mʷ"} <= set(labels(OUT, PHONES)) and moved in read_labels(OUT).tier(PHONES).boundaries


@pytest.mark.parametrize("name", [PHONES, ALIGNED_WORDS])
@pytest.mark.parametrize("by", [-0.01, 0.01])
def test_a_moved_edge_of_the_mended_word_stays(name, by):
    align_folder("in")
    word = next(each for each in read_labels(OUT).tier(ALIGNED_WORDS).labelled if each.label == "sɪŋz")
    moved = nudge(OUT, name, word.start, by)
    write_text(MENDED)
    align_folder("in")
    assert moved in read_labels(OUT).tier(name).boundaries and labels(OUT, ALIGNED_WORDS) == MENDED.split()
    assert "".join(labels(OUT, PHONES)) == MENDED.replace(" ", "")


def test_a_correction_inside_the_mended_word_gives_way_with_a_note_and_a_copy():
    align_folder("in")
    retype(OUT, PHONES, middle(OUT, PHONES, "z"), "ʑ")
    corrected = OUT.read_bytes()
    write_text(MENDED)
    said = noting(align_folder, "in")[1]
    assert "lay inside changed words" in said and "ʑ" not in labels(OUT, PHONES)
    assert [path.read_bytes() for path in Path().rglob("*.bak")] == [corrected]


def test_a_wholly_new_text_does_not_overrule_corrections():
    samples, rate = soundfile.read(SOUND)
    soundfile.write("in/a.wav", np.tile(samples, 2), rate)
    write_text(f"{TEXT} {TEXT}")
    align_folder("in")
    retype(OUT, PHONES, middle(OUT, PHONES, "z"), "ʑ")
    corrected = OUT.read_bytes()
    write_text(f"{TEXT} {TEXT} ".replace(" ", "ʰ "))
    report, said = noting(align_folder, "in")
    assert statuses(report) == ["skipped"] and "changed too much" in said and OUT.read_bytes() == corrected
    assert "is stale" in noting(measure, "in")[1]


def test_a_new_dictionary_redoes_only_the_files_whose_words_it_changes():
    add_second_sound()
    write_text("she makes fresh coffee and sings in the kitchen")
    write_text("she makes fresh toffee and sings in the kitchen", "b")
    Path("own.dict").write_text("fresh\tf ɹ ɛ ʃ\n", encoding="utf-8")
    options = {"language": "en-us", "dictionary": "own.dict"}
    align_folder("in", **options)
    before = OUT.read_bytes()
    Path("own.dict").write_text("fresh\tf ɹ ɛ ʃ\ntoffee\tk ɒ f i\n", encoding="utf-8")
    assert "the dictionary changed" in noting(measure, "in")[1]
    assert statuses(align_folder("in", **options)) == ["skipped", "done"]
    assert OUT.read_bytes() == before and "ɒ" in labels("praatseg-out/b.TextGrid", PHONES)
    assert "stale" not in noting(measure, "in")[1]


def test_a_mended_row_of_a_table_is_noticed():
    add_second_sound()
    Path("t.csv").write_text(f"file,transcription\na,{TEXT}\nb,{TEXT}\n", encoding="utf-8")
    align_folder("in", transcripts="t.csv")
    Path("t.csv").write_text(f"file;transcription\nb;{MENDED}\na;{TEXT}\n", encoding="utf-16")
    assert noting(measure, "in")[1].startswith("b: tier 'aligned phones' is stale")
    assert statuses(align_folder("in", transcripts="t.csv")) == ["skipped", "done"]


def test_the_table_has_the_new_phones_and_not_their_old_refinement():
    align_folder("in")
    align_folder("in", refine=PHONES)
    assert measure("in").tiers == ("aligned phones refined",)
    write_text(MENDED)
    assert "'aligned phones refined' is stale" in noting(measure, "in")[1]
    align_folder("in")
    table, said = noting(measure, "in")
    assert phones_of(table) == MENDED.replace(" ", "") and "'aligned phones refined' is stale" in said
    assert not any("refined" in column for column in table.columns)
    assert statuses(align_folder("in", refine=PHONES)) == ["done"]
    table, said = noting(measure, "in")
    assert (table.tiers, phones_of(table), said) == (("aligned phones refined",), MENDED.replace(" ", ""), "")


@pytest.mark.parametrize("overwrite", [False, True])
@pytest.mark.parametrize("copy", ["in/a.TextGrid", OUT])
def test_a_word_mended_in_either_copy_of_the_text_tier_is_used(copy, overwrite):
    write_labels(grid_of(WORDS), "in/a.TextGrid")
    options = {"text_tier": "words", "language": "en-us"}
    align_folder("in", **options)
    retype(copy, "words", middle(OUT, "words", "sings"), "sins")
    assert "is stale: the tier 'words' changed" in noting(measure, "in")[1]
    assert statuses(align_folder("in", overwrite=overwrite, **options)) == ["done"]
    assert "sins" in labels(OUT, "words") and labels(OUT, ALIGNED_WORDS) == labels(OUT, "words")
    table, said = noting(measure, "in")
    assert "sins" in {row["words"] for row in table.rows} and said == ""
    assert statuses(align_folder("in", **options)) == ["skipped"]


def test_a_text_tier_changed_in_both_copies_is_a_message():
    write_labels(grid_of(WORDS), "in/a.TextGrid")
    align_folder("in", text_tier="words", language="en-us")
    for copy, label in (("in/a.TextGrid", "sins"), (OUT, "things")):
        retype(copy, "words", middle(copy, "words", "sings"), label)
    before = snapshot(".")
    report = align_folder("in", text_tier="words", language="en-us", overwrite=True)
    assert "changed both here and in" in report.failed[0].message and snapshot(".") == before


def test_corrections_in_the_output_folder_come_before_a_fresh_tier_beside_the_sound():
    align_folder("in")
    retype(OUT, PHONES, middle(OUT, PHONES, "m"), "mʷ")
    align_folder("in", in_place=True)
    assert "mʷ" in phones_of(measure("in"))
    retype("in/a.TextGrid", PHONES, middle(OUT, PHONES, "z"), "ʑ")
    assert "has been corrected or checked too" in noting(measure, "in")[1]


@pytest.mark.parametrize("command", [align_folder, segment_folder])
@pytest.mark.parametrize("change", [lambda samples: np.roll(samples, 1600), lambda samples: samples[:-1600]])
def test_a_replaced_sound_makes_its_tiers_stale(command, change):
    command("in")
    before = read_labels(OUT)
    samples, rate = soundfile.read(SOUND)
    soundfile.write("in/a.wav", change(samples), rate)
    assert "is stale: the sound changed" in noting(measure, "in")[1]
    assert statuses(command("in")) == ["done"]
    after = read_labels(OUT)
    assert after != before and after.end == len(change(samples)) / rate


def test_corrected_and_checked_tiers_stay_when_their_inputs_change_and_say_so():
    align_folder("in")
    retype(OUT, PHONES, middle(OUT, PHONES, "m"), "mʷ")
    corrected = OUT.read_bytes()
    samples, rate = soundfile.read(SOUND)
    soundfile.write("in/a.wav", samples / 2, rate)
    assert (
        "although its sound has changed" in " ".join(align_folder("in").notes)
        and OUT.read_bytes() == corrected
    )
    shutil.copy(SOUND, "in/a.wav")
    write_labels(mark_checked(read_labels(OUT), [PHONES]), OUT)
    checked = OUT.read_bytes()
    write_text(MENDED)
    for overwrite in (False, True):
        assert "checked, although its text has changed" in " ".join(
            align_folder("in", overwrite=overwrite).notes
        )
    assert OUT.read_bytes() == checked and "Take its checked mark off" in noting(measure, "in")[1]


def test_other_settings_or_another_model_redo_only_what_nobody_has_corrected():
    add_second_sound()
    segment_folder("in", "uniform", interval=0.5)
    retype(OUT, "uniform", 0.1, "mine")
    assert statuses(segment_folder("in", "uniform", interval=0.2)) == ["skipped", "done"]
    assert labels(OUT, "uniform") == ["mine"]


@pytest.mark.parametrize(
    "damage",
    [
        Path.unlink,
        lambda path: path.write_bytes(path.read_bytes()[:200]),
        lambda path: path.write_text("[]"),
        lambda path: path.write_text(path.read_text().replace('"m"', '"x"')),
        lambda path: path.write_text(json.dumps(json.loads(path.read_text()) | {"version": 2})),
    ],
    ids=["missing", "cut", "foreign", "altered", "later"],
)
def test_without_a_sound_origin_a_tier_is_a_persons_work(damage):
    align_folder("in")
    damage(origins_path(OUT))
    before = snapshot("praatseg-out")
    write_text(MENDED)
    report, said = noting(align_folder, "in")
    assert (
        statuses(report) == ["skipped"]
        and "may hold corrections" in said
        and snapshot("praatseg-out") == before
    )
    assert phones_of(noting(measure, "in")[0]) == TEXT.replace(" ", "")
    assert statuses(noting(align_folder, "in", overwrite=True)[0]) == ["done"]


def test_times_rounded_by_another_format_are_no_corrections():
    align_folder("in", format="eaf")
    write_text(MENDED)
    align_folder("in", format="eaf")
    assert labels("praatseg-out/a.eaf", ALIGNED_WORDS) == MENDED.split()
    assert "is up to date" in noting(align_folder, "in", format="eaf")[1]


def test_a_tier_under_another_name_is_still_known_as_praatsegs():
    segment_folder("in", tier_name="mine")
    assert "praatseg's own output" in noting(lambda: keep_corrected(load_corpus("in")))[1]
    align_folder("in", tier_name="ann", output="named")
    align_folder("in", output="usual")
    named, usual = (
        noting(praatseg.evaluate, praatseg.demo_files()[1], f"{o}/a.TextGrid")[0] for o in ("named", "usual")
    )
    assert named.strict == usual.strict and named.paired == usual.paired


def test_of_two_runs_in_praat_the_later_is_both_reviewed_and_measured():
    grid = praatseg.align(
        SOUND, "she makes fresh coffee and sings in the kitchen", spaces="words"
    ).to_textgrid(points=True)
    grid, _ = with_alignment(grid, praatseg.align(SOUND, TEXT).to_textgrid(points=True).tiers)
    assert measure(grid).tiers == (reviewed_group(grid).name,) == ("aligned phones 2",)


_SPOKEN = TEXT.split()
_STEPS = st.one_of(
    st.tuples(st.sampled_from(["align", "align", "refine", "measure", "check"])),
    st.tuples(st.sampled_from(["nudge", "retype", "mend", "mend"]), st.integers(0, len(_SPOKEN) - 1)),
)


@settings(max_examples=25)
@given(st.lists(_STEPS, min_size=4, max_size=12), st.booleans())
def test_no_sequence_loses_a_correction_or_measures_a_stale_tier_in_silence(steps, in_place):
    folder = Path(tempfile.mkdtemp(dir="."), "in")
    folder.mkdir()
    shutil.copy(SOUND, folder / "a.wav")
    out = folder / "a.TextGrid" if in_place else folder.parent / "praatseg-out/a.TextGrid"
    place = {"in_place": True} if in_place else {"output": out.parent}
    words, corrections = list(_SPOKEN), {}

    def is_there(name, correction):
        found = read_labels(out).tier(name)
        return correction in (*found.boundaries, *(each.label for each in found.intervals))

    for number, (step, *word) in enumerate([("align",), *steps, ("align",), ("measure",)]):
        (folder / "a.txt").write_text(" ".join(words), encoding="utf-8")
        if step in ("align", "refine"):
            was = out.read_bytes() if out.exists() else b""
            report, said = noting(align_folder, folder, refine=PHONES if step == "refine" else None, **place)
            assert not report.failed
            for key, (index, label) in list(corrections.items()):
                if not is_there(*key):
                    # Only the mending of the very word may overrule a correction, and never in silence.
                    assert label != words[index] and "lay inside changed words" in said
                    assert was in [path.read_bytes() for path in out.parent.rglob("*.bak")]
                    del corrections[key]
        elif step == "measure":
            table, said = noting(measure, folder)
            (name,) = table.tiers
            is_current = labels(out, name.replace("phones", "words")) == words
            assert is_current or f"'{name}' is stale" in said
            lacking = {key[0] for key in corrections if key[0] != name and not is_there(name, key[1])}
            assert all(f"'{other}'" in said for other in lacking) or name.endswith("refined")
        elif step == "mend":
            words[word[0]] = _SPOKEN[word[0]] + "ʰ" * (words[word[0]] == _SPOKEN[word[0]])
        else:
            name = reviewed_group(read_labels(out), out).name
            grid = read_labels(out)
            if step == "check":
                write_labels(mark_checked(grid, [name]), out)
                continue
            spoken = grid.tier(name.replace("phones", "words")).labelled[word[0]]
            first = next(each for each in grid.tier(name).labelled if sum(each[:2]) / 2 > spoken.start)
            if step == "nudge" and not {(name, first.end)} & corrections.keys():
                corrections[name, nudge(out, name, first.end, 0.001)] = word[0], spoken.label
            elif step == "retype" and (name, first.label) not in corrections:
                retype(out, name, sum(first[:2]) / 2, label := first.label + "ʲ" * (number + 1))
                corrections[name, label] = word[0], spoken.label
    if PHONES not in checked_names(read_labels(out)):
        assert labels(out, ALIGNED_WORDS) == words


def test_a_word_retyped_in_the_editor_is_aligned_at_once_and_outlasts_a_rerun():
    write_text("she makes fresh coffee and sins in the kitchen")
    align_folder("in", language="en-us", points=True)
    before = read_labels(OUT)
    word = next(each for each in before.tier(ALIGNED_WORDS).labelled if each.label == "sins")
    after = respell_word(before, OUT, Path("in/a.wav"), ALIGNED_WORDS, word.start + 0.01, "sings")
    assert after.names == before.names and word._replace(label="sings") in after.tier(ALIGNED_WORDS).intervals
    new = set(after.tier(PHONES).intervals) - set(before.tier(PHONES).intervals)
    assert "ŋ" in {each.label for each in new} and all(word.start <= a < b <= word.end for a, b, _ in new)
    write_labels(after, OUT)
    for text in ("sins", "sings"):
        write_text(f"she makes fresh coffee and {text} in the kitchen")
        align_folder("in", language="en-us")
        assert read_labels(OUT).tier(PHONES) == after.tier(PHONES)


@pytest.mark.parametrize("is_corrected", [False, True])
def test_old_tiers_that_praat_saves_over_new_ones_are_stale_again(is_corrected):
    align_folder("in")
    moved = nudge(OUT, PHONES, 0.5) if is_corrected else None
    opened = parselmouth.read(str(OUT))
    write_text(MENDED)
    align_folder("in")
    opened.save(str(OUT))
    assert "is stale: the text changed" in noting(measure, "in")[1]
    align_folder("in")
    assert labels(OUT, ALIGNED_WORDS) == MENDED.split() and noting(measure, "in")[1] == ""
    assert not is_corrected or moved in read_labels(OUT).tier(PHONES).boundaries


def test_another_folders_sound_of_the_same_name_does_not_take_the_output():
    add_second_sound()
    Path("other").mkdir()
    for suffix in ("wav", "txt"):
        Path(f"in/b.{suffix}").rename(f"other/a.{suffix}")
    align_folder("in")
    before = snapshot("praatseg-out")
    assert "holds the tiers of another sound" in align_folder("other").failed[0].message
    assert snapshot("praatseg-out") == before


def test_the_last_lines_warn_of_a_text_that_is_not_the_sounds():
    add_second_sound()
    write_text("lumu bowal ɹuloma wubu malo nuwa lobumo ɹawu bulomo", "b")
    counts, warning = align_folder("in").summary.split("\n")
    assert "of 18 words were placed" in counts
    assert warning.startswith("WARNING") and "b.wav" in warning and "a.wav" not in warning
