"""Each speaker gets tiers, a checked mark, a channel and rows of their own."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pympi
import pytest
import soundfile
from label_helpers import grid_of, tier
from rerun_helpers import LENGTH, TEXT, WORDS, interview, labels, middle, noting, nudge, retype, snapshot

from praatseg import align_folder, measure, read_labels, write_labels
from praatseg.audio.speaker_channels import speaker_channels
from praatseg.corpus.references import load_corpus
from praatseg.review.edits import save_changes
from praatseg.review.files import review_files

OUT = Path("praatseg-out/talk.TextGrid")
BOTH = ("Ann words", "Ann phones", "Bob words", "Bob phones")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def made(path=OUT):
    return tuple(name for name in read_labels(path).names if name.endswith(("words", "phones")))


def assert_in_place(name, offset=0.0, stretch=1.0, path=OUT):
    words = read_labels(path).tier(name).labelled
    assert [each.label for each in words] == TEXT.split()
    known = [offset + stretch * each.start for each in WORDS.labelled]
    assert [each.start for each in words] == pytest.approx(known, abs=0.1)


def assert_both_in_place(overlap=0.0):
    assert made() == BOTH
    assert_in_place("Ann words")
    assert_in_place("Bob words", LENGTH - overlap, 1 / 0.88)


def write_eaf(path, tiers):
    eaf = pympi.Eaf()
    eaf.remove_tier("default")
    for each in tiers:
        eaf.add_tier(f"tx@{each.name[0]}", part=each.name)
        for start, end, label in each.labelled:
            eaf.add_annotation(f"tx@{each.name[0]}", round(start * 1000), int(end * 1000), label)
    eaf.to_file(path)


def rows(tiers, line):
    return "".join(line.format(each.name, *one) + "\n" for each in tiers for one in each.labelled)


SOURCES = {
    "tiers": lambda tiers: write_labels(grid_of(*tiers), "in/talk.TextGrid"),
    "elan": lambda tiers: write_eaf("in/talk.eaf", tiers),
    "fave": lambda tiers: Path("in/talk.txt").write_text(rows(tiers, "X{0[0]}\t{0}\t{1}\t{2}\t{3}"), "utf-8"),
    "lines": lambda tiers: Path("in/talk.txt").write_text(rows(tiers, "{0}: {3}"), "utf-8"),
}


@pytest.mark.parametrize("source", SOURCES)
def test_every_kind_of_transcript_gives_both_speakers_tiers_and_one_table(cli, source):
    SOURCES[source](interview("in/talk.wav"))
    run = cli("align", "in", "--speakers")
    assert run.code == 0 and "18 of 18 words were placed (100 %)" in run.out
    assert_both_in_place()
    table, said = noting(measure, "in")
    for name in ("Ann", "Bob"):
        own = [row for row in table.rows if row["speaker"] == name]
        assert "".join(row["label"] for row in own) == TEXT.replace(" ", "")
        assert list(dict.fromkeys(row["word"] for row in own)) == TEXT.split()
    assert source == "lines" or {row["utterance"] for row in table.rows} == {TEXT}
    assert not any(row["overlap"] for row in table.rows) and said == ""
    assert "1 skipped" in cli("align", "in", "--speakers").out


def test_without_the_option_a_note_says_that_the_text_has_speakers(cli):
    SOURCES["lines"](interview("in/talk.wav"))
    assert "'Ann', 'Bob'" in (err := cli("align", "in").err) and "--speakers" in err
    assert labels(OUT, "aligned words") == TEXT.split() * 2
    cli("align", "in", "--speakers")
    assert measure("in").tiers == ("Ann phones", "Bob phones")


@pytest.mark.parametrize("options", [[], ["--speakers"]])
def test_rows_of_a_table_may_overlap(cli, options):
    tiers = interview("in/talk.wav", overlap=0.8, microphones=2)
    Path("t.csv").write_text(
        "speaker,start,end,transcription,file\n" + rows(tiers, "{0},{1},{2},{3},talk"), "utf-8"
    )
    assert cli("align", "in", "--transcripts", "t.csv", *options).code == 0
    assert_both_in_place(0.8)
    overlapping = {row["speaker"] for row in measure("in").rows if row["overlap"]}
    assert overlapping == {"Ann", "Bob"}


def test_turns_without_times_may_overlap_where_each_has_a_microphone():
    SOURCES["lines"](interview("in/talk.wav", overlap=0.8, microphones=2))
    align_folder("in", speakers=True)
    assert_both_in_place(0.8)


@pytest.mark.parametrize("order", [("Ann", "Bob"), ("Bob", "Ann")])
def test_each_speaker_is_aligned_and_measured_on_their_own_channel(order):
    write_labels(grid_of(*interview("in/talk.wav", overlap=0.8, microphones=2)), "in/talk.TextGrid")
    align_folder("in", text_tier=order)
    table = noting(measure, "in", acoustics=["pitch", "intensity"])[0]
    for name, channel in (("Ann", 1), ("Bob", 2)):
        align_folder("in", text_tier=name, tier_name=name, channel=channel, output=name)
        alone = read_labels(f"{name}/talk.TextGrid").tier(f"{name} phones")
        assert read_labels(OUT).tier(alone.name) == alone
        known = measure(alone, sound="in/talk.wav", channel=channel, acoustics=["pitch", "intensity"]).rows
        own = [row for row in table.rows if row["speaker"] == name]
        assert [(r["f0_mean"], r["intensity_mean"]) for r in own] == [
            (r["f0_mean"], r["intensity_mean"]) for r in known
        ]


@pytest.mark.parametrize(
    ("gains", "expected"),
    [
        ([[1, 0.2], [0.2, 1]], [1, 2]),
        ([[0.02, 1], [0.1, 0.2]], [2, 1]),
        ([[1, 0], [0, 1]], [1, 2]),
        ([[1, 0.5], [1, 0.5]], [None, None]),
        ([[1, 0], [1, 0]], [None, None]),
        ([[1, 1, 0.2, 0], [1, 0.2, 1, 0]], [2, 3]),
    ],
    ids=[
        "own microphones",
        "unequal gains",
        "a call",
        "one microphone twice",
        "a dead channel",
        "with a mix",
    ],
)
def test_a_channel_is_a_speakers_only_where_it_clearly_favours_them(gains, expected):
    voices = np.random.default_rng(0).normal(0, 0.1, (32_000, 2))
    voices[16_000:, 0] = voices[:16_000, 1] = 0
    soundfile.write("a.wav", voices @ np.array(gains), 16_000)
    assert speaker_channels("a.wav", [[(0, 1)], [(1, 2)]]) == expected
    assert speaker_channels("a.wav", [[(0, 1)]]) == expected[:1]
    assert speaker_channels("a.wav", [[(0, 2)]]) == [None]


def test_one_speaker_after_the_other_gives_tiers_for_both():
    write_labels(grid_of(*interview("in/talk.wav")), "in/talk.eaf")
    align_folder("in", text_tier="Ann")
    assert "gets tiers under its own name" in noting(align_folder, "in", text_tier="Bob")[1]
    assert made() == ("aligned words", "aligned phones", "Bob words", "Bob phones")
    assert all(align_folder("in", text_tier=name).skipped for name in ("Ann", "Bob"))
    assert {row["speaker"] for row in measure("in").rows} == {"Ann", "Bob"}


def test_speakers_are_checked_mended_and_learned_from_one_at_a_time():
    write_labels(grid_of(*interview("in/talk.wav")), "in/talk.TextGrid")
    align_folder("in", speakers=True, points=True)
    save_changes(OUT, [], checked=True)
    (file,) = review_files("in")
    assert [(each.speaker, each.checked) for each in file.tiers] == [("Ann", True), ("Bob", False)]
    assert (file.checked, file.tier) == (False, "Bob phones")
    assert {(row["speaker"], row["checked"]) for row in measure("in").rows} == {("Ann", True), ("Bob", False)}
    assert [(one.tier.name, one.checked) for one in noting(load_corpus, "in")[0]] == [
        ("Ann phones", True),
        ("Bob phones", False),
    ]
    moved, ann = nudge(OUT, "Bob phones", LENGTH + 0.5), read_labels(OUT).tier("Ann phones")
    retype("in/talk.TextGrid", "Bob", LENGTH + 1, TEXT.replace("sɪŋz", "sɪnz"))
    align_folder("in", speakers=True)
    grid = read_labels(OUT)
    assert "sɪnz" in labels(OUT, "Bob words") and moved in grid.tier("Bob phones").boundaries
    assert grid.tier("Ann phones") == ann


def test_a_word_of_an_untimed_turn_is_mended_between_the_edges_that_stay():
    SOURCES["lines"](interview("in/talk.wav"))
    align_folder("in", speakers=True)
    moved = nudge(OUT, "Bob phones", middle(OUT, "Bob words", "fɹɛʃ"))
    Path("in/talk.txt").write_text(f"Ann: {TEXT}\nBob: {TEXT.replace('ʃi', 'si')}", "utf-8")
    assert "'Bob phones' is stale" in (said := noting(measure, "in")[1]) and "Ann" not in said
    align_folder("in", speakers=True)
    first = read_labels(OUT).tier("Bob words").labelled[0]
    assert (
        first.label == "si"
        and first.start > LENGTH
        and moved in read_labels(OUT).tier("Bob phones").boundaries
    )


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (("Ann", ""), "has no speaker"),
        (("Ann", "ANN"), "have the same name"),
        (("Ann", "aligned"), "cannot be"),
    ],
)
def test_a_name_that_cannot_head_a_tier_is_refused(cli, names, message):
    tiers = [replace(each, name=name) for each, name in zip(interview("in/talk.wav"), names, strict=True)]
    Path("t.csv").write_text(
        "speaker,start,end,transcription,file\n" + rows(tiers, "{0},{1},{2},{3},talk"), "utf-8"
    )
    run = cli("align", "in", "--transcripts", "t.csv", "--speakers")
    assert run.code == 1 and "t.csv" in run.err and message in run.err and not OUT.exists()


def test_a_speaker_takes_no_tier_of_a_persons(cli):
    ann, bob = interview("in/talk.wav")
    write_labels(grid_of(ann, bob, replace(bob, name="Bob words")), "in/talk.TextGrid")
    before = snapshot(".")
    for options, message in (
        ("Ann Bob", "there is one of yours by that name"),
        ("Ann ann", "twice"),
    ):
        run = cli(
            "align", "in", "--in-place", "--overwrite", *(f"--text-tier={one}" for one in options.split())
        )
        assert run.code and message in run.err
    write_labels(grid_of(ann, replace(bob, name="Ann")), "twice/talk.TextGrid")
    shutil.copy("in/talk.wav", "twice")
    assert "have the same name" in cli("align", "twice", "--speakers").err
    assert before.items() <= snapshot(".").items() and not OUT.exists()


@pytest.mark.parametrize(
    "names",
    [
        ("{} - words", "{} - phones"),
        ("{} - word", "{} - phone"),
        ("{} words", "{} phones"),
        ("words@{}", "phones@{}"),
    ],
)
def test_other_aligners_speakers_are_known_by_their_tiers_names(names):
    spoken = {"Ann": [0, 0.1, 0.2, 0.6], "Bob": [0, 0.15, 0.3, 0.6]}
    tiers = [
        tier(name.format(speaker), edges, ["", label, ""])
        for speaker, edges in spoken.items()
        for name, label in zip(names, (f"{speaker}'s", "a"), strict=True)
    ]
    found = [(row["speaker"], row["word"], row["overlap"]) for row in measure(grid_of(*tiers)).rows]
    assert found == [("Ann", "Ann's", True), ("Bob", "Bob's", True)]


def test_all_speakers_tiers_are_refined_in_one_run():
    write_labels(grid_of(*interview("in/talk.wav")), "in/talk.TextGrid")
    align_folder("in", speakers=True)
    align_folder("in", speakers=True, refine="phones")
    table = measure("in")
    assert table.tiers == ("Ann phones refined", "Bob phones refined")
    assert {row["speaker"] for row in table.rows} == {"Ann", "Bob"}
    assert measure("in", tier="words").tiers == ("Ann words refined", "Bob words refined")


@pytest.mark.parametrize(
    ("label", "tiers"), [("long", ("old phones",)), ("mhm", ("old phones", "new phones"))]
)
def test_a_short_tier_inside_another_is_a_second_speaker_only_if_it_has_other_words(label, tiers):
    whole = [tier("old words", [0, 0.3, 3], ["long", "talk"]), tier("old phones", [0, 0.1, 0.3, 3], "lat")]
    part = [tier("new words", [0, 0.3, 3], [label, ""]), tier("new phones", [0, 0.1, 0.3, 3], ["m", "m", ""])]
    assert measure(grid_of(*whole, *part)).tiers == tiers
