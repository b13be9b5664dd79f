import doctest
import inspect
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import RADIUS, WAVE, WIND, atmosphere, command, ctrl_c_after

import eady


def test_a_solid_rotation_has_its_vorticity(data):
    zeta = eady.vorticity(data.u, 0 * data.v, method="spectral", units="v=m/s")
    exact = 2 * WIND * np.sin(np.radians(data.latitude)) / RADIUS
    # The harmonics hold it exactly.
    assert abs(zeta - exact).max() < 1e-10 * WIND / RADIUS
    assert zeta.units == "s-1"
    assert zeta.dims == data.u.dims
    xr.testing.assert_identical(zeta.coords.to_dataset(), data.u.coords.to_dataset())


def test_a_wave_has_its_kinetic_energy():
    data = atmosphere(16)
    energy = eady.eddy_kinetic_energy(data.u, data.v, level=500)
    assert energy.dims == ("latitude", "longitude")
    assert energy.plev == 500
    # The record holds two whole periods, so only rounding remains.
    assert abs(energy - (WAVE * np.cos(np.radians(data.latitude))) ** 2 / 4).max() < 1e-12


@pytest.mark.parametrize("order", [(3, 2, 1, 0), (2, 0, 3, 1), (1, 0, 2, 3)])
def test_the_dimensions_may_have_any_order(data, order):
    dims = [data.u.dims[axis] for axis in order]
    turned = data.transpose(*dims).copy(deep=True)
    expected = eady.ertel_pv(data.u, data.v, data.t).transpose(*dims)
    xr.testing.assert_equal(eady.ertel_pv(turned.u, data.v, turned.t).transpose(*dims), expected)
    xr.testing.assert_equal(eady.ertel_pv(turned.u, turned.v, turned.t), expected)


def test_single_precision_is_widened(data):
    single = data.astype(np.float32)
    xr.testing.assert_equal(eady.diagnose("okubo-weiss", single), eady.diagnose("okubo-weiss", single.astype(float)))
    assert eady.divergence(single.u, single.v, precision="single").dtype == np.float32


def test_a_calendar_of_360_days_is_kept():
    data = atmosphere(72).assign_coords(time=xr.date_range("2001-01-01", periods=72, freq="10D", calendar="360_day"))
    xr.testing.assert_identical(eady.vorticity(data.u, data.v).time, data.time)
    yearly = eady.mean(data.t, by="year")
    assert [date.calendar for date in yearly.time.values] == ["360_day"] * 2
    np.testing.assert_allclose(yearly, data.t.groupby("time.year").mean(), rtol=1e-14)


@pytest.mark.parametrize("place", [0, 1, 4])
def test_members_are_taken_one_by_one(data, place):
    factor = xr.DataArray([1.0, -2.0, 0.5], {"member": ["a", "b", "c"]})
    dims = [*data.u.dims[:place], "member", *data.u.dims[place:]]
    u, v = ((own * factor).assign_attrs(own.attrs).transpose(*dims) for own in (data.u, data.v))
    # The factors are powers of two, so they change no digit.
    xr.testing.assert_equal(eady.vorticity(u, v), (eady.vorticity(data.u, data.v) * factor).transpose(*dims))


def test_a_single_member_keeps_its_dimension(data):
    lone = data.expand_dims(member=[7], axis=1)
    xr.testing.assert_equal(
        eady.vorticity(lone.u, lone.v), eady.vorticity(data.u, data.v).expand_dims(member=[7], axis=1)
    )


def test_a_single_level_or_time_drops_its_dimension(data):
    for time in (1, data.time[1], data.time.values[1], "2001-01-01T12"):
        assert eady.vorticity(data.u, data.v, time=time, level=data.plev[1]).dims == ("latitude", "longitude")


def test_python_values_mean_what_the_texts_of_the_command_do():
    field = atmosphere(70).gh
    texts = eady.filter(field, band="48h:6d", lat="20:80")
    xr.testing.assert_equal(eady.filter(field, band=(pd.Timedelta("2D"), np.timedelta64(6, "D")), lat=[20, 80]), texts)


def test_any_variable_can_be_advected(data):
    other = (2 * data.t).assign_attrs(units="m")
    xr.testing.assert_equal(eady.advection(data.u, data.v, var=other), 2 * eady.advection(data.u, data.v, data.t))


def test_the_arrays_of_a_model_carry_its_constants():
    fields = eady.Simulation("jablonowski-williamson", truncation=10).fields()
    assert fields.planet_radius != RADIUS
    np.testing.assert_array_equal(eady.vorticity(fields.u, fields.v), eady.diagnose("vorticity", fields).vorticity)
    fields = eady.Simulation("cyclone", buoyancy_frequency=0.012).fields()
    alone = eady.ertel_pv(fields.u, fields.v, buoyancy=fields.buoyancy)
    np.testing.assert_array_equal(alone, eady.diagnose("ertel-pv", fields).ertel_pv)


def test_coupled_modes_may_lie_on_different_grids():
    data = atmosphere(16).sel(plev=500)
    result = eady.mca([data.gh[:, 2:9], data.t[:, 4:7, ::2]], modes=1)
    assert {array.shape for array in result.values() if array.ndim == 3} == {(1, 7, 36), (1, 3, 18)}


def test_a_projection_on_one_mode_gives_its_principal_component():
    field = atmosphere(16).gh.sel(plev=500)
    modes = eady.eof(field, modes=2)
    projection = eady.eof(field, project_on=modes.isel(mode=0))
    np.testing.assert_allclose(projection.pc.squeeze(), modes.pc.isel(mode=0), atol=1e-9 * float(modes.pc.max()))


