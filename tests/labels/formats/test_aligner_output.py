"""What aligners and recognisers write: CTM, Partitur, WebMAUS's table, MFA's JSON and Allosaurus."""

import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from label_helpers import FOREIGN, PHONES, add_sound, contents, labelled, read, timed_labels

from praatseg import LabelError, UsageError, write_labels
from praatseg.labels.io import NotLabels, read_recordings

pytestmark = pytest.mark.filterwarnings("ignore::praatseg.PraatsegWarning")
in_one_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
symbols = st.sampled_from(["a", "tʃ", "2", "6", '"a', "r\\", "AH1_B", "<p:>", "?", "#"])


@pytest.mark.parametrize("name", FOREIGN)
def test_the_content_gives_the_format_in_any_usual_encoding(tmp_path, name):
    for extension in (name[1:], ".txt", ".xyz"):
        for encoding, end in (("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", " \r\n\r\n")):
            content = FOREIGN[name].replace("\n", end).encode(encoding)
            assert labelled(read(tmp_path / f"a{extension}", content)[0])[0][1] == PHONES, (extension, end)


@in_one_folder
@given(
    recordings=st.dictionaries(st.sampled_from(["a", "1001", "b.c"]), timed_labels(symbols, 100), min_size=2)
)
def test_ctm_of_several_recordings(tmp_path, recordings):
    lines = [
        f"{name} 1 {start / 100:.2f} {(end - start) / 100:.2f} {label} 0.97\n"
        for name, items in recordings.items()
        for start, end, label in items
    ]
    (tmp_path / "all.ctm").write_text(";; a comment\n" + "".join(lines), encoding="utf-8")
    assert {name: labelled(grid)[0][1] for name, grid in read_recordings(tmp_path / "all.ctm").items()} == {
        name: [(start / 100, end / 100, label) for start, end, label in items]
        for name, items in recordings.items()
    }


def test_ctm_channels_become_tiers_and_a_damaged_recording_spoils_no_other(tmp_path):
    (tmp_path / "all.ctm").write_text("a A 0 0.5 hello\na B 0.2 0.4 yes\nb A 0 0.5 well\nb A 0.5 oops\n")
    problems = []
    (grid,) = read_recordings(tmp_path / "all.ctm", problems=problems).values()
    assert labelled(grid) == [("A - words", [(0, 0.5, "hello")]), ("B - words", [(0.2, 0.6, "yes")])]
    assert "all.ctm (b): line 4: expected a recording" in problems[0]


def test_a_ctm_of_one_recording_is_named_after_the_sound_that_is_there(tmp_path):
    (tmp_path / "ali.ctm").write_text("utt1 1 0.1 0.2 a\n")
    assert list(read_recordings(tmp_path / "ali.ctm")) == ["ali"]
    add_sound(tmp_path / "utt1.ctm", 2)
    assert {name: grid.end for name, grid in read_recordings(tmp_path / "ali.ctm").items()} == {"utt1": 2}


@in_one_folder
@given(items=timed_labels(symbols, 16_000), rate=st.sampled_from([16_000, 44_100]), is_table=st.booleans())
def test_maus_counts_samples_and_its_durations_are_one_short(tmp_path, items, rate, is_table):
    path = tmp_path / "a.txt"
    if is_table:
        rows = [f"{start};{end - start - 1};0;{label};word;;\n" for start, end, label in items]
        grid = read(path, "BEGIN;DURATION;TOKEN;MAU;ORT;KAN;TRN\n" + "".join(rows), sample_rate=rate)[0]
    else:
        rows = [f"MAU:\t{start}\t{end - start - 1}\t0\t{label}\n" for start, end, label in items]
        grid = read(path, f"LHD: Partitur 1.3\nSAM: {rate}\nLBD:\nORT:\t0\tword\n" + "".join(rows))[0]
        assert labelled(grid)[1] == ("ORT", [(items[0][0] / rate, items[-1][1] / rate, "word")])
    assert labelled(grid)[0] == ("MAU", [(start / rate, end / rate, label) for start, end, label in items])


def test_every_class_of_partitur_tier(tmp_path):
    text = (
        "LHD: Partitur 1.3\nSAM: 1000\nLBD:\nORT: 0 10\nORT: 1 Uhr\nKAN: 1 ? u: 6\nDAS: 0,1 inform\n"
        "NOI: 0;1 <click>\nIPA: 100 99 2\nLBP: 150 PA\nPRB: 160 0 TON: H*\nXYZ: 100 49 0 new\n"
        "MAU: 0 99 -1 <p:>\nMAU: 100 99 0 ts\nMAU: 200 99 0 e:\nMAU: 300 199 1 u:6\n"
    )
    grid, told = read(tmp_path / "a.par", text)
    assert dict(labelled(grid)[1:]) == {
        "IPA": [(0.1, 0.2, "2")],
        "LBP": [(0.15, "PA")],
        "PRB": [(0.16, "TON: H*")],
        "XYZ": [(0.1, 0.15, "new")],
        "ORT": [(0.1, 0.3, "10"), (0.3, 0.5, "Uhr")],
        "KAN": [(0.3, 0.5, "? u: 6")],
        "DAS": [(0.1, 0.5, "inform")],
    }
    assert "in NOI belong to no timed word" in told


