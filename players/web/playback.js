// Decodes a little ahead of the clock, and queues the pieces end to end in Web Audio.

const PIECE_FRAMES = 32768;
const AHEAD_SECONDS = 3; // more than the second to which browsers slow a hidden page's timers
const START_SECONDS = 0.05;
const MAX_CHANNELS = 32; // of an AudioBuffer

/** A context at the song's own rate, so that pieces join with no resampling between them. */
function openContext(/** @type {number} */ sampleRate) {
  try {
    return new AudioContext({ sampleRate, latencyHint: "playback" });
  } catch {
    return new AudioContext();
  }
}

export class Playback {
  playing = false;
  #decoder;
  #song;
  #report;
  #context;
  #gain;
  /** @type {Set<AudioBufferSourceNode>} */
  #queue = new Set();
  #run = 0; // counts stops, so that a piece decoded for an earlier position is dropped
  #first = 0; // the frame that sounds at #startTime
  #next = 0; // the first frame not yet queued
  #startTime = 0;

  /**
   * @param {import("./remote.js").RemoteDecoder} decoder
   * @param {import("./decoder.js").Song} song
   * @param {(problem: unknown) => void} report
   */
  constructor(decoder, song, report) {
    this.#decoder = decoder;
    this.#song = song;
    this.#report = report;
    this.#context = openContext(song.rate);
    this.#gain = new GainNode(this.#context);
    this.#gain.connect(this.#context.destination);
  }

  get seconds() {
    return this.#frame / this.#song.rate;
  }

  get #frame() {
    const played = Math.round((this.#context.currentTime - this.#startTime) * this.#song.rate);
    return Math.min(this.#first + Math.max(played, 0), this.#next);
  }

  /** @param {number} volume from 0 to 1 */
  setVolume(volume) {
    this.#gain.gain.value = volume ** 2;
  }

  play() {
    if (this.#frame >= this.#song.frames) {
      this.#stopAt(0);
    }
    this.#start();
  }

  pause() {
    this.#stopAt(this.#frame);
  }

  /** @param {number} seconds */
  seek(seconds) {
    const { rate, frames } = this.#song;
    const resume = this.playing;
    this.#stopAt(Math.min(Math.max(Math.round(seconds * rate), 0), frames));
    if (resume) {
      this.#start();
    }
  }

  close() {
    this.pause();
    this.#context.close();
  }

  #start() {
    this.playing = true;
    this.#context.resume();
    this.#feed(this.#run).catch((error) => {
      this.pause();
      this.#report(error);
    });
  }

  /** @param {number} frame */
  #stopAt(frame) {
    this.playing = false;
    this.#run++;
    this.#first = this.#next = frame;
    this.#queue.forEach((node) => node.stop());
    this.#queue.clear();
  }

  /** @param {number} run */
  async #feed(run) {
    const { rate, frames } = this.#song;
    while (run === this.#run) {
      if (this.#frame >= frames) {
        this.pause();
      } else if (this.#next >= frames || this.#next - this.#frame > AHEAD_SECONDS * rate) {
        await new Promise((resolve) => setTimeout(resolve, 100));
      } else {
        const { planes, damage } = await this.#decoder.call("read", this.#next, PIECE_FRAMES);
        if (damage) {
          this.#report(`${damage}. Playing what is left.`);
        }
        if (run === this.#run) {
          this.#enqueue(planes.slice(0, MAX_CHANNELS));
        }
      }
    }
  }

  /** @param {Float32Array<ArrayBuffer>[]} planes */
  #enqueue(planes) {
    const context = this.#context;
    const { rate } = this.#song;
    const { sampleRate } = context;
    const { length } = planes[0];
    const buffer = new AudioBuffer({ length, numberOfChannels: planes.length, sampleRate });
    planes.forEach((plane, channel) => buffer.copyToChannel(plane, channel));

    // With nothing left to sound, after a seek or a stall, start afresh on a whole sample.
    if (this.#frame === this.#next) {
      this.#first = this.#next;
      this.#startTime = Math.ceil((context.currentTime + START_SECONDS) * sampleRate) / sampleRate;
    }
    const node = new AudioBufferSourceNode(context, { buffer, playbackRate: rate / sampleRate });
    node.onended = () => this.#queue.delete(node);
    node.connect(this.#gain);
    node.start(this.#startTime + (this.#next - this.#first) / rate);
    this.#queue.add(node);
    this.#next += length;
  }
}
