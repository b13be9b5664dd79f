"""The solver, the harmonics and the linear problems, against exact solutions."""

import numpy as np
import pytest
import xarray as xr
from conftest import RADIUS

import eady
from eady import harmonics, linear


def harmonic(rows, columns):
    """One of degree 3 and order 2, with latitudes from north to south."""
    lat = xr.DataArray(np.linspace(90, -90, rows), dims="lat", attrs={"units": "degrees_north"})
    lon = xr.DataArray(np.arange(columns) * 360 / columns - 180, dims="lon", attrs={"units": "degrees_east"})
    phi = np.radians(lat)
    field = np.sin(phi) * np.cos(phi) ** 2 * np.cos(2 * np.radians(lon) + 0.3)
    return field.assign_coords(lat=lat, lon=lon).drop_attrs(deep=False)


def test_the_solver_is_of_second_order_on_the_sphere():
    def error(rows):
        exact = harmonic(rows, 3 * (rows - 1))
        solution = eady.solve_elliptic(-(2.5 * 12 / RADIUS**2 + 1e-13) * exact, coefficient=2.5, helmholtz=1e-13)
        return float(abs(solution - exact).max())

    # The terms of fourth order are a few per cent on the coarser grid.
    assert error(25) / error(49) == pytest.approx(4, rel=0.1)


def test_the_solver_keeps_the_sides_and_the_other_dimensions():
    x, y = (xr.DataArray(np.linspace(0, 3e5, n), dims=name, attrs={"units": "m"}) for name, n in (("x", 21), ("y", 13)))
    exact = ((x**2 + 2 * y**2) * xr.DataArray([1.0, -3.0], dims="case")).assign_coords(x=x, y=y).drop_attrs(deep=False)
    source = xr.DataArray([6.0, -18.0], dims="case") + 0 * exact
    sides = exact.where(x.isin([0, 3e5]) | y.isin([0, 3e5]), 0)
    solution = eady.solve_elliptic(source.chunk(case=1), side_values=sides)
    # Second differences are exact for a parabola.
    assert abs(solution - exact).max() < 1e-8 * abs(exact).max()


def test_a_harmonic_has_one_coefficient():
    field = harmonic(25, 48)
    power = harmonics.power_spectrum(field)
    # The mean of sin²φ cos⁴φ over the sphere is 8/105.
    np.testing.assert_allclose(power, np.where(power.degree == 3, 4 / 105, 0), atol=1e-15)
    finer = harmonic(37, 60).transpose()
    np.testing.assert_allclose(
        harmonics.synthesize(harmonics.analyse(field), finer).transpose(*finer.dims), finer, atol=1e-14
    )
    assert abs(harmonics.truncate(field + 2, 2) - 2).max() < 1e-14
    with pytest.raises(eady.EadyError):
        harmonics.analyse(field[3:9])


def test_eadys_wave_grows_fastest_at_its_known_rate():
    state = {"f": -1.2e-4, "buoyancy_frequency": 0.011, "depth": 9e3}
    radius = 0.011 * 9e3 / 1.2e-4
    k = xr.DataArray(np.linspace(1, 2, 1001) / radius, dims="k")
    rate = linear.eady_growth_rate(k, shear=2e-3, **state)
    assert rate.units == "s-1"
    # Eady (1949) gives four digits.
    assert float(rate.max()) == pytest.approx(0.3098 * 2e-3 * 9e3 / radius, rel=2e-4)
    modes = linear.normal_modes(1.606 / radius, wind=lambda z: 2e-3 * z, layers=100, **state)
    # The layers are of second order.
    assert float(modes.growth_rate[0]) == pytest.approx(float(rate.max()), rel=1e-3)


def test_rossby_waves():
    k, beta = 1e-6, 1.6e-11
    assert linear.rossby_phase_speed(k, 2 * k, wind=10, beta=beta) == pytest.approx(10 - 16 / 5)
    assert linear.rossby_group_velocity(k, 2 * k, wind=10, beta=beta) == pytest.approx((10 - 48 / 25, 64 / 25))
    np.testing.assert_allclose(linear.stationary_wavenumber([16, -1], beta), [k, np.nan])


def test_two_levels_are_neutral_at_the_neutral_shear():
    state = {"beta": 1.6e-11, "lambda_squared": 2e-12}
    shear = linear.two_level_neutral_shear(1.5e-6, **state) * np.array([0.99, 1.01])
    speeds = linear.two_level_phase_speed(1.5e-6, upper=5 + shear, lower=5 - shear, **state)
    assert speeds[0].imag == 0 and speeds[1].imag > 0


def test_gills_response_is_in_balance_across_the_equator():
    y = 5e5 + np.array([-10.0, 0.0, 10.0])
    u, _, phi = linear.gill_response(1e5, y, speed=50, beta=2.3e-11, damping=4e-6, half_length=2e6)
    # The difference is over 20 m.
    assert 2.3e-11 * y[1] * u[1] == pytest.approx(-(phi[2] - phi[0]) / 20, rel=1e-6)


def test_a_short_mountain_wave_decays_with_height():
    state = {"f": 1e-4, "beta": 0, "buoyancy_frequency": 0.01, "depth": 1e5, "wind": 10}
    np.testing.assert_allclose(linear.mountain_wave(1e-5, 0, [0, 1e3], **state), 0.1 * np.exp([0, -1]))
