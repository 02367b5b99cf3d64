// An open .rfa file.
import { Library } from "./library.js";
import { mixingGains } from "./speakers.js";

/**
 * @typedef {{ number: number, start: number, tags: [string, string][] }} Track
 *
 * @typedef {object} Description
 * @property {number} frames
 * @property {number} rate
 * @property {number} bits
 * @property {boolean} float
 * @property {number[]} speakers an rfa_speaker a channel
 * @property {string} layout the same in words
 * @property {[string, string][]} tags
 * @property {Track[]} tracks
 * @property {string[]} notes
 */

export class Song {
  /** @type {Description} */
  about = { frames: 0, rate: 0, bits: 0, float: false, speakers: [], layout: "", tags: [],
    tracks: [], notes: [] };
  /** @type {Blob | null} */
  #cover = null;
  /** @type {Library} */
  #library;

  /**
   * @param {WebAssembly.Module} module
   * @param {Blob} file
   */
  constructor(module, file) {
    const { about } = this;
    const text = (/** @type {number} */ address) => this.#library.text(address);
    const library = this.#library = new Library(module, file, {
      give_format(frames, rate, bits, float) {
        Object.assign(about, { frames, rate, bits, float: float !== 0 });
      },
      give_speakers: (address, channels, names) => {
        about.speakers = [...this.#library.bytes(address, channels)];
        about.layout = text(names);
      },
      give_track: (number, start) => about.tracks.push({ number, start, tags: [] }),
      give_tag: (key, value) => (about.tracks.at(-1) ?? about).tags.push([text(key), text(value)]),
      give_cover: (address, size) => {
        this.#cover = new Blob([this.#library.bytes(address, size)]);
      },
    });
    library.check(library.exports.web_open() && library.exports.web_describe());
    about.notes = library.notes;
  }

  /** The first fault met so far, or "". */
  get damage() {
    return this.#library.text(this.#library.exports.web_damage());
  }

  cover() {
    this.#library.exports.web_load_cover();
    return this.#cover;
  }

  /**
   * Fills a buffer for each output, as far as the song goes. Damage becomes silence.
   * @param {number} frame
   * @param {ArrayBuffer[]} buffers
   */
  read(frame, buffers) {
    const library = this.#library;
    const { web_read, web_frames_read, web_gains, web_mix } = library.exports;
    library.check(web_read(frame, buffers[0].byteLength / Float32Array.BYTES_PER_ELEMENT));
    return mixingGains(this.about.speakers, buffers.length).map((gains, output) => {
      const plane = new Float32Array(buffers[output], 0, web_frames_read());
      library.floats(web_gains(), gains.length).set(gains);
      plane.set(library.floats(web_mix(), plane.length));
      return plane;
    });
  }

  /**
   * Power around a frame, from 0 Hz to half the rate, full scale being 1.
   * @param {number} frame
   */
  spectrum(frame) {
    const library = this.#library;
    library.check(library.exports.web_analyse(frame));
    return library.floats(library.exports.web_power(), library.exports.web_bins()).slice();
  }
}
