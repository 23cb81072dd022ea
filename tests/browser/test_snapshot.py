"""The memory snapshot speeds up a return visit, and nothing depends on its working."""

import pytest

from tests.browser.engine import find_file, open_trial, wait_until_stored, with_worker_edited

OPEN_SNAPSHOT = """
    const cache = await caches.open("tablestats /stats/ snapshot");
    const [key] = await cache.keys();
    const stored = await cache.match(key);
    const memory = new Uint8Array(await stored.arrayBuffer());
    const headers = new Headers(stored.headers);
"""


def origin(page):
    return page.evaluate("tablestats.facts.origin")


def test_a_return_visit_starts_from_a_snapshot_without_the_visitors_data(page, site_url):
    open_trial(page, site_url)
    assert origin(page) == "scratch"
    wait_until_stored(page)
    found = page.evaluate(
        f"""async () => {{ {OPEN_SNAPSHOT}
            const text = new TextDecoder("latin1").decode(memory);
            return ["analyses.fill", "Treated\\t30"].map((words) => text.includes(words));
        }}"""
    )
    assert found == [True, False]
    open_trial(page, site_url)
    assert origin(page) == "rehearsal"


def test_a_rehearsal_that_fails_leaves_the_plain_snapshot(page, serve, site_files):
    host = serve(with_worker_edited(site_files, ".bridge.rehearse(", ".bridge.gone("))
    open_trial(page, host.url)
    wait_until_stored(page)
    open_trial(page, host.url)
    assert origin(page) == "snapshot"


def test_a_damaged_or_unfitting_snapshot_is_replaced(page, site_url):
    open_trial(page, site_url)
    for damage in ("memory[9_000_000] ^= 1", "headers.set('Links', '7')"):
        page.evaluate("tablestats.settled")
        page.evaluate(
            f"""async () => {{ {OPEN_SNAPSHOT} {damage};
                await cache.put(key, new Response(memory, {{ headers }}));
            }}"""
        )
        open_trial(page, site_url)
        assert origin(page) == "scratch"
    page.evaluate("tablestats.settled")
    open_trial(page, site_url)
    assert origin(page) == "rehearsal"


@pytest.mark.parametrize("private", ["_makeSnapshot:", "_loadSnapshot:", "preloadedWasm"])
def test_the_engine_works_if_pyodide_drops_a_private_name(page, serve, site_files, private):
    host = serve(with_worker_edited(site_files, private, f"gone{private}"))
    open_trial(page, host.url)
    page.evaluate("tablestats.settled")
    open_trial(page, host.url)
    assert origin(page) == "scratch"


def test_the_engine_works_where_storage_is_blocked(page, serve, site_files):
    worker = find_file(site_files, "assets/worker-")
    blocked = b"caches.open = () => Promise.reject(new DOMException('', 'SecurityError'));"
    open_trial(page, serve(site_files | {worker: blocked + site_files[worker]}).url)
