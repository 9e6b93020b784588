// Colours that stay apart for readers who confuse red and green.

export const BLUE = "#1b5fa8";
export const RED = "#cf3f4b";
export const AMBER = "#e09400";
export const TEAL = "#12917f";
export const GREY = "#8894a3";
export const PALE = "#b4bdc8";
const SERIES = [BLUE, RED, AMBER, TEAL, "#7b52ab", "#3aa7d8", "#8c5a2b", "#d76fb0", "#6a8a1f", "#39424e"];

export function seriesColour(index) {
  return SERIES[index % SERIES.length];
}

function blend(stops, share) {
  const at = Math.max(0, Math.min(1, share)) * (stops.length - 1);
  const k = Math.min(Math.floor(at), stops.length - 2);
  return `rgb(${stops[k].map((low, c) => Math.round(low + (stops[k + 1][c] - low) * (at - k)))})`;
}

/** From pale to deep blue as `share` goes from 0 to 1. */
export function shade(share) {
  return blend([[233, 242, 250], [107, 168, 214], [14, 58, 112]], share);
}

/** From pale blue for an idle section, through amber, to red for a full one. */
export function loadColour(share) {
  const stops = [[186, 206, 228], [150, 181, 215], [108, 152, 200], [232, 184, 74], [226, 128, 44], [190, 36, 56]];
  return blend(stops, share < 0.5 ? 0.8 * share : 0.2 + 0.8 * share);
}
