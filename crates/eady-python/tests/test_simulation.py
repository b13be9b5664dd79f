import pickle

import numpy as np
import pytest
import xarray as xr
from conftest import command, ctrl_c_after

import eady

SMALL = {"truncation": 10, "days": 2}


def wave():
    return eady.Simulation("rossby-haurwitz", **SMALL)


def spin_up(simulation):
    return {"vorticity": 1e-11 * np.sin(np.radians(simulation.grid.lat))}


def test_a_run_equals_the_commands(tmp_path):
    command("run", "rossby-haurwitz", "--set", "truncation=10", "--set", "days=2", "-o", tmp_path)
    simulation = wave()
    simulation.advance(hours=7)
    simulation.advance()
    written = xr.load_dataset(tmp_path / "history.nc", decode_times=False)
    np.testing.assert_array_equal(simulation.history().vorticity, written.vorticity)
    outcome = simulation.finish()
    assert outcome.report and outcome._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(eady.EadyError):
        simulation.advance(1)


def test_a_checkpoint_and_a_pickle_continue_bit_for_bit(tmp_path):
    simulation = wave()
    simulation.advance(0.5)
    simulation.checkpoint(tmp_path / "run")
    copies = [eady.Simulation.resume(tmp_path / "run"), pickle.loads(pickle.dumps(simulation))]
    for own in [simulation, *copies]:
        own.advance(3)
    assert simulation.day == pytest.approx(3.5)
    for copy in copies:
        xr.testing.assert_equal(copy.fields(), simulation.fields())


def test_a_pickle_keeps_its_forcing():
    simulation = wave()
    simulation.add_forcing(spin_up, every_hours=5)
    simulation.advance(0.5)
    copy = pickle.loads(pickle.dumps(simulation))
    for own in (simulation, copy):
        own.advance(1)
    xr.testing.assert_equal(copy.fields(), simulation.fields())


def test_a_torque_changes_the_angular_momentum_at_its_rate():
    def rotation(simulation):
        return eady.harmonics.analyse(simulation.fields().vorticity).sel(degree=1, order=0).real.item()

    simulation = wave()
    before = rotation(simulation)
    simulation.add_forcing(spin_up)
    simulation.advance(1)
    # The equations conserve this coefficient, and sin φ is its harmonic over √3. The forcing may lag by a step.
    assert rotation(simulation) - before == pytest.approx(1e-11 * 86400 / np.sqrt(3), rel=simulation.time_step / 86400)


def test_a_forcing_can_depend_on_the_state():
    free, damped = wave(), wave()
    damped.add_forcing(lambda own: {"vorticity": -own.fields().vorticity / 86400})
    for own in (free, damped):
        own.advance(1)
    rms = [float(np.sqrt(eady.harmonics.power_spectrum(own.fields().vorticity).sum())) for own in (free, damped)]
    # A rate that is held for a step is of first order.
    assert rms[1] / rms[0] == pytest.approx(np.exp(-1), rel=2 * free.time_step / 86400)


def test_a_field_that_is_set_is_read_back():
    simulation = wave()
    simulation.advance(0.25)
    doubled = 2 * simulation.fields().vorticity
    simulation.set_fields(vorticity=doubled.transpose().isel(lat=slice(None, None, -1)))
    # The field has no harmonic that the model lacks.
    np.testing.assert_allclose(simulation.fields().vorticity, doubled, atol=1e-12 * float(abs(doubled).max()))


@pytest.mark.parametrize("case", eady.cases())
def test_every_case_can_be_stepped_and_set(case):
    # This case finds its normal modes before it starts.
    small = {"nx": 48, "ny": 25, "levels": 8, "most_waves": 2, "columns_per_wave": 12} if case == "ridge-modes" else {}
    simulation = eady.Simulation(case, **small)
    simulation.advance(steps=2)
    assert simulation.day == pytest.approx(2 * simulation.time_step / 86400)
    assert all(np.isfinite(field).all() for field in simulation.fields().values())
    for name in simulation.adjustable_fields:
        simulation.set_fields(**{name: simulation.fields()[name]})
    simulation.advance(steps=1)


def test_a_branch_goes_on_with_other_equations():
    simulation = eady.Simulation("cyclone", equations="qg")
    simulation.advance(1)
    other = simulation.branch(equations="pe")
    assert other.settings["equations"] == "pe"
    first, second = (own.fields().buoyancy for own in (simulation, other))
    assert abs(second - first).max() < 0.05 * abs(first - first.mean("x")).max()


def test_an_exception_of_a_forcing_reaches_the_caller():
    simulation = wave()
    simulation.add_forcing(lambda _: {"vorticity": 1 / 0})
    with pytest.raises(ZeroDivisionError):
        simulation.advance(1)
    simulation.remove_forcings()
    simulation.advance(1)
    assert simulation.day == pytest.approx(1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda own: own.set_fields(u=0), "vorticity"),
        (lambda own: own.set_fields(vorticity=np.nan), "finite"),
        (lambda own: own.set_fields(vorticity=np.zeros(7)), "shape"),
        (lambda own: own.set_fields(vorticity=xr.DataArray(1.0, attrs={"units": "day-1"})), "needed in s-1"),
        (lambda own: own.set(truncation=21), "branch"),
        (lambda own: own.set(dayz=1), "days"),
        (lambda own: own.advance(-1), "negative"),
    ],
)
def test_a_mistake_leaves_the_run_as_it_was(call, words):
    simulation = wave()
    before = simulation.fields()
    with pytest.raises(eady.EadyError, match=words):
        call(simulation)
    xr.testing.assert_equal(simulation.fields(), before)


def test_a_model_that_blows_up_says_so():
    simulation = wave()
    simulation.set_fields(vorticity=1e4 * simulation.fields().vorticity)
    with pytest.raises(eady.ModelFailure):
        simulation.advance()


def test_ctrl_c_stops_a_run_that_can_then_go_on():
    simulation = eady.Simulation("held-suarez", days=10_000)
    with pytest.raises(KeyboardInterrupt), ctrl_c_after(0.5):
        simulation.advance()
    day = simulation.day
    simulation.advance(steps=1)
    assert simulation.day == pytest.approx(day + simulation.time_step / 86400)
