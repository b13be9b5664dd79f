"""Write the typed functions of the package from the declarations in Rust.

Usage: generate.py [--check]

It needs the package's native module to be installed, and ruff. With --check it writes nothing, and fails if a file is
outdated.
"""

import json
import subprocess
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from eady import _native

Declaration = dict[str, Any]

PACKAGE = Path(__file__).parent / "python" / "eady"
HEADER = '''"""{summary}

This file is written by generate.py, from the declarations in Rust. Do not edit it.
"""

from collections.abc import Sequence
from typing import Literal, TypedDict, TypeVar, Unpack, cast

import pandas as pd
import xarray as xr

from . import _calls
from ._options import Numbers, Pair, Text

__all__ = {names}
'''
TYPES = {"flag": "bool", "number": "float", "count": "int", "numbers": "Numbers", "pair": "Pair", "text": "Text"}
# These also take arrays.
WIDER_TYPES = {
    "heating": "bool | xr.DataArray",
    "orography": "Text | xr.DataArray",
    "project_on": "Text | xr.Dataset",
    "series": "Text | xr.DataArray | pd.Series",
    "var": "Text | xr.DataArray",
}
# These roles have the name of an option, or none that Python allows.
ARGUMENTS = {"theta": "potential_temperature", "pv": "potential_vorticity", "sigma-dot": "sigma_dot"}
# Potential temperature and potential vorticity are derived from these where they are not given.
SOURCES = {"u": "eastward wind", "v": "northward wind", "T": "temperature"}
# These concern files and figures. A composite has other results than its diagnostic, so it is left to `diagnose`.
UNUSED_TOPICS = ("Figure",)
UNUSED_OPTIONS = ("compress", "overlay", "show", "shade")
FURTHER = "Further variables that an option needs, such as the temperature for `theta` or a surface pressure."
STATISTICS = {
    "mean": "Average over time or space, with intervals, areas and thicknesses as the weights.",
    "anomalies": "Subtract the climatology.",
    "filter": 'Apply a band-pass, low-pass or high-pass filter in time, as in `filter(height, band=("2.5d", "6d"))`.',
    "eof": "Compute empirical orthogonal functions, with their principal components and variances.",
    "mca": "Find the pairs of patterns in which two variables covary most, as in `mca([slp, sst], modes=2)`.",
    "composite": "Average over some `dates` or the events of a `series`, and compare that with the climatology.",
    "regress": "Regress on the index `series`, and give the correlation and its significance.",
}
KEEP_THEIR_TYPE = ("mean", "anomalies", "filter")


def wrapped(text: str, indent: int) -> str:
    margin = " " * indent
    return textwrap.fill(text.replace("\\", "\\\\"), 116, initial_indent=margin, subsequent_indent=margin)


def entries(heading: str, items: Iterable[tuple[str, str]]) -> str:
    lines = [f"    {name}\n{wrapped(meaning, 8)}" for name, meaning in items]
    return "\n".join([f"    {heading}", "    " + "-" * len(heading), *lines]) if lines else ""


def docstring(*parts: str) -> str:
    return '    """' + "\n\n".join(part for part in parts if part).lstrip() + '\n    """'


def explained(keys: Iterable[Declaration]) -> list[tuple[str, str]]:
    def default(value: object) -> str:
        return (
            f" The default is {value:g}."
            if isinstance(value, float)
            else f" The default is {value}." * isinstance(value, str)
        )

    return [(key["name"], key["meaning"] + default(key["default"])) for key in keys]


def options_class(name: str, base: str, keys: Iterable[Declaration], *further: str) -> str:
    def annotation(key: Declaration) -> str:
        kind = key["kind"]
        return WIDER_TYPES.get(key["name"]) or (f"Literal{json.dumps(kind)}" if isinstance(kind, list) else TYPES[kind])

    lines = [*(f"{key['name']}: {annotation(key)}" for key in keys), *further] or ["pass"]
    return f"class {name}({base}, total=False):\n" + "\n".join("    " + line for line in lines)


def class_name(name: str) -> str:
    return name.title().replace("-", "") + "Options"


def used(keys: Iterable[Declaration]) -> list[Declaration]:
    return [key for key in keys if key["topic"] not in UNUSED_TOPICS and key["name"] not in UNUSED_OPTIONS]


