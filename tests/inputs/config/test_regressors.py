from dataclasses import replace

import numpy as np
import pytest

import sitegen
from tests.support.models import adjust
from tests.support.projects import invented, rows, run, write_series

CONFIG = """[defaults]
methods = ["x12"]
regressors = [{{ file = "{file}", column = "{column}", component = "irregular" }}]
"""


def project(folder, years=11, file="promotion.csv", column="promotion"):
    promotion = 1.0 * (np.random.default_rng(1).random(12 * years) < 0.2)
    write_series(folder, replace(invented("promotion", years=years), values=promotion))
    sales = invented(years=10)
    sales = replace(sales, values=sales.values * np.exp(0.2 * promotion[:120]))
    write_series(folder, sales)
    (folder / "sitegen.toml").write_text(CONFIG.format(file=file, column=column))
    return sales, promotion


@pytest.mark.parametrize("component", ["calendar", "seasonal", "trend", "irregular"])
def test_the_effect_goes_to_its_component(tmp_path, component):
    sales, promotion = project(tmp_path)
    regressors = [
        {"file": str(tmp_path / "promotion.csv"), "component": component, "centre": False}
    ]
    d, clean = adjust(sales, regressors=regressors), adjust(invented(years=10))
    names = [component] + [f"{component}_ahead"] * (component in ("calendar", "seasonal"))
    effect = np.concatenate([np.log(getattr(d, name) / getattr(clean, name)) for name in names])
    np.testing.assert_allclose(effect, 0.2 * promotion[: len(effect)], atol=0.015)


def test_a_regressors_file_is_no_series(tmp_path):
    project(tmp_path)
    result = run("adjust", tmp_path, "--jobs", 1)
    assert (result.exit_code, {row["series"] for row in rows(result.stdout)}) == (0, {"sales"})


def test_one_that_ends_early_is_named_with_the_period_to_reach(tmp_path):
    project(tmp_path, years=10)
    result = run("adjust", tmp_path, "--jobs", 1)
    assert result.exit_code == 1
    assert '"promotion" in promotion.csv ends in 2019-12; extend it to 2020-12' in result.stderr


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"column": "promotoin"}, "did you mean promotion"),
        ({"file": "absent.csv"}, "absent.csv"),
        ({"file": "../promotion.csv"}, "outside the source folder"),
    ],
)
def test_a_wrong_name_is_a_fault_of_the_configuration(tmp_path, wrong, message):
    project(tmp_path, **wrong)
    with pytest.raises(sitegen.ConfigError, match=message):
        sitegen.read(tmp_path)
