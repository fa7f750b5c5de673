"""The whole job, by mouse and keys in Chromium: from recordings and text to checked tiers and a table."""

import csv
import io
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from dashboard_driver import free_port, serving
from playwright.sync_api import expect

import praatseg
from praatseg.labels.checked import CHECKED_TIER, doubtful_boundaries

WORDS, PHONES = "aligned words", "aligned phones"
EXAMPLES = Path(__file__).parents[2] / "examples"

_LIST_INTERVALS = """
Read from file: path$
tiers = Get number of tiers
for tier to tiers
    is_interval_tier = Is interval tier: tier
    if is_interval_tier
        name$ = Get tier name: tier
        intervals = Get number of intervals: tier
        for interval to intervals
            start = Get start time of interval: tier, interval
            label$ = Get label of interval: tier, interval
            appendInfoLine: path$, tab$, name$, tab$, start, tab$, label$
        endfor
    endif
endfor
"""


@pytest.fixture
def run_praat(praat, tmp_path):
    def run(script):
        (tmp_path / "script.praat").write_text(script, "utf-8")
        command = [praat, "--no-pref-files", "--utf8", "--run", tmp_path / "script.praat"]
        return subprocess.run(command, check=True, capture_output=True).stdout.decode()

    return run


def read_in_praat(run_praat, paths):
    """By file and tier, each interval's start and label."""
    found = {}
    for line in run_praat("".join(f'path$ = "{path}"{_LIST_INTERVALS}' for path in paths)).splitlines():
        path, tier, start, label = line.split("\t")
        found.setdefault(Path(path).stem, {}).setdefault(tier, []).append([float(start), label])
    return found


def starts_and_labels(grid):
    return {name: [[one.start, one.label] for one in grid.tier(name).intervals] for name in (WORDS, PHONES)}


def longest(rows):
    """The index, the middle and the length of the longest labelled interval."""
    lengths = {at: rows[at + 1][0] - start for at, (start, label) in enumerate(rows[:-1]) if label and at}
    at = max(lengths, key=lengths.get)
    return at, rows[at][0] + lengths[at] / 2, lengths[at]


def move(tiers, old, new):
    for row in (*tiers[WORDS], *tiers[PHONES]):
        row[0] = new if row[0] == old else row[0]


def drag(editor, tiers):
    at, middle, length = longest(tiers[PHONES])
    editor.drag(None, tiers[PHONES][at][0], middle)
    dropped = editor.layout()["cursor"]
    assert dropped == pytest.approx(middle, abs=length / 8)
    move(tiers, tiers[PHONES][at][0], dropped)


def nudge_word_edge(editor, tiers):
    edge = tiers[WORDS][1][0]
    editor.click(WORDS, edge)
    expect(editor.status).to_contain_text(f"shared with {PHONES}")
    editor.keys("ArrowRight", "ArrowRight", "ArrowRight")
    move(tiers, edge, round(edge + 0.003, 6))


def add_and_label(editor, tiers):
    at, middle, _ = longest(tiers[PHONES])
    editor.click(None, middle, click_count=2)
    tiers[PHONES].insert(at + 1, [editor.layout()["cursor"], "ʃʰ"])
    editor.keys("Enter", "s", "ArrowDown")
    editor.frame.locator("#similar").get_by_role("button", name="ʰ").click()
    editor.keys("Enter")


def delete_undo_redo(editor, tiers):
    rows = tiers[PHONES]
    at = next(at for at in range(2, len(rows)) if rows[at - 1][1] and rows[at][1])
    editor.click(PHONES, rows[at][0])
    editor.keys("Delete", "Control+z", "Control+y")
    rows[at - 1][1] += rows.pop(at)[1]


def type_and_undo(editor, tiers):
    at, middle, _ = longest(tiers[PHONES])
    editor.click(PHONES, middle, click_count=2)
    editor.page.keyboard.type('="<b>c')
    editor.keys("Enter", "a")
    editor.press("Undo")
    tiers[PHONES][at][1] = '="<b>c'


