"""Measure in real Praat, against Praat's own queries on the same objects."""

import csv
import re
import warnings

import pytest
from praat_driver import AWKWARD, literal, tiers
from praat_screen import eventually

import praatseg
from praatseg.api.measure import FAMILIES

SOUND, LABELS = praatseg.demo_files()
READ_GRID = f"grid = Read from file: {literal(LABELS)}"
RANGES = (75, 600, 5500)


@pytest.mark.parametrize("opening", ["Read from file", "Open long sound file"])
def test_the_table_has_praats_own_values(run, opening):
    info = run.run(
        f"Read from file: {literal(SOUND)}",
        "pitch = To Pitch: 0, 90, 400",
        f"Read from file: {literal(SOUND)}",
        "formants = To Formant (burg): 0, 5, 5000, 0.025, 50",
        f"sound = {opening}: {literal(SOUND)}",
        READ_GRID,
        f"Set interval text: 2, 2, {literal(AWKWARD)}",
        "plusObject: sound",
        run.command("measure", "", 1, 0, 1, 90, 400, 5000),
        'table = selected ("Table")',
        "for row to object [table].nrow",
        'middle = (object [table, row, "start"] + object [table, row, "end"]) / 2',
        "selectObject: pitch",
        'f0 = Get value at time: middle, "Hertz", "linear"',
        "selectObject: formants",
        'f2 = Get value at time: 2, middle, "hertz", "linear"',
        'appendInfoLine: object$ [table, row, "label"], tab$, f0, tab$, object [table, row, "f0_mid"], tab$,',
        '... f2, tab$, object [table, row, "f2_mid"]',
        "endfor",
    )
    labels, *columns = zip(*(line.split("\t") for line in info.splitlines()), strict=True)
    assert list(labels) == [AWKWARD, *[label for _, _, label in tiers(LABELS)[1][1] if label][1:]]
    f0, our_f0, f2, our_f2 = ([float(x.replace("--undefined--", "nan")) for x in each] for each in columns)
    assert our_f0 == pytest.approx(f0, abs=0.001, nan_ok=True) and "--undefined--" in columns[1]
    assert our_f2 == pytest.approx(f2, abs=0.5, nan_ok=True)


def test_a_textgrid_alone_gives_durations_and_no_acoustics(run):
    row = 'appendInfo: object$ [selected (), 1, "label"], " ", object [selected (), 1, "duration"]'
    start, end, word = next(each for each in tiers(LABELS)[0][1] if each[2])
    assert run.run(READ_GRID, run.command("measure", "1", 0, 0, 0, *RANGES), row) == f"{word} {end - start:g}"
    assert "select the sound together" in run.error(READ_GRID, run.command("measure", "", 1, 0, 0, *RANGES))


def test_the_last_folder_is_measured_with_its_output_elsewhere(run, recordings):
    measure = run.command("measure_folder", "(click Browse)", "table.csv", "hmm", 0, 1, 0, *RANGES)
    assert "Choose a folder with Browse" in run.error(measure)
    segment = run.command("segment_folder", "hmm", 0.5, "whole", "", recordings, run.folder / "elsewhere")
    info = run.run(segment, measure, "appendInfoLine: object [selected ()].nrow")
    rows = list(csv.DictReader((recordings / "table.csv").read_text("utf-8-sig").splitlines()))
    labels = [label for label in praatseg.segment(SOUND, "hmm").labels if label]
    assert [row["label"] for row in rows] == labels * 2 and int(info.split()[-1]) == len(rows) > 0
    assert all(float(row["intensity_mean"]) for row in rows)


def test_every_family_and_option_of_the_form_reaches_the_table(run, recordings, monkeypatch):
    """The fields are found from the declarations, so a new family is tested as it is offered."""
    (browser := run.folder.parent / "browser").write_text('#!/bin/sh\necho "$1" > "$0.address"\n')
    browser.chmod(0o700)
    monkeypatch.setenv("BROWSER", str(browser))
    (run.folder / "speakers.csv").write_text("speaker,age\none,31\ntwo,62\n")
    options = {"pitch_floor": 90, "formant_ceiling": "auto", "moments_floor": 1000}
    ticked = {re.sub(r"\W+", "_", family.title).lower(): 1 for family in FAMILIES}
    fields = run.fields(
        "all_settings_measure_folder",
        folder=recordings,
        plot=1,
        speaker_is="the file's name",
        speaker_table=run.folder / "speakers.csv",
        **ticked,
        **{name: str(value) for name, value in options.items()},
    )
    run.run(run.command("all_settings_measure_folder", *fields))
    with warnings.catch_warnings(action="ignore", category=praatseg.PraatsegWarning):
        expected = praatseg.measure(
            recordings,
            acoustics=[family.name for family in FAMILIES],
            speaker_from="file",
            plot=run.folder / "expected.html",
            speaker_info=run.folder / "speakers.csv",
            **options,
        )
    assert (recordings / "measurements.csv").read_bytes() == expected.to_csv()
    assert {"f1_norm", "cog", "age"} <= set(expected.columns)
    plot, opened = recordings / "measurements.html", browser.with_suffix(".address")
    assert plot.read_bytes() == (run.folder / "expected.html").read_bytes()
    eventually(lambda: opened.exists() and opened.read_text().strip() == plot.as_uri())


def test_a_wrong_setting_is_named(run):
    fields = run.fields("menu_measure", pitch_floor="low")
    assert "The pitch floor must be" in run.error(READ_GRID, run.command("menu_measure", *fields))
