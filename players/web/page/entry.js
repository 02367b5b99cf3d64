// One file in the list. A source is encoded, and an .rfa can be saved in another format. Either
// then has a song for the playlist.
import { trackAt } from "./player.js";
import { Cancelled, Remote } from "./remote.js";
import { inTurn } from "./turns.js";
import { clock, create, find, formatFacts, formatSize, instantiate, setText, trackTitle }
  from "./view.js";

/**
 * @typedef {import("./playback.js").Place} Place
 * @typedef {{ name: string, value: number }} Level
 *
 * @typedef {object} Owner
 * @property {() => Level} level the one that is chosen now
 * @property {(place: Place) => void} play
 * @property {() => void} toggle
 * @property {() => void} changed the entry has gained its song
 * @property {(entry: Entry) => void} remove
 */

const catalogue = new Remote();

/** A name's stem and its extension, as the tools part them. */
function splitName(/** @type {string} */ name) {
  const dot = name.lastIndexOf(".");
  return dot > 0 ? [name.slice(0, dot), name.slice(dot + 1)] : [name, ""];
}

/** @type {(before: number, after: number) => string} */
function formatSaving(before, after) {
  const change = Math.abs(Math.min(100 - 100 * after / before, 99.9)).toFixed(1);
  return `${change}\u00A0% ${after <= before ? "smaller" : "larger"}`;
}

export class Entry {
  element = instantiate("#entry");
  /** @type {import("./playback.js").Song | null} */
  song = null;
  #file;
  #owner;
  #isSource = false;
  /**
   * The level of the result, or of the last attempt if that was refused.
   * @type {Level | null}
   */
  #level = null;
  /** @type {Remote | null} */
  #job = null;

  /**
   * @param {File} file
   * @param {Owner} owner
   */
  constructor(file, owner) {
    this.#file = file;
    this.#owner = owner;
    setText(".name", file.name, this.element);
    setText(".facts", formatSize(file.size), this.element);
    this.#part(".start").ariaLabel = `Play ${file.name}`;
    this.#part(".remove").ariaLabel = `Remove ${file.name}`;
    this.#part(".start").onclick = () => this.#start();
    this.#part(".remove").onclick = () => owner.remove(this);
    this.#part(".cancel").onclick = () => this.#cancel();
    this.#part(".encode").onclick = () => this.#encode();
    this.#part(".save-wav").onclick = () => this.#save("wav", false);
    this.#part(".save-flac").onclick = () => this.#save("flac", false);
  }

  get isBusy() {
    return this.#job !== null;
  }

  /** Settles once an .rfa has its song, or a source waits to be encoded. */
  async load() {
    const file = this.#file;
    try {
      this.#isSource = !/\.rfa$/i.test(file.name) && !await catalogue.call("isRfa", file);
      if (!this.#isSource) {
        await this.#adopt(file);
      } else if (this.element.isConnected) {
        this.#encode();
      }
    } catch (error) {
      this.#fail(error);
    }
    this.update();
  }

  close() {
    this.#cancel();
    URL.revokeObjectURL(this.#download.href);
    this.element.remove();
  }

  /** Shows the actions that apply now. */
  update() {
    const level = this.#owner.level();
    const hadFocus = this.#part(".actions").contains(document.activeElement);
    const canSave = !this.isBusy && !this.#isSource && this.song !== null;
    setText(".encode", `Encode at ${level.name}`, this.element);
    this.#part(".encode").hidden = this.isBusy || !this.#isSource ||
      level.value === this.#level?.value || (this.#level !== null && !this.song);
    this.#part(".save-wav").hidden = this.#part(".save-flac").hidden = !canSave;
    this.#part(".cancel").hidden = this.#part(".work").hidden = !this.isBusy;
    this.#download.hidden = this.isBusy || !this.#download.href;
    this.#part(".start").toggleAttribute("disabled", !this.song);
    this.element.ariaBusy = String(this.isBusy);
    if (hadFocus) {
      /** @type {HTMLElement | null} */
      (this.element.querySelector(".actions > :not([hidden])"))?.focus({ preventScroll: true });
    }
  }

  /**
   * Marks the entry and its track while they sound.
   * @param {Place | null} place
   * @param {boolean} playing
   */
  mark(place, playing) {
    const isCurrent = place?.song === this.song;
    const sounds = isCurrent && playing;
    const track = isCurrent && trackAt(place);
    this.element.classList.toggle("current", isCurrent);
    this.element.classList.toggle("playing", sounds);
    this.#part(".start").ariaLabel = `${sounds ? "Pause" : "Play"} ${this.#file.name}`;
    this.element.querySelectorAll(".tracks button").forEach((button, index) => {
      button.ariaCurrent = String(this.song?.about.tracks[index] === track);
    });
  }

  /** @param {string} selector */
  #part(selector) {
    return find(selector, HTMLElement, this.element);
  }

