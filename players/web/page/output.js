// Web Audio at one sample rate. Pieces at a context's own rate join with no resampling between
// them, so each rate in a playlist gets a context. Times are in frames of that rate.

const SURROUND = 6;

function openContext(/** @type {number} */ sampleRate) {
  try {
    return new AudioContext({ sampleRate, latencyHint: "playback" });
  } catch {
    return new AudioContext();
  }
}

export class Output {
  rate;
  channels;
  #context;
  #gain;

  /** @param {number} rate */
  constructor(rate) {
    this.rate = rate;
    this.#context = openContext(rate);
    const { destination } = this.#context;
    this.channels = destination.maxChannelCount >= SURROUND ? SURROUND : 2;
    if (this.channels === SURROUND) {
      destination.channelCount = SURROUND;
    }
    this.#gain = new GainNode(this.#context);
    this.#gain.connect(destination);
  }

  get now() {
    return Math.round(this.#context.currentTime * this.rate);
  }

  /** @param {number} volume from 0 to 1 */
  setVolume(volume) {
    this.#gain.gain.value = volume ** 2;
  }

  /**
   * @param {Float32Array<ArrayBuffer>[]} planes
   * @param {number} time
   */
  play(planes, time) {
    const { sampleRate } = this.#context;
    const [{ length }] = planes;
    const buffer = new AudioBuffer({ length, numberOfChannels: planes.length, sampleRate });
    planes.forEach((plane, channel) => buffer.copyToChannel(plane, channel));
    const playbackRate = this.rate / sampleRate;
    const node = new AudioBufferSourceNode(this.#context, { buffer, playbackRate });
    node.connect(this.#gain);
    node.start(time / this.rate);
    this.#context.resume();
    return node;
  }

  close() {
    this.#context.close();
  }
}
