// Puts a song's description on the page. A file's own text only ever becomes textContent.

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) {
    throw new Error(`The page lacks #${id}`);
  }
  return element;
}

/** @type {(id: string, text: string) => void} */
export function setText(id, text) {
  find(id, HTMLElement).textContent = text;
}

/** @type {(tag: string, textContent: string) => HTMLElement} */
function create(tag, textContent) {
  return Object.assign(document.createElement(tag), { textContent });
}

/** m:ss, or h:mm:ss. */
export function clock(/** @type {number} */ seconds) {
  const [hours, minutes, rest] = [seconds / 3600, seconds / 60 % 60, seconds % 60].map(Math.floor);
  const parts = hours ? [hours, minutes, rest] : [minutes, rest];
  return parts.map((part, index) => String(part).padStart(index ? 2 : 1, "0")).join(":");
}

export function showMessage(/** @type {string} */ text) {
  Object.assign(find("message", HTMLElement), { textContent: text, hidden: !text });
}

function showCover(/** @type {Blob | null} */ cover) {
  for (const id of ["cover", "backdrop"]) {
    const image = find(id, HTMLImageElement);
    URL.revokeObjectURL(image.src);
    image.hidden = true;
    image.onload = () => { image.hidden = false; };
    image.src = cover ? URL.createObjectURL(cover) : "";
  }
}

/**
 * @param {File} file
 * @param {import("./decoder.js").Song} song
 */
export function showSong(file, { frames, rate, channels, bits, float, tags, cover }) {
  const tag = (/** @type {string} */ name) =>
    tags.filter(([key]) => key.toUpperCase() === name).map(([, value]) => value).join(", ");
  const title = tag("TITLE") || file.name;
  document.title = `${title} · RFA player`;
  setText("title", title);
  setText("artist", tag("ARTIST"));
  setText("album", [tag("ALBUM"), tag("DATE")].filter(Boolean).join(" · "));
  setText("duration", clock(frames / rate));

  const facts = [`${rate / 1000} kHz`, `${bits}-bit${float ? " float" : ""}`,
    ["mono", "stereo"][channels - 1] ?? `${channels} channels`];
  if (frames) {
    facts.push(`${Math.round(file.size * 8 * rate / frames / 1000)} kbit/s`);
  }
  find("format", HTMLElement).replaceChildren(...facts.map((fact) => create("li", fact)));
  const list = find("tags", HTMLElement);
  list.replaceChildren();
  tags.forEach(([key, value]) => list.append(create("dt", key), create("dd", value)));
  showCover(cover);
  find("welcome", HTMLElement).hidden = true;
  find("song", HTMLElement).hidden = false;
}

export function showWelcome() {
  document.title = "RFA player";
  showCover(null);
  find("welcome", HTMLElement).hidden = false;
  find("song", HTMLElement).hidden = true;
}
