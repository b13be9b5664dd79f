// Talking to the command.

/**
 * @typedef {{title: string, units: string, values: number[]}} Axis
 * @typedef {{name: string, title: string, units: string, hasLevels: boolean}} Field
 * @typedef {{key: string, meaning: string, value: string, choices: string[], isChangeable: boolean}} Setting
 * @typedef {{revision: number, name: string, summary: string, x: Axis, y: Axis, levels: Axis, fields: Field[],
 *   settings: Setting[]}} Description
 * @typedef {{row: number, column: number, strength: number}} HeatSource
 * @typedef {{revision: number, day: number, firstDay: number, steps: number, isPlaying: boolean, hasFailed: boolean,
 *   speed: number, message: string, heatSources: HeatSource[]}} Status
 * @typedef {{rows: number, columns: number, values: Float32Array}} Sheet
 * @typedef {{number: number, status: Status, field: string, map: Sheet, section: Sheet}} Frame
 * @typedef {{name: string, title: string, units: string, days: number[], values: (number | null)[]}} Curve
 */

/**
 * Fetches something, and throws the command's reason if it refuses.
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<Response>}
 */
async function ask(path, options) {
  const response = await fetch(path, options);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @returns {Promise<Description>} */
export async function fetchDescription() {
  return (await ask("description")).json();
}

/** @returns {Promise<Curve[]>} */
export async function fetchSeries() {
  return (await ask("series")).json();
}

/** @returns {Promise<Blob>} */
export async function fetchState() {
  return (await ask("state.nc")).blob();
}

/**
 * Waits for a frame that is newer than `query.after`, or for two seconds. The file `frame.rs` describes its bytes.
 * @param {Record<string, string>} query
 * @returns {Promise<Frame>}
 */
export async function fetchFrame(query) {
  const bytes = await (await ask(`frame?${new URLSearchParams(query)}`)).arrayBuffer();
  let offset = 4 + new DataView(bytes).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, offset - 4)));
  const [map, section] = [header.map, header.section].map(([rows, columns]) => {
    const values = new Float32Array(bytes, offset, rows * columns);
    offset += values.byteLength;
    return { rows, columns, values };
  });
  return { ...header, map, section };
}

/**
 * @param {Record<string, string | number>} action
 * @returns {Promise<void>}
 */
export async function send(action) {
  const headers = { "content-type": "application/json" };
  await ask("action", { method: "POST", headers, body: JSON.stringify(action) });
}