def test_thirty_words_and_their_table_become_checked_textgrids_and_one_csv(
    visit_at, shared, run_praat, tmp_path
):
    lines = (shared / "speech/text/voxangeles.tsv").read_text("utf-8").splitlines()
    rows = [line.split("\t") for line in lines if line.startswith("ell-")][:30]
    book = openpyxl.Workbook()
    for row in [("File", "IPA"), *rows]:
        book.active.append(row)
    book.save(tmp_path / "words.xlsx")
    sounds = [next((shared / "speech/eval/voxangeles").glob(f"{name}.[fw]*")) for name, _ in rows]
    port, expected, strengths = free_port(), {}, []
    edits = [drag, nudge_word_edge, add_and_label, delete_undo_redo, type_and_undo]

    def edit_file():
        name = Path(editor.name.inner_text()).stem
        grid = first_pass[name]
        marks = [float(point.label) for point in grid.tier(f"{PHONES} strength").points]
        strengths.append(sum(marks) / len(marks))
        expected[name] = starts_and_labels(grid)
        edits[len(expected) % len(edits)](editor, expected[name])

    def check_file():
        name = editor.name.inner_text()
        expect(editor.notices).to_be_empty()
        editor.keys("c")
        expect(editor.progress).to_have_text(f"{len(expected)} of 30 checked")
        if len(expected) < 30:
            expect(editor.name).not_to_have_text(name)

    def work(count):
        for _ in range(count):
            edit_file()
            check_file()

    with serving(sys.executable, tmp_path, port=port) as (server, address):
        visitor = visit_at(address)
        page, editor = visitor.page, visitor.editor
        editor.shows("demo.wav", PHONES)
        visitor.upload(*sounds, tmp_path / "words.xlsx")
        expect(page.get_by_role("combobox", name="From")).to_have_value("The table words.xlsx")
        for name in ("Upload", "Folder", "Get tiers", "Adapt and redo", "Everything", "Table"):
            expect(page.get_by_role("button", name=name).last).to_be_in_viewport(ratio=1)
        expect(page.locator("iframe")).to_be_in_viewport(ratio=1)
        visitor.press("Get tiers")
        expect(editor.frame.locator("#files")).to_contain_text(rows[0][0])
        expect(editor.frame.locator("#files")).not_to_contain_text("no tiers")
        editor.is_saved()
        first_pass = {
            path.stem: praatseg.read_labels(path) for path in tmp_path.glob("data/*/*/recordings/*.TextGrid")
        }
        assert len(first_pass) == 30

        work(9)
        edit_file()
        name = editor.name.inner_text()
        page.reload()
        editor.shows(name, PHONES)
        expect(editor.progress).to_have_text("9 of 30 checked")
        check_file()
        work(9)
        editor.is_saved()
        server.kill()
        server.wait()
        page.get_by_role("dialog").get_by_role("button", name="Close").click()
        edit_file()
        expect(editor.frame.locator("#saved")).to_contain_text("Not saved yet")
        name = editor.name.inner_text()

    with serving(sys.executable, tmp_path, port=port):
        page.reload()
        editor.shows(name, PHONES)
        check_file()
        work(10)
        editor.is_saved()
        archive = zipfile.ZipFile(io.BytesIO(visitor.download("Everything")[1]))
        assert visitor.download("Table") == ("measurements.csv", archive.read("measurements.csv"))

    assert strengths == sorted(strengths)
    archive.extractall(tmp_path / "unpacked")
    written = sorted((tmp_path / "unpacked/recordings").glob("*.TextGrid"))
    assert read_in_praat(run_praat, written) == expected
    for path in written:
        grid = praatseg.read_labels(path)
        assert grid.names == (*first_pass[path.stem].names, CHECKED_TIER)
        assert grid.tier(f"{PHONES} strength") == first_pass[path.stem].tier(f"{PHONES} strength")
    assert {sound.name for sound in sounds} < {Path(name).name for name in archive.namelist()}
    table = list(csv.DictReader(io.StringIO(archive.read("measurements.csv").decode("utf-8-sig"))))
    assert {row["checked"] for row in table} == {"TRUE"}
    phones = [(name, *row) for name in sorted(expected) for row in expected[name][PHONES] if row[1]]
    assert [(row["file"], row["label"].lstrip("'")) for row in table] == [
        (name, label) for name, _, label in phones
    ]
    assert [float(row["start"]) for row in table] == pytest.approx(
        [start for _, start, _ in phones], abs=1e-6
    )


