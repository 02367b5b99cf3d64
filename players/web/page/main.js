// Keeps the list of files, which is the playlist too.
import { Entry } from "./entry.js";
import { Playback } from "./playback.js";
import { Player, trackAt } from "./player.js";
import { compiled } from "./remote.js";
import { find, setText } from "./view.js";

const REFRESH_MILLISECONDS = 40; // by a timer, so that a hidden tab's title follows too
const picker = find("#file", HTMLInputElement);
const list = find("#entries", HTMLElement);
const byName = new Intl.Collator(undefined, { numeric: true });

/** @type {Entry[]} */
const entries = [];
const songs = () => entries.flatMap(({ song }) => song ?? []);
const playback = new Playback((song) => songs().find((_, index, all) => all[index - 1] === song));
const player = new Player(playback, songs);

/** @type {import("./entry.js").Owner} */
const owner = {
  level() {
    const { value, dataset } = find("[name=level]:checked", HTMLInputElement);
    return { name: dataset.name ?? "", value: Number(value) };
  },
  play(place) {
    // A song that is paused goes on from where it is.
    const { song, frame } = playback.place ?? {};
    const resumes = song === place.song && song.about.tracks.length === 0 &&
      frame !== song.about.frames;
    if (!resumes) {
      playback.moveTo(place);
    }
    playback.play();
  },
  toggle: () => player.toggle(),
  changed: () => playback.replan(),
  remove(entry) {
    const index = entries.indexOf(entry);
    entries.splice(index, 1);
    entry.close();
    if (playback.place?.song === entry.song) {
      const song = entries.slice(index).find((later) => later.song)?.song;
      playback.moveTo(song ? { song, frame: 0 } : null);
    }
    playback.replan();
    document.body.classList.toggle("empty", entries.length === 0);
    const neighbour = entries[index] ?? entries.at(-1);
    (neighbour ? find(".remove", HTMLElement, neighbour.element) : picker).focus();
  },
};

/** A drop has no useful order, so files go by name. The first .rfa starts, unless one sounds. */
async function add(/** @type {File[]} */ files) {
  const added = files.sort((a, b) => byName.compare(a.name, b.name))
    .map((file) => new Entry(file, owner));
  entries.push(...added);
  list.append(...added.map(({ element }) => element));
  document.body.classList.toggle("empty", entries.length === 0);
  added[0]?.element.scrollIntoView({ block: "nearest" });
  let starts = !playback.playing;
  for (const entry of added) {
    await entry.load();
    if (starts && entry.song && entries.includes(entry)) {
      starts = false;
      playback.moveTo({ song: entry.song, frame: 0 });
      // A drop alone does not give a page the right to make sound.
      if (navigator.userActivation?.hasBeenActive) {
        playback.play();
      }
    }
  }
}

/** @type {unknown[]} */
let marked = [];

function refresh() {
  const { place, playing } = playback;
  const state = [place?.song, place && trackAt(place), playing];
  player.refresh();
  if (state.some((value, index) => value !== marked[index])) {
    marked = state;
    entries.forEach((entry) => entry.mark(place, playing));
  }
}

picker.onchange = () => {
  add([...picker.files ?? []]);
  picker.value = "";
  picker.blur();
};
find("#levels", HTMLElement).onchange = () => entries.forEach((entry) => entry.update());

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  add([...event.dataTransfer?.files ?? []]);
};
window.onbeforeunload = (event) => {
  if (entries.some((entry) => entry.isBusy)) {
    event.preventDefault();
  }
};

compiled.catch(() => setText("#message", "This browser lacks WebAssembly SIMD, which RFA needs."));
setInterval(refresh, REFRESH_MILLISECONDS);
