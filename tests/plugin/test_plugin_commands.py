"""Each command's script in real Praat, against the Python interface."""

import re
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

import numpy as np
import parselmouth
import pytest
from praat_driver import AWKWARD, as_read, boundaries, literal, points, tiers
from praat_screen import eventually

import praatseg
from praatseg.methods import METHOD_NAMES, method_class
from praatseg.methods.presets import configure
from praatseg.plugin.installer import PYTHON_FILE

SOUND, LABELS = praatseg.demo_files()
READ_SOUND = f"sound = Read from file: {literal(SOUND)}"
READ_BOTH = (READ_SOUND, f"grid = Read from file: {literal(LABELS)}", "plusObject: sound")
BRNN, MELBANK = ("brnn", 0.5, "whole", ""), ("melbank", 0.5, "whole", "")


def intervals(result):
    return [tuple(each) for each in result.to_tier().intervals]


def test_a_sound_gives_pythons_textgrid_ready_to_edit(run):
    selected = 'assert numberOfSelected () = 2 and selected$ ("TextGrid") = selected$ ("Sound")'
    rename = f"Rename: {literal(AWKWARD)}"
    found = run.grid(READ_SOUND, rename, run.command("segment", "brnn", 0.7, "split", ""), selected)
    assert found == [("brnn", intervals(praatseg.segment(SOUND, sensitivity=0.7, stops="split")))]


def test_a_new_textgrid_never_takes_the_name_of_the_users(run):
    shutil.copy(SOUND, run.folder / "bare.wav")
    name = 'appendInfoLine: selected$ ("TextGrid")'
    by_menu, by_script = run.command("menu_segment", *MELBANK, 0), run.command("segment", *MELBANK)
    names = run.run(
        *('Read from file: "bare.wav"', by_menu, name),
        *(READ_SOUND, by_menu, name, "Remove"),  # the user's is a file beside the sound
        *(*READ_BOTH, by_script, name, by_script, name),
    )
    assert names.split() == ["bare", "demo_melbank", "demo_melbank", "demo_melbank_2"]


def test_the_menus_add_strength_tiers(run, recordings):
    words = praatseg.read_labels(LABELS).tier("words")
    whole, within = (praatseg.segment(SOUND, "melbank", within=each) for each in (None, words))
    found = points(run.saved_grid(READ_SOUND, run.command("menu_segment", *MELBANK, 1)))
    assert found == {"melbank strength": list(whole.to_point_tier().points)}
    expected = {"melbank strength": list(within.to_point_tier().points)}
    assert points(run.saved_grid(*READ_BOTH, run.command("menu_add_tier", *MELBANK, "", "1", 1))) == expected
    run.run(run.command("menu_segment_folder", *MELBANK, recordings, "out", "words", 1))
    assert points(recordings / "out/one.TextGrid") == expected


def test_a_loud_stereo_sound_that_starts_late_and_a_long_sound_at_once(run):
    mono = parselmouth.Sound(str(SOUND)).values[0]
    stereo = parselmouth.Sound(np.array([9 * mono, np.roll(mono, 8000)]), 16_000, start_time=12.5)
    stereo.save_as_binary_file(str(run.folder / "late.Sound"))
    shutil.copy(SOUND, run.folder / f"long {AWKWARD}.wav")
    run.run(
        'late = Read from file: "late.Sound"',
        f"Open long sound file: {literal(f'long {AWKWARD}.wav')}",
        "plusObject: late",
        run.command("segment", *BRNN),
        'grids# = selected# ("TextGrid")',
        "for each to 2",
        "selectObject: grids# [each]",
        'Save as binary file: string$ (each) + ".TextGrid"',
        "endfor",
    )
    assert tiers(run.folder / "1.TextGrid") == [("brnn", intervals(praatseg.segment(stereo)))]
    assert tiers(run.folder / "2.TextGrid") == [("brnn", intervals(praatseg.segment(SOUND)))]


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_each_full_form_passes_every_parameter_and_saves_a_preset(run, method):
    chosen = configure(method, preset="paper", sensitivity=0.6)
    values = [int(value) if isinstance(value, bool) else value for value in chosen.settings().values()]
    model = [""] * hasattr(chosen, "model")
    preset = run.folder / "mine.toml"
    found = run.grid(READ_SOUND, run.command(f"all_settings_{method}", *values, *model, preset))
    assert found == [(method, intervals(praatseg.segment(SOUND, chosen)))]
    assert configure(preset=preset) == chosen


