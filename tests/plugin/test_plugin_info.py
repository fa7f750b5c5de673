"""What the plugin writes in Praat's Info window, which does not wrap lines by itself."""

import random
import re
import shutil

from praat_driver import INFO_WIDTH, as_read, literal

import praatseg


def test_any_text_fits_the_window_and_loses_no_character(run):
    rng, pieces = random.Random(0), ["a", "word", "ʃ" * 9, "x" * 90, " ", " ", " ", "/", "\\", "'"]
    lines = ["".join(rng.choices(pieces, k=rng.randrange(60))) for _ in range(200)]
    (run.folder / "text.txt").write_text("\n".join(lines), "utf-16")
    info = run.run(
        f"include {run.plugin.relative_to(run.folder)}/parts/info.praat", '@say: readFile$ ("text.txt")'
    )
    assert max(map(len, info.splitlines())) == INFO_WIDTH
    assert re.sub(r"\s", "", info) == re.sub(r"\s", "", "".join(lines))


def test_the_notes_of_a_folder_fit_and_lost_text_is_warned_of_last(run):
    folder = run.folder / ("a long name " * 8).strip()
    folder.mkdir()
    shutil.copy(praatseg.demo_files()[0], folder / "one.wav")
    rows = [
        "file,start,end,text",
        "one,0,3,She makes fresh coffee",
        "one,8,9," + "these words were never said " * 3,
    ]
    (folder / "texts.csv").write_text("\n".join(rows))
    given = {
        "sound_folder": folder,
        "text_is": "English (America)",
        "spreadsheet_or_list": folder / "texts.csv",
    }
    info = run.run(run.command("menu_align_folder", *run.fields("menu_align_folder", **given)))
    assert max(map(len, info.splitlines())) <= INFO_WIDTH
    assert as_read(info).splitlines()[-1].startswith("WARNING: much of the text was not found")


def test_the_help_fits(run):
    assert (
        max(map(len, run.run(f"runScript: {literal(run.plugin / 'help.praat')}").splitlines())) <= INFO_WIDTH
    )
