import source from "worker.txt";

/** @typedef {import("./decoder.js").Decoder} Decoder */

// From a blob, because a page opened from disk may not load a worker from another file.
const workerUrl = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));

/** A Decoder in a worker of its own. */
export class RemoteDecoder {
  #worker = new Worker(workerUrl);

  /**
   * @template {keyof Decoder} Method
   * @param {Method} method
   * @param {Parameters<Decoder[Method]>} values
   * @returns {Promise<Awaited<ReturnType<Decoder[Method]>>>}
   */
  call(method, ...values) {
    return new Promise((resolve, reject) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => {
        port1.close();
        if (data.error) {
          reject(data.error);
        } else {
          resolve(data.result);
        }
      };
      this.#worker.postMessage({ method, values }, [port2]);
    });
  }

  /** Calls under way never settle. */
  close() {
    this.#worker.terminate();
  }
}
