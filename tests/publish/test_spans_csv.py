"""The sliding spans period by period: the CSV file, and the book's table."""

import numpy as np
import pytest

from tests.support import census
from tests.support.projects import example, rows, run, write_series
from tests.support.sites import broken_links

SETTINGS = """
[defaults]
methods = ["x11", "short"]
transform = "log"
trading_day = false
easter = false
option_study = false
revisions.years = 0
[variants.short]
method = "x11"
x11.seasonal_filter = "3x3"
"""


def built(folder, series, *more):
    write_series(folder / "in", series)
    (folder / "in" / "sitegen.toml").write_text(SETTINGS)
    done = run("build", folder / "in", "--output", folder / "out", "--jobs", 1, *more)
    assert done.exit_code == 0, done.output
    assert broken_links(folder / "out") == []
    return folder / "out" / "series" / series.id


@pytest.mark.parametrize("name", ["airline-passengers", "uk-gas"])
def test_the_file_equals_the_census_programs_tables(tmp_path, name):
    site = built(tmp_path, series := example(name))
    for method, stated in (("x11", ""), ("short", "seasonalma=s3x3")):
        theirs = census.run(series, f"x11{{{stated}}} slidingspans{{save=(sfs chs ycs)}}")
        ours = rows((site / f"spans/{method}.csv").read_text())
        page = (site / f"{method}.html").read_text()
        assert f'href="spans/{method}.csv"' in page
        for measure, table in (("seasonal", "sfs"), ("change", "chs"), ("annual", "ycs")):
            first = [row["period"] for row in ours].index(str(theirs.starts[table]))
            keys = [f"{measure}_{end}" for end in (1, 2, 3, 4, "max")]
            values = np.array([[float(row[key] or "nan") for key in keys] for row in ours[first:]])
            values[:, :4] *= 100 if measure == "seasonal" else 1
            np.testing.assert_allclose(values, theirs[table], atol=1e-8)
            flags = ["%" * sum(size > np.arange(3, 7)) for size in theirs[table][:, -1]]
            assert [row[f"{measure}_flag"] for row in ours[first:]] == flags
        cells = "".join(f"<td>{value:.1f}</td>" for value in theirs["sfs"][-20, 2:4])
        assert cells + f"<td>{theirs['sfs'][-20, 4]:.2f}</td>" in page


def test_a_method_without_a_book_has_no_file(tmp_path):
    site = built(tmp_path, example("uk-gas"), "--set", "books=brief")
    assert [path.name for path in (site / "spans").iterdir()] == ["x11.csv"]