def test_the_short_form_takes_a_preset_or_a_model(run):
    preset = run.folder / "mine.toml"
    preset.write_text('version = 1\nmethod = "melbank"\n[parameters]\nsensitivity = 0.9\n')
    model = shutil.copy(Path(praatseg.__file__).parent / "models/hmm.model", run.folder / "mine")
    for method, file, options in [
        ("melbank", preset, {"sensitivity": 0.9}),
        ("melbank", "paper", {"preset": "paper"}),
        ("hmm", Path(model), {}),
    ]:
        found = run.grid(READ_SOUND, run.command("segment", method, 0.5, "whole", file))
        assert found == [(method, intervals(praatseg.segment(SOUND, method, **options)))]


def test_a_tier_is_added_within_words_under_any_name(run):
    words = praatseg.read_labels(LABELS).tier("words")
    found = run.grid(*READ_BOTH, run.command("add_tier", *BRNN, AWKWARD, "words"))
    assert found == [*tiers(LABELS), (AWKWARD, intervals(praatseg.segment(SOUND, within=words)))]


def test_a_part_is_segmented_around_what_is_there(run):
    mine = ('Insert interval tier: 3, "mine"', "Insert boundary: 3, 1.3", "Insert boundary: 3, 1.5")
    label = 'Set interval text: 3, 2, "f"'
    command = run.command("segment_part", *MELBANK, "mine", 0.705, 1.555)
    *old, (_, found) = run.grid(*READ_BOTH[:2], *mine, label, "plusObject: sound", command)
    assert old == tiers(LABELS)
    assert (1.3, 1.5, "f") in found
    inside = praatseg.segment(SOUND, "melbank", within=[(0.705, 1.555)]).boundaries
    assert boundaries(found) == sorted([1.3, 1.5, *(time for time in inside if not 1.28 < time < 1.52)])


def test_tiers_are_compared_in_the_info_window_and_as_a_table(run):
    info = run.run(
        *READ_BOTH,
        run.command("add_tier", *MELBANK, AWKWARD, ""),
        "selectObject: grid",
        run.command("compare_tiers", "phones", "3", 0.02, ""),
        'appendInfoLine: object$ [selected ("Table"), 1, "tier"]',
        'appendInfoLine: object [selected (), 1, "strict_r_value"], " ", object [selected (), 1, "fuzzy_f1"]',
    )
    scores = praatseg.evaluate(LABELS, praatseg.segment(SOUND, "melbank"), reference_tier="phones")
    *_, name, values = info.splitlines()
    assert name == AWKWARD
    assert list(map(float, values.split())) == pytest.approx([scores.strict.r_value, scores.fuzzy.f1])
    assert re.search(rf"R-value +{scores.strict.r_value:.3f}", info)


def test_given_edges_are_named_and_can_be_left_out(run):
    added = (*READ_BOTH, run.command("add_tier", *MELBANK, "", "words"), "selectObject: grid")
    count = 'appendInfoLine: object [selected (), 1, "references"]'
    counted, left_out = (
        as_read(
            run.run(*added, run.command("menu_compare_tiers", "phones", "melbank", 0.02, "", given), count)
        )
        for given in ("", "words")
    )
    assert "'Given tier'" in counted and "'Given tier'" not in left_out
    edges = len(praatseg.read_labels(LABELS).tier("words").boundaries)
    assert int(counted.split()[-1]) - int(left_out.split()[-1]) == edges


def test_folders_are_segmented_and_converted(run, recordings):
    folder = Path(shutil.copytree(recordings, run.folder / "sounds"))
    (folder / "bad.wav").touch()
    assert "bad.wav: the file is empty" in run.error(run.command("segment_folder", *MELBANK, folder, "out"))
    expected = ("melbank", intervals(praatseg.segment(SOUND, "melbank")))
    assert tiers(folder / "out/deep/two.TextGrid") == [*tiers(LABELS), expected]
    assert "2 done" in run.run(run.command("convert_folder", "htk", folder / "out", "lab", "melbank", 0))
    converted = praatseg.read_labels(folder / "out/lab/one.lab").tiers[0]
    assert converted.boundaries == pytest.approx(boundaries(expected[1]))


