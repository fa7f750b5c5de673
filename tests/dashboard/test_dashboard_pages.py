"""Each page's widgets and state, run by Streamlit's own test harness without a browser."""

import html
import re
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
from praatseg_dashboard.state import exports, passes
from praatseg_dashboard.state.store import Store
from praatseg_dashboard.state.workspace import Workspace
from streamlit.testing.v1 import AppTest

import praatseg
from praatseg.core import resources
from praatseg.demo import DEMO_IPA
from praatseg.labels.io import render_labels
from praatseg.methods import METHOD_NAMES, method_class
from praatseg.methods.melbank import Melbank
from praatseg.methods.presets import configure
from praatseg.models.store import load_model
from praatseg.review.edits import save_changes

SOUND, LABELS = praatseg.demo_files()


def one_page(name):
    import importlib

    import streamlit as st
    from praatseg_dashboard.state.session import workspace
    from praatseg_dashboard.widgets import notices, sidebar

    page = importlib.import_module(f"praatseg_dashboard.pages.{name}")
    workspace().refresh()
    with st.sidebar:
        getattr(page, "steps", sidebar.show)(workspace())
    notices.show(*workspace().messages)
    with notices.guarded():
        page.show()


class Page:
    def __init__(self, name):
        self.app = AppTest.from_function(one_page, args=(name,), default_timeout=300).run()
        self.space = self.app.session_state["workspace"]
        self.files = []

    def upload(self, **files):
        self.files += [(name.replace("_", "."), content, "") for name, content in files.items()]
        self.app.file_uploader[0].set_value(self.files).run()
        self.files = []

    def upload_copies(self, count):
        for number in range(count):
            self.files += [(f"{number}{path.suffix}", path.read_bytes(), "") for path in (SOUND, LABELS)]
        self.upload()

    def widget(self, label):
        kinds = (
            "slider",
            "select_slider",
            "selectbox",
            "toggle",
            "text_input",
            "number_input",
            "button",
            "radio",
        )
        widgets = (one for kind in kinds for one in getattr(self.app, kind))
        return next(one for one in widgets if one.label == label or one.label.startswith(f"**{label}**"))

    def notices(self, level):
        assert not self.app.exception
        found = re.findall(f'notice typed {level}"[^>]*>([^<]*)', self.html())
        return [html.unescape(text) for text in found]

    def html(self):
        return "".join(element.proto.body for element in self.app.get("html"))

    def finish(self, job):
        job.wait()
        self.app.run()


@pytest.mark.parametrize("name", METHOD_NAMES)
def test_every_parameter_has_a_control_that_holds_both_presets(name):
    page = Page("tune")
    page.widget("Method").set_value(name).run()
    for preset in ("paper", "default"):
        page.widget(f"{preset.capitalize()} preset").click().run()
        expected = configure(name, preset=preset)
        assert page.notices("error") == []
        assert page.space.method(name) == expected
        for declared in method_class(name).parameters():
            control = page.widget(declared.name)
            assert control.value == getattr(expected, declared.name)
            assert declared.help in control.help
            assert declared.unit in control.label


def test_only_an_analysis_parameter_repeats_the_analysis(monkeypatch):
    analysed = []
    analyse = Melbank.analyse
    monkeypatch.setattr(Melbank, "analyse", lambda self, sound: analysed.append(self) or analyse(self, sound))
    page = Page("tune")
    page.widget("Method").set_value("melbank").run()
    scores = page.html()
    page.widget("sensitivity").set_value(0.2).run()
    page.widget("Tolerance").set_value(30).run()
    assert page.html() != scores
    assert len(analysed) == 1
    page.widget("bands").set_value(13).run()
    assert [method.bands for method in analysed[1:]] == [13]


def test_a_refused_value_leaves_the_settings_as_they_were():
    page = Page("tune")
    page.widget("Method").set_value("wavelet").run()
    page.widget("wavelet").set_value("sym6").run()
    page.widget("wavelet").set_value("<b>none</b>").run()
    assert "<b>none</b>" in page.notices("error")[0]
    assert page.space.method("wavelet").wavelet == "sym6"


