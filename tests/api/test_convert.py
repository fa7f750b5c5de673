"""`praatseg convert`, and its outputs as references for `evaluate`."""

import itertools
import json
import pkgutil
import shutil
import warnings
from pathlib import Path

import numpy as np
import pympi
import pytest
import soundfile
from label_helpers import MAP, contents, grid_of, labelled, read, tier, write

import praatseg
from praatseg.batch import conversion_inputs
from praatseg.corpus.references import load_corpus
from praatseg.labels.checked import mark_checked
from praatseg.labels.formats import FORMATS

HTK = "0 2500000 m\n2500000 6000000 a\n6000000 10000000 p\n"
PHN, WRD = "0 4000 h#\n4000 9600 aa\n9600 15990 h#\n", "4000 9600 ah\n"
OUT = Path("praatseg-out")


def make(**folders):
    for folder, named in folders.items():
        for name, text in named.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_text(text, encoding="utf-8")


def files(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def test_a_tree_is_mirrored_and_a_bad_file_stops_nothing(cli):
    make(corpus={"a.b.lab": HTK, "deep/bad.lab": HTK + "oops\n", "deep/ʃ z.LAB": HTK, "README.txt": "Hello."})
    run = cli("convert", "corpus", "missing.lab", "--to", "textgrid")
    assert (run.code, run.out) == (1, "2 done, 0 skipped, 2 failed. The labels are in praatseg-out.\n")
    assert "bad.lab: line 4" in run.err
    assert "missing.lab: no such file" in run.err
    assert "README.txt: passed over" in run.err
    assert set(files(OUT)) == {"a.b.TextGrid", "deep/ʃ z.TextGrid"}


def test_timit_pairs_become_one_textgrid_and_come_back(cli):
    make(timit={"SA1.WRD": WRD, "SA1.PHN": PHN, "SA1.TXT": "0 16000 Ah, yes.\n"})
    soundfile.write("timit/SA1.WAV", np.zeros(16_000), 16_000, format="NIST")
    assert cli("convert", "timit", "--to", "textgrid").code == 0
    grid = read(OUT / "SA1.TextGrid")[0]
    assert (grid.names, grid.end, labelled(grid)[1][1]) == (("phones", "words"), 1, [(0.25, 0.6, "ah")])
    cli("convert", "timit/SA1.PHN", "--to", "textgrid", "-o", "named")
    assert files("named") == files(OUT)
    cli("convert", "timit/SA1.PHN", "timit/SA1.TXT", "--to", "textgrid", "-o", "all")
    assert labelled(read(Path("all/SA1.TextGrid"))[0])[2][1] == [(0, 1, "Ah, yes.")]
    cli("convert", OUT, "--to", "timit", "-o", "back")
    assert files("back") == {"SA1.phn": PHN.encode(), "SA1.wrd": WRD.encode()}


def test_an_aligners_mlf_becomes_a_textgrid_for_each_recording(cli):
    body = "0 2500000 m -1.5 ma\n2500000 6000000 a -2.5\n6000000 10000000 p -3.5 p\n.\n"
    make(corpus={"aligned.mlf": f'#!MLF!#\n"*/one.rec"\n{body}"*/bad.rec"\nword\n.\n"../two.rec"\n{body}'})
    run = cli("convert", "corpus", "--to", "textgrid")
    assert (run.code, set(files(OUT))) == (1, {"one.TextGrid", "two.TextGrid"})
    assert "aligned.mlf (bad): no times" in run.err
    assert "scores are not kept" in run.err
    assert contents(read(OUT / "two.TextGrid")[0]) == [("phones", MAP), ("words", [(0, 0.6, "ma"), MAP[2]])]


def test_inputs_that_would_write_one_output_both_fail_by_name(cli):
    listing = f'#!MLF!#\n"*/b.lab"\n{HTK}.\n"*/c.lab"\n{HTK}.\n'
    make(
        corpus={"a.lab": HTK, "A.txt": "0\t1.5\tx", "all.mlf": listing, "b.lab": HTK, "c.lab": "a transcript"}
    )
    run = cli("convert", "corpus", "--to", "csv")
    assert (run.code, set(files(OUT))) == (1, {"c.csv"})
    failed = [Path(line.split(": ")[1]).name for line in run.err.splitlines() if line.startswith("Error")]
    assert sorted(failed) == ["A.txt", "a.lab", "all.mlf (b)", "b.lab"]


def test_what_the_target_cannot_hold_is_said(cli, recordings):
    run = cli("convert", recordings / "one.TextGrid", "--to", "htk")
    assert "'phones' was written, and 'words' left out" in run.err
    run = cli("convert", recordings / "one.TextGrid", "--to", "audacity", "--tier", "words")
    assert "left out" not in run.err
    assert read(OUT / "one.txt")[0].tiers[0].items == read(recordings / "one.TextGrid")[0].tier("words").items
    run = cli("convert", recordings / "one.TextGrid", "--to", "csv", "--tier", "word")
    assert (run.code, "one.TextGrid: no tier named 'word'. Did you mean 'words'?" in run.err) == (1, True)


def test_elan_output_links_the_sound_as_elan_spells_it(cli, recordings):
    folder = recordings.rename(recordings.with_name("my récordings 100%"))
    cli("convert", folder, "--to", "eaf")
    (media,) = pympi.Eaf(OUT / "deep/two.eaf").media_descriptors
    assert media["MEDIA_URL"] == "file:///" + (folder / "deep/two.wav").resolve().as_posix().lstrip("/")
    assert media["RELATIVE_MEDIA_URL"] == "../../my récordings 100%/deep/two.wav"


def test_the_python_function_takes_an_encoding_and_a_unit(tmp_path):
    (tmp_path / "a.txt").write_bytes("0\t250\tда\n".encode("cp866"))
    result = praatseg.convert(tmp_path, "json", output=tmp_path / "out", encoding="cp866", time_unit="ms")
    assert (result.failed, result.notes) == ([], [])
    assert contents(read(result.done[0].targets[0])[0]) == [("labels", [(0, 0.25, "да")])]


def test_a_format_of_one_tier_gets_the_tier_that_evaluate_scores(cli):
    Path("corpus").mkdir()
    grid = grid_of(tier("words", [0, 0.3], ["map"]), tier("ipa", [0, 0.1, 0.2, 0.3], "map"))
    write(grid, Path("corpus/a.TextGrid"))
    assert "'ipa' was written" in cli("convert", "corpus", "--to", "htk").err


def test_overwrite_spares_a_checked_tier(cli):
    make(corpus={"a.lab": HTK})
    write(mark_checked(grid_of(tier("phones", [0, 1], ["mine"]))), OUT / "a.TextGrid")
    before = files(OUT)
    run = cli("convert", "corpus", "--to", "textgrid", "--overwrite")
    assert ("marked as checked" in run.err, files(OUT)) == (True, before)


@pytest.mark.parametrize("step", ["praatseg.labels.io.build_grid", "praatseg.batch.converting.render"])
def test_running_out_of_memory_fails_one_file(cli, monkeypatch, step):
    make(corpus={"a.lab": HTK, "b.lab": HTK})
    real, calls = pkgutil.resolve_name(step), itertools.count()

    def failing_once(*arguments):
        if next(calls) == 0:
            raise MemoryError
        return real(*arguments)

    monkeypatch.setattr(step, failing_once)
    run = cli("convert", "corpus", "--to", "csv")
    assert (run.code, "a.lab: there is not enough memory" in run.err, set(files(OUT))) == (1, True, {"b.csv"})


def test_a_note_for_the_whole_corpus_is_said_once(cli):
    make(corpus={f"{count}.phn": PHN for count in range(9)})
    (line,) = cli("convert", "corpus", "--to", "json").err.splitlines()
    assert "and 8 more files" in line
    assert "16 kHz" in line


def test_from_and_sample_rate_overrule_the_guess(cli):
    make(corpus={"a.lab": "0 24000 a\n24000 48000 b\n"})
    cli("convert", "corpus", "--to", "json", "--from", "timit", "--sample-rate", "48000")
    assert contents(read(OUT / "a.json")[0])[0][1] == [(0, 0.5, "a"), (0.5, 1, "b")]


@pytest.mark.parametrize("format", FORMATS)
def test_a_second_run_skips_and_corrections_need_overwrite(cli, format):
    make(corpus={"a.lab": HTK})
    command = ("convert", "corpus", "--to", format)
    cli(*command)
    first = files(OUT)
    assert cli(*command).out == "0 done, 1 skipped, 0 failed.\n"
    write(
        grid_of(tier("phones", [0, 1], ["mine"])), OUT / next(iter(first)), format=format, sample_rate=16_000
    )
    corrected = files(OUT)
    run = cli(*command)
    assert (run.code, "--overwrite" in run.err, files(OUT)) == (0, True, corrected)
    assert (cli(*command, "--overwrite").code, files(OUT)) == (0, first)


def test_a_textgrid_in_the_output_keeps_its_other_tiers(cli):
    make(corpus={"a.lab": HTK})
    mine = tier("mine", [0, 2], ["weeks of work"])
    write(grid_of(mine), OUT / "a.TextGrid")
    cli("convert", "corpus", "--to", "textgrid")
    assert contents(read(OUT / "a.TextGrid")[0]) == [*contents(grid_of(mine)), ("phones", MAP)]
    make(corpus={"a.lab": HTK.replace("m", "n")})
    cli("convert", "corpus", "--to", "textgrid", "--overwrite")
    grid = read(OUT / "a.TextGrid")[0]
    assert (grid.tiers[0], grid.names, grid.tiers[1].items[0].label) == (mine, ("mine", "phones"), "n")


@pytest.mark.parametrize("overwrite", [(), ("--overwrite",)])
@pytest.mark.parametrize(
    ("given", "format"),
    [
        ("corpus/a.TextGrid", "textgrid-short"),
        ("corpus/a.PHN", "textgrid"),
        ("corpus/a.PHN", "timit"),
        ("corpus/a.TextGrid", "htk"),
        ("corpus/b.lab", "xlabel"),
    ],
)
def test_no_original_is_ever_changed(cli, given, format, overwrite):
    make(corpus={"a.PHN": PHN, "a.lab": "the transcript", "b.lab": HTK})
    write(grid_of(tier("mine", [0, 1], "x")), Path("corpus/a.TextGrid"))
    before = files("corpus")
    run = cli("convert", given, "--to", format, "-o", Path("corpus").resolve(), *overwrite)
    assert (run.code, files("corpus")) == (len(overwrite), before)
    assert "it is an original" in run.err


def test_converting_into_the_same_folder_can_be_repeated(cli):
    make(corpus={"a.lab": HTK})
    for summary in ("1 done, 0 skipped, 0 failed", "0 done, 1 skipped, 0 failed"):
        assert summary in cli("convert", "corpus", "--to", "textgrid", "-o", "corpus").out


def test_an_output_that_cannot_be_written_stops_nothing(cli):
    make(corpus={"deep/a.lab": HTK, "z.lab": HTK}, out={"deep": "a file in the way"})
    run = cli("convert", "corpus", "--to", "csv", "-o", "out")
    assert (run.code, set(files("out"))) == (1, {"deep", "z.csv"})
    assert "a.csv: cannot be written" in run.err


def test_an_interrupted_run_is_finished_by_the_next(cli, monkeypatch):
    make(corpus={"a.lab": HTK, "b.lab": HTK})
    cli("convert", "corpus", "--to", "eaf", "-o", "unbroken")
    replace = Path.replace

    def interrupted(partial, target):
        if target.stem == "b":
            raise KeyboardInterrupt
        return replace(partial, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", interrupted)
        assert (cli("convert", "corpus", "--to", "eaf").code, set(files(OUT))) == (130, {"a.eaf"})
    monkeypatch.setattr(conversion_inputs, "_CACHE_BYTES", 0)  # as in a corpus too large to keep in memory
    assert "1 done, 1 skipped" in cli("convert", "corpus", "--to", "eaf").out
    assert files(OUT) == files("unbroken")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--to", "textgird"], "Did you mean 'textgrid'?"),
        (["--to", "csv", "--from", "word"], "unknown format 'word'"),
        (["--to", "csv", "--sample-rate", "16"], "Give it in Hz"),
        (["--to", "csv", "--sample-rate", "nan"], "Give it in Hz"),
        (["--to", "ctm"], "read, but not written"),
        (["--to", "csv", "--encoding", "klingon"], "unknown encoding"),
        (["--to", "csv", "--time-unit", "days"], "unknown time unit"),
        (["--to", "csv", "-o", "a.csv"], "-o names a folder"),
        (["--to", "csv", "-o", "corpus/a.lab"], "-o names a folder"),
    ],
)
def test_a_wrong_call_exits_2(cli, options, cause):
    make(corpus={"a.lab": HTK})
    run = cli("convert", "corpus", *options)
    assert (run.code, cause in run.err, OUT.exists()) == (2, True, False)


