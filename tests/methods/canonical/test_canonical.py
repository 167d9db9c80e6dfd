from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import convolution_matrix, toeplitz
from scipy.signal import lfilter

from sitegen.core.arima_orders import AIRLINE, Orders
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.methods.canonical import Canonical
from sitegen.methods.canonical.component_models import canonical_components, has_cancelled_pole
from sitegen.methods.canonical.method import extract
from sitegen.numerics.arima.pseudo_spectra import squared
from sitegen.numerics.arima.signal_extraction import Extraction, ObservedCovariance, estimates
from sitegen.regarima.model import Model
from tests.support import census, m3, seats
from tests.support.models import adjust
from tests.support.projects import example, invented

MODELS = [
    ("(0 1 1)(0 1 1)", [0.4, 0.6]),
    ("(0 0 1)(0 1 1)", [-0.4, 0.6]),
    ("(0 1 3)(0 1 1)", [0.4, 0.1, -0.2, 0.6]),
    ("(2 1 0)(0 1 1)", [-0.4, -0.27, 0.8]),
    ("(1 1 1)(0 1 1)", [-0.8, 0.1, 0.6]),
    ("(1 1 0)(0 1 1)", [0.3, 0.6]),
    ("(1 1 1)(1 1 1)", [0.7, 0.2, 0.6, 0.7]),
    ("(0 1 1)(1 1 0)", [-0.4, 0.4]),
]


def components_of(arima, coefficients, frequency):
    return canonical_components(Orders.parse(arima), np.array(coefficients), frequency)


