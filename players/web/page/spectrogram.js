// The whole song at a glance: one short spectrum a column, on a logarithmic frequency axis.

const COLUMNS = 1024;
const ROWS = 300;
const BATCH = 16;
const OCTAVES = 9.5; // shown below half the sample rate
const FLOOR_DB = -105;
const TOP_DB = -15;
const COLORS = [[0, 0, 6], [34, 14, 78], [112, 28, 112], [192, 58, 86], [248, 140, 30],
  [252, 246, 180]];
const SHADES = 256;

/** Red, green, blue and opacity, from the floor to the top. */
const PALETTE = Array.from({ length: SHADES }, (_, shade) => {
  const place = shade / SHADES * (COLORS.length - 1);
  const index = Math.floor(place);
  const blend = COLORS[index].map((low, i) => low + (COLORS[index + 1][i] - low) * (place - index));
  return Uint8ClampedArray.of(...blend, 255);
});

/** The rows' edges from the top, as fractions of half the rate. */
const EDGES = Array.from({ length: ROWS + 1 }, (_, edge) => 2 ** (-OCTAVES * edge / ROWS));

function color(/** @type {number} */ power) {
  const level = (10 * Math.log10(power) - FLOOR_DB) / (TOP_DB - FLOOR_DB);
  return PALETTE[Math.min(Math.max(Math.floor(level * SHADES) || 0, 0), SHADES - 1)];
}

/**
 * The strongest bin in a row, or a blend of two where rows are narrower than bins.
 * @param {Float32Array} spectrum
 * @param {number} row from the top
 */
function rowPower(spectrum, row) {
  const low = spectrum.length * EDGES[row + 1];
  const bin = Math.floor(low);
  let power = spectrum[bin] + (spectrum[bin + 1] - spectrum[bin]) * (low - bin);
  for (let above = bin + 1; above < spectrum.length * EDGES[row]; above++) {
    power = Math.max(power, spectrum[above]);
  }
  return power;
}

/**
 * Fills the canvas from left to right, decoding only the packets that its columns fall in.
 * @param {HTMLCanvasElement} canvas
 * @param {import("./remote.js").Remote} decoder
 * @param {number} frames
 */
export async function drawSpectrogram(canvas, decoder, frames) {
  const context = canvas.getContext("2d");
  for (let left = 0; left < COLUMNS; left += BATCH) {
    const centres = Array.from({ length: BATCH }, (_, x) => (left + x + 0.5) / COLUMNS * frames);
    const image = new ImageData(BATCH, ROWS);
    (await decoder.call("spectra", centres)).forEach((spectrum, x) => {
      for (let row = 0; row < ROWS; row++) {
        image.data.set(color(rowPower(spectrum, row)), (row * BATCH + x) * 4);
      }
    });
    context?.putImageData(image, left, 0);
  }
  canvas.ariaBusy = "false";
}

/**
 * Clears the canvas and labels its frequencies.
 * @param {HTMLCanvasElement} canvas
 * @param {HTMLElement} axis
 * @param {number} rate
 */
export function prepareSpectrogram(canvas, axis, rate) {
  Object.assign(canvas, { width: COLUMNS, height: ROWS, ariaBusy: "true" });
  axis.replaceChildren();
  for (const hertz of [10, 30, 100, 300, 1000, 3000, 10000, 30000, 100000]) {
    const height = 1 + Math.log2(2 * hertz / rate) / OCTAVES;
    if (height > 0.04 && height < 0.96) {
      const label = axis.appendChild(document.createElement("span"));
      label.textContent = hertz < 1000 ? `${hertz} Hz` : `${hertz / 1000} kHz`;
      label.style.bottom = `${100 * height}%`;
    }
  }
}
