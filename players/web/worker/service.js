// What the page may ask of a worker.
import { convert } from "./convert.js";
import { Library } from "./library.js";
import { Song } from "./song.js";

export class Service {
  #module;
  #progress;
  /** @type {Song | null} */
  #opened = null;

  /**
   * @param {WebAssembly.Module} module
   * @param {(fraction: number) => void} progress
   */
  constructor(module, progress) {
    this.#module = module;
    this.#progress = progress;
  }

  /** @param {Blob} file */
  isRfa(file) {
    return new Library(this.#module, file, {}).exports.web_is_rfa() !== 0;
  }

  /**
   * @param {Blob} file
   * @param {string} extension of its name
   * @param {number} level an rfa_level
   */
  encode(file, extension, level) {
    return convert(this.#module, file, this.#progress,
      (library) => library.exports.web_encode(level, library.store(extension)));
  }

  /**
   * @param {Blob} file
   * @param {string} extension of the format to write
   * @param {boolean} salvage
   */
  save(file, extension, salvage) {
    return convert(this.#module, file, this.#progress,
      (library) => library.exports.web_export(library.store(extension), Number(salvage)));
  }

  /**
   * Opens the file that the calls below work on.
   * @param {Blob} file
   */
  open(file) {
    this.#opened = null;
    this.#opened = new Song(this.#module, file);
    return { about: this.#song.about, damage: this.#song.damage };
  }

  cover() {
    return this.#song.cover();
  }

  /**
   * @param {number} frame
   * @param {ArrayBuffer[]} buffers
   */
  read(frame, buffers) {
    return { planes: this.#song.read(frame, buffers), damage: this.#song.damage };
  }

  /** @param {number[]} frames */
  spectra(frames) {
    return frames.map((frame) => this.#song.spectrum(frame));
  }

  get #song() {
    if (!this.#opened) {
      throw new Error("no file is open");
    }
    return this.#opened;
  }
}
