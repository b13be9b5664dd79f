// Drawing a shaded field or a curve on a canvas.

import { extremes, roundUp, scaleFor } from "./colours.js";

/**
 * @typedef {import("./connection.js").Axis} Axis
 * @typedef {import("./connection.js").Sheet} Sheet
 * @typedef {import("./colours.js").Scale} Scale
 */

const INK = "#1c2430";
const GROUND = [150, 140, 130];
const MARGIN = { left: 62, top: 22, bottom: 40 };
/** A larger picture is drawn smaller and stretched, which keeps the frames frequent. */
const MAX_PIXELS = 120_000;

/**
 * @param {number} value
 * @param {number} [digits]
 * @returns {string}
 */
export function label(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return (isPlain ? String(rounded) : rounded.toExponential()).replaceAll("-", "−");
}

/**
 * @param {{title: string, units: string}} quantity
 * @returns {string}
 */
function titled({ title, units }) {
  return units && units !== "1" ? `${title} (${units})` : title;
}

/**
 * Returns the fractional index of a value among points that rise or fall.
 * @param {number[]} points
 * @param {number} value
 * @returns {number}
 */
function indexOf(points, value) {
  const next = points.findIndex((point, index) => index > 0 && (point - value) * (points[0] - value) <= 0);
  return next < 0 ? 0 : next - (points[next] - value) / (points[next] - points[next - 1]);
}