def test_bad_uploads_get_a_message_each_and_the_rest_stays():
    page = Page("tune")
    page.widget("Method").set_value("melbank").run()
    page.widget("sensitivity").set_value(0.2).run()
    page.upload(good_wav=SOUND.read_bytes(), good_TextGrid=LABELS.read_bytes())
    tiles = re.search('<div class="tiles">.*?</section></div>', page.html())[0]
    bad = {
        "empty_wav": b"",
        "paper_pdf": b"%PDF-1.4\n\x00\xff" * 50,
        "phone_m4a": b"\0\0\0\x20ftypM4A " + bytes(100),
        "good_TextGrid": LABELS.read_bytes()[:700],
        "preset_toml": b"version = [",
        "net_model": b"PK\x03\x04 cut short",
    }
    page.upload(**bad)
    errors = page.notices("error")
    assert [text.partition(":")[0] for text in errors] == [name.replace("_", ".") for name in bad]
    assert not any("unexpected" in text or "praatseg-" in text for text in errors)
    assert tiles in page.html()
    assert page.widget("sensitivity").value == 0.2


@pytest.mark.parametrize(("seconds", "level", "is_scored"), [(1.5, "error", False), (6.0, "warning", True)])
def test_labels_of_another_length_are_reported(tmp_path, seconds, level, is_scored):
    samples, rate = soundfile.read(SOUND)
    soundfile.write(tmp_path / "a.wav", np.resize(samples, round(seconds * rate)), rate)
    page = Page("segment")
    page.upload(a_wav=(tmp_path / "a.wav").read_bytes(), a_TextGrid=LABELS.read_bytes())
    assert (
        f"a.TextGrid: the labels run to 3.01 s, and the sound to {seconds:.2f} s." in page.notices(level)[0]
    )
    assert ("R-value" in page.html()) == is_scored
    assert page.app.get("download_button")


def test_every_format_can_be_chosen_for_several_methods():
    page = Page("segment")
    page.app.get("button_group")[0].set_value(["melbank", "uniform"]).run()
    for format, extension in (("htk", ".lab"), ("eaf", ".eaf"), ("timit", ".phn"), ("csv", ".csv")):
        page.widget("Format").set_value(format).run()
        assert page.notices("error") == []
        assert page.app.get("download_button")[0].proto.label == f"Download {extension}"


def test_a_tier_of_the_users_is_never_replaced_by_a_method_of_its_name():
    grid = praatseg.read_labels(LABELS)
    corrected = grid.with_tier(replace(grid.tier("words"), name="brnn"))
    page = Page("segment")
    page.upload(a_wav=SOUND.read_bytes(), a_TextGrid=render_labels(corrected, "textgrid"))
    assert page.notices("info") == ["Your tier 'brnn' is kept, and the new one is named 'brnn 2'."]


def test_words_are_not_taken_for_the_reference_and_none_can_be_chosen():
    grid = praatseg.read_labels(LABELS)
    page = Page("segment")
    assert "R-value" in page.html()
    page.widget("Reference tier").select_index(page.widget("Reference tier").options.index("none")).run()
    assert "R-value" not in page.html()
    page.upload(
        a_wav=SOUND.read_bytes(), a_TextGrid=render_labels(replace(grid, tiers=grid.tiers[:1]), "textgrid")
    )
    assert "R-value" not in page.html()
    assert "tier 'words' holds words" in page.notices("info")[0]
    page.widget("Reference tier").set_value("words").run()
    assert "R-value" in page.html()


def test_segmenting_within_a_tier_keeps_its_edges_and_gives_strengths():
    page = Page("review")
    page.finish(page.space.activity.making_tiers)
    page.upload(a_wav=SOUND.read_bytes(), a_TextGrid=LABELS.read_bytes())
    page.widget("From").set_value("The sound alone, with no text").run()
    page.widget("Only inside").set_value("words").run()
    page.widget("Get tiers").click().run()
    page.finish(page.space.activity.making_tiers)
    known = praatseg.read_labels(LABELS)
    made = praatseg.segment(SOUND, within=known.tier("words")).to_textgrid(points=True)
    assert praatseg.read_labels(page.space.recording.review.textgrid).tiers == (*known.tiers, *made.tiers)