def diagnostic(entry: Declaration, common: list[Declaration]) -> str:
    function = entry["name"].replace("-", "_")
    sets = entry["inputs"] + entry["inputs_on_heights"]
    roles = {role["name"]: role["meaning"] for roles in sets for role in roles}
    is_derivable = bool({"theta", "pv"} & set(roles)) and "T" not in roles
    roles |= {role: meaning for role, meaning in SOURCES.items() if is_derivable and role not in roles}
    arguments = {role: ARGUMENTS.get(role, role) for role in roles}
    own = used(entry["options"])
    takes_variable = any(key["name"] == "var" for key in own)
    needed = [role for role in roles if all(role in [own["name"] for own in roles] for roles in sets)]
    parameters, is_needed = [], True
    for role, argument in arguments.items():
        # The option var may take the place of the last input.
        is_needed = is_needed and role in needed and not (takes_variable and role == needed[-1])
        parameters.append(f"{argument}: xr.DataArray" + " | None = None" * (not is_needed))

    def listed(sets: list[list[Declaration]]) -> str:
        return " or ".join("(" + ", ".join(arguments[role["name"]] for role in roles) + ")" for roles in sets)

    facts = f"It takes {listed(entry['inputs'])}"
    facts += f" on {' or '.join(entry['levels'])} levels." if entry["levels"] else "."
    facts += f" On height levels it takes {listed(entry['inputs_on_heights'])}." * bool(entry["inputs_on_heights"])
    facts += " Isentropes and potential vorticity can be derived from u, v and T." * is_derivable
    facts += " It gives one result for all the selected times." * entry["is_over_time"]
    shared = ", ".join(f"`{key['name']}`" for key in common)
    text = docstring(
        wrapped(f"{entry['long_name']}, in {entry['units']}.", 4),
        wrapped(entry["equation"], 4),
        wrapped(facts, 4),
        entries(
            "Parameters", [(arguments[role], f"The {meaning}.") for role, meaning in roles.items()] + explained(own)
        ),
        entries("Other Parameters", [("**options", f"Those of every diagnostic, which `Options` explains: {shared}.")]),
    )
    given = ", ".join(f"{role!r}: {own}" for role, own in arguments.items())
    call = f"_calls.diagnostic({entry['name']!r}, {{{given}}}, options)"
    kind, result = (
        ("xr.Dataset", call) if entry["endings"] else ("xr.DataArray", f"_calls.single({call}, {function!r})")
    )
    options = class_name(entry["name"]) if own else "Options"
    definition = (
        f"def {function}({', '.join(parameters)}, **options: Unpack[{options}]) -> {kind}:\n{text}\n    return {result}"
    )
    return (options_class(options, "Options", own) + "\n\n") * bool(own) + definition


def diagnostics(catalogue: Declaration) -> str:
    declared = {key["name"] for entry in catalogue["diagnostics"] for key in entry["options"]}
    common = [key for key in used(catalogue["operations"]["diagnose"]) if key["name"] not in declared]
    common = [key for key in common if key["topic"] != "Composite"]
    names = ["Options", *(entry["name"].replace("-", "_") for entry in catalogue["diagnostics"])]
    options = options_class("Options", "TypedDict", common, "further: xr.Dataset | xr.DataArray").split("\n", 1)
    text = docstring(
        "The options of every diagnostic.", entries("Attributes", [*explained(common), ("further", FURTHER)])
    )
    parts = [
        HEADER.format(summary="One function for each diagnostic.", names=sorted(names)),
        f"{options[0]}\n{text}\n{options[1]}",
    ]
    return "\n\n".join(parts + [diagnostic(entry, common) for entry in catalogue["diagnostics"]])


def statistic(name: str, keys: list[Declaration]) -> str:
    text = docstring(
        wrapped(STATISTICS[name], 4),
        wrapped(f"It does what `eady {name}` does. Without `var`, it takes all the variables of the data.", 4),
        entries("Parameters", explained(keys)),
    )
    call = f"_calls.statistic({name!r}, data, options)"
    types = ("xr.Dataset | xr.DataArray | Sequence[xr.DataArray]", "xr.Dataset")
    if name in KEEP_THEIR_TYPE:
        types, call = ("Alike", "Alike"), f"cast(Alike, _calls.alike(data, {call}))"
    signature = f"def {name}(data: {types[0]}, **options: Unpack[{class_name(name)}]) -> {types[1]}:"
    return f"{options_class(class_name(name), 'TypedDict', keys)}\n\n{signature}\n{text}\n    return {call}"


def statistics(catalogue: Declaration) -> str:
    parts = [HEADER.format(summary="One function for each statistic.", names=sorted(STATISTICS))]
    parts.append('Alike = TypeVar("Alike", bound=xr.Dataset | xr.DataArray)')
    return "\n\n".join(parts + [statistic(name, used(catalogue["operations"][name])) for name in STATISTICS])


def tidied(path: Path, source: str) -> str:
    for arguments in (["check", "--quiet", "--fix", "--select", "F401,I"], ["format"]):
        command = [sys.executable, "-m", "ruff", *arguments, "--stdin-filename", str(path)]
        source = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", check=True).stdout
    return source


def main() -> None:
    catalogue = json.loads(_native.catalogue())
    for name, source in [("_diagnostics.py", diagnostics(catalogue)), ("_statistics.py", statistics(catalogue))]:
        path = PACKAGE / name
        text = tidied(path, source)
        if "--check" not in sys.argv:
            path.write_text(text, encoding="utf-8")
        elif path.read_text(encoding="utf-8") != text:
            sys.exit(f"{path} is outdated; run {__file__}")


if __name__ == "__main__":
    main()