export class Plot {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.sheet = document.createElement("canvas");
    this.box = { left: 0, top: 0, width: 1, height: 1 };
    /** The values at the left and the right edge, and at the bottom and the top. */
    this.limits = { x: [0, 1], y: [0, 1] };
    /** @type {Scale | null} */
    this.scale = null;
  }

  /**
   * Clears the canvas, and places the box.
   * @param {number} right The margin on the right, in pixels.
   * @param {number} [aspect] The width of the box over its height, if that is fixed.
   */
  begin(right, aspect) {
    const { canvas, pen } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const pixels = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: INK, strokeStyle: INK, lineWidth: 1 });
    const room = [width - MARGIN.left - right, height - MARGIN.top - MARGIN.bottom].map((size) => Math.max(size, 2));
    const [wide, high] = aspect ? [Math.min(room[0], room[1] * aspect), Math.min(room[1], room[0] / aspect)] : room;
    this.box = { left: MARGIN.left + (room[0] - wide) / 2, top: MARGIN.top, width: wide, height: high };
  }

  /**
   * @param {number} x
   * @param {number} y
   * @returns {[number, number]}
   */
  pixel(x, y) {
    const { box, limits } = this;
    const [across, up] = [[x, ...limits.x], [y, ...limits.y]].map(([own, from, to]) => (own - from) / (to - from));
    return [box.left + box.width * across, box.top + box.height * (1 - up)];
  }

  /**
   * Returns the column and the row of the point that is nearest to a click, or null outside the box.
   * @param {MouseEvent} click
   * @param {Axis} x
   * @param {Axis} y
   * @returns {[number, number] | null}
   */
  pointAt(click, x, y) {
    const { box, limits } = this;
    const across = (click.offsetX - box.left) / box.width;
    const up = 1 - (click.offsetY - box.top) / box.height;
    if (Math.min(across, up) < 0 || Math.max(across, up) > 1) return null;
    const column = indexOf(x.values, limits.x[0] + across * (limits.x[1] - limits.x[0]));
    const row = indexOf(y.values, limits.y[0] + up * (limits.y[1] - limits.y[0]));
    return [Math.round(column), Math.round(row)];
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {CanvasTextAlign} align
   * @param {number} [room]
   */
  write(text, x, y, align, room) {
    Object.assign(this.pen, { textAlign: align, textBaseline: "middle", fillStyle: INK });
    this.pen.fillText(text, x, y, room);
  }

  /**
   * Draws the frame of the box, with its ticks and titles.
   * @param {string} title
   * @param {string} xTitle
   * @param {string} yTitle
   */
  frame(title, xTitle, yTitle) {
    const { pen, box, limits } = this;
    const bottom = box.top + box.height;
    pen.strokeRect(box.left, box.top, box.width, box.height);
    for (const [ends, count, isX] of /** @type {const} */ ([
      [limits.x, box.width / 55, true],
      [limits.y, box.height / 30, false],
    ])) {
      const [least, most] = extremes(ends);
      const step = roundUp((most - least) / Math.max(count, 2));
      const digits = Math.max(3, Math.ceil(Math.log10(Math.max(-least, most) / step)) + 2);
      for (let tick = Math.ceil(least / step); tick * step <= most; tick += 1) {
        const [x, y] = this.pixel(tick * step, tick * step);
        pen.fillRect(isX ? x : box.left - 4, isX ? bottom : y, isX ? 1 : 4, isX ? 4 : 1);
        if (isX) this.write(label(tick * step, digits), x, bottom + 13, "center");
        else this.write(label(tick * step, digits), box.left - 6, y, "right", MARGIN.left - (yTitle ? 20 : 6));
      }
    }
    this.write(title, this.canvas.clientWidth / 2, box.top - 12, "center", this.canvas.clientWidth);
    this.write(xTitle, box.left + box.width / 2, bottom + 30, "center");
    pen.save();
    pen.translate(box.left - MARGIN.left + 7, box.top + box.height / 2);
    pen.rotate(-Math.PI / 2);
    this.write(yTitle, 0, 0, "center");
    pen.restore();
  }

  /**
   * Shades a field, which has a row for each point of `y`.
   * @param {Sheet} field
   * @param {{title: string, units: string}} quantity
   * @param {Axis} x
   * @param {Axis} y
   * @param {{isDownwards?: boolean, isMap?: boolean}} how
   */
  shade(field, quantity, x, y, { isDownwards = false, isMap = false }) {
    const limits = { x: extremes(x.values), y: extremes(y.values) };
    const aspect = (limits.x[1] - limits.x[0]) / (limits.y[1] - limits.y[0]);
    this.begin(76, isMap ? Math.min(Math.max(aspect, 0.4), 3) : undefined);
    this.limits = { x: limits.x, y: isDownwards ? limits.y.reverse() : limits.y };
    const scale = (this.scale = scaleFor(extremes(field.values), this.scale));
    this.fill(field, x, y, scale);
    this.frame(titled(quantity), titled(x), titled(y));

    const { pen, box } = this;
    const left = box.left + box.width + 8;
    const band = box.height / scale.palette.length;
    scale.palette.forEach((colour, index) => {
      pen.fillStyle = `rgb(${colour.join(" ")})`;
      pen.fillRect(left, box.top + box.height - (index + 1) * band, 12, band + 0.5);
    });
    for (const share of [0, 0.25, 0.5, 0.75, 1]) {
      const value = scale.low * (1 - share) + scale.high * share;
      this.write(label(value, 6), left + 16, box.top + box.height * (1 - share), "left", 52);
    }
  }

  /**
   * Fills the box with the band of the value that is interpolated to each pixel.
   * @param {Sheet} field
   * @param {Axis} x
   * @param {Axis} y
   * @param {Scale} scale
   */
  fill({ rows, columns, values }, x, y, { low, high, palette }) {
    const { box, limits, sheet } = this;
    const zoom = Math.min(devicePixelRatio, Math.sqrt(MAX_PIXELS / (box.width * box.height)));
    const [width, height] = [box.width, box.height].map((size) => Math.ceil(size * zoom));
    if (sheet.width !== width || sheet.height !== height) [sheet.width, sheet.height] = [width, height];
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const packed = new Uint32Array(Uint8Array.from([...palette, GROUND].flatMap((colour) => [...colour, 255])).buffer);
    const places = Float32Array.from({ length: width }, (_, i) => {
      return indexOf(x.values, limits.x[0] + ((i + 0.5) / width) * (limits.x[1] - limits.x[0]));
    });
    const line = new Float32Array(columns + 1);
    const perBand = palette.length / (high - low);
    for (let j = 0; j < height; j += 1) {
      const place = indexOf(y.values, limits.y[1] + ((j + 0.5) / height) * (limits.y[0] - limits.y[1]));
      const row = Math.floor(place);
      const next = Math.min(row + 1, rows - 1);
      for (let column = 0; column < columns; column += 1) {
        const own = values[row * columns + column];
        line[column] = (own + (place - row) * (values[next * columns + column] - own) - low) * perBand;
      }
      for (let i = 0; i < width; i += 1) {
        const column = places[i] | 0;
        const band = line[column] + (places[i] - column) * (line[column + 1] - line[column]);
        pixels[j * width + i] = packed[Number.isNaN(band) ? palette.length : Math.min(band, palette.length - 1) | 0];
      }
    }
    sheet.getContext("2d")?.putImageData(image, 0, 0);
    this.pen.drawImage(sheet, box.left, box.top, box.width, box.height);
  }

  /**
   * Draws a dashed line across the box.
   * @param {[number, number]} from
   * @param {[number, number]} to
   */
  dash(from, to) {
    const { pen } = this;
    pen.setLineDash([5, 5]);
    pen.beginPath();
    pen.moveTo(...this.pixel(...from));
    pen.lineTo(...this.pixel(...to));
    pen.stroke();
    pen.setLineDash([]);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {string} sign
   */
  mark(x, y, sign) {
    const centre = this.pixel(x, y);
    this.pen.beginPath();
    this.pen.arc(...centre, 8, 0, 2 * Math.PI);
    this.pen.fillStyle = "#ffd54a";
    this.pen.fill();
    this.pen.stroke();
    this.write(sign, ...centre, "center");
  }

  /**
   * Draws a curve, which has gaps where values are missing.
   * @param {{title: string, units: string}} quantity
   * @param {{title: string, units: string}} along
   * @param {number[]} x
   * @param {(number | null)[]} values
   */
  curve(quantity, along, x, values) {
    this.begin(16);
    const [first, last] = extremes(x);
    const [least, most] = extremes(values);
    const margin = 0.05 * Math.max(most - least, 1e-4 * Math.max(-least, most)) || 1;
    this.limits = { x: [first, last > first ? last : first + 1], y: [least - margin, most + margin] };
    this.frame(titled(quantity), titled(along), "");
    const { pen } = this;
    let isDown = false;
    pen.beginPath();
    values.forEach((value, index) => {
      const isThere = value !== null && !Number.isNaN(value);
      if (isThere && !isDown) pen.moveTo(...this.pixel(x[index], value));
      if (isThere) pen.lineTo(...this.pixel(x[index], value));
      isDown = isThere;
    });
    Object.assign(pen, { strokeStyle: "#2166ac", lineWidth: 2, lineCap: "round" });
    pen.stroke();
  }
}
