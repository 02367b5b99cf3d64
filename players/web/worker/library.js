// An instance of the WebAssembly module over one file. It needs a worker: only there can the
// library's reads be synchronous.

const BLOCK_SIZE = 1 << 19; // each read of a Blob is a round trip to another process
const ENOSYS = 52; // in WASI
const UNREADABLE = "cannot be read: it is a folder, or has changed since it was chosen";

/** @typedef {Record<string, (...values: number[]) => number | void>} Imports */

export class Library {
  /**
   * What wasm/ exports.
   * @type {Record<string, (...values: number[]) => number>}
   */
  exports;
  /** @type {string[]} */
  notes = [];
  #memory;
  #file;
  #block = new Uint8Array();
  #blockStart = 0;
  #failed = false;

  /**
   * @param {WebAssembly.Module} module
   * @param {Blob} file
   * @param {Imports} imports those that the caller's work needs
   */
  constructor(module, file, imports) {
    this.#file = file;
    /** @type {Imports} */
    const supplied = {
      ...imports,
      read_file: (offset, address, size) => this.#read(offset, this.bytes(address, size)),
      give_note: (text) => { this.notes.push(this.text(text)); },
    };
    // The rest are other work's, or the C library's calls on files, of which a page has none.
    /** @type {Record<string, Imports>} */
    const all = {};
    for (const { module: group, name } of WebAssembly.Module.imports(module)) {
      (all[group] ??= {})[name] = supplied[name] ?? (() => ENOSYS);
    }
    const { exports } = new WebAssembly.Instance(module, all);
    this.#memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    this.exports = /** @type {Library["exports"]} */ (exports);
    this.exports._initialize();
    this.exports.web_start(file.size);
  }

  /**
   * Throws the module's error unless a function succeeded.
   * @param {number} succeeded
   */
  check(succeeded) {
    if (!succeeded) {
      // The name of a missing library is of no use to the reader of a page.
      const error = this.text(this.exports.web_error())
        .replace(/ needs .*, which this build was made without$/, " needs the tool rfenc");
      throw new Error(this.#failed ? UNREADABLE : error);
    }
  }

  /**
   * Views last until the module's next call.
   * @param {number} address
   * @param {number} [size]
   */
  bytes(address, size) {
    return new Uint8Array(this.#memory.buffer, address, size);
  }

  /**
   * @param {number} address
   * @param {number} count
   */
  floats(address, count) {
    return new Float32Array(this.#memory.buffer, address, count);
  }

  /** @param {number} address */
  text(address) {
    const rest = this.bytes(address);
    return new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
  }

  /**
   * Copies text into the module for good, and gives its address.
   * @param {string} text
   */
  store(text) {
    const bytes = new TextEncoder().encode(`${text}\0`);
    const address = this.exports.malloc(bytes.length);
    this.bytes(address).set(bytes);
    return address;
  }

  /**
   * @param {number} offset
   * @param {Uint8Array} target
   */
  #read(offset, target) {
    if (offset < this.#blockStart || offset >= this.#blockStart + this.#block.length) {
      try {
        const part = this.#file.slice(offset, offset + Math.max(target.length, BLOCK_SIZE));
        this.#block = new Uint8Array(new FileReaderSync().readAsArrayBuffer(part));
        this.#blockStart = offset;
      } catch {
        this.#failed = true;
        return -1;
      }
    }
    const bytes = this.#block.subarray(offset - this.#blockStart).subarray(0, target.length);
    target.set(bytes);
    return bytes.length;
  }
}
