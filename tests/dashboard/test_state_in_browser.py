"""What the dashboard remembers and tells, through reloads, restarts and second tabs, in Chromium."""

import io
import json
import re
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import psutil
import pytest
import soundfile
from dashboard_driver import free_port, serving
from playwright.sync_api import expect
from praatseg_dashboard.state.store import Store

import praatseg

SOUND, LABELS = praatseg.demo_files()
WORDS, PHONES = "aligned words", "aligned phones"
EXAMPLES = Path(__file__).parents[2] / "examples"
SHEEP = EXAMPLES / "words/sheep.wav"


def labels_of(path, tier):
    return [one.label for one in praatseg.read_labels(path).tier(tier).labelled]


def workbook(*rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def labelled_copies(folder, count):
    folder.mkdir()
    for number in range(count):
        for path in (SOUND, LABELS):
            shutil.copy(path, folder / f"take{number}{path.suffix}")
    return folder


def test_a_mended_text_stays_mended_and_each_folder_keeps_its_own_choices(visit, tmp_path):
    folder = tmp_path / "farm"
    folder.mkdir()
    shutil.copy(SHEEP, folder)
    (folder / "sheep.txt").write_text("ship")
    grid = folder / "praatseg-out/sheep.TextGrid"
    visitor = visit()
    page, editor = visitor.page, visitor.editor
    editor.shows("demo.wav", PHONES)

    # The newest table is chosen, and none is reported as passed over.
    visitor.upload(SHEEP, ("first.xlsx", workbook(("file", "ipa"), ("sheep", "ʃɪp"))))
    expect(visitor.box("From")).to_have_value("The table first.xlsx")
    visitor.upload(("second.xlsx", workbook(("file", "ipa"), ("sheep", "ʃiːp"))))
    expect(visitor.box("From")).to_have_value("The table second.xlsx")
    assert "1 done" in visitor.get_tiers()
    expect(page.get_by_text("passed over")).to_have_count(0)
    archive = zipfile.ZipFile(io.BytesIO(visitor.download("Everything")[1]))
    assert "notes.txt" not in archive.namelist()
    assert "iː" in archive.read("measurements.csv").decode()

    visitor.open_path(folder)
    expect(visitor.box("From")).to_have_value("Each sound's .txt file")
    visitor.choose("The text is", "English (America) spelling")
    visitor.get_tiers()
    assert labels_of(grid, WORDS) == ["ship"]

    visitor.choose("From", "A text that I type")
    typed = page.get_by_role("textbox", name="The text of")
    expect(typed).to_have_value("ship")
    typed.fill("sheep")
    visitor.get_tiers()
    visitor.choose("From", "Each sound's .txt file")
    visitor.get_tiers()
    assert labels_of(grid, WORDS) == ["sheep"]
    assert [path.read_text() for path in folder.glob(".praatseg-history/*/sheep.txt.bak")] == ["ship"]

    visitor.upload(("sheep.txt", b"cheap"))
    visitor.notice("sheep.txt: it now has your text")
    visitor.get_tiers()
    assert labels_of(grid, WORDS) == ["cheap"]

    # The language of the text does not stand in the way of refining.
    visitor.choose("From", f"Refining the tier “{PHONES}”")
    closing = visitor.get_tiers()
    assert "1 done" in closing
    assert labels_of(grid, f"{PHONES} refined") == labels_of(grid, PHONES)
    page.reload()
    visitor.notice(closing)

    visitor.press("Close")
    expect(visitor.box("From")).to_have_value("The table second.xlsx")


def test_uploads_are_kept_once_named_by_their_sounds_and_removed_in_every_tab(visit):
    visitor = visit()
    page = visitor.page
    visitor.editor.shows("demo.wav", PHONES)
    visitor.upload(("lamb.wav", SOUND.read_bytes()))
    expect(page.get_by_text("1 recording uploaded")).to_be_visible()
    for _ in range(2):
        visitor.upload(("lamb.wav", SHEEP.read_bytes()))
        visitor.notice("this one is called lamb (2).wav")
        visitor.press("Dismiss")
        expect(page.locator(".notice")).to_have_count(0)
    expect(page.get_by_text("2 recordings uploaded")).to_be_visible()
    assert "2 done" in visitor.get_tiers()
    visitor.get_tiers()

    cookies = page.context.cookies()
    page.context.clear_cookies()
    stranger = visit("segment")
    stranger.press("Folder")
    stranger.press("Earlier uploads")
    stranger.page.get_by_role("button", name=re.compile(r"lamb .*2.*wav.* lamb.*wav$")).click()
    expect(stranger.page.get_by_role("dialog")).to_contain_text("2 sounds here")
    stranger.page.close()
    page.context.add_cookies(cookies)

    second = visit()
    second.press("Remove")
    second.press("Remove them")
    second.editor.shows("demo.wav", PHONES)
    # What the browser does when the user comes back to the first tab.
    visitor.editor.canvas.evaluate("() => dispatchEvent(new Event('focus'))")
    visitor.notice("The uploads were removed in another tab")
    visitor.editor.shows("demo.wav", PHONES)
    assert b"\ndemo," in visitor.download("Table")[1]


def test_scores_say_what_they_are_of(visit, tmp_path):
    folder = labelled_copies(tmp_path / "takes", 4)
    samples, rate = soundfile.read(SOUND)
    soundfile.write(folder / "take3.wav", np.stack([0 * samples, samples], axis=1), rate)
    shutil.copy(SHEEP, folder / "unlabelled.wav")
    visitor = visit("segment")
    page = visitor.page
    page.set_viewport_size({"width": 1280, "height": 720})
    fuzzy = praatseg.evaluate(LABELS, praatseg.segment(SOUND), reference_tier="phones").fuzzy
    expect(page.locator(".scores th").nth(-3)).to_have_text("Fuzzy precision")
    expect(page.locator(".scores tbody tr").first).to_contain_text(
        f"{fuzzy.precision:.3f}{fuzzy.recall:.3f}{fuzzy.f1:.3f}"
    )
    visitor.open_path(folder)
    visitor.choose("Channel", "2")

    visitor.go("Tune")
    visitor.choose("Method", "uniform")
    page.get_by_role("slider", name="interval").press("End")
    visitor.settle()
    visitor.press("Run the tuner")
    visitor.notice("The controls were set to what the tuner found")
    visitor.press("Default preset")
    expect(page.get_by_role("button", name="Back to the tuner's settings")).to_be_visible()
    expect(page.get_by_text(re.compile("what the tuner found|On speech held out"))).to_have_count(0)

    visitor.go("Adapt")
    visitor.choose("Reference tier", "none")
    visitor.notice("“Reference tier” in the sidebar is “none”")
    expect(page.get_by_role("button", name="Train")).to_be_disabled()
    visitor.go("Compare")
    visitor.notice("“Reference tier” in the sidebar is “none”")
    visitor.choose("Reference tier", "phones")
    visitor.go("Adapt")
    page.get_by_role("radiogroup").get_by_text("svm", exact=True).click()
    visitor.settle()
    visitor.press("Train")
    visitor.press("Use this model")
    visitor.notice("svm uses takes-svm-1.model")
    model = visitor.download("Download model")

    visitor.go("Compare")
    pills = page.locator("button[data-variant=pills][aria-pressed=false]")
    while count := pills.count():
        pills.first.click()
        expect(pills).to_have_count(count - 1)
    visitor.settle()
    page.get_by_role("button", name="Compare").click()
    warnings = ("svm was trained on 4 of these 4 files", "1 of 5 recordings could not be scored")
    assert "unlabelled.wav" in [visitor.notice(text, "warning") for text in warnings][1]
    report = zipfile.ZipFile(io.BytesIO(visitor.download("Download all results")[1])).read("report.html")
    for text in (*warnings, "unlabelled.wav", "4 files, ", "on tier &#x27;phones&#x27;"):
        assert text in report.decode()
    heads = page.locator(".st-key-pairs th")
    assert heads.count() > 10
    assert page.locator(".st-key-pairs .wide").evaluate("table => table.scrollWidth <= table.clientWidth")

    # Another browser knows nothing of how the model was trained, and still warns.
    page.context.clear_cookies()
    other = visit("tune")
    other.upload(model)
    expect(
        other.page.locator(".remark").filter(has_text="If the model of svm was trained on")
    ).to_be_visible()


def test_a_trained_network_outlasts_a_restart_and_belongs_to_its_folder(visit_at, tmp_path):
    pytest.importorskip("torch")
    folder, other = labelled_copies(tmp_path / "mine", 2), labelled_copies(tmp_path / "theirs", 1)
    port = free_port()
    with serving(sys.executable, tmp_path, "review", folder, port=port) as (_, address):
        visitor = visit_at(address, "adapt")
        page = visitor.page
        visitor.press("Train")
        expect(page.get_by_text(re.compile(r"Training: \d+%"))).to_be_visible()
        page.reload()
        expect(visitor.box("Model")).to_have_value(re.compile("mine-brnn-1.model, "))
        expect(page.locator(".scores")).to_contain_text("Gain")
        scores = page.locator(".scores").inner_text()
        visitor.press("Train")
        visitor.press("Stop")
        visitor.notice("Stopped.")
        expect(page.get_by_role("button", name="Use this model")).to_be_enabled()

    with serving(sys.executable, tmp_path, port=port):
        visitor.open("adapt")
        assert page.locator(".scores").inner_text() == scores
        visitor.press("Use this model")
        visitor.notice("brnn uses mine-brnn-1.model")
        name, content = visitor.download("Download model")
        (model := tmp_path / name).write_bytes(content)
        visitor.go("Tune")
        page.get_by_role("slider", name="sensitivity").press("End")
        command = page.locator("code.language-bash")
        expect(command).to_contain_text(f"--model {name} --set sensitivity=1")
        (tmp_path / "shown.TextGrid").write_bytes(visitor.download("Download .TextGrid")[1])
        own, shipped = (praatseg.segment(SOUND, model=one, sensitivity=1).to_tier() for one in (model, None))
        assert praatseg.read_labels(tmp_path / "shown.TextGrid").tier("brnn") == own != shipped

        visitor.open_path(other)
        expect(command).to_contain_text("-m brnn --set sensitivity=1")
        visitor.open_path(folder)
        visitor.go("Adapt")
        visitor.press("Back to the shipped model")
        expect(page.get_by_role("button", name="Use this model")).to_be_enabled()
        visitor.go("Tune")
        expect(command).to_contain_text("-m brnn --set sensitivity=1")


def test_what_an_earlier_release_stored_opens_and_a_renamed_folder_is_reported(
    visit, server, context, tmp_path, monkeypatch
):
    """The files are laid out as the release before version 2 of the state wrote them."""
    monkeypatch.setenv("PRAATSEG_DATA_DIR", psutil.Process(server[0].pid).environ()["PRAATSEG_DATA_DIR"])
    store, folder = Store(local=True), labelled_copies(tmp_path / "earlier", 1)
    sample = Path(__file__).parents[1] / "training/samples/svm-v1.model"
    for name in ("tmpused", "tmpother"):
        shutil.copy(sample, store.subfolder(f"models/{name}") / "my-svm.model")
    tiers = {"source": ["tier", "words"], "notation": "de", "spaces_part_phones": False, "dictionary": None}
    state = {
        "version": 1,
        "inputs": [str(folder)],
        "models": {"svm": ["models/tmpused/my-svm.model", True]},
        "tiers": tiers | {"within": None, "method": "brnn", "points": True},
    }
    (store.folder / "state.json").write_text(json.dumps(state))
    context.add_cookies([{"name": "praatseg-store", "value": store.token, "url": server[1]}])
    visitor = visit()
    visitor.editor.shows("take0.wav", "phones")
    expect(visitor.box("From")).to_have_value("The text in tier “words”")
    expect(visitor.box("The text is")).to_have_value("German spelling")
    visitor.go("Adapt")
    visitor.notice("svm uses my-svm.model")
    visitor.box("Model").click()
    expect(visitor.page.get_by_role("option")).to_have_count(2)

    folder.rename(tmp_path / "renamed")
    visitor.open().editor.shows("demo.wav", PHONES)
    assert str(folder) in visitor.notice("If it was renamed or moved", "error")
