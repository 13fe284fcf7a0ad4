"""The HTML report in headless Chromium."""

import itertools
import json
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
SUPPORT = ["supported", "refuted", "open", "stale"]

# For each node that the page shows: its id, and the support values that it shows for it.
SHOWN = """(words) => {
    const shown = (element) => getComputedStyle(element).display !== "none";
    const badges = (node) => [...node.querySelectorAll(":scope > summary .badge, :scope > .today .badge")];
    const values = (node) => badges(node).filter(shown).map((badge) => badge.firstChild.textContent);
    const entry = (node) => [node.querySelector(".id").textContent, values(node).filter((word) => words.includes(word))];
    return Object.fromEntries([...document.querySelectorAll(".node")].filter(shown).map(entry));
}"""

# Texts that leave their symbol, and symbols that touch another.
FAULTS = """() => [...document.querySelectorAll(".piece svg")].flatMap((piece) => {
    const symbols = [...piece.querySelectorAll(".symbol")];
    const spills = symbols.flatMap((symbol) => [...symbol.querySelectorAll("text:not(.letter)")].filter((text) => {
        const { x, y, width, height } = text.getBBox();
        const corners = [x, x + width].flatMap((x) => [y + 2, y + height - 2].map((y) => Object.assign(piece.createSVGPoint(), { x, y })));
        return !width || !corners.every((corner) => symbol.querySelector(".shape").isPointInFill(corner));
    }));
    const boxes = symbols.map((symbol) => symbol.querySelector(".shape").getBBox());
    const touch = (a, b) => a !== b && a.x <= b.x + b.width && b.x <= a.x + a.width && a.y <= b.y + b.height && b.y <= a.y + a.height;
    return [...spills, ...symbols.filter((_, at) => boxes.some((box) => touch(box, boxes[at])))].map((bad) => bad.textContent);
})"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture
def report(browser, famcheck, tmp_path):
    """Opens a case's report. Any message on the console, and any request but for the page, fails the test."""
    complaints = []

    def open_report(case, **options):
        path = tmp_path / "report.html"
        famcheck("case", "report", case, "-o", path)
        page = browser.new_page(**options)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url == path.as_uri() or complaints.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_report
    assert not complaints


@pytest.fixture
def pump(models, famcheck):
    famcheck("case", "build", models / "pump/pump.case.yaml")
    return models / "pump/pump.case.yaml"


@pytest.mark.parametrize("evolved", [False, True])
def test_the_picker_agrees_with_case_derive_on_every_choice(report, famcheck, pump, evolved):
    if evolved:
        shutil.copy(pump.with_name("pump-evolved.fts"), pump.with_name("pump.fts"))
    page, valid = report(pump), 0
    info = json.loads(famcheck("info", pump.with_name("pump.fts"), "--json"))
    for choice in itertools.product([False, True], repeat=len(info["features"])):
        product = list(itertools.compress(info["features"], choice))
        page.eval_on_selector_all(
            "#features input", "(boxes, on) => boxes.forEach((box) => box.checked = on.includes(box.value))", product
        )
        page.dispatch_event("#one", "click")
        if "not a valid" in page.text_content("#validity"):
            continue
        valid += 1
        nodes = json.loads(famcheck("case", "derive", pump, "--product", ",".join(product), "--json"))["nodes"]
        words = {"goal": SUPPORT, "strategy": SUPPORT}
        derived = {
            node["id"]: [word for word in words.get(node["kind"], []) if node[word]["count"] == "1"] for node in nodes
        }
        assert page.evaluate(SHOWN, SUPPORT) == derived, product
    assert valid == int(info["products"])


def test_picking_folding_searching_and_following_links(report, pump):
    page = report(pump)
    limit, door = (
        page.locator(".node > summary", has_text=f"follows Alarm_{name}") for name in ("HardLimit", "DoorOpen")
    )
    page.get_by_label("HW_MONITORING").check()
    expect(page.locator("#validity")).to_have_text("{HW_MONITORING} is valid: supported.")
    expect(limit).to_be_hidden()
    page.get_by_label("MULTIPLE_DRUGS").check()
    expect(page.locator("#validity")).to_contain_text("not a valid product")
    expect(limit).to_be_visible()

    page.locator("#n-G0 > summary .text").click()
    expect(door).to_be_hidden()
    page.fill("#search", "dooropen implies")
    expect(page.locator("#matches")).to_contain_text("2 of ")
    expect(door).to_be_visible()
    expect(limit).to_be_hidden()

    page.click("#fold")
    page.locator("#d-G0").get_by_text("continued in diagram 2").click()
    expect(page.locator(".piece:target")).to_be_in_viewport()
    page.locator(".piece:target .symbol", has_text="G0@Alarm_HardLimit").click()
    expect(limit).to_be_in_viewport()
    assert page.evaluate(
        "[...document.querySelectorAll('a')].every((a) => document.getElementById(a.getAttribute('href').slice(1)))"
    )


def test_without_scripts_the_page_reads_and_folds(report, pump):
    page = report(pump, java_script_enabled=False)
    expect(page.locator(".verdict")).to_contain_text("Supported")
    expect(page.locator("#picker")).to_be_hidden()
    page.locator(".node > summary .text", has_text="follows Alarm_DoorOpen").click()
    expect(page.locator(".node > summary", has_text="satisfies `AG (Alarm_DoorOpen")).to_be_visible()


def test_no_text_leaves_its_symbol_and_no_symbols_touch(report, famcheck, models):
    case, wide = models / "pump/safety.case.yaml", "W" * 90 + " 漢字" * 20
    text = case.read_text().replace("The software implements the model", wide).replace("By each hazard in turn", wide)
    case.write_text(
        text.replace("No dose is given before", wide).replace(
            "rationale/labels.md", f"[{', '.join(['rationale/labels.md'] * 12)}]"
        )
    )
    famcheck("case", "build", case)
    page = report(case)
    page.emulate_media(media="print")
    assert page.evaluate(FAULTS) == []


def test_a_case_of_5000_nodes_opens_and_answers(report, famcheck, models):
    case, branch = (
        models / "pump/large.case.yaml",
        {"name": "s", "query": "states", "goal": {"claim": "${s}", "check": {"actl": "AG (${s} implies EF Off)"}}},
    )
    goals = [{"id": f"B{at}", "when": "true", "claim": "Branch", "for_each": branch} for at in range(20)]
    case.write_text(json.dumps({"model": "pump.fts", "goal": {"claim": "Large", "by_feature": goals}}))
    famcheck("case", "build", case)
    page = report(case)
    assert page.locator(".node").count() > 5000
    page.get_by_label("HW_MONITORING").check()
    page.fill("#search", "B19@Off/result")
    expect(page.locator(".match > summary").first).to_be_visible()