def precision(process, length):
    """Δ'Σ⁻¹Δ, in dense form."""
    differences = convolution_matrix(process.unit, length, "valid")
    covariances = process.covariances(5000)
    lags = np.pad(covariances[len(covariances) // 2 :], (0, length))[: len(differences)]
    return differences.T @ np.linalg.solve(toeplitz(lags), differences)


@pytest.mark.parametrize("frequency", [12, 4])
@pytest.mark.parametrize(("arima", "coefficients"), MODELS)
def test_components_add_up_and_are_canonical(arima, coefficients, frequency):
    models = components_of(arima, coefficients, frequency)
    grid = np.linspace(0.011, np.pi - 0.011, 2000)
    spectra = [p.spectrum(grid) for p in (models.seasonal, models.trend, models.irregular)]
    np.testing.assert_allclose(sum(spectra), models.whole.spectrum(grid), rtol=1e-5)
    assert min(map(np.min, spectra)) > -1e-9
    for process in (models.seasonal, models.trend):
        assert process.minimum() == pytest.approx(0, abs=1e-9)
        ma, variance = process.moving_average()
        np.testing.assert_allclose(variance * squared(ma), process.numerator, atol=1e-6)


@pytest.mark.parametrize("frequency", [12, 4])
@pytest.mark.parametrize(("arima", "coefficients"), MODELS)
def test_estimates_and_errors_equal_mcelroys_matrix_formulas(arima, coefficients, frequency):
    models, n = components_of(arima, coefficients, frequency), 62
    rest = models.trend + models.irregular
    errors = np.linalg.inv(precision(models.seasonal, n) + precision(rest, n))
    weights = errors @ precision(rest, n)
    ours = Extraction(ObservedCovariance(models.whole, n, frequency), models.seasonal, rest)
    series = np.random.default_rng(0).normal(size=n).cumsum()
    np.testing.assert_allclose(estimates(series, ours)[0][:n], weights @ series, atol=1e-7)
    np.testing.assert_allclose(ours.variances(), errors.diagonal(), atol=1e-7)
    changes = np.diff(np.diff(errors, axis=0), axis=1).diagonal()
    np.testing.assert_allclose(ours.change_variances()[1:], changes, atol=1e-7)
    for period in (n // 2, n - 1):
        np.testing.assert_allclose(ours.weights(period), weights[period], atol=1e-7)


@pytest.mark.parametrize("transform", ["log", "none"])
def test_airline_equals_seats(transform):
    found = [
        seats.gaps(series, str(AIRLINE), transform, fixed)
        for series in m3.sample(12, seed=3)
        for fixed in [seats.fixed_at_estimates(series, str(AIRLINE), transform)]
    ]
    assert np.max([gap for gap in found if gap is not None]) < 1e-6
    assert found.count(None) <= 2


@pytest.mark.parametrize(
    ("arima", "fixed", "tolerance"),
    [
        ("(0 2 2)(0 1 1)", {"ma": [0.9, -0.1], "sma": [0.6]}, 1e-9),
        ("(1 1 0)(1 1 0)", {"ar": [-0.7], "sar": [-0.4]}, 1e-9),
        # With both AR and MA terms, SEATS's own forecasts and backcasts are not exact.
        ("(2 1 0)(0 1 1)", {"ar": [-0.4, -0.27], "sma": [0.6]}, 1e-4),
        ("(1 1 1)(0 1 1)", {"ar": [-0.7], "ma": [0.1], "sma": [0.6]}, 1e-4),
        ("(1 1 1)(0 1 1)", {"ar": [0.8], "ma": [0.1], "sma": [0.6]}, 1e-4),
    ],
)
def test_other_models_against_seats(arima, fixed, tolerance):
    gaps = seats.gaps(example("hardware-sales"), arima, "log", fixed, trading_day=True)
    assert gaps[0] < tolerance


def test_the_gap_with_mixed_terms_is_all_in_seats_forecasts():
    series, arima = example("hardware-sales"), "(2 1 0)(0 1 1)"
    fixed = {"ar": [-0.4, -0.27], "sma": [0.3]}
    d = adjust(
        series,
        "canonical",
        arima=arima,
        fixed=fixed,
        transform="none",
        forecasts=120,
        backcasts=120,
    )
    parts, _ = extract(d.extra(Model).linear, d.extra(Canonical).arima, 12)
    spec = f"arima{{model={arima} ar=(-0.4f -0.27f) ma=(0.3f)}} seats{{qmax=99999 save=s11}}"
    ours = series.values - parts.seasonal[120:-120]
    np.testing.assert_allclose(ours, census.run(series, spec)["s11"], rtol=1e-8)


def simulate(process, rng, length):
    ma, variance = process.moving_average()
    shocks = rng.normal(0, np.sqrt(variance), length + 100)
    return lfilter(ma, np.convolve(process.unit, process.ar), shocks)[100:]


@pytest.mark.parametrize("frequency", [12, 4])
def test_intervals_cover_the_truth_with_estimated_coefficients(frequency):
    models, rng = components_of(*MODELS[0], frequency), np.random.default_rng(frequency)
    covered = []
    for _ in range(100):
        seasonal, trend, irregular = (
            simulate(p, rng, 200) for p in (models.seasonal, models.trend, models.irregular)
        )
        series = Series("s", "s", Period(1970, 1, frequency), seasonal + trend + irregular)
        d = adjust(series, "canonical", transform="none")
        stepped = np.append(np.nan, d.adjusted[:-1] + np.diff(trend + irregular))
        truth = {"adjusted": trend + irregular, "trend": trend, "change": stepped}
        inside = [
            (i.lower < truth[i.component]) & (truth[i.component] < i.upper) for i in d.intervals
        ]
        covered.append(np.mean(np.array(inside)[:, 1:], axis=1))
    assert all(0.93 <= share <= 0.97 for share in np.mean(covered, axis=0))


@pytest.mark.parametrize("theta", [1.0, 1 - 1e-7])
def test_at_the_unit_root_the_seasonal_is_fixed(theta):
    d = adjust(invented(years=10), "canonical", fixed={"ma": [0.5], "sma": [theta]})
    np.testing.assert_allclose(d.seasonal[12:], d.seasonal[:-12], rtol=1e-9)
    assert any(choice.value == "fixed" for choice in d.choices)


@pytest.mark.parametrize("theta", [0.99, 0.999, 0.9999, 0.99999])
def test_the_way_to_the_unit_root_is_smooth(theta):
    near, at = (
        adjust(invented(years=10), "canonical", fixed={"ma": [0.5], "sma": [value]})
        for value in (theta, 1.0)
    )
    np.testing.assert_allclose(near.seasonal, at.seasonal, atol=(1 - theta) ** 2 + 1e-9)


# The white noise, from partial fractions and a search in 90-digit arithmetic. None is inadmissible.
CANCELLING = [
    ("(1 1 2)(0 1 1)", [-0.8786, -0.6865, 0.2656, 0.9999], 12, 0.03893236728034211),
    ("(1 1 2)(0 1 1)", [-0.8786, -0.6865, 0.2656, 0.9999997], 12, 0.03892011129641624),
    ("(1 1 2)(0 1 1)", [-0.8786, -0.6865, 0.2656, 1], 12, 0.03892007442006904),
    ("(1 1 2)(0 1 1)", [-0.8243, -0.3889, 0.4014, 0.9999998], 12, 0.3561175003965752),
    ("(3 1 1)(0 1 1)", [-0.7337, 0.2868, 0.426, -0.9999999, 0.5053], 4, 0.023255309230035513),
    ("(3 1 1)(0 1 1)", [-0.7337, 0.2868, 0.426, -1, 0.5053], 4, 0.023255309812215217),
    ("(1 0 1)(0 1 1)", [0.6, 0.9, 0.9999999], 12, 0.0625000034240497),
    ("(1 0 1)(0 1 1)", [0.6043537357439861, 0.997, 0.997], 12, 6.727392447800529e-05),
    ("(1 2 2)(0 1 1)", [0.6, 2, -1, 1], 4, 0.390625),
    ("(0 1 1)(1 1 1)", [0.35643766973389457, -0.99999, 0.99999], 12, 7.04224331513368e-11),
    (
        "(2 0 2)(1 1 1)",
        [-0.11382987, 0.46666939, 0.41698255, -0.58173497, 0.41826502, 0.9999999],
        12,
        7.958431007733743e-15,
    ),
    (
        "(3 1 2)(0 1 1)",
        [-1.41172756, -0.52054351, -0.05750518, 0.05945993, 0.94054005, 0.99999999],
        4,
        None,
    ),
]


@pytest.mark.parametrize(("arima", "coefficients", "frequency", "noise"), CANCELLING)
def test_cancelled_poles_give_the_exact_split_however_they_round(
    arima, coefficients, frequency, noise
):
    assert has_cancelled_pole(Orders.parse(arima), np.array(coefficients), frequency)
    shares = 2e-16 * np.random.default_rng(0).normal(size=(10, len(coefficients)))
    for rounded in coefficients * (1 + shares):
        models = components_of(arima, rounded, frequency)
        assert (models and models.noise) == pytest.approx(noise, abs=1e-11)


@pytest.mark.parametrize(
    ("arima", "coefficients"), [*MODELS, (str(AIRLINE), [0.5, 1.0]), (str(AIRLINE), [0.5, 0.99])]
)
def test_ordinary_models_and_a_fixed_seasonal_have_no_cancelled_pole(arima, coefficients):
    assert not has_cancelled_pole(Orders.parse(arima), np.array(coefficients), 12)


def test_rounding_decides_no_split_of_a_random_model_at_the_unit_circle():
    rng = np.random.default_rng(0)
    for _ in range(100):
        near = 1 - rng.choice([0, 1e-7, 1e-5, 1e-3], size=2)
        roots = rng.uniform(-0.9, 0.9, 2), (rng.choice([-1, 1]) * near[0], rng.uniform(-0.9, 0.9))
        coefficients = np.r_[-np.poly(roots[0])[1:], -np.poly(roots[1])[1:], near[1]]
        arima, frequency = f"(2 {rng.integers(2)} 2)(0 1 1)", int(rng.choice([4, 12]))
        one, other = (components_of(arima, coefficients * k, frequency) for k in (1, 1 - 4e-16))
        assert (one and one.noise) == pytest.approx(other and other.noise, abs=1e-9)


@pytest.mark.parametrize(
    ("settings", "why"),
    [
        ({"fixed": {"ma": [0.3], "sma": [-0.6]}}, "no admissible decomposition"),
        ({"arima": "(0 1 1)(1 0 0)"}, "no seasonal difference"),
    ],
)
def test_a_substitute_is_announced_with_both_models(settings, why):
    d = adjust(example("airline-passengers"), "canonical", **settings)
    (notice,) = (choice for choice in d.choices if choice.notice)
    assert d.extra(Canonical).substituted
    assert why in notice.reason
    assert settings.get("arima", str(AIRLINE)) in notice.reason
    assert str(d.extra(Canonical).arima.orders) in notice.value


def test_a_constant_goes_to_the_trend():
    series = invented(years=10)
    bent = replace(series, values=series.values + 0.05 * np.arange(120.0) ** 2)
    settings = {"transform": "none", "constant": True, "fixed": {"ma": [0.5], "sma": [0.6]}}
    one, other = (adjust(each, "canonical", **settings) for each in (series, bent))
    np.testing.assert_allclose(other.seasonal, one.seasonal, atol=1e-8)
