// Decodes a little ahead of the clock, from one song on into the next, and queues the pieces end to
// end.
import { Output } from "./output.js";
import { Remote } from "./remote.js";

const PIECE_FRAMES = 65536;
const AHEAD_SECONDS = 3; // more than the second to which browsers slow a hidden page's timers
const START_SECONDS = 0.05;
const IDLE_MILLISECONDS = 50;

/**
 * @typedef {object} Song
 * @property {string} name
 * @property {Blob} file
 * @property {import("../worker/song.js").Description} about
 * @property {(problem: string) => void} report
 *
 * @typedef {{ song: Song, frame: number }} Place
 * @typedef {Place & { output: Output, start: number, end: number, node: AudioScheduledSourceNode }}
 *   Piece
 */

export class Playback {
  playing = false;
  #following;
  #decoder = new Remote();
  /** @type {Song | null} */
  #opened = null;
  /** @type {Map<number, Output>} */
  #outputs = new Map();
  /** @type {Piece[]} */
  #queue = [];
  /**
   * The first frame not yet queued. A seek makes it another object.
   * @type {Place | null}
   */
  #next = null;
  /**
   * These go to the worker and back, since fresh memory costs about as much as decoding.
   * @type {ArrayBuffer[]}
   */
  #spare = [];
  #feeding = false;
  #volume = 1;

  /** @param {(song: Song) => Song | undefined} following the song after one in the playlist */
  constructor(following) {
    this.#following = following;
  }

  /**
   * What sounds now, or would on playing.
   * @returns {Place | null}
   */
  get place() {
    const piece = this.#queue.find(({ output, end }) => output.now < end);
    return piece
      ? { song: piece.song, frame: piece.frame + Math.max(piece.output.now - piece.start, 0) }
      : this.#next;
  }

  /** @param {number} volume from 0 to 1 */
  setVolume(volume) {
    this.#volume = volume;
    this.#outputs.forEach((output) => output.setVolume(volume));
  }

  play() {
    const { place } = this;
    if (place && !this.playing) {
      // Some browsers let sound start only from within the handler of a click or key.
      this.#outputFor(place.song);
      this.playing = true;
      this.#feed();
    }
  }

  pause() {
    this.moveTo(this.place);
    this.playing = false;
  }

  /** @param {Place | null} place */
  moveTo(place) {
    this.#queue.splice(0).forEach(({ node }) => node.stop());
    this.#next = place && { song: place.song,
      frame: Math.min(Math.max(Math.round(place.frame), 0), place.song.about.frames) };
    this.playing &&= place !== null;
  }

  /** The playlist has changed: takes back what is queued from the first join that it lacks. */
  replan() {
    this.#secondsQueued();
    const songs = [...this.#queue, this.#next].flatMap((place) => place?.song ?? []);
    const index = songs.slice(1).findIndex((song, before) =>
      song !== songs[before] && song !== this.#following(songs[before]));
    if (index >= 0) {
      this.#queue.splice(index + 1).forEach(({ node }) => node.stop());
      this.#next = { song: songs[index], frame: songs[index].about.frames };
    }
  }

  /** @param {Song} song */
  #outputFor({ about: { rate } }) {
    let output = this.#outputs.get(rate);
    if (!output) {
      this.#outputs.set(rate, output = new Output(rate));
      output.setVolume(this.#volume);
    }
    return output;
  }

  /** Forgets what has sounded, and gives the seconds that have not. */
  #secondsQueued() {
    this.#queue = this.#queue.filter(({ output, end }) => output.now < end);
    for (const [rate, output] of this.#outputs) {
      if (rate !== this.#next?.song.about.rate && !this.#queue.some((p) => p.output === output)) {
        output.close();
        this.#outputs.delete(rate);
      }
    }
    const last = this.#queue.at(-1);
    return last ? (last.end - last.output.now) / last.output.rate : 0;
  }

  /** One loop at a time, so that seeks made during a slow one do not pile up in the worker. */
  async #feed() {
    if (this.#feeding) {
      return;
    }
    this.#feeding = true;
    for (let next; this.playing && (next = this.#next);) {
      const queued = this.#secondsQueued();
      const hasEnded = next.frame >= next.song.about.frames;
      const following = hasEnded && this.#following(next.song);
      if (following) {
        this.#next = { song: following, frame: 0 };
      } else if (hasEnded && queued === 0) {
        this.playing = false;
      } else if (hasEnded || queued > AHEAD_SECONDS) {
        await new Promise((resolve) => setTimeout(resolve, IDLE_MILLISECONDS));
      } else {
        await this.#decode(next);
      }
    }
    this.#feeding = false;
  }

  /** A song that cannot be read is passed over. */
  async #decode(/** @type {Place} */ next) {
    const { song, frame } = next;
    try {
      const output = this.#outputFor(song);
      if (this.#opened !== song) {
        this.#opened = song;
        await this.#decoder.call("open", song.file);
      }
      const buffers = Array.from({ length: output.channels },
        () => this.#spare.pop() ?? new Float32Array(PIECE_FRAMES).buffer);
      const { planes, damage } = await this.#decoder.call("read", frame, buffers);
      this.#spare.push(...planes.map(({ buffer }) => buffer));
      if (damage) {
        song.report(damage);
      }
      if (next === this.#next) {
        this.#enqueue(next, output, planes);
      }
    } catch (error) {
      this.#opened = null;
      song.report(error instanceof Error ? error.message : String(error));
      next.frame = song.about.frames;
    }
  }

  /**
   * @param {Place} next
   * @param {Output} output
   * @param {Float32Array<ArrayBuffer>[]} planes
   */
  #enqueue({ song, frame }, output, planes) {
    const [{ length }] = planes;
    const queued = this.#secondsQueued();
    const last = this.#queue.at(-1);
    // After a seek or a stall, and on another clock, start afresh on a whole frame.
    const start = last?.output === output ? last.end
      : output.now + Math.ceil(Math.max(queued, START_SECONDS) * output.rate);
    const node = output.play(planes, start);
    this.#queue.push({ song, frame, output, start, end: start + length, node });
    this.#next = { song, frame: frame + length };
  }
}
