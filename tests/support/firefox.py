"""Drives an ordinary Firefox through Marionette; Playwright needs a patched build of its own."""

import json
import socket
import subprocess
import time
from contextlib import contextmanager

PATIENCE_SECONDS = 180
PREFERENCES = {
    "marionette.port": 0,
    # Keep Firefox from calling home.
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


class Firefox:
    def __init__(self, stream):
        self._stream = stream
        self._receive()
        self._send("WebDriver:NewSession", capabilities={})
        self._send("WebDriver:SetTimeouts", script=PATIENCE_SECONDS * 1000)

    def goto(self, url):
        self._send("WebDriver:Navigate", url=url)

    def run(self, script, *arguments):
        """The result of a function body, awaited."""
        return self._send("WebDriver:ExecuteScript", script=script, args=arguments, sandbox=None)[
            "value"
        ]

    def wait_for_text(self, selector):
        script = """return (async () => {
            const find = () => document.querySelector(arguments[0]);
            while (!find()) await new Promise((resume) => setTimeout(resume, 50));
            return find().textContent;
        })()"""
        return self.run(script, selector)

    def _send(self, command, **parameters):
        message = json.dumps([0, 1, command, parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._receive()
        assert error is None, error
        return result

    def _receive(self):
        length = b""
        while (digit := self._stream.read(1)).isdigit():
            length += digit
        return json.loads(self._stream.read(int(length)))


@contextmanager
def launch_firefox(program, profile):
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            address = ("127.0.0.1", _wait_for_port(profile / "MarionetteActivePort"))
            with socket.create_connection(address, 2 * PATIENCE_SECONDS) as connection:
                yield Firefox(connection.makefile("rwb"))
        finally:
            process.terminate()


def _wait_for_port(file):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (file.exists() and file.read_text().strip()):
        assert time.monotonic() < deadline, "Firefox did not start."
        time.sleep(0.1)
    return int(file.read_text())
