"""What the scripts promise besides their results: trust in Praat 7, and the release's arguments."""

import json
import re
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
from praat_driver import Praat, boundaries, literal, tiers

import praatseg
from praatseg.plugin.installer import PYTHON_FILE, plugin_files
from praatseg.plugin.memory import StoppingPlace, stopping_place
from praatseg.plugin.request import Request

#: What `praatseg plugin install` of each release wrote, with what its commands remembered.
FIRST, SECOND = (Path(__file__).parent / f"data/plugin-{name}.zip" for name in ("0.1.0", "3971ee7"))
WORKER = "run_praatseg.praat"
NEEDS_TRUST = re.compile(
    r"\b(askForTrust|Save |Write to|Append to|(write|append)File|(delete|create)(File|Folder|Directory)"
    r"|run(System|Subprocess)|system)"
)
SOUND, LABELS = praatseg.demo_files()
READ_BOTH = (f"sound = Read from file: {literal(SOUND)}", f"Read from file: {literal(LABELS)}", "plus sound")
MELBANK = ("melbank", 0.5, "whole", "")


@pytest.fixture
def released(request, praat, tmp_path):
    shutil.unpack_archive(getattr(request, "param", FIRST), tmp_path / "preferences")
    run = Praat(praat, tmp_path / "preferences", tmp_path)
    (run.plugin / PYTHON_FILE).write_text(sys.executable, "utf-16")
    return run


def statements(script):
    text = script.decode("utf-8" if script.isascii() else "utf-16")
    lines = (line.strip() for line in text.splitlines())
    return [line for line in lines if not line.startswith(("#", "comment"))]


def test_one_script_does_all_that_praat_7_asks_trust_for():
    scripts = {name: statements(text) for name, text in plugin_files().items() if name.endswith(".praat")}
    code = {name: re.sub(r'".*?"', "", "\n".join(lines)) for name, lines in scripts.items()}
    assert [name for name in code if NEEDS_TRUST.search(code[name])] == [WORKER]
    assert not any(f"include {WORKER}" in text for text in code.values())


def test_the_trusted_script_takes_no_path(run):
    mine = run.plugin / "mine-notes.txt"
    mine.touch()
    assert run.attempt(run.command("run_praatseg", "clean", "../mine", "")).returncode
    assert mine.exists()


def test_no_script_defines_a_procedure_twice():
    """Praat 6.3 takes that in silence, but from 6.4.58 on it is an error or a warning."""
    files = plugin_files()

    def procedures(name):
        for line in statements(files[name]):
            if line.startswith("include "):
                yield from procedures(line.removeprefix("include "))
            yield from re.findall(r"^procedure (\w+)", line)

    found = [list(procedures(name)) for name in files if name.endswith(".praat")]
    assert all(len(names) == len(set(names)) for names in found) and max(map(len, found)) > 15


@pytest.mark.parametrize("release", [FIRST, SECOND], ids=["first", "second"])
def test_the_released_scripts_keep_their_arguments(release):
    def fields(files, name):
        lines = statements(files[name])
        is_part = name.startswith("parts/")
        for line in lines[: lines.index("endform")] if "endform" in lines else lines * is_part:
            if line.startswith("include "):
                yield from fields(files, line.removeprefix("include "))
            elif line and not line.startswith("form "):
                yield line

    with zipfile.ZipFile(release) as archive:
        old = {name.partition("/")[2]: archive.read(name) for name in archive.namelist()}
    new = plugin_files()
    for name in (name for name in old if re.fullmatch(r"\w+\.praat", name)):
        before, now = list(fields(old, name)), list(fields(new, name))
        kinds = [
            [line.split()[:2] for line in lines if not line.startswith("option ")] for lines in (before, now)
        ]
        names = [[(kind, label.partition("_(")[0]) for kind, label in each] for each in kinds]
        assert names[0] == names[1], name
        assert {line for line in before if line.startswith("option ")} <= set(now), name


def test_the_released_plugin_runs_against_this_package(released, recordings):
    whole = list(praatseg.segment(SOUND, "melbank").to_tier().intervals)
    assert released.grid(READ_BOTH[0], released.command("segment", *MELBANK)) == [("melbank", whole)]
    parts = [(0.705, 1.555), (1.855, 2.195)]
    *own, added, (_, part) = released.grid(
        *READ_BOTH,
        released.command("add_tier", *MELBANK, "", ""),
        *(released.command("segment_part", *MELBANK, "part", *span) for span in (*parts, parts[0])),
        "minus sound",
        released.command("compare_tiers", "phones", "melbank", 0.02, ""),
        'assert object [selected (), 1, "strict_r_value"] > 0.5',
        'selectObject: "TextGrid demo"',
    )
    assert (own, added) == (tiers(LABELS), ("melbank", whole))
    assert boundaries(part) == list(praatseg.segment(SOUND, "melbank", within=parts).boundaries)
    info = released.run(
        released.command("segment_folder", *MELBANK, recordings, "out"),
        released.command("convert_folder", "htk", recordings / "out", "lab", "melbank", 0),
        released.command("stop_dashboard"),
    )
    assert info.count("2 done") == 2 and "No dashboard" in info


def test_the_released_record_and_settings_open_after_an_upgrade(released, cli):
    assert json.loads((released.plugin / "installed.json").read_text())["version"] == 1
    assert cli("plugin", "install", "--praat-dir", released.preferences).code == 0
    files = {path.relative_to(released.plugin).as_posix() for path in released.plugin.rglob("*.*")}
    assert files == {*plugin_files(), "installed.json", "work/remembered.txt"}
    (released.plugin / "recall.praat").write_text(
        "include parts/editor_segmenting.praat\n@recall\n"
        'writeInfo: memory.known, "|", tier$, "|", method$, "|", sensitivity, "|", strength_tier\n'
    )
    assert released.run(released.command("recall")) == "1|my ʃ tier|melbank|0.7|0"


@pytest.mark.parametrize("released", [SECOND], indirect=True)
def test_the_second_release_aligns_and_measures_with_this_package(released):
    info = released.run(
        *READ_BOTH,
        released.command("align", "words", "English (America)", "", "", "", 1),
        released.command("measure", "aligned phones", 1, 0, 1, 75, 600, 5500),
        'appendInfoLine: object$ [selected (), 2, "label"], " ", object [selected (), 2, "f2_mid"]',
    )
    label, f2 = info.split()[-2:]
    assert label == "iː" and 1800 < float(f2) < 3000


@pytest.mark.parametrize("released", [SECOND], indirect=True)
def test_what_the_second_release_remembered_opens_after_an_upgrade(released, cli):
    assert cli("plugin", "install", "--praat-dir", released.preferences).code == 0
    (released.plugin / "recall.praat").write_text(
        "include parts/editor_aligning.praat\n@recall\n"
        'writeInfo: memory.known, "|", text_is$, "|", strength_tier\n'
    )
    assert released.run(released.command("recall")) == "1|English (America)|1"
    place = stopping_place(Request(released.plugin / "work/1", ()), "/study")
    assert place == StoppingPlace("/study/praatseg-out/b.TextGrid", cursor=2.4)
