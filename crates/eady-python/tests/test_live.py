"""The page of `eady live`, in headless Chromium. With EADY_SCREENSHOTS set to a folder, this leaves pictures there."""

import contextlib
import http.client
import http.server
import json
import os
import re
import shutil
import socket
import struct
import subprocess
import threading
from pathlib import Path

import numpy as np
import psutil
import pytest
import xarray as xr
from conftest import COMMAND
from playwright.sync_api import expect, sync_playwright

pytestmark = pytest.mark.browser
expect.set_options(timeout=30_000)


class Live:
    def __init__(self, process):
        self.process = process
        self.address, port = re.search(r"(http://127.0.0.1:(\d+)/)", process.stdout.readline()).groups()
        self.port = int(port)

    def ask(self, path, body=None, **headers):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            headers = {"content-type": "application/json"} | {
                key.replace("_", "-"): own for key, own in headers.items()
            }
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            return response.status, response.read()

    def act(self, action, **fields):
        status, text = self.ask("/action", json.dumps({"action": action, **fields}))
        assert status == 200, text

    def header(self, after=0):
        frame = self.ask(f"/frame?after={after}")[1]
        return json.loads(frame[4 : 4 + struct.unpack("<I", frame[:4])[0]])

    def wait_for_steps(self, count):
        header = self.header()
        while header["status"]["steps"] < count:
            assert header["status"]["isPlaying"]
            header = self.header(header["number"])


