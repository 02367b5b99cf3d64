// The song that sounds: its description, spectrogram and controls.
import { Cancelled, Remote } from "./remote.js";
import { drawSpectrogram, prepareSpectrogram } from "./spectrogram.js";
import { clock, create, find, findTag, formatFacts, setText, trackTitle } from "./view.js";

/**
 * @typedef {import("./playback.js").Place} Place
 * @typedef {import("./playback.js").Song} Song
 */

const SKIP_SECONDS = 5;
const RESTART_SECONDS = 3; // this far into a track, "previous" goes to its start
const PAGE_TITLE = document.title;
const position = find("#position", HTMLInputElement);
const volume = find("#volume", HTMLInputElement);
const playButton = find("#play", HTMLButtonElement);
const canvas = find("#spectrogram", HTMLCanvasElement);

/** The album's track at a place, if it has tracks. */
export function trackAt(/** @type {Place} */ { song, frame }) {
  return song.about.tracks.findLast(({ start }) => start <= frame);
}

function showCover(/** @type {Blob | null} */ cover) {
  for (const selector of ["#cover", "#backdrop"]) {
    const image = find(selector, HTMLImageElement);
    URL.revokeObjectURL(image.src);
    image.hidden = true;
    image.onload = () => { image.hidden = false; };
    image.src = cover ? URL.createObjectURL(cover) : "";
  }
}

function showFormat(/** @type {Song} */ { file, about }) {
  const { frames, rate, speakers, layout, tags, tracks } = about;
  const facts = formatFacts(about);
  if (speakers.length > 2) {
    facts.push(`speakers: ${layout}`);
  }
  if (frames) {
    facts.push(`${Math.round(file.size * 8 * rate / frames / 1000)} kbit/s`);
  }
  find("#format", HTMLElement).replaceChildren(...facts.map((fact) => create("li", fact)));
  setText("#duration", clock(frames / rate));
  position.max = String(frames / rate);
  find("#marks", HTMLElement).replaceChildren(...tracks.slice(1).map(({ start }) => {
    const mark = create("span", "");
    mark.style.left = `${100 * start / frames}%`;
    return mark;
  }));
  const list = find("#tags", HTMLElement);
  list.replaceChildren();
  tags.forEach(([key, value]) => list.append(create("dt", key), create("dd", value)));
  find("#all-tags", HTMLElement).hidden = tags.length === 0;
}

function showNames(/** @type {Place} */ place) {
  const { name, about: { tags } } = place.song;
  const track = trackAt(place);
  const tag = (/** @type {string} */ key) => findTag(track?.tags ?? [], key) || findTag(tags, key);
  const whole = findTag(tags, "TITLE") || name;
  const title = track ? trackTitle(track) : whole;
  const album = tag("ALBUM") || (track ? whole : "");
  document.title = `${title} · RFA`;
  setText("#title", title);
  setText("#artist", tag("ARTIST"));
  setText("#album", [album, tag("DATE")].filter(Boolean).join(" · "));
}

function showTime(/** @type {number} */ seconds) {
  position.valueAsNumber = seconds;
  position.ariaValueText = clock(seconds);
  setText("#elapsed", clock(seconds));
  find("#playhead", HTMLElement).style.width = `${100 * seconds / Number(position.max) || 0}%`;
}

export class Player {
  #playback;
  #songs;
  /** @type {Place | null} */
  #shown = null;
  #painter = new Remote(); // the picture has its own worker, so that it never holds up the sound
  #scrubbing = false;

