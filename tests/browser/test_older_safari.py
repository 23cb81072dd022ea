"""What Safari 16.4 and iPads need, which no browser that can be driven here would show."""

import re

from tests.browser.tables import SURVEY, SURVEY_CHI_SQUARE
from tests.browser.visitor import assert_chi_square, paste

AS_IPAD = "Object.defineProperty(Navigator.prototype, 'maxTouchPoints', { value: 5 })"
# An iPad calls itself a Mac.
WATCH = b"""
Object.defineProperty(navigator, "platform", { value: "MacIntel" });
self.smallModules = 0;
WebAssembly.compile = new Proxy(WebAssembly.compile, { apply(compile, _, [bytes]) {
    self.smallModules += bytes.byteLength < 1000;
    return compile(bytes);
} });
"""


def test_the_styles_hold_nothing_newer_than_safari_16_4(site_files):
    styles = [content.decode() for name, content in site_files.items() if name.endswith(".css")]
    assert styles
    assert not [found for css in styles for found in re.findall(r"light-dark\(|[{;}]&", css)]


def test_pyodide_can_tell_an_ipad_from_a_mac(new_page, serve, site_files):
    watched = {name: WATCH + body for name, body in site_files.items() if "assets/worker" in name}
    host = serve({**site_files, **watched})
    compiled = []
    for script in ("", AS_IPAD):
        page = new_page(service_workers="block")
        page.add_init_script(script)
        page.goto(host.url)
        paste(page, SURVEY)
        assert_chi_square(page, SURVEY_CHI_SQUARE)
        assert page.evaluate("tablestats.facts.origin") == "image"
        compiled.append(page.workers[0].evaluate("self.smallModules"))
    # The small module uses WebAssembly's garbage collection, which is what crashes.
    assert compiled == [1, 0]