def test_the_dashboard_opens_and_stops_and_leaves_no_temporary_files(run, monkeypatch, tmp_path):
    (temporary := tmp_path / "Temp").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setenv("PRAATSEG_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("BROWSER", shutil.which("true"))
    try:
        address = re.search(r"http://127.0.0.1:\d+", run.run(run.command("open_dashboard")))[0]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert direct.open(f"{address}/_stcore/health").read() == b"ok"
        (servers_own,) = temporary.glob("*/files")
        (servers_own / "recording.wav").touch()
        assert address in run.run(run.command("open_dashboard"))
    finally:
        assert "is stopped" in run.run(run.command("stop_dashboard"))
    # The keeper removes the folder once the server has ended.
    eventually(lambda: not any(temporary.iterdir()))


def test_help_explains_every_parameter(run):
    shown = as_read(run.run(run.command("help")))
    assert all(each.help in shown for name in METHOD_NAMES for each in method_class(name).parameters())


def test_the_guides_script_runs(run, recordings):
    guide = (Path(__file__).parents[2] / "docs/praat.md").read_text("utf-8")
    shutil.copytree(recordings, run.folder / "recordings")
    run.run(re.search(r"```praat\n(.*?)```", guide, re.DOTALL)[1])
    expected = praatseg.segment(SOUND, stops="split")
    assert tiers(run.folder / "one.TextGrid") == [("brnn", intervals(expected))]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("add_tier", *MELBANK, "phones", ""), "already has a tier 'phones'"),
        (("add_tier", *MELBANK, "", "wrods"), "Did you mean 'words'?"),
        (("add_tier", "melbank", 7, "whole", "", "", ""), "sensitivity must be 0 to 1"),
        (("add_tier", "melbank", 0.5, "whole", "gone.toml", "", ""), "gone.toml: no such file"),
        (("segment", "brnn", 0.5, "whole", SOUND), "not a preset"),
        (("segment_part", *MELBANK, "words", 1.1, 1.4), "already labelled"),
        (("segment_part", *MELBANK, "new", 9, 10), "Give a start before the end"),
        (("compare_tiers", "1", "2", 0.02, ""), "Select one or more TextGrids"),
        (("segment_folder", *MELBANK, "(click Browse)", "out"), "Choose a folder"),
        (("add_tier", *MELBANK, "", ""), "praatseg plugin install"),
    ],
)
def test_a_failure_is_explained_and_changes_nothing(run, arguments, message):
    if "install" in message:
        (run.plugin / PYTHON_FILE).write_text(str(run.folder / "no python"), "utf-16")
    assert message in run.error(*READ_BOTH, run.command(*arguments))
    after = ("assert numberOfSelected () = 2", "select all", "assert numberOfSelected () = 2")
    assert run.grid(*READ_BOTH, f"nocheck {run.command(*arguments)}", *after) == tiers(LABELS)


def test_a_missing_visual_cpp_runtime_is_named(run, cli, tmp_path):
    """The Python here is a stand-in whose import of Parselmouth fails in Windows's words."""
    (tmp_path / "parselmouth.py").write_text("raise ImportError('DLL load failed while importing it')")
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\nshift\nPYTHONPATH="{tmp_path}" exec "{sys.executable}" "$@"\n')
    python.chmod(0o700)
    (run.plugin / PYTHON_FILE).write_text(str(python), "utf-16")
    assert "Visual C++ Redistributable" in run.error(READ_SOUND, run.command("segment", *BRNN))
    assert "Visual C++ Redistributable" in cli("plugin", "check", "--praat-dir", run.preferences).out


def test_it_works_from_an_installed_wheel(run, installed_wheel):
    command = [installed_wheel, "-m", "praatseg", "plugin"]
    for action in ("install", "check"):
        subprocess.run([*command, action, "--praat-dir", run.preferences], check=True, cwd=run.folder)
    assert (run.plugin / PYTHON_FILE).read_text("utf-16") == str(installed_wheel)
    assert run.grid(READ_SOUND, run.command("segment", *BRNN)) == [
        ("brnn", intervals(praatseg.segment(SOUND)))
    ]