def test_a_region_across_the_seam_stays_in_one_piece(data):
    part = eady.vorticity(data.u, data.v, lon=(150, -150), time=0, level=[500])
    assert part.dims == ("plev", "latitude", "longitude")
    assert np.all(np.diff(part.longitude) == 10)
    whole = eady.vorticity(data.u, data.v).isel(time=0).sel(plev=500, longitude=-170)
    np.testing.assert_array_equal(part.isel(plev=0, longitude=4), whole)


def test_contiguous_input_is_not_copied():
    data = atmosphere(400)
    tracemalloc.start()
    eady.eddy_kinetic_energy(data.u, data.v)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < data.u.nbytes / 10


def test_the_input_is_left_as_it_was(data):
    before = data.copy(deep=True)
    result = eady.diagnose(["vorticity", "thickness"], data, layer=(850, 500))
    result.latitude.attrs["units"] = "other"
    xr.testing.assert_identical(data, before)


def test_results_can_be_written_and_read_by_the_command(data, tmp_path):
    eady.diagnose("vorticity", data).to_netcdf(tmp_path / "zeta.nc")
    assert "vorticity" in command("info", tmp_path / "zeta.nc")


def test_eofs_equal_the_singular_vectors():
    field = atmosphere(16).gh.sel(plev=500, latitude=slice(80, 10))
    result = eady.eof(field, modes=2)
    anomalies = (field - field.mean("time")) * np.sqrt(np.cos(np.radians(field.latitude)))
    squares = np.linalg.svd(anomalies.values.reshape(16, -1), compute_uv=False) ** 2
    # The areas of the cells differ from the cosines by a constant factor.
    np.testing.assert_allclose(result.variance_fraction, squares[:2] / squares.sum(), rtol=1e-9)
    xr.testing.assert_equal(result.time, field.time)


def test_a_regression_on_an_index_equals_numpys():
    field = atmosphere(40).gh.sel(plev=500)
    index = field.isel(latitude=7, longitude=3).to_series()
    result = eady.regress(field, series=index)
    np.testing.assert_allclose(
        result.gh_correlation.isel(latitude=5, longitude=9).squeeze(), np.corrcoef(index, field[:, 5, 9])[0, 1]
    )


def test_lines_come_as_tables(data):
    jet = (40 * np.exp(-(((data.latitude - 45) / 15) ** 2)) + 0 * data.u).assign_attrs(units="m/s")
    found = eady.tables(eady.jet_axes(jet, data.v, level=250, time=0, jet_threshold=1e-10))
    assert any(isinstance(table, pd.DataFrame | dict) and len(table) for table in found.values())


def test_a_note_is_a_warning_at_the_callers_line(data):
    with pytest.warns(eady.EadyWarning, match="jet_threshold") as caught:
        eady.jet_axes(data.u, data.v)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda data: eady.diagnose("vorticty", data), eady.EadyError, "did you mean vorticity"),
        (lambda data: eady.vorticity(data.u, data.v, levle=500), eady.EadyError, "level"),
        (lambda data: eady.vorticity(data.u, data.v, level=123), eady.EadyError, "123"),
        (lambda data: eady.vorticity(data.u, data.t), eady.EadyError, "K"),
        (lambda data: eady.vorticity(data.u.values, data.v.values), TypeError, "DataArray"),
        (lambda data: eady.vorticity(data.u, data.v[..., 1:]), eady.EadyError, "different coordinates"),
        (lambda data: eady.vorticity(data.u[:0], data.v[:0]), eady.EadyError, "no time steps"),
        (lambda data: eady.qg_omega(data.gh, data.t), eady.EadyError, 'lat="20:80"'),
        (
            lambda data: eady.ertel_pv(data.u, data.v, data.t.assign_attrs(standard_name="air_potential_temperature")),
            eady.EadyError,
            "as potential_temperature",
        ),
        (lambda data: eady.plot(data), eady.EadyError, "choose one of u, v"),
        (lambda data: eady.storm_track(data.gh), eady.EadyError, "too short"),
    ],
)
def test_bad_input_is_an_ordinary_exception(data, call, kind, words):
    with pytest.raises(kind, match=words):
        call(data)


def test_figures_show_in_a_notebook(data, tmp_path):
    figure = eady.draw("vorticity", data, level=500, time=0)
    assert figure._repr_png_().startswith(b"\x89PNG")
    eady.plot(data.t.isel(time=0).sel(plev=850).assign_attrs(long_name="<b>&")).save(tmp_path / "t.svg")
    assert "<b>" not in (tmp_path / "t.svg").read_text()
    assert "data:image/gif" in eady.animate(data.v.sel(plev=500))._repr_html_()


def test_other_threads_run_during_a_call_and_ctrl_c_stops_it():
    # This would take many minutes. The thread can send the signal only if the GIL is free.
    record = (
        atmosphere(1).isel(time=0, drop=True).expand_dims(time=xr.date_range("1800-01-01", periods=300_000, freq="h"))
    )
    with pytest.raises(KeyboardInterrupt), ctrl_c_after(2):
        eady.jet_frequency(record.u, record.v)
    assert eady.vorticity(record.u[:1], record.v[:1]).notnull().any()


def test_every_function_gives_its_formula():
    assert "ζ = ∂v/∂x − ∂u/∂y" in eady.vorticity.__doc__
    assert all(inspect.getdoc(getattr(eady, name)) for name in eady.__all__)


@pytest.mark.parametrize("module", [eady, eady.linear])
def test_the_examples_in_the_help(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted and not outcome.failed
