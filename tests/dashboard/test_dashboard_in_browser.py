"""The dashboard as its users meet it: started by its command, and worked in Chromium."""

import io
import json
import re
import shlex
import shutil
import sys
import zipfile
from dataclasses import replace

import psutil
import pytest
from dashboard_driver import Visitor, serving
from playwright.sync_api import expect

import praatseg
from praatseg.labels.io import render_labels

SOUND, LABELS = praatseg.demo_files()
MARKUP = "<b>x</b> **y** $z$ :smile: &amp;"


def tiles(visitor, kind):
    return visitor.page.get_by_label(f"{kind} scores").locator("dd")


def fuzzy_text(labels, result):
    fuzzy = praatseg.evaluate(labels, result, reference_tier="phones").fuzzy
    return [f"{value:.3f}" for value in (fuzzy.precision, fuzzy.recall, fuzzy.f1)]


def test_a_real_recording_is_tuned_heard_and_downloaded(visit, server, shared, cli, tmp_path):
    real = shared / "speech/eval/timit/dr1-fvmh0_sa1.wav"
    sound, labels = (
        shutil.copy(path, tmp_path / path.name) for path in (real, real.with_suffix(".TextGrid"))
    )
    visitor = visit("tune")
    visitor.upload(sound, labels)
    visitor.shows(sound.name)
    visitor.choose("Method", "melbank")
    before = fuzzy_text(labels, praatseg.segment(sound, "melbank"))
    expect(tiles(visitor, "Fuzzy")).to_have_text(before)

    visitor.page.get_by_role("slider", name="sensitivity").press("End")
    result = praatseg.segment(sound, "melbank", sensitivity=1)
    assert fuzzy_text(labels, result) != before
    expect(tiles(visitor, "Fuzzy")).to_have_text(fuzzy_text(labels, result))

    phones = praatseg.read_labels(labels).tier("phones")
    vowel = max(phones.labelled, key=lambda interval: interval.end - interval.start)
    visitor.click_figure(0, (vowel.start + vowel.end) / 2)
    heard = visitor.played()
    assert heard["seconds"] == pytest.approx(vowel.end - vowel.start, abs=0.001)
    assert heard["peak"] > 0.01
    expect(visitor.viewer.get_by_role("status")).to_contain_text(f"“{vowel.label}”: {vowel.start:.3f} to")

    for key, share in (("+", 0.5), ("-", 1)):
        visitor.page.keyboard.press(key)
        width = "figure => figure.layout.xaxis.range[1] - figure.layout.xaxis.range[0]"
        assert visitor.figure.evaluate(width) == pytest.approx(share * result.end)

    counts = praatseg.evaluate(labels, result, reference_tier="phones").counts
    # The axis zooms out at once, and the server then sends the marks of the wider window.
    redrawn = "([figure, hits]) => figure._fullData.some(({ name, x }) => name === 'hit' && x.length >= hits)"
    frame = visitor.page.locator("iframe").element_handle().content_frame()
    frame.wait_for_function(redrawn, arg=[visitor.figure.element_handle(), counts.hits])
    marks = [trace for trace in visitor.traces() if trace["symbol"] and trace["x"] != [None]]
    assert {trace["name"]: len(trace["x"]) for trace in marks} == {
        "hit": counts.hits,
        "insertion": counts.estimates - counts.hits,
        "miss": counts.references - counts.hits,
    }
    assert len({trace["symbol"] for trace in marks}) == 3

    command = visitor.page.locator("code.language-bash").inner_text()
    assert command == f"praatseg segment {sound.name} -m melbank --set sensitivity=1"
    assert cli(*shlex.split(command)[1:]).code == 0
    written = (tmp_path / "praatseg-out" / labels.name).read_bytes()
    assert visitor.download("Download .TextGrid") == (labels.name, written)
    (tmp_path / "mine.toml").write_bytes(visitor.download("Download preset")[1])
    assert praatseg.segment(sound, preset=tmp_path / "mine.toml").to_tier() == result.to_tier()

    visitor.go("Segment")
    visitor.press("melbank")
    visitor.draws("melbank")
    visitor.press("brnn")
    expect(visitor.page.locator(".scores")).not_to_contain_text("brnn")
    assert visitor.download("Download .TextGrid") == (labels.name, written)

    visitor.viewer.get_by_role("button", name="in", exact=True).click()
    visitor.page.keyboard.press("Space")
    assert visitor.played()["seconds"] == pytest.approx(result.end / 2, abs=0.001)
    # Every label that now has room is drawn, also where one had none before.
    texts = visitor.figure.evaluate("figure => figure.data.flatMap(trace => trace.text ?? [])")
    drawn = visitor.viewer.locator(".textpoint").filter(has_text=re.compile(r"\S"))
    expect(drawn).to_have_text([text for text in texts if text.strip()])

    connections = psutil.Process(server[0].pid).net_connections("inet")
    assert {end.ip for one in connections for end in (one.laddr, one.raddr) if end} == {"127.0.0.1"}


