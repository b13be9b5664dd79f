"""The transforms and the global model, beside SHTns, ducc0 and Dinosaur."""

import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import ducc0
import numpy as np
import shtns
from timing import Array, Inputs, Row, Times, agreement, least_time, measure_growth, run_eady, size, take_turns

BATCH = 20
ROWS = {42: 64, 85: 128, 133: 200, 255: 384, 266: 400, 799: 1200}
# The truncation whose grid has ten times the points.
TENFOLD = {42: 133, 85: 266, 255: 799}


def random_fields(truncation: int) -> Array:
    return np.random.default_rng(0).standard_normal((BATCH, ROWS[truncation], 2 * ROWS[truncation]))


def batch(truncation: int) -> Inputs:
    return {"fields": random_fields(truncation), **size(truncation)}


def with_shtns(truncation: int, fields: Array, truncated: Array) -> Callable[[], None]:
    """The round trips, in the fastest of SHTns's ways to plan them."""

    def planned(flags: int) -> Callable[[], None]:
        plan = shtns.sht(truncation, nthreads=1)
        plan.set_grid(*fields.shape[1:], flags | shtns.SHT_PHI_CONTIGUOUS, 1e-14)
        coefficients = [plan.spec_array() for _ in fields]
        # The analysis may spoil its input, so it works on the output of the trip before.
        arrays = list(truncated)

        def round_trips() -> None:
            for field, spectrum in zip(arrays, coefficients, strict=True):
                plan.spat_to_SH(field, spectrum)
            for field, spectrum in zip(arrays, coefficients, strict=True):
                plan.SH_to_spat(spectrum, field)

        return round_trips

    truncated[:] = fields
    plans = [planned(flags) for flags in (shtns.sht_gauss, shtns.sht_gauss_fly, shtns.sht_quick_init)]
    return min(plans, key=lambda plan: least_time(plan, 30))


def with_ducc(truncation: int, fields: Array, truncated: Array) -> Callable[[], None]:
    def round_trips() -> None:
        for field, result in zip(fields, truncated, strict=True):
            spectrum = ducc0.sht.analysis_2d(map=field[None], spin=0, lmax=truncation, geometry="GL")
            ducc0.sht.synthesis_2d(alm=spectrum, map=result[None], spin=0, lmax=truncation, geometry="GL")

    return round_trips


def divided(times: Times, count: int) -> Times:
    return {label: time / count for label, time in times.items()}


def transforms(folder: Path) -> list[Row]:
    rows = []
    for truncation, name, peer in [
        (42, "SHTns 3.7.5", with_shtns),
        (85, "SHTns 3.7.5", with_shtns),
        (255, "ducc0 0.42", with_ducc),
    ]:
        fields = random_fields(truncation)
        theirs = np.empty_like(fields)
        ours = partial(run_eady, "transform", folder, batch(truncation))
        peer_time, times = take_turns(peer(truncation, fields, theirs), 4, 10 if truncation > 99 else 200, ours)
        difference = agreement(name, np.fromfile(folder / "truncated").reshape(fields.shape), theirs, 1e-9)
        workload = f"harmonic analysis and synthesis of a field, T{truncation}"
        growth = measure_growth("transform", folder, batch(truncation), batch(TENFOLD[truncation]))
        rows.append(Row(workload, name, peer_time / BATCH, divided(times, BATCH), "eady", 1, difference, growth))
    return rows


def dinosaur(folder: Path) -> list[Row]:
    python, script = f"{sys.prefix}-jax/bin/python", Path(__file__).with_name("dinosaur_wave.py")
    one_core = partial(os.sched_setaffinity, 0, {min(os.sched_getaffinity(0))})
    before = run_eady("baroclinic-wave", folder, {})
    day = float(
        subprocess.run([python, script, folder], check=True, stdout=subprocess.PIPE, preexec_fn=one_core).stdout
    )
    times = {label: min(time, before[label]) for label, time in run_eady("baroclinic-wave", folder, {}).items()}
    ours, theirs = (np.fromfile(folder / name).reshape(64, 128) - 1e5 for name in ("pressure", "dinosaur"))
    difference = agreement("the baroclinic wave", ours[::-1], theirs, 0.08)
    return [Row("a day of the baroclinic wave, T42, 20 layers", "Dinosaur 1.5.1", day, times, "eady", 12, difference)]
