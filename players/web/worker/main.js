// Serves page/remote.js. The first message is the compiled module, and each later one a call.
import { Service } from "./service.js";

self.onmessage = ({ data: module }) => {
  const service = new Service(module, (progress) => self.postMessage({ progress }));
  self.onmessage = ({ data: { method, values } }) => {
    try {
      const result = Reflect.apply(Reflect.get(service, method), service, values);
      const planes = /** @type {Float32Array[]} */ (result?.planes ?? []);
      self.postMessage({ result }, { transfer: planes.map((plane) => plane.buffer) });
    } catch (error) {
      self.postMessage({ error: error instanceof Error ? error.message : String(error) });
    }
  };
};
