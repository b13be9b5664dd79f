// From values to bands of colour.

/** @typedef {{low: number, high: number, palette: number[][]}} Scale */

const BANDS = 16;
const DIVERGING = [[24, 66, 138], [84, 148, 204], [246, 246, 244], [232, 124, 84], [146, 22, 38]];
const SEQUENTIAL = [[44, 48, 124], [40, 126, 166], [104, 188, 150], [232, 222, 120], [216, 96, 52]];

/**
 * @param {number[][]} stops
 * @returns {number[][]}
 */
function bands(stops) {
  return Array.from({ length: BANDS }, (_, band) => {
    const place = ((band + 0.5) / BANDS) * (stops.length - 1);
    const [before, after] = [stops[Math.floor(place)], stops[Math.ceil(place)]];
    return before.map((own, channel) => Math.round(own + (place % 1) * (after[channel] - own)));
  });
}

const PALETTES = { diverging: bands(DIVERGING), sequential: bands(SEQUENTIAL) };

/**
 * Returns the least and the greatest of the values that are not missing.
 * @param {Iterable<number | null>} values
 * @returns {[number, number]}
 */
export function extremes(values) {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value !== null && value < least) least = value;
    if (value !== null && value > most) most = value;
  }
  return least <= most ? [least, most] : [0, 0];
}

/**
 * Returns the least of 1, 2, 2.5 and 5 times a power of ten that is at least `size`.
 * @param {number} size
 * @returns {number}
 */
export function roundUp(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 2.5, 5].find((factor) => factor * power >= size) ?? 10);
}

/**
 * Chooses round limits. The last scale stays for as long as it suits, so that the colours do not flicker.
 * @param {[number, number]} range
 * @param {Scale | null} last
 * @returns {Scale}
 */
export function scaleFor([least, most], last) {
  if (last && least >= last.low && most <= last.high && most - least > 0.3 * (last.high - last.low)) return last;
  const size = Math.max(-least, most);
  if (size === 0 || (least < 0 && most > 0)) {
    const limit = (BANDS / 2) * roundUp((size || 1) / (BANDS / 2));
    return { low: -limit, high: limit, palette: PALETTES.diverging };
  }
  const step = roundUp(Math.max(most - least, 1e-5 * size) / (BANDS - 1));
  const low = step * Math.floor(least / step);
  return { low, high: low + BANDS * step, palette: PALETTES.sequential };
}
