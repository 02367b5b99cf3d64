// rfa_reader over a File, for a worker: only there can the library's reads be synchronous.
import wasm from "rfa.wasm";

/**
 * @typedef {object} Song
 * @property {number} frames
 * @property {number} rate
 * @property {number} channels
 * @property {number} bits
 * @property {boolean} float
 * @property {[string, string][]} tags
 * @property {Blob | null} cover
 */

export class Decoder {
  /**
   * The functions of song.c and spectrum.c.
   * @type {Record<string, (...values: number[]) => number>}
   */
  #library = {};
  #memory = new WebAssembly.Memory({ initial: 0 });

  /**
   * @param {Blob} file
   * @returns {Promise<Song>}
   */
  async open(file) {
    const env = {
      /** @type {(offset: number, address: number, size: number) => number} */
      read_file: (offset, address, size) => {
        try {
          const data = new FileReaderSync().readAsArrayBuffer(file.slice(offset, offset + size));
          this.#bytes(address, size).set(new Uint8Array(data));
          return data.byteLength;
        } catch {
          return -1;
        }
      },
      emscripten_notify_memory_growth() {},
    };
    const { exports } = (await WebAssembly.instantiate(wasm, { env })).instance;
    this.#memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    const library = /** @type {Record<string, (...values: number[]) => number>} */ (exports);
    this.#library = library;
    library._initialize();
    this.#check(library.web_open(file.size));

    const coverSize = library.web_load_cover();
    const cover = coverSize ? new Blob([this.#bytes(library.web_cover(), coverSize)]) : null;
    return {
      frames: library.web_frames(),
      rate: library.web_rate(),
      channels: library.web_channels(),
      bits: library.web_bits(),
      float: library.web_is_float() !== 0,
      tags: Array.from({ length: library.web_load_tags() }, (_, index) => [
        this.#text(library.web_tag_key(index)),
        this.#text(library.web_tag_value(index)),
      ]),
      cover,
    };
  }

  /**
   * Up to count frames, one array a channel. Damage becomes silence and is named in `damage`.
   * @param {number} frame
   * @param {number} count
   */
  read(frame, count) {
    const library = this.#library;
    this.#check(library.web_read(frame, count));
    const frames = library.web_frames_read();
    const channels = library.web_channels();
    const samples = new Float32Array(this.#memory.buffer, library.web_samples(), frames * channels);
    const planes = Array.from({ length: channels }, (_, channel) => {
      const plane = new Float32Array(frames);
      for (let i = 0; i < frames; i++) {
        plane[i] = samples[i * channels + channel];
      }
      return plane;
    });
    const damage = library.web_damage();
    return { planes, damage: damage ? this.#text(library.rfa_status_message(damage)) : "" };
  }

  /**
   * The spectrum around each of the frames: power from 0 Hz to half the rate, full scale being 1.
   * @param {number[]} frames
   */
  spectra(frames) {
    const library = this.#library;
    return frames.map((frame) => {
      this.#check(library.web_analyse(frame));
      return new Float32Array(this.#memory.buffer, library.web_power(), library.web_bins()).slice();
    });
  }

  /**
   * @param {number} address
   * @param {number} [size]
   */
  #bytes(address, size) {
    return new Uint8Array(this.#memory.buffer, address, size);
  }

  /** @param {number} address */
  #text(address) {
    const rest = this.#bytes(address);
    return new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
  }

  /** @param {number} status */
  #check(status) {
    if (status) {
      throw new Error(this.#text(this.#library.rfa_status_message(status)));
    }
  }
}