def test_adapting_redoes_the_unchecked_files_with_the_new_model():
    page = Page("review")
    page.finish(page.space.activity.making_tiers)
    page.files.append(("new.wav", SOUND.read_bytes(), ""))
    page.upload_copies(4)
    files = {name: recording.review for name, recording in page.space.library.recordings.items()}
    for name in "0123":
        save_changes(files[f"{name}.wav"].textgrid, [], checked=True)
    page.widget("From").set_value("The sound alone, with no text").run()
    page.widget("Method").set_value("svm").run()
    page.widget("Get tiers").click().run()
    page.finish(page.space.activity.making_tiers)
    checked, new = (page.space.library.recordings[name].review.textgrid for name in ("0.wav", "new.wav"))
    before = [praatseg.read_labels(path) for path in (checked, new)]
    page.widget("Adapt and redo unchecked").click().run()
    page.finish(page.space.activity.making_tiers)
    assert page.notices("error") == []
    model = Workspace(Store(page.space.store.token, local=False)).method("svm").model
    assert (
        praatseg.read_labels(new).tier("svm")
        == praatseg.segment(SOUND, model=model).to_tier()
        != before[1].tier("svm")
    )
    # The mark is on the user's own phones, so only the unchecked tier beside them may change.
    kept = [tier for tier in before[0].tiers if not tier.name.startswith("svm")]
    assert [praatseg.read_labels(checked).tier(tier.name) for tier in kept] == kept


@pytest.mark.parametrize(("within_20ms", "is_used"), [(0.90, False), (0.93, True)])
def test_a_model_that_aligns_worse_is_kept_on_offer_but_not_used(monkeypatch, within_20ms, is_used):
    """Its R-value is higher, which once passed for success."""
    low, high = (
        praatseg.evaluate(LABELS, praatseg.segment(SOUND, name), reference_tier="phones")
        for name in ("uniform", "brnn")
    )
    alignment = SimpleNamespace(within_20ms=0.91), SimpleNamespace(within_20ms=within_20ms)
    training = praatseg.Training(load_model(None, "brnn"), low, high, "", (), alignment)
    monkeypatch.setattr(passes, "adapt_to_checked", lambda *_, **__: training)
    page = Page("review")
    page.finish(page.space.activity.making_tiers)
    page.upload(a_wav=SOUND.read_bytes(), a_txt=DEMO_IPA.encode())
    for button in ("Get tiers", "Adapt and redo unchecked"):
        page.widget(button).click().run()
        page.finish(page.space.activity.making_tiers)
    (verdict,) = (text for text in page.notices("success" if is_used else "warning") if "91.0%" in text)
    assert ("the model in use stays" in verdict) != is_used
    (model,) = page.space.shelf.models()
    assert page.space.model("brnn") == (model if is_used else None)


def test_uploaded_tiers_are_aligned_one_speaker_at_a_time_and_stay_on_offer():
    folder = Path(__file__).parents[2] / "examples/conversation"
    page = Page("review")
    page.finish(page.space.activity.making_tiers)
    page.upload(**{path.name.replace(".", "_"): path.read_bytes() for path in folder.iterdir()})
    page.widget("The text is").set_value("English (America) spelling").run()
    offered = page.widget("From").options
    for speaker in ("Ann", "Bob"):
        page.widget("From").set_value(f"The text in tier “{speaker}”").run()
        page.widget("Get tiers").click().run()
        page.finish(page.space.activity.making_tiers)
    assert {row["speaker"] for row in exports.review_table(page.space).rows} == {"Ann", "Bob"}
    assert set(offered) <= set(page.widget("From").options)


def test_tiers_of_an_earlier_release_are_redone_only_on_request():
    grid = praatseg.read_labels(LABELS)
    aligned = replace(grid, tiers=(replace(grid.tier("phones"), name="aligned phones"),))
    page = Page("review")
    page.finish(page.space.activity.making_tiers)
    page.upload(
        a_wav=SOUND.read_bytes(), a_txt=DEMO_IPA.encode(), a_TextGrid=render_labels(aligned, "textgrid")
    )
    page.widget("The text is").set_value("IPA").run()
    page.widget("Get tiers").click().run()
    page.finish(page.space.activity.making_tiers)
    path = page.space.recording.review.textgrid
    assert praatseg.read_labels(path) == aligned
    assert "use “Redo all that is not checked” under More" in page.notices("info")[0]
    page.widget("Redo all that is not checked").click().run()
    page.widget("Redo all that is not checked").click()
    page.widget("Redo them").click().run()
    page.finish(page.space.activity.making_tiers)
    assert "aligned words" in praatseg.read_labels(path).names
    assert [praatseg.read_labels(copy) for copy in path.parent.glob(".praatseg-history/*/*.bak")] == [aligned]