def test_bad_uploads_and_markup_show_as_typed_and_to_nobody_else(visit, tmp_path):
    grid = praatseg.read_labels(LABELS)
    phones = grid.tier("phones")
    marked = replace(
        phones, name="<i>t</i>", intervals=(phones.intervals[0]._replace(end=grid.end, label=MARKUP),)
    )
    content = render_labels(replace(grid, tiers=(marked, phones)), "textgrid")
    visitor = visit("segment")
    page = visitor.page
    visitor.upload(
        (f"{MARKUP}.wav", SOUND.read_bytes()), (f"{MARKUP}.TextGrid", content), (f"no {MARKUP}.wav", b"RIFF")
    )
    visitor.shows(f"{MARKUP}.wav")
    refusal = page.locator(".notice.error")
    expect(refusal).to_contain_text(f"no {MARKUP}.wav: not a sound")
    expect(page.get_by_role("combobox", name="Recording")).to_have_value(f"{MARKUP}.wav")
    visitor.draws("<i>t</i>")
    expect(visitor.viewer.locator(".textpoint").first).to_have_text(MARKUP)

    visitor.press("Dismiss")
    expect(refusal).to_have_count(0)

    with (tmp_path / "huge.wav").open("wb") as huge:
        huge.truncate(1100 * 2**20)
    page.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(tmp_path / "huge.wav")
    expect(page.get_by_test_id("stSidebar")).to_contain_text(re.compile("must be .*GB or smaller"))
    visitor.shows(f"{MARKUP}.wav")

    visitor.press("Record")
    panel = page.get_by_test_id("stAudioInput")
    panel.get_by_role("button", name="Record", exact=True).click()
    expect(panel).to_contain_text(re.compile("00:(?!00)"))
    panel.get_by_role("button", name="Stop recording").click()
    expect(page.locator(".heading h1")).to_have_text(re.compile(r"microphone-[\d-]+\.wav"))

    page.context.clear_cookies()
    other = visit("compare")
    other.page.get_by_role("combobox", name="Recording").click()
    expect(other.page.get_by_role("option")).to_have_text(["demo.wav"])
    expect(other.page.locator(".notice.error")).to_have_count(0)


def test_a_folder_is_compared_and_its_worst_file_opens(visit, recordings, cli):
    grid = praatseg.read_labels(LABELS)
    phones = grid.tier("phones")
    edges = [0, *(time + 0.04 for time in phones.boundaries), grid.end]
    late = [one._replace(start=edges[at], end=edges[at + 1]) for at, one in enumerate(phones.intervals)]
    wrong = replace(grid, tiers=(replace(phones, intervals=tuple(late)),))
    praatseg.write_labels(wrong, recordings / "deep/two.TextGrid")
    visitor = visit("compare")
    page = visitor.page
    visitor.press("Folder")
    page.get_by_role("textbox", name="A folder on this machine").fill(f'"{recordings}"')
    page.keyboard.press("Enter")
    visitor.settle()
    visitor.press("Open folder")
    expect(page.get_by_text("Choose the methods, then press Compare.")).to_be_visible()
    visitor.press("Compare")
    expect(page.locator(".js-plotly-plot .main-svg .legend")).to_have_count(4)

    methods = ("brnn", "wavelet", "intensity", "melbank")
    assert cli("segment", recordings, *(word for name in methods for word in ("-m", name))).code == 0
    expected = json.loads(cli("evaluate", recordings, "praatseg-out", "--json").out)
    for scores in (*expected, expected[0]["chance"]):
        row = page.locator(".scores").first.get_by_role("row").filter(has_text=scores["tier"])
        expect(row.locator("b")).to_have_text(f"{scores['strict']['r_value']:.3f}")
    archive = zipfile.ZipFile(io.BytesIO(visitor.download("Download all results")[1]))
    written = recordings.parent / "praatseg-out/deep/two.TextGrid"
    assert archive.read("textgrids/deep/two.TextGrid") == written.read_bytes()

    visitor.press("Show")
    visitor.shows("deep/two.wav")
    visitor.draws("melbank")


