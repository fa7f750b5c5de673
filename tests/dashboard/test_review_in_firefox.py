"""The main path in Firefox: upload words and their table, get tiers, correct and check them, and download."""

import csv
import json
import shutil
import sys
from pathlib import Path

import pytest
from dashboard_driver import PATIENCE, serving
from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import praatseg

EXAMPLES = Path(__file__).parents[2] / "examples"
PHONES = "aligned phones"
#: Firefox looks up no name and checks no connection, so it reaches no host but the dashboard.
_OFFLINE = {
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}
_WATCH = """
window.errors = [];
window.played = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("unhandledrejection", (event) => errors.push(String(event.reason)));
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function () {
  played.push(this.buffer.duration);
  return start.call(this);
};
"""
_DARK_SHARE = """
const canvas = document.getElementById("canvas");
const top = JSON.parse(canvas.dataset.layout).sound;
const { data } = canvas.getContext("2d").getImageData(0, top, canvas.width, 80);
return data.filter((value, at) => at % 4 === 3 && value > 128).length / (data.length / 4);
"""


class Tab:
    """The dashboard in Firefox. `find` looks in the page around the editor, and all else in the editor."""

    def __init__(self, driver):
        self.driver = driver

    def wait(self, condition):
        waiting = WebDriverWait(self.driver, PATIENCE / 1000, 0.1, ignored_exceptions=[WebDriverException])
        return waiting.until(lambda _: condition())

    def find(self, path):
        self.driver.switch_to.default_content()
        return self.wait(lambda: self.driver.find_element(By.XPATH, path))

    def press(self, name):
        self.find("//*[@data-test-script-state='notRunning']")
        self.wait(lambda: self.find(f"//button[not(@disabled)][.//p[text()='{name}']]").click() or True)

    def element(self, id):
        self.driver.switch_to.frame(self.find("//iframe"))
        return self.driver.find_element(By.ID, id)

    def shows(self, id, text):
        self.wait(lambda: text in self.element(id).text)

    def layout(self):
        canvas = self.element("canvas")
        self.driver.execute_async_script("requestAnimationFrame(arguments[0])")
        return json.loads(canvas.get_attribute("data-layout"))

    def mouse_at(self, time):
        layout, canvas = self.layout(), self.element("canvas")
        start, end = layout["view"]
        x = layout["left"] + layout["width"] * (time - start) / (end - start) - canvas.size["width"] / 2
        y = layout["tiers"][PHONES] - canvas.size["height"] / 2
        return ActionChains(self.driver, duration=0).move_to_element_with_offset(canvas, round(x), round(y))

    def keys(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()


@pytest.fixture
def tab(firefox, tmp_path):
    options = webdriver.FirefoxOptions()
    options.binary_location = firefox[0]
    options.add_argument("-headless")
    downloads = {"browser.download.folderList": 2, "browser.download.dir": str(tmp_path)}
    for name, value in (_OFFLINE | downloads).items():
        options.set_preference(name, value)
    with webdriver.Firefox(options, webdriver.FirefoxService(firefox[1])) as driver:
        driver.set_window_size(1366, 860)
        yield Tab(driver)


def test_words_become_checked_textgrids_and_a_table(tab, tmp_path):
    (tmp_path / "words.csv").write_text("file,ipa\nsheep,ʃip\ncheese,t͡ʃiz\n", "utf-8")
    sounds = [shutil.copy(EXAMPLES / f"words/{name}.wav", tmp_path) for name in ("sheep", "cheese")]
    with serving(sys.executable, tmp_path) as (_, address):
        tab.driver.get(address)
        tab.shows("saved", "Saved")
        tab.find("//input[@type='file']").send_keys("\n".join(map(str, [*sounds, tmp_path / "words.csv"])))
        tab.shows("files", "no tiers")
        tab.press("Get tiers")
        tab.wait(lambda: PHONES in tab.layout()["tiers"] and "no tiers" not in tab.element("files").text)
        tab.find("//*[@data-test-script-state='notRunning']")
        tab.shows("saved", "Saved")
        name = Path(tab.element("name").text).stem
        (path,) = tmp_path.glob(f"data/*/*/recordings/{name}.TextGrid")
        first, vowel, last = praatseg.read_labels(path).tier(PHONES).labelled
        tab.driver.execute_script(_WATCH)
        assert 0.02 < tab.driver.execute_script(_DARK_SHARE) < 0.8

        tab.mouse_at(vowel.start).click_and_hold().move_by_offset(20, 0).release().perform()
        dropped = tab.layout()["cursor"]
        assert vowel.start + 0.005 < dropped < vowel.end
        tab.mouse_at((last.start + last.end) / 2).click().perform()
        assert tab.wait(lambda: tab.driver.execute_script("return played[0]")) == pytest.approx(
            last.end - last.start, abs=0.001
        )
        tab.keys(Keys.ENTER, "t_", Keys.DOWN, "s", Keys.ENTER, ",", Keys.DELETE)
        tab.element("undo").click()
        tab.shows("saved", "Saved")
        assert tab.driver.execute_script("return errors") == []

        tab.driver.refresh()
        tab.shows("name", name)
        tab.element("check").click()
        tab.shows("tally", "1 of 2 checked")
        tab.shows("status", "is checked")
        tab.element("find").send_keys("t͡s", Keys.ENTER)
        tab.shows("found-count", "1 of 1")
        tab.shows("name", name)
        tab.shows("saved", "Saved")
        tab.press("Table")
        table = tmp_path / "measurements.csv"
        tab.wait(lambda: table.is_file() and table.stat().st_size)

    expected = (first._replace(end=dropped), vowel._replace(start=dropped), last._replace(label="t͡s"))
    assert praatseg.read_labels(path).tier(PHONES).labelled == expected
    rows = csv.DictReader(table.read_text("utf-8-sig").splitlines())
    assert [row["label"] for row in rows if row["checked"] == "TRUE"] == [one.label for one in expected]