def test_a_partitur_file_that_was_never_aligned_is_a_transcript(tmp_path):
    with pytest.raises(NotLabels, match="no timed tier"):
        read(tmp_path / "a.par", "LHD: Partitur 1.3\nSAM: 16000\nLBD:\nORT: 0 hello\n")


def test_the_webmaus_table_gets_its_words_and_the_sounds_rate(tmp_path):
    text = "BEGIN;DURATION;TOKEN;MAU;ORT\n0;799;-1;<p:>;\n800;799;0;n;no\n1600;799;0;o;no\n2400;799;1;n;no\n"
    assert "`sample_rate=" in read(tmp_path / "a.csv", text)[1]
    add_sound(tmp_path / "a.csv", 0.4, 8000)
    grid, told = read(tmp_path / "a.csv")
    assert (labelled(grid)[1], told) == (("ORT", [(0.1, 0.3, "no"), (0.3, 0.4, "no")]), "")


@in_one_folder
@given(items=timed_labels(symbols, 1000), kind=st.sampled_from(["mfa", "json", "textgrid_json"]))
def test_json_of_mfa_and_praatio(tmp_path, items, kind):
    entries = [(start / 1000, end / 1000, label) for start, end, label in items]
    tiers = {"a - phones": ("IntervalTier", entries), "tones": ("TextTier", [(0.5, "H")])}
    if kind == "textgrid_json":
        listed = [
            {"class": a, "name": name, "xmin": 0, "xmax": 99, "entries": b} for name, (a, b) in tiers.items()
        ]
        document = {"xmin": 0, "xmax": 99, "tiers": listed}
    else:
        named = {name: {"type": a, "entries": b} for name, (a, b) in tiers.items()}
        named["a - phones"]["type"] = "interval" if kind == "mfa" else "IntervalTier"
        document = {"start": 0, "end": 99, "tiers": named}
    grid = read(tmp_path / "a.json", json.dumps(document, indent=2))[0]
    assert (grid.end, labelled(grid)) == (99, [("a - phones", entries), ("tones", [(0.5, "H")])])


def test_a_webmaus_table_that_a_spreadsheet_has_saved(tmp_path):
    text = 'ORT,MAU,TOKEN,DURATION,BEGIN\nma,"""m",0,"2,399",1.600E+03\n'
    assert labelled(read(tmp_path / "a.csv", text)[0])[0] == ("MAU", [(0.1, 0.25, '"m')])


def test_json_after_a_comment_is_not_taken_for_a_table(tmp_path):
    with pytest.raises(LabelError, match="line 1: damaged JSON"):
        read(tmp_path / "a.json", "// exported today\n" + FOREIGN["a.json"])


def test_a_damaged_json_entry_is_named(tmp_path):
    with pytest.raises(LabelError, match=r"tier 'phones', entry 2: expected \[start, end, label\]"):
        read(tmp_path / "a.json", FOREIGN["a.json"].replace("[0.25, 0.4,", "[null, 0.4,"))


@in_one_folder
@given(steps=st.lists(st.integers(2, 20), min_size=1, max_size=8), label=symbols)
def test_allosaurus_gives_starts_and_durations(tmp_path, steps, label):
    starts = [30 * sum(steps[: count + 1]) for count in range(len(steps))]
    grid = read(tmp_path / "a.txt", "".join(f"{start / 1000:.3f} 0.045 {label}\n" for start in starts))[0]
    assert labelled(grid) == [("phones", [(start / 1000, (start + 45) / 1000, label) for start in starts])]


def test_allosaurus_with_ranked_phones_overlapping_windows_and_a_folder_of_sounds(tmp_path):
    text = "one.wav 0.000 0.045 a (0.6) e (0.2)\n0.030 0.045 b (0.9) p (0.1)\ntwo b.wav 0.300 0.045 c (1.0)\n"
    (tmp_path / "all.txt").write_text(text)
    assert {name: labelled(grid) for name, grid in read_recordings(tmp_path / "all.txt").items()} == {
        "one": [("phones", [(0, 0.03, "a"), (0.03, 0.075, "b")])],
        "two b": [("phones", [(0.3, 0.345, "c")])],
    }


def test_adjoining_durations_are_not_taken_for_ends(tmp_path):
    grid = read(tmp_path / "a.txt", "0\t0.25\tm\n0.25\t0.35\ta\n0.6\t0.8\tp\n")[0]
    assert contents(grid)[0][1] == [(0, 0.25, "m"), (0.25, 0.6, "a"), (0.6, 1.4, "p")]


def test_these_formats_are_not_written(tmp_path):
    grid = read(tmp_path / "a.ctm", FOREIGN["a.ctm"])[0]
    with pytest.raises(UsageError, match="read, but not written"):
        write_labels(grid, tmp_path / "b.ctm", format="ctm")
    with pytest.raises(UsageError, match="the name gives no label format"):
        write_labels(grid, tmp_path / "b.ctm")
