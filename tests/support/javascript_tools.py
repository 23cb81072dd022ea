"""For `build.py`: `install` puts the site's development tools in place, and `check` runs them."""

import json
import sys

from tablestats.bundle import tools
from tablestats.bundle.places import SITE
from tablestats.errors import TableError


def install():
    locked = json.loads((SITE / "package-lock.json").read_bytes())["packages"]
    needed = {path: about for path, about in locked.items() if path and not about.get("optional")}
    if any(installed_version(path) != about["version"] for path, about in needed.items()):
        tools.install_locked(SITE)


def installed_version(path):
    about = SITE / path / "package.json"
    return json.loads(about.read_bytes())["version"] if about.is_file() else None


def check():
    biome = SITE / "node_modules/@biomejs/biome/bin/biome"
    arguments = ("check", "--error-on-warnings", ".", "../tests")
    tools.node(biome, *arguments, purpose="pass Biome's checks", folder=SITE)
    tsc = SITE / "node_modules/typescript/bin/tsc"
    tools.node(tsc, "--project", SITE, purpose="pass TypeScript's checks")


if __name__ == "__main__":
    try:
        install()
        if sys.argv[1] == "check":
            check()
    except TableError as error:
        sys.exit(error.text)