  get #download() {
    return find(".download", HTMLAnchorElement, this.element);
  }

  #start() {
    if (this.element.classList.contains("playing")) {
      this.#owner.toggle();
    } else if (this.song) {
      this.#owner.play({ song: this.song, frame: 0 });
    }
  }

  /** @param {unknown} problem */
  #fail(problem) {
    const text = problem instanceof Error ? problem.message : problem;
    setText(".error", `${this.#file.name}: ${text}`, this.element);
  }

  /** @param {string[]} notes */
  #note(notes) {
    const items = [...new Set([...this.song?.about.notes ?? [], ...notes])]
      .map((note) => create("li", `Note: ${note}`));
    this.#part(".notes").replaceChildren(...items);
  }

  /** @param {Blob} file an .rfa */
  async #adopt(file) {
    const { about, damage } = await catalogue.call("open", file);
    const report = (/** @type {string} */ problem) =>
      this.#fail(`${problem}. Playing what is left.`);
    const song = this.song = { name: this.#file.name, file, about, report };
    setText(".facts", [clock(about.frames / about.rate), ...formatFacts(about)].join(" · "),
      this.element);
    this.#part(".tracks").replaceChildren(...about.tracks.map((track, index) => {
      const item = instantiate("#track");
      const end = about.tracks[index + 1]?.start ?? about.frames;
      setText(".number", String(track.number), item);
      setText(".title", trackTitle(track), item);
      setText(".length", clock((end - track.start) / about.rate), item);
      item.onclick = () => this.#owner.play({ song, frame: track.start });
      return item;
    }));
    this.#note([]);
    if (damage) {
      report(damage);
    }
    this.#owner.changed();
  }

  /**
   * Runs work in a worker of its own, which a cancel ends at once. False if it failed.
   * @param {string} label
   * @param {(job: Remote) => Promise<void>} work
   */
  async #run(label, work) {
    const job = this.#job = new Remote();
    const bar = find("progress", HTMLProgressElement, this.element);
    const show = (/** @type {string} */ text, /** @type {number} */ fraction) => {
      setText(".doing", text, this.element);
      bar.value = fraction;
    };
    job.onprogress = (fraction) => show(`${label}: ${Math.floor(100 * fraction)}\u00A0%`, fraction);
    bar.ariaLabel = `${label}: ${this.#file.name}`;
    show("Waiting", 0);
    setText(".error", "", this.element);
    this.#part(".salvage").hidden = true;
    this.update();
    try {
      await inTurn(() => work(job));
    } catch (error) {
      if (!(error instanceof Cancelled)) {
        this.#fail(error);
        return false;
      }
    } finally {
      job.close();
      if (this.#job === job) {
        this.#job = null;
      }
    }
    return true;
  }

  #cancel() {
    this.#job?.close();
    this.#job = null;
    this.update();
  }

  /**
   * @param {{ blob: Blob, notes: string[] }} result
   * @param {string} extension
   */
  #offer({ blob, notes }, extension) {
    const link = this.#download;
    URL.revokeObjectURL(link.href);
    // With no type, a browser guesses one from the bytes and may add its extension.
    link.href = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
    link.download = `${splitName(this.#file.name)[0]}.${extension}`;
    link.textContent = `Download .${extension}`;
    link.ariaLabel = `Download ${link.download}`;
    this.#note(notes);
  }

  async #encode() {
    const file = this.#file;
    const level = this.#owner.level();
    const succeeded = await this.#run(`Encoding at ${level.name}`, async (job) => {
      const result = await job.call("encode", file, splitName(file.name)[1], level.value);
      const { size } = result.blob;
      if (!this.song) {
        await this.#adopt(result.blob);
      }
      this.#level = level;
      this.#offer(result, "rfa");
      this.#part(".result").hidden = false;
      this.#part(".ratio span").style.width = `${Math.min(100 * size / file.size, 100)}%`;
      setText(".saving", formatSaving(file.size, size), this.element);
      setText(".sizes", `${formatSize(file.size)} → ${formatSize(size)} at ${level.name}`,
        this.element);
    });
    this.#level ??= succeeded ? null : level;
    this.update();
  }

  /**
   * @param {string} extension
   * @param {boolean} salvage
   */
  async #save(extension, salvage) {
    const succeeded = await this.#run(`Saving as ${extension.toUpperCase()}`, async (job) => {
      this.#offer(await job.call("save", this.#file, extension, salvage), extension);
      this.#download.click();
    });
    // The tools advise their option wherever it would help.
    const [cause, advice] = this.#part(".error").textContent.split(/; rfdec --salvage [a-z ]+$/);
    if (!succeeded && advice !== undefined) {
      setText(".error", cause, this.element);
      Object.assign(this.#part(".salvage"),
        { hidden: false, onclick: () => this.#save(extension, true) });
    }
    this.update();
  }
}
