// Connects the page's controls to decoding and playback.
import { Playback } from "./playback.js";
import { RemoteDecoder } from "./remote.js";
import { drawSpectrogram, prepareSpectrogram } from "./spectrogram.js";
import { clock, find, setText, showMessage, showSong, showWelcome } from "./view.js";

const SKIP_SECONDS = 5;
const picker = find("file", HTMLInputElement);
const position = find("position", HTMLInputElement);
const volume = find("volume", HTMLInputElement);
const playButton = find("play", HTMLButtonElement);
const canvas = find("spectrogram", HTMLCanvasElement);

/** @type {Playback | null} */
let playback = null;
/** @type {RemoteDecoder[]} */
let decoders = [];
let scrubbing = false;

async function open(/** @type {File} */ file) {
  const report = (/** @type {unknown} */ problem) =>
    showMessage(`${file.name}: ${problem instanceof Error ? problem.message : problem}`);
  playback?.close();
  playback = null;
  decoders.forEach((decoder) => decoder.close());
  // The picture has its own decoder, so that it never holds up the sound.
  const [sound, picture] = decoders = [new RemoteDecoder(), new RemoteDecoder()];
  showMessage("");
  try {
    const song = await sound.call("open", file);
    showSong(file, song);
    prepareSpectrogram(canvas, find("frequencies", HTMLElement), song.rate);
    position.max = String(song.frames / song.rate);
    playback = new Playback(sound, song, report);
    playback.setVolume(volume.valueAsNumber);
    // A drop alone does not give a page the right to make sound.
    if (navigator.userActivation?.hasBeenActive) {
      playback.play();
    }
    await picture.call("open", file);
    await drawSpectrogram(canvas, picture, song.frames);
    picture.close();
  } catch (error) {
    if (!playback) {
      showWelcome();
    }
    report(error);
  }
}

function toggle() {
  if (playback?.playing) {
    playback.pause();
  } else {
    playback?.play();
  }
}

function refresh() {
  if (playback) {
    const seconds = scrubbing ? position.valueAsNumber : playback.seconds;
    position.valueAsNumber = seconds;
    position.ariaValueText = clock(seconds);
    setText("elapsed", clock(seconds));
    find("playhead", HTMLElement).style.width = `${100 * seconds / Number(position.max) || 0}%`;
    playButton.ariaLabel = playback.playing ? "Pause" : "Play";
  }
  requestAnimationFrame(refresh);
}

function openFirst(/** @type {FileList | null | undefined} */ files) {
  if (files?.length) {
    open(files[0]);
  }
}

picker.onchange = () => {
  openFirst(picker.files);
  picker.value = "";
  picker.blur();
};
playButton.onclick = toggle;
volume.oninput = () => playback?.setVolume(volume.valueAsNumber);
position.oninput = () => { scrubbing = true; };
position.onpointerup = () => setTimeout(() => { scrubbing = false; });
position.onchange = () => {
  scrubbing = false;
  playback?.seek(position.valueAsNumber);
};

document.onkeydown = (event) => {
  const { key, target } = event;
  const direction = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
  if (!playback || event.altKey || event.ctrlKey || event.metaKey) {
    return;
  }
  if (key === " " && target !== playButton && target !== picker) {
    event.preventDefault();
    toggle();
  } else if (direction && target !== volume) {
    event.preventDefault();
    playback.seek(playback.seconds + direction * SKIP_SECONDS);
  }
};

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  openFirst(event.dataTransfer?.files);
};

refresh();
