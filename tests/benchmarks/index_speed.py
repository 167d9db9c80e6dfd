"""How fast an index of 10,000 series opens and is searched, beside the same page without scripts.

python -m tests.benchmarks.index_speed [COUNT]
"""

import gzip
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from sitegen.core.config.theme import Theme
from sitegen.pages.sitewide.site_pages import site_pages
from tests.support.browsers import launched
from tests.support.summaries import many

RUNS = 5
# From a change of a control until the frame that shows it has been drawn.
ANSWER = """async ([name, value]) => {
  const field = document.querySelector(".finder").elements[name], start = performance.now();
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return (performance.now() - start) / 1000;
}"""


def opened(browser, address, scripts):
    """The page, and the seconds until it was loaded, laid out and drawn."""
    page, start = browser.new_page(java_script_enabled=scripts), time.perf_counter()
    page.goto(address, timeout=120_000)
    page.screenshot(clip={"x": 0, "y": 0, "width": 8, "height": 8}, timeout=120_000)
    return page, time.perf_counter() - start


def one_run(browser, address, count):
    page, seconds = opened(browser, address, True)
    times = {"open": seconds, "first search": page.evaluate(ANSWER, ["q", f"s{count - 1}"])}
    assert page.locator("tbody tr").count() == 1
    times["later search"] = page.evaluate(ANSWER, ["q", "district"])
    times["sort by title"] = page.evaluate(ANSWER, ["sort", "title"])
    page.close()
    page, times["open without scripts"] = opened(browser, address, False)
    page.close()
    return times


def main(count):
    summaries, start = many(count), time.perf_counter()
    files = site_pages(Theme("Many series"), "", summaries, [])
    index = files["index.html"]
    print(f"{count:,} series: site-wide pages made in {time.perf_counter() - start:.1f} s")
    print(f"index.html: {len(index) / 1e6:.1f} MB, {len(gzip.compress(index)) / 1e6:.1f} gzipped")
    with tempfile.TemporaryDirectory() as folder, launched() as browser:
        for name, content in files.items():
            Path(folder, name).parent.mkdir(exist_ok=True)
            Path(folder, name).write_bytes(content)
        runs = [one_run(browser, Path(folder, "index.html").as_uri(), count) for _ in range(RUNS)]
        print(f"Chromium {browser.version}, from disk, median of {RUNS}")
    times = {name: median(run[name] for run in runs) for name in runs[0]}
    for name, seconds in times.items():
        print(f"{name:22}{seconds:6.2f} s")
    print(
        f"open, over the same without scripts: {times['open'] / times['open without scripts']:.2f}"
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
