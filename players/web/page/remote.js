import wasm from "rfa.wasm";
import source from "worker.txt";

/** @typedef {import("../worker/service.js").Service} Service */

// From a blob, because a page opened from disk may not load a worker from another file.
const workerUrl = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));

/** Compiled once for all workers. It fails in a browser without WebAssembly SIMD. */
export const compiled = Promise.resolve().then(() => WebAssembly.compile(wasm));

/** What a call fails with when its worker is closed. */
export class Cancelled extends Error {}

/** A Service in a worker of its own, which answers calls in their order. */
export class Remote {
  /** @type {(fraction: number) => void} */
  onprogress = () => {};
  /** @type {Worker | null} */
  #worker = null;
  /** @type {{ resolve: (result: any) => void, reject: (error: Error) => void }[]} */
  #waiting = [];
  /** @type {Error | null} */
  #closed = null;

  /**
   * @template {keyof Service} Method
   * @param {Method} method
   * @param {Parameters<Service[Method]>} values
   * @returns {Promise<ReturnType<Service[Method]>>}
   */
  async call(method, ...values) {
    const module = await compiled;
    if (this.#closed) {
      throw this.#closed;
    }
    this.#worker ??= this.#start(module);
    const lent = values.flat().flatMap((value) => value instanceof ArrayBuffer ? [value] : []);
    this.#worker.postMessage({ method, values }, lent);
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  /** Stops the work under way, and refuses any more. */
  close(/** @type {Error} */ reason = new Cancelled()) {
    this.#closed ??= reason;
    this.#worker?.terminate();
    this.#waiting.splice(0).forEach(({ reject }) => reject(reason));
  }

  /** @param {WebAssembly.Module} module */
  #start(module) {
    const worker = new Worker(workerUrl);
    worker.onerror = () => this.close(new Error("the browser could not run the page's worker"));
    worker.onmessage = ({ data }) => {
      if ("progress" in data) {
        this.onprogress(data.progress);
      } else if ("error" in data) {
        this.#waiting.shift()?.reject(new Error(data.error));
      } else {
        this.#waiting.shift()?.resolve(data.result);
      }
    };
    worker.postMessage(module);
    return worker;
  }
}