def test_a_folder_without_labels_is_an_error(cli):
    make(corpus={"notes.txt": "Nothing here."})
    run = cli("convert", "corpus", "--to", "csv")
    assert (run.code, "corpus: holds no label files" in run.err) == (1, True)


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_is_a_reference(cli, recordings, format):
    cli("convert", recordings, "--to", format, "-o", "converted")
    run = cli("evaluate", "converted", recordings, "--tier", "phones", "--tolerance", "0.001", "--json")
    scores = json.loads(run.out)
    assert (run.code, scores["files"], scores["strict"]["precision"], scores["strict"]["recall"]) == (
        0,
        2,
        1,
        1,
    )
    shutil.copy(recordings / "one.wav", "converted")
    with warnings.catch_warnings(action="ignore"):
        labelled_sound = load_corpus("converted")[0]
    expected = read(recordings / "one.TextGrid")[0].tier("phones").boundaries
    assert labelled_sound.tier.boundaries == pytest.approx(expected, abs=0.0005)


@pytest.mark.parametrize("format", FORMATS)
def test_segment_writes_every_format(cli, recordings, format):
    for to in ("json", format):
        assert cli("segment", recordings / "one.wav", "-m", "uniform", "--to", to, "-o", to).code == 0
    expected = read(Path("json/one.json"))[0].tier("uniform").boundaries
    written = read(Path(format, f"one{FORMATS[format].extension}"))[0].tiers[-1]
    assert written.boundaries == pytest.approx(expected, abs=0.00051)
