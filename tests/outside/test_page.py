"""The HTML page, in headless Chromium."""

import json
import shutil
import xml.etree.ElementTree as ElementTree

from playwright.sync_api import expect, sync_playwright
from support import convert

HOSTILE = "</script><img src=x onerror=\"document.title='harmed'\"><!--"
LINE = {"type": "LineString", "coordinates": [[0, 0, 5], [200, 0, 7]]}
SQUARE = {"type": "Polygon", "coordinates": [[[80, -20], [120, -20], [120, 20], [80, 20], [80, -20]]]}


def model(folder):
    described = [({"name": HOSTILE}, LINE), ({"name": HOSTILE, "class": "IfcSlab", HOSTILE: "brushed"}, SQUARE)]
    features = [
        {"type": "Feature", "properties": properties, "geometry": geometry} for properties, geometry in described
    ]
    (folder / "in.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": None, "features": features}))
    return folder / "in.geojson"


def test_the_page_works_offline_and_names_stay_text(tmp_path):
    path, faults, requests = convert(model(tmp_path), tmp_path / "model.html"), [], []
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_context(offline=True).new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        page.click("#plan")
        expect(page.locator("#chosen")).to_have_text(HOSTILE)
        expect(page.locator("#properties")).to_contain_text(f"{HOSTILE}brushed")
        expect(page.locator("#readout")).to_contain_text("height 6.00")
        page.hover("#bands", position={"x": 84, "y": 40})
        expect(page.locator("#readout")).to_contain_text("0+000.0")
        assert (page.title(), page.locator("img").count()) == (HOSTILE, 0)
    assert (faults, requests) == ([], [path.as_uri()])


def test_names_stay_text_in_the_picture(tmp_path):
    picture = ElementTree.parse(convert(model(tmp_path), tmp_path / "plan.svg"))
    assert HOSTILE in [label.text for label in picture.findall(".//{*}text")]