  /**
   * @param {import("./playback.js").Playback} playback
   * @param {() => Song[]} songs the playlist
   */
  constructor(playback, songs) {
    this.#playback = playback;
    this.#songs = songs;
    playButton.onclick = () => this.toggle();
    find("#previous", HTMLElement).onclick = () => this.#step(-1);
    find("#next", HTMLElement).onclick = () => this.#step(1);
    volume.oninput = () => playback.setVolume(volume.valueAsNumber);
    playback.setVolume(volume.valueAsNumber);
    position.oninput = () => { this.#scrubbing = true; };
    position.onpointerup = position.onpointercancel = () =>
      setTimeout(() => { this.#scrubbing = false; });
    position.onchange = () => {
      this.#scrubbing = false;
      this.#seek(position.valueAsNumber);
    };
    document.onkeydown = (event) => this.#press(event);
  }

  /** At the end of the playlist, playing starts it again. */
  toggle() {
    const playback = this.#playback;
    const { place } = playback;
    const songs = this.#songs();
    if (playback.playing) {
      playback.pause();
    } else if (place) {
      if (place.song === songs.at(-1) && place.frame >= place.song.about.frames) {
        playback.moveTo({ song: songs[0], frame: 0 });
      }
      playback.play();
    }
  }

  refresh() {
    const { place, playing } = this.#playback;
    const shown = this.#shown;
    this.#shown = place && { ...place };
    if (place?.song !== shown?.song) {
      this.#show(place?.song);
    }
    if (place) {
      if (place.song !== shown?.song || trackAt(place) !== trackAt(shown)) {
        showNames(place);
      }
      if (this.#scrubbing || place.song !== shown?.song || place.frame !== shown.frame) {
        showTime(this.#scrubbing ? position.valueAsNumber : place.frame / place.song.about.rate);
      }
      playButton.ariaLabel = playing ? "Pause" : "Play";
    }
  }

  /** @param {Song | undefined} song */
  async #show(song) {
    this.#painter.close();
    find("#song", HTMLElement).hidden = !song;
    showCover(null);
    if (!song) {
      document.title = PAGE_TITLE;
      return;
    }
    showFormat(song);
    prepareSpectrogram(canvas, find("#frequencies", HTMLElement), song.about.rate);
    const painter = this.#painter = new Remote();
    try {
      await painter.call("open", song.file);
      showCover(await painter.call("cover"));
      await drawSpectrogram(canvas, painter, song.about.frames);
    } catch (error) {
      if (error instanceof Error && !(error instanceof Cancelled)) {
        song.report(error.message);
      }
    }
    painter.close();
  }

  /** @param {number} seconds */
  #seek(seconds) {
    const song = this.#shown?.song;
    if (song) {
      this.#playback.moveTo({ song, frame: seconds * song.about.rate });
    }
  }

  /** Goes to the start of the next track or song, or of the one before. */
  #step(/** @type {number} */ direction) {
    const { place } = this.#playback;
    const starts = this.#songs().flatMap((song) => (song.about.tracks.length
      ? song.about.tracks : [{ start: 0 }]).map(({ start }) => ({ song, frame: start })));
    if (place) {
      const index = starts.findLastIndex(({ song, frame }) =>
        song === place.song && frame <= place.frame);
      const restarts = direction < 0 &&
        place.frame - starts[index].frame > RESTART_SECONDS * place.song.about.rate;
      const target = starts[restarts ? index : Math.max(index + direction, 0)];
      if (target) {
        this.#playback.moveTo(target);
      }
    }
  }

  /** Keys that the control in focus has a use for stay its own. */
  #press(/** @type {KeyboardEvent} */ event) {
    const { key, target } = event;
    const { place } = this.#playback;
    const direction = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
    const isIn = (/** @type {string} */ selector) =>
      target instanceof Element && target.matches(selector);
    if (!place || event.altKey || event.ctrlKey || event.metaKey) {
      return;
    }
    if (key === " " && !isIn("button, summary, [type=file], [type=radio]")) {
      event.preventDefault();
      this.toggle();
    } else if (direction && !isIn("#volume, [type=radio]")) {
      event.preventDefault();
      this.#seek(place.frame / place.song.about.rate + direction * SKIP_SECONDS);
    }
  }
}
