"""Starting Chromium, and serving a built site on loopback, for the tests and the benchmarks."""

import re
import shutil
import threading
from typing import ClassVar

from tablestats.bundle.server import SiteHandler, SiteServer

SUB_PATH = "stats/"

# The address bar's pop-ups cost a second in every new profile. Chromium heeds only the last such
# list, so the rest repeats those of Playwright's that keep it steady and off the network.
UNWANTED_FEATURES = """
    WebUIOmniboxPopup WebUIOmniboxAimPopup WebUIOmniboxFullPopup
    AimEnabled AvoidCorsURLLoaderRestartOnRedirect AvoidUnnecessaryBeforeUnloadCheckSync
    DestroyProfileOnBrowserClose HttpsFirstBalancedModeAutoEnable HttpsUpgrades LensOverlay
    MediaRouter NetworkTimeServiceQuerying OptimizationHints PaintHolding PreconnectToSearch
"""
# Most pages of a test close before optimising their WebAssembly has paid for itself.
OPTIMISE_LATE = "--js-flags=--wasm-tiering-budget=400000000"


def chromium_options(*flags):
    """The Chromium on the PATH, or else the one that `build.py` has had Playwright download."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    features = f"--disable-features={','.join(UNWANTED_FEATURES.split())}"
    return {"executable_path": program, "args": ["--disable-quic", features, *flags]}


def launch_chromium(playwright):
    return playwright.chromium.launch(**chromium_options(OPTIMISE_LATE))


def shell_files(files):
    """What the page loads before its paste box works."""
    return ["index.html", *re.findall(r'"(assets/[^"]+)"', files["index.html"].decode())]


class LoggingHandler(SiteHandler):
    def send_content(self, content):
        self.server.sent.append((self.path, len(content)))
        self.write_body(content)

    def write_body(self, content):
        self.wfile.write(content)


class Host(SiteServer):
    """A static host with the site under a sub-path. `sent` lists each path and size it sent."""

    addresses: ClassVar[set[str]] = set()

    def __init__(self, files, port=0, handler=LoggingHandler):
        super().__init__({}, port, handler)
        self.url = f"{self.origin}/{SUB_PATH}"
        self.sent = []
        self.addresses.add(self.origin.removeprefix("http://"))
        self.deploy(files)
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def deploy(self, files):
        self.files = {f"{SUB_PATH}{name}": content for name, content in files.items()}

    def stop(self):
        self.shutdown()
        self.server_close()
