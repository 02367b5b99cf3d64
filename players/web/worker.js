// Serves one Decoder to remote.js. Each request brings the port that its answer goes to.
import { Decoder } from "./decoder.js";

const decoder = new Decoder();

self.onmessage = async ({ data: { method, values }, ports: [port] }) => {
  try {
    const result = await Reflect.apply(Reflect.get(decoder, method), decoder, values);
    port.postMessage({ result });
  } catch (error) {
    port.postMessage({ error });
  }
};
