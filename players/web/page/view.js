// Elements and wording. A file's own text only ever becomes textContent or an attribute's value.

/**
 * @template {HTMLElement} Kind
 * @param {string} selector
 * @param {new () => Kind} kind
 * @param {ParentNode} within
 */
export function find(selector, kind, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof kind)) {
    throw new Error(`The page lacks ${selector}`);
  }
  return element;
}

/** @type {(selector: string, text: string, within?: ParentNode) => void} */
export function setText(selector, text, within) {
  const element = find(selector, HTMLElement, within);
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/** @type {(tag: string, textContent: string) => HTMLElement} */
export function create(tag, textContent) {
  return Object.assign(document.createElement(tag), { textContent });
}

/** A copy of the list item in a template. */
export function instantiate(/** @type {string} */ selector) {
  return find("li", HTMLElement, document.importNode(find(selector, HTMLTemplateElement).content,
    true));
}

/** @type {(tags: [string, string][], wanted: string) => string} */
export function findTag(tags, wanted) {
  return tags.filter(([key]) => key.toUpperCase() === wanted).map(([, value]) => value).join(", ");
}

/** @param {import("../worker/song.js").Track} track */
export function trackTitle({ number, tags }) {
  return findTag(tags, "TITLE") || `Track ${number}`;
}

/** m:ss, or h:mm:ss. */
export function clock(/** @type {number} */ seconds) {
  const [hours, minutes, rest] = [seconds / 3600, seconds / 60 % 60, seconds % 60].map(Math.floor);
  const parts = hours ? [hours, minutes, rest] : [minutes, rest];
  return parts.map((part, index) => String(part).padStart(index ? 2 : 1, "0")).join(":");
}

export function formatSize(/** @type {number} */ bytes) {
  const units = ["bytes", "kB", "MB", "GB", "TB"];
  const power = units.findLastIndex((_, index) => !index || bytes >= 0.9995 * 1000 ** index);
  return `${power ? (bytes / 1000 ** power).toPrecision(3) : bytes}\u00A0${units[power]}`;
}

/** @param {import("../worker/song.js").Description} about */
export function formatFacts({ rate, bits, float, speakers: { length } }) {
  return [`${rate / 1000} kHz`, `${bits}-bit${float ? " float" : ""}`,
    ["mono", "stereo"][length - 1] ?? `${length} channels`];
}
