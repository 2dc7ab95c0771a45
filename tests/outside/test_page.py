"""The HTML page, in headless Chromium."""

import json
import re
import xml.etree.ElementTree as ElementTree

import ifcopenshell.api.root
import pytest
from playwright.sync_api import expect
from support import RAILWAY, TUNNEL, attempt, browser, convert, sample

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


@pytest.fixture(scope="module")
def chromium():
    with browser() as opened:
        yield opened


@pytest.fixture
def visit(chromium):
    """Opens a page offline. It must ask for nothing else, and have no fault."""
    faults, requests, paths = [], [], []

    def open_page(path, width=1300):
        page = chromium.new_context(offline=True, viewport={"width": width, "height": 760}).new_page()
        # Drawing in software is slow, and the driver says so.
        page.on("console", lambda message: "GL Driver Message" in message.text or faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        paths.append(path.as_uri())
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in chromium.contexts:
        context.close()
    assert (faults, requests) == ([], paths)


@pytest.fixture(scope="module")
def tunnel(tmp_path_factory):
    return convert(TUNNEL, tmp_path_factory.mktemp("page") / "tunnel.html")


def find(page, text):
    page.keyboard.press("/")
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def pixels(page, canvas, test):
    """How many pixels of a canvas pass a test of `r`, `g`, `b` and `a`, once it is drawn."""
    return page.evaluate(f"""async () => {{
        await new Promise(requestAnimationFrame);
        const {{ width, height }} = $("{canvas}");
        const pen = new OffscreenCanvas(width, height).getContext("2d");
        pen.drawImage($("{canvas}"), 0, 0);
        const {{ data }} = pen.getImageData(0, 0, width, height);
        let count = 0;
        for (let at = 0; at < data.length; at += 4) {{
            const [r, g, b, a] = [data[at], data[at + 1], data[at + 2], data[at + 3]];
            if ({test}) count++;
        }}
        return count;
    }}""")


def test_the_page_works_offline_and_names_stay_text(visit, tmp_path):
    page = visit(convert(model(tmp_path), tmp_path / "model.html"))
    page.click("#plan")
    expect(page.locator("#chosen")).to_have_text(HOSTILE)
    expect(page.locator("#properties")).to_contain_text(f"{HOSTILE}brushed")
    expect(page.locator("#readout")).to_contain_text("height 6.00")
    page.hover("#bands", position={"x": 84, "y": 40})
    expect(page.locator("#readout")).to_contain_text("0+000.0")
    page.fill("#search", "img")
    expect(page.locator("#results b")).to_have_text([HOSTILE, HOSTILE])
    assert (page.title(), page.locator("img").count()) == (HOSTILE, 0)


def test_the_section_cuts_the_rails_where_the_cant_puts_them(visit, tunnel):
    page = visit(tunnel)
    find(page, "13+930")
    expect(page.locator("#cut-through")).to_contain_text(re.compile("13.930.0.*Lining 1"))
    (row,) = sample(TUNNEL, "--station", "13930")
    tops = page.evaluate("""() => ["Left rail", "Right rail"].map((name) => {
        const { ends } = cut.shapes.find(({ use }) => use.record.name === name);
        return [ends[0], Math.max(...ends.filter((_, index) => index % 2))];
    })""")
    assert tops[0][0] < 0 < tops[1][0]
    # The right-hand curve has 100 mm of cant.
    assert (row["curvature"] < 0, tops[0][1] - tops[1][1]) == (True, pytest.approx(0.1, abs=0.005))


def test_one_cursor_moves_in_every_view_by_keyboard(visit, tunnel):
    page = visit(tunnel)
    page.click("#show-both")
    find(page, "13+900")
    for canvas, station in [("plan", "13+905"), ("bands", "13+910"), ("section", "13+915"), ("space", "13+920")]:
        page.press(f"#{canvas}", "ArrowRight")
        expect(page.locator("#readout")).to_contain_text(station)
        expect(page.locator("#cut-through")).to_contain_text(station)
    (row,) = sample(TUNNEL, "--station", "13920")
    assert page.evaluate("space.orbit.target.toArray()")[:2] == pytest.approx([row["x"], row["y"]], abs=0.01, rel=0)


def test_the_3d_view_picks_turns_hides_and_rides(visit, tunnel):
    page = visit(tunnel)
    page.click("#show-space")
    find(page, "13+930")
    page.click("#space")
    expect(page.locator("#chosen")).to_have_text("Lining 1")
    before = page.evaluate("space.camera.position.toArray()")
    page.press("#space", "a")
    assert page.evaluate("space.camera.position.toArray()") != before

    page.evaluate("choose(null)")
    with_tunnel = pixels(page, "space", "a > 0")
    page.get_by_label("tunnel").uncheck()
    assert 0 < pixels(page, "space", "a > 0") < with_tunnel / 5
    expect(page.locator("#cut-through")).not_to_contain_text("Lining")

    find(page, "13+930")
    page.click("#ride")
    expect(page.locator("#readout")).to_contain_text(re.compile(r"13\+9[5-9]|14\+"), timeout=30_000)
    assert page.evaluate("space.camera.position.z - state.cursor[HEIGHT]") == pytest.approx(2.6, abs=0.1)


def test_an_element_is_found_by_its_id_on_a_narrow_screen(visit, tunnel):
    signal = ifcopenshell.open(str(TUNNEL)).by_type("IfcSignal")[0]
    page = visit(tunnel, width=360)
    find(page, signal.GlobalId)
    expect(page.locator("#chosen")).to_have_text(signal.Name)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_an_intrusion_is_red_where_it_lies(visit, tmp_path):
    (row,) = sample(RAILWAY, "--station", "12500")
    (tmp_path / "mast.csv").write_text(f"name,x,y,z\nMast,{row['x']},{row['y']},{row['z'] + 2}\n")
    done = attempt("check", RAILWAY, tmp_path / "mast.csv", "--clearance", "example", "-o", tmp_path / "check.html")
    assert done.returncode == 1, done.stderr
    page = visit(tmp_path / "check.html")
    page.click("#show-both")
    page.get_by_role("button", name="clearance-intruded: Mast at 12+500").click()
    expect(page.locator("#cut-through")).to_contain_text(re.compile("12.500.0.*Clearance of Track 1.*Mast"))
    page.evaluate("choose(null)")
    for canvas in ["plan", "section", "space"]:
        assert pixels(page, canvas, "r === 215 && g === 25 && b === 28") > 10, canvas


def test_a_difference_is_shown_with_the_model(visit, tmp_path):
    changed = ifcopenshell.open(str(TUNNEL))
    gone = changed.by_type("IfcSignal")[0]
    name = gone.Name
    ifcopenshell.api.root.remove_product(changed, gone)
    changed.write(str(tmp_path / "changed.ifc"))
    assert attempt("diff", TUNNEL, tmp_path / "changed.ifc", "-o", tmp_path / "diff.html").returncode == 1
    page = visit(tmp_path / "diff.html")
    expect(page.locator("#findings")).to_contain_text(f"removed: {name}")
    expect(page.locator("#cut-through")).to_contain_text("Lining")
    assert pixels(page, "plan", "r === 215 && g === 25 && b === 28") > 10


def test_names_stay_text_in_the_picture(tmp_path):
    picture = ElementTree.parse(convert(model(tmp_path), tmp_path / "plan.svg"))
    assert HOSTILE in [label.text for label in picture.findall(".//{*}text")]
