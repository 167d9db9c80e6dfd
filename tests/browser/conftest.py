import os

import pytest
from filelock import FileLock

from tests.browser import project
from tests.support import browsers, firefox

REQUIRED = "SITEGEN_REQUIRE_BROWSER"


def needs(name, program):
    if program is None:
        reason = f"these tests need {name}, and there is none on PATH"
        if os.environ.get(REQUIRED):
            pytest.fail(f"{reason}; {REQUIRED} is set")
        pytest.skip(reason)


@pytest.fixture(scope="module")
def firefox_tab(tmp_path_factory):
    needs("Firefox", firefox.program())
    with firefox.launched(tmp_path_factory.mktemp("firefox")) as tab:
        yield tab


@pytest.fixture(scope="package")
def browser():
    needs("Chromium", browsers.chromium())
    with browsers.launched() as found:
        yield found


@pytest.fixture(scope="package")
def site(tmp_path_factory):
    """Built once, by whichever of pytest-xdist's workers comes first."""
    needs("Chromium or Firefox", browsers.chromium() or firefox.program())
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "browsed"
    with FileLock(f"{folder}.lock"):
        if not (folder / "built").exists():
            project.build(folder)
            (folder / "built").touch()
    return folder / "site"


@pytest.fixture(scope="package")
def addresses(site):
    with browsers.served(site) as address:
        yield {"disk": f"{site.as_uri()}/", "prefix": address}


@pytest.fixture(params=["disk", "prefix"])
def base(request, addresses):
    return addresses[request.param]


@pytest.fixture
def disk(addresses):
    return addresses["disk"]


@pytest.fixture
def visit(browser):
    """Opens a page. A script error, a failed request or one outside `base` fails the test."""
    contexts, faults = [], []

    def opened(base, name="", width=1280, height=800, **options):
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        page.on("console", lambda m: m.type == "error" and faults.append(f"{page.url}: {m.text}"))
        page.on("request", lambda r: r.url.startswith(base) or faults.append(f"outside: {r.url}"))
        if name:
            page.goto(base + name)
        return page

    opened.faults = faults
    yield opened
    for context in contexts:
        context.close()
    assert faults == []
