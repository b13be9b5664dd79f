"""Rebuild coastlines.bin from Natural Earth's 1:50m land outlines (public domain).

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    python3 make_coastlines.py package/land-50m.json coastlines.bin

The result is little-endian int16 pairs of longitude and latitude in hundredths of a degree.
A longitude of -32768 ends each line.
"""

import json
import math
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

Point = tuple[float, float]

END_OF_LINE = (-32768, 0)
LEAST_STEP = 0.08  # degrees; finer detail is below a pixel on a map of a continent
LEAST_POINTS = 7


def arcs(path: Path) -> Iterator[list[Point]]:
    """Undo TopoJSON's delta coding."""
    topology = json.loads(path.read_text())
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    for arc in topology["arcs"]:
        x = y = 0
        points = []
        for dx, dy in arc:
            x, y = x + dx, y + dy
            points.append((origin[0] + scale[0] * x, origin[1] + scale[1] * y))
        yield points


def shores(arc: list[Point]) -> Iterator[list[Point]]:
    """Thin an arc, and break it where it jumps across the date line or runs to the pole."""
    line: list[Point] = []
    for point, following in zip(arc, [*arc[1:], None], strict=True):
        ends = following is None or abs(following[0] - point[0]) > 180 or following[1] < -89
        if point[1] >= -89 and (not line or ends or math.dist(point, line[-1]) >= LEAST_STEP):
            line.append(point)
        if ends:
            yield line
            line = []


def main(source: Path, target: Path) -> None:
    with target.open("wb") as out:
        for line in (line for arc in arcs(source) for line in shores(arc)):
            if len(line) >= LEAST_POINTS:
                for lon, lat in line:
                    out.write(struct.pack("<hh", round(100 * lon), round(100 * lat)))
                out.write(struct.pack("<hh", *END_OF_LINE))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
