"""What one release hands to the next: its outliers and its released figures."""

import json
import shutil

import numpy as np

from tests.support.projects import invented, run, with_values, write_series
from tests.support.releases import build, configure, data, results, shorter
from tests.support.sites import broken_links

PLAIN = invented(years=6)
SALES = with_values(PLAIN, {68: 0.6 * PLAIN.values[68]})
STATED = 'transform = "log"\narima = "(0 1 1)(0 1 1)"\ntrading_day = false\neaster = false\n'
STATED += "outlier_span = 1\ncritical_value = 4.0\nrevise = 2\n"


def release(tmp_path, name, series, previous=None, *arguments, status=0):
    for each in series:
        write_series(tmp_path / "source", each)
    earlier = ("--previous", tmp_path / f"{previous}.zip") if previous else ()
    archive = ("--archive", tmp_path / f"{name}.zip")
    build(tmp_path / "source", tmp_path / name, *earlier, *archive, *arguments, status=status)
    return tmp_path / name


def recomputes_alone(tmp_path, name):
    shutil.rmtree(tmp_path / "source")
    for other in set(tmp_path.glob("*.zip")) - {tmp_path / f"{name}.zip"}:
        other.unlink()
    result = run("verify", tmp_path / f"{name}.zip", "--recompute", "--jobs", 1)
    assert result.exit_code == 0, result.stderr


def test_both_chain_through_a_failed_release_and_the_archive_recomputes_alone(tmp_path):
    configure(tmp_path / "source", more=STATED)
    a = release(tmp_path, "a", [shorter(SALES, 3)])
    b = release(tmp_path, "b", [shorter(SALES, 2)], "a")
    release(tmp_path, "c", [shorter(SALES, 1)], "b", "--set", 'span=["2030-01", ""]', status=1)
    d = release(tmp_path, "d", [SALES], "c")
    first, second, last = (data(site, "sales", "x12") for site in (a, b, d))
    assert "released" not in first and "--previous" in (a / "series/sales/index.html").read_text()
    chained = [*first["adjusted"][:67], second["adjusted"][67], *last["adjusted"][68:]]
    assert last["released"].tolist() == chained != last["adjusted"].tolist()
    assert results(d, "sales")["resolved"]["model"]["outliers"] == ["ao2015-09"]
    step = 100 * last["adjusted"][68] * (1 / chained[67] - 1 / last["adjusted"][67])
    for page in ("index", "changes"):
        text = (d / f"series/sales/{page}.html").read_text().replace("−", "-")
        assert f"step of {step:+z.2f} points".replace("+0.00", "0.00") in text
    assert broken_links(d) == []
    recomputes_alone(tmp_path, "d")


def test_an_aggregate_inherits_as_its_parts_do_and_releases_forced_figures(tmp_path):
    other = invented("other", years=6, seed=1)
    total = (
        '[aggregates.total]\nparts = ["sales", "other"]\n[series.total]\nmethods = ["indirect"]\n'
    )
    configure(tmp_path / "source", more=f"{STATED}force_totals = true\n{total}")
    a = release(tmp_path, "a", [shorter(SALES, 3), shorter(other, 3)])
    b = release(tmp_path, "b", [SALES, other], "a")
    now = data(b, "total", "indirect")
    parts = sum(data(b, id_, "x12")["adjusted"] for id_ in ("sales", "other"))
    np.testing.assert_allclose(now["adjusted"], parts, 1e-12)
    assert now["released"].tolist() == [
        *data(a, "total", "indirect")["forced"][:67],
        *now["forced"][67:],
    ]
    alone = release(tmp_path, "c", [], "a", "--only", "total")
    inherited = json.dumps(results(alone, "total")["inherited"]["sales"])
    assert "ao2015-09" in inherited
    recomputes_alone(tmp_path, "c")