def test_the_installed_wheel_opens_on_the_aligned_demo(visit, installed_wheel, tmp_path, monkeypatch):
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY", raising=False)
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    places = dict.fromkeys(("TMPDIR", "TEMP", "HOME", "XDG_CACHE_HOME"), str(scratch))
    with serving(installed_wheel, tmp_path, **places) as (_, address):
        visitor = visit(address=address)
        visitor.editor.shows("demo.wav", "aligned phones")
        visitor.go("Segment")
        visitor.shows("demo.wav")
        visitor.draws("brnn")
        drawn = [
            time for trace in visitor.traces() if trace["name"] in ("hit", "insertion") for time in trace["x"]
        ]
        assert sorted(filter(None, drawn)) == pytest.approx(praatseg.segment(SOUND).boundaries)
        # The theme's own colour: the wheel carries the settings file, in its hidden folder.
        button = visitor.page.get_by_role("button", name="Download .TextGrid")
        expect(button).to_have_css("background-color", "rgb(27, 111, 181)")
        visitor.upload(SOUND)
        expect(visitor.page.get_by_text("1 recording uploaded")).to_be_visible()
        # So that no recording is left there, however the server is stopped.
        assert not list(scratch.rglob("*.wav"))
        visitor.page.close()
    # ONNX Runtime, left to itself, keeps a device number and a queue of statistics to send.
    assert not list(scratch.rglob(".onnxruntime"))


def test_the_report_works_offline_and_shows_markup_as_typed(browser, cli, tmp_path):
    name = "<img src=x> & $a$" if sys.platform != "win32" else "&lt; $a$"
    label = "</script><b>x"
    grid = praatseg.read_labels(LABELS)
    phones = grid.tier("phones")
    marked = replace(phones, intervals=tuple(one._replace(label=label) for one in phones.intervals))
    (tmp_path / "mine").mkdir()
    shutil.copy(SOUND, tmp_path / "mine" / f"{name}.wav")
    praatseg.write_labels(replace(grid, tiers=(marked,)), tmp_path / "mine" / f"{name}.TextGrid")
    assert cli("segment", "mine", "-m", "melbank", "--tier-name", "<i>t</i>").code == 0
    assert cli("evaluate", "mine", "praatseg-out", "--tier", "<i>t</i>", "--report", "r.html").code == 0

    address = (tmp_path / "r.html").as_uri()
    reader = Visitor(browser.new_context(offline=True, color_scheme="dark"), address)
    page = reader.page
    page.goto(address)
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    expect(page.get_by_role("link")).to_have_text(name)
    expect(page.locator("td").first).to_have_text("<i>t</i>")
    expect(page.locator(".legendtext").first).to_have_text("<i>t</i>")
    expect(page.get_by_role("cell", name=f"{label} | {label}")).to_be_visible()
    expect(page.locator(".main-svg").first).to_have_css("background-color", "rgb(17, 22, 28)")
    # Labels that were too long for their intervals appear on zooming in.
    page.locator(".figure").last.evaluate("figure => void Plotly.relayout(figure, {'xaxis.range': [1, 1.3]})")
    expect(page.locator(".textpoint").filter(has_text=label)).not_to_have_count(0)
    assert [url for url in reader.requests if not url.startswith(("data:", "blob:"))] == [address]
    assert reader.errors == []