def test_tiers_that_were_aligned_elsewhere_are_not_redone_on_a_guess():
    grid = praatseg.read_labels(LABELS)
    aligned = replace(grid, tiers=(grid.tier("words"), replace(grid.tier("phones"), name="aligned phones")))
    page = Page("review")
    page.finish(job := page.space.activity.making_tiers)
    page.upload(a_wav=SOUND.read_bytes(), a_TextGrid=render_labels(aligned, "textgrid"))
    page.widget("Adapt and redo unchecked").click().run()
    page.widget("Get tiers").click().run()
    assert "Nothing records how these tiers were made" in page.notices("warning")[0]
    assert page.space.activity.making_tiers is job


def test_a_missing_visual_cpp_runtime_is_named(monkeypatch):
    def fail(*arguments, **options):
        raise ImportError("DLL load failed while importing onnxruntime_pybind11_state")

    monkeypatch.setattr("praatseg_dashboard.state.opened.analyse", fail)
    assert "Visual C++ Redistributable" in Page("segment").notices("error")[0]


def test_the_tuner_sets_the_controls():
    page = Page("tune")
    page.upload_copies(3)
    page.widget("Method").set_value("uniform").run()
    page.widget("interval").set_value(0.5).run()
    page.widget("Run the tuner").click().run()
    page.finish(page.space.tuning)
    found = page.space.tuning.result
    assert "held out" in page.notices("success")[0]
    assert page.widget("interval").value == found.method.interval != 0.5
    assert f"{found.after.strict.r_value:.3f}" in page.html()
    assert "fitted to your labels" in page.html()


@pytest.mark.parametrize(
    ("name", "button", "job"), [("tune", "Run the tuner", "tuning"), ("adapt", "Train", "activity.training")]
)
def test_too_little_speech_is_said_in_the_page(name, button, job):
    page = Page(name)
    page.widget("Method").set_value("svm").run()
    page.widget(button).click().run()
    page.finish(attrgetter(job)(page.space))
    assert "Too little labelled speech" in page.notices("error")[0]


def test_a_trained_model_is_used_and_can_be_uploaded_again():
    page = Page("adapt")
    page.upload_copies(4)
    page.widget("Method").set_value("svm").run()
    page.widget("Train").click().run()
    page.finish(page.space.activity.training)
    model = page.space.activity.training.result
    path = model.path
    assert page.notices("error") == []
    assert f"{model.report.gains['R-value'][0]:.3f}" in page.html()
    assert page.space.method("svm").model is None
    page.widget("Use this model").click().run()
    adapted = page.space.opened().segmentation(page.space.method("svm")).to_tier()
    assert (
        adapted == praatseg.segment(SOUND, model=path).to_tier() != praatseg.segment(SOUND, "svm").to_tier()
    )
    page.widget("Back to the shipped model").click().run()
    assert page.space.method("svm").model is None

    later = Page("tune")
    later.upload(mine_model=path.read_bytes())
    later.widget("Paper preset").click().run()
    later.widget("Default preset").click().run()
    assert later.app.code[0].value == "praatseg segment demo.wav -m svm --model mine.model"
    assert later.space.opened().segmentation(later.space.method("svm")).to_tier() == adapted


def test_a_comparison_says_when_it_is_out_of_date():
    page = Page("compare")
    page.finish(page.space.comparing)
    assert page.notices("warning") == []
    page.widget("Reference tier").set_value("words").run()
    assert "Press Compare again" in page.notices("warning")[0]


def test_without_its_launcher_the_app_opens_no_folder(recordings):
    app = AppTest.from_file(resources.folder("dashboard") / "app.py", default_timeout=300).run()
    assert not app.exception
    assert "Folder" not in [button.label for button in app.button]
    space = app.session_state["workspace"]
    space.activity.making_tiers.wait()
    assert space.open_inputs([recordings])
    assert list(space.library.recordings) == ["demo.wav"]