def test_an_interview_is_aligned_from_its_tier_and_edited_beside_praat(visit_at, run_praat, tmp_path):
    folder = Path(shutil.copytree(EXAMPLES / "interview", tmp_path / "field work"))
    own, output = folder / "interview.TextGrid", folder / "praatseg-out/interview.TextGrid"
    original = own.read_bytes()
    with serving(sys.executable, tmp_path) as (_, address):
        visitor = visit_at(address)
        editor = visitor.editor
        editor.shows("demo.wav", PHONES)
        visitor.open_folder("work")
        editor.shows("interview.wav", "utterances")
        expect(visitor.box("From")).to_have_value("Each speaker's tier")
        visitor.choose("From", "The text in tier “utterances”")
        visitor.choose("The text is", "English (America) spelling")
        visitor.press("Get tiers")
        editor.shows("interview.wav", PHONES)
    grid = praatseg.read_labels(output)
    aligned = praatseg.align(folder / "interview.wav", own, text_tier="utterances", language="en-us")
    assert grid.tier(PHONES) == aligned.phones

    with serving(sys.executable, tmp_path, "review", folder) as (_, address):
        visitor.page.close()
        visitor = visit_at(address)
        editor = visitor.editor
        editor.shows("interview.wav", PHONES)
        assert len(doubtful_boundaries(grid, PHONES)) > 2
        for time in doubtful_boundaries(grid, PHONES)[:3]:
            editor.keys("n")
            layout = editor.layout()
            assert layout["view"][0] < layout["cursor"] == time < layout["view"][1]

        tiers = starts_and_labels(grid)
        phone = next(one for one in grid.tier(PHONES).intervals if one.start == time)
        requests = len(visitor.sent)
        editor.keys("]")
        heard = visitor.played()
        assert heard["seconds"] == pytest.approx(phone.end - phone.start, abs=0.001)
        assert not any(b'"samples"' in message for message in visitor.sent[requests:])
        editor.keys("ArrowLeft")
        move(tiers, time, time := round(time - 0.001, 6))
        editor.is_saved()

        # A second tab sees that edit, and the first keeps the second's when it saves again.
        second = visit_at(address).editor
        second.shows("interview.wav", PHONES)
        second.keys("Escape", "n", "Enter", "x", "Enter")
        second.is_saved()
        next(row for row in tiers[PHONES] if row[0] == doubtful_boundaries(grid, PHONES)[0])[1] = "x"
        editor.keys("ArrowLeft")
        move(tiers, time, time := round(time - 0.001, 6))
        editor.is_saved()
        assert starts_and_labels(praatseg.read_labels(output)) == tiers

        number = [row[0] for row in tiers[PHONES]].index(time) + 1
        editor.click(PHONES, time)
        run_praat(
            f'Read from file: "{output}"\n'
            f'Set interval text: {grid.names.index(PHONES) + 1}, {number}, "ʘ"\nSave as text file: "{output}"'
        )
        praats = output.read_bytes()
        editor.keys("ArrowLeft")
        expect(editor.notices).to_contain_text("Both are kept")
        editor.is_saved()
        move(tiers, time, round(time - 0.001, 6))
        assert output.read_bytes() == praats
        assert starts_and_labels(praatseg.read_labels(output.with_stem("interview (conflict 1)"))) == tiers
        assert praatseg.read_labels(output).tier("questions") == praatseg.read_labels(own).tier("questions")

        visitor.upload(EXAMPLES / "words/sheep.wav")
        expect(editor.name).to_have_text("sheep.wav")
        visitor.choose("From", "A text that I type")
        visitor.page.get_by_role("textbox", name="The text of").fill("ʃiːp")
        visitor.choose("The text is", "IPA")
        visitor.press("Get tiers")
        editor.shows("sheep.wav", PHONES)
        table = visitor.download("Table")[1].decode("utf-8-sig")
        assert re.findall(r"^sheep,(.*?),", table, re.MULTILINE) == ["ʃ", "iː", "p"]
    assert own.read_bytes() == original
