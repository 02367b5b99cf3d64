// Encoding and saving. The result grows in Blobs, which the browser may keep on disk, so neither
// file has to fit in memory.
import { Library } from "./library.js";

const PART_SIZE = 1 << 23;
const PROGRESS_MILLISECONDS = 100;

class Output {
  #stored = new Blob();
  /** @type {Uint8Array<ArrayBuffer>[]} */
  #pending = [];
  #pendingSize = 0;

  /** @param {Uint8Array<ArrayBuffer>} bytes */
  append(bytes) {
    this.#pending.push(bytes.slice());
    this.#pendingSize += bytes.length;
    if (this.#pendingSize >= PART_SIZE) {
      this.flush();
    }
  }

  /**
   * @param {number} offset
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  overwrite(offset, bytes) {
    const old = this.flush();
    this.#stored = new Blob([old.slice(0, offset), bytes, old.slice(offset + bytes.length)]);
  }

  /** Gives all the bytes so far. */
  flush() {
    this.#stored = new Blob([this.#stored, ...this.#pending.splice(0)]);
    this.#pendingSize = 0;
    // A browser with no room left says so only to a reader, who also waits until all is stored.
    try {
      new FileReaderSync().readAsArrayBuffer(this.#stored.slice(-1));
    } catch {
      throw new Error("the browser has no room left for the result");
    }
    return this.#stored;
  }
}

/**
 * @param {WebAssembly.Module} module
 * @param {Blob} file
 * @param {(fraction: number) => void} progress
 * @param {(library: Library) => number} work
 */
export function convert(module, file, progress, work) {
  const output = new Output();
  let reported = 0;
  /** @type {Library} */
  const library = new Library(module, file, {
    append_output: (address, size) => output.append(library.bytes(address, size)),
    overwrite_output: (offset, address, size) =>
      output.overwrite(offset, library.bytes(address, size)),
    give_position(position) {
      if (Date.now() - reported >= PROGRESS_MILLISECONDS) {
        reported = Date.now();
        progress(position / file.size);
      }
    },
  });
  library.check(work(library));
  return { blob: output.flush(), notes: library.notes };
}