@contextlib.contextmanager
def live(*words):
    with subprocess.Popen([*COMMAND, "live", *words], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Live(process)
        finally:
            process.kill()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert not errors


def visit(page, server):
    page.goto(server.address)
    expect(page.locator("#clock")).to_have_text("Day 0.000")


def photograph(page, name):
    if folder := os.environ.get("EADY_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)


def download(page):
    with page.expect_download() as waiting:
        page.click("#download")
    return xr.load_dataset(waiting.value.path(), engine="netcdf4", decode_times=False).squeeze()


def pause(page):
    page.click("#play")
    expect(page.locator("#play")).to_have_text("Play")


def test_it_plays_pauses_steps_and_switches_equations(page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    with live("cyclone") as server:
        visit(page, server)
        first = page.locator("#map").screenshot()
        page.select_option("#speed", "1000")
        page.click("#play")
        expect(page.locator("#play")).to_have_text("Pause")
        server.wait_for_steps(900)
        pause(page)
        assert page.locator("#map").screenshot() != first
        photograph(page, "wide")
        before = server.header()["status"]
        page.click("#step")
        expect(page.locator("#clock")).not_to_have_text(f"Day {before['day']:.3f}")
        assert server.header()["status"]["steps"] == before["steps"] + 1

        for equations in ("qg", "pe"):
            with page.expect_response("**/description"):
                page.select_option("select[name=equations]", equations)
            page.click("#step")
            settings = json.loads(server.ask("/description")[1])["settings"]
            assert {own["key"]: own["value"] for own in settings}["equations"] == equations
        assert server.header()["status"]["day"] > before["day"]

        page.set_viewport_size({"width": 380, "height": 800})
        page.click("summary")
        page.click("#restart")
        expect(page.locator("#clock")).to_have_text("Day 0.000")
        assert page.evaluate("document.documentElement.scrollWidth") <= 380
        photograph(page, "narrow")
        assert all(url.removeprefix("blob:").startswith(server.address) for url in requests)


def test_a_heat_source_warms_the_air_and_lifts_it(page):
    with live("cyclone", "--set", "equations=qg") as server:
        visit(page, server)
        for _ in range(3):
            page.click("#step")
        unheated = download(page)
        page.click("#restart")
        page.select_option("#level", index=8)
        page.select_option("#tool", "heat")
        page.click("#map")
        expect(page.locator("#remove-heat")).to_be_visible()
        for _ in range(3):
            page.click("#step")
        change = download(page) - unheated
        (source,) = server.header()["status"]["heatSources"]
        warming = change.buoyancy[8].values
        assert np.unravel_index(warming.argmax(), warming.shape) == (source["row"], source["column"])
        assert change.w[8, source["row"], source["column"]] > 0
        page.select_option("#field", "w")
        page.click("#step")
        photograph(page, "heated")


def test_a_failure_is_shown_and_a_restart_mends_it(page):
    with live("cyclone", "--set", "equations=sg", "--set", "regularization=0") as server:
        visit(page, server)
        page.select_option("#tool", "vortex")
        page.fill("#strength", "-300")
        page.click("#map")
        expect(page.locator("#message")).to_contain_text("elliptic")
        photograph(page, "failed")
        page.click("#restart")
        expect(page.locator("#message")).to_be_empty()
        page.click("#step")
        expect(page.locator("#clock")).not_to_have_text("Day 0.000")


@pytest.mark.parametrize("case", ["two-level", "frontogenesis", "held-suarez", "mountain-wave", "lee-cyclone"])
def test_every_kind_of_model_takes_a_vortex_and_a_heat_source(case):
    with live(case) as server:
        for action in ("vortex", "heat"):
            server.act(action, level=1, row=2, column=20, strength=10)
        server.act("step")
        status = server.header()["status"]
        assert status["steps"] == 1 and not status["hasFailed"], status["message"]


def test_a_users_text_stays_text(page):
    with live("two-level") as server:
        visit(page, server)
        page.click("summary")
        page.fill("input[name=days]", "<img src=x>")
        page.keyboard.press("Enter")
        expect(page.locator("#refusal")).to_contain_text("<img src=x>")
        assert page.locator("img").count() == 0


def test_a_page_of_another_origin_is_refused(page):
    class Other(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("content-type", "text/html")
            self.end_headers()

    with live("two-level") as server, http.server.ThreadingHTTPServer(("127.0.0.1", 0), Other) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{other.server_port}/")
        script = """address => {
            const step = {method: "POST", body: '{"action": "step"}'};
            return Promise.allSettled([
                fetch(address + "action", {...step, mode: "no-cors"}),
                fetch(address + "action", {...step, headers: {"content-type": "application/json"}}),
                fetch(address + "description"),
            ]).then(all => all.map(own => own.status));
        }"""
        assert page.evaluate(script, server.address) == ["rejected"] * 3
        assert server.header()["status"]["steps"] == 0
        other.shutdown()


def test_the_server_refuses_what_its_page_would_not_send():
    step = json.dumps({"action": "step"})
    with live("two-level") as server:
        assert server.ask("/action", step, origin="http://example.org")[0] == 403
        assert server.ask("/action", step, origin="null")[0] == 403
        assert server.ask("/action", step, content_type="text/plain")[0] == 403
        assert server.ask("/description", host=f"example.org:{server.port}")[0] == 403
        assert server.ask("/state.nc", sec_fetch_site="cross-site")[0] == 403
        assert server.ask("/action", step + " " * 5000)[0] == 413
        assert server.ask("/action", "{")[0] == 400
        assert (
            server.ask("/action", json.dumps({"action": "heat", "level": 0, "row": 9999, "column": 0, "strength": 1}))[
                0
            ]
            == 400
        )
        assert server.ask("/Cargo.toml")[0] == 404
        assert server.header()["status"]["steps"] == 0
        listening = [
            own.laddr.ip for own in psutil.Process(server.process.pid).net_connections() if own.status == "LISTEN"
        ]
        assert listening == ["127.0.0.1"]


def test_slow_and_closed_tabs_neither_stall_the_model_nor_grow_memory():
    with live("two-level", "--set", "days=1000") as server, contextlib.ExitStack() as stack:
        server.act("speed", speed=1000)
        server.act("play")
        server.wait_for_steps(500)
        process = psutil.Process(server.process.pid)
        before = process.memory_info().rss
        request = f"GET /frame HTTP/1.1\r\nHost: 127.0.0.1:{server.port}\r\n\r\n".encode()
        for index in range(400):
            tab = socket.create_connection(("127.0.0.1", server.port))
            tab.sendall(request * 200)
            # A few never read their answers, and the others leave before them.
            stack.enter_context(tab) if index < 8 else tab.close()
        server.wait_for_steps(server.header()["status"]["steps"] + 2000)
        # The answers that were asked for have some gigabytes.
        assert process.memory_info().rss - before < 50e6
