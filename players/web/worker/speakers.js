// Places a file's channels in the two layouts that Web Audio defines alike everywhere: stereo, and
// 5.1 in the order left, right, centre, LFE, left surround, right surround.

const [NONE, FUMA, ACN_SN3D, ACN_N3D] = [128, 129, 130, 131]; // of rfa_speaker
const H = Math.SQRT1_2; // half the power

const LEFT = [1, 0, 0, 0, 0, 0];
const RIGHT = [0, 1, 0, 0, 0, 0];
const CENTRE = [0, 0, 1, 0, 0, 0];
const LFE = [0, 0, 0, 1, 0, 0];
const LEFT_SURROUND = [0, 0, 0, 0, 1, 0];
const RIGHT_SURROUND = [0, 0, 0, 0, 0, 1];
const BACK = [0, 0, 0, 0, H, H];
const NOWHERE = [0, 0, 0, 0, 0, 0];

/** For each bit of a WAV mask. Speakers overhead sound from those below them. */
const PLACES = [LEFT, RIGHT, CENTRE, LFE, LEFT_SURROUND, RIGHT_SURROUND, LEFT, RIGHT, BACK,
  LEFT_SURROUND, RIGHT_SURROUND, CENTRE, LEFT, CENTRE, RIGHT, LEFT_SURROUND, BACK, RIGHT_SURROUND];

/** For each convention: the gain that makes W the pressure, Y's channel, and Y's gain. */
const AMBISONICS = new Map([[FUMA, [Math.SQRT2, 2, 1]], [ACN_SN3D, [1, 1, 1]],
  [ACN_N3D, [1, 1, 1 / Math.sqrt(3)]]]);

/** Each channel's gains in 5.1. */
function place(/** @type {number[]} */ speakers) {
  const ambisonic = AMBISONICS.get(speakers[0]);
  if (speakers.length === 1) {
    return [CENTRE];
  }
  if (ambisonic) {
    // Two cardioids that face left and right: (W + Y) / 2 and (W - Y) / 2.
    const [w, sideways, y] = ambisonic;
    return speakers.map((_, channel) => channel === 0 ? [w / 2, w / 2, 0, 0, 0, 0]
      : channel === sideways ? [y / 2, -y / 2, 0, 0, 0, 0] : NOWHERE);
  }
  if (speakers.length === 2 && speakers.every((speaker) => speaker === NONE)) {
    return [LEFT, RIGHT];
  }
  return speakers.map((speaker) => PLACES[speaker] ?? CENTRE);
}

/**
 * For each output, the gain of each channel. Stereo is folded as in ITU-R BS.775, without the LFE.
 * All gains are then scaled so that the fullest output just cannot clip.
 * @param {number[]} speakers an rfa_speaker a channel
 * @param {number} outputs 2 or 6
 */
export function mixingGains(speakers, outputs) {
  const places = place(speakers).map((gains) => outputs === gains.length ? gains
    : [0, 1].map((side) => gains[side] + H * gains[2] + H * gains[4 + side]));
  const rows = Array.from({ length: outputs }, (_, output) => places.map((gains) => gains[output]));
  const fullest = Math.max(...rows.map((row) => row.reduce((sum, x) => sum + Math.abs(x), 0)));
  return rows.map((row) => row.map((gain) => gain / (fullest || 1)));
}
