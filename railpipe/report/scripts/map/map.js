// The network as a map or a schematic, with sections picked out and marks on it.

import { PALE } from "../charts/colours.js";
import { Extent } from "../charts/extent.js";
import { watchGestures } from "../charts/gestures.js";
import { linear, pathThrough } from "../charts/scale.js";
import { tip } from "../charts/tooltip.js";
import { html, oncePerFrame, responsive, setChildren, svg } from "../dom.js";
import { number } from "../format.js";
import { clamp, extent } from "../lists.js";
import { describeLocation, describeTrack } from "../network.js";
import { layoutOf } from "./layout.js";
import { mapNames, namedPlaces, schematicNames } from "./names.js";

const ROW_PX = 56;

/**
 * `strokes` maps a section to `{ colour, width, tip }`.
 * A mark is `{ colour, tip }` with a `location`, or a `section` and `km` along it; `isTick` draws it across the track.
 */
export function networkMap(network, { strokes = new Map(), marks = [] }) {
  const { isMap, spots } = layoutOf(network);
  if (spots.size < 2) return null;
  const [across, down] = [new Extent([0, 1], 0.005), new Extent([0, 1], 0.005)];
  const ends = [...strokes.keys()].map((id) => network.sections.get(id)).flatMap((row) => [row?.from, row?.to]);
  const named = namedPlaces(network, spots, new Set([...ends, ...marks.map((one) => one.location)]));
  const nameWidth = extent(named.map((name) => name.width))[1];
  let size;

  function draw(width) {
    const fit = (isMap ? fitMap : fitSchematic)(spots, width, nameWidth);
    size = { width, height: fit.height };
    const [x, y] = [linear(across.range, [0, width]), linear(down.range, [0, size.height])];
    const at = (id) => spots.has(id) && [x(fit.x(spots.get(id)[0]) / width), y(fit.y(spots.get(id)[1]) / size.height)];
    const links = [...network.sections.values()].filter(({ from, to }) => at(from) && at(to));
    const [plain, picked] = [false, true].map((wanted) => links.filter((row) => strokes.has(row.section) === wanted));
    const hasRoom = spots.size * across.span < width / 6;
    return svg(
      "svg",
      { ...size, role: "img", "aria-label": isMap ? "Map of the network" : "Schematic of the network" },
      [...plain, ...picked].map((section) => link(section, strokes.get(section.section), at, network)),
      hasRoom && named.map(({ place }) => station(place, at, network)),
      marks.map((one) => mark(one, at, network)),
      isMap ? mapNames(named, at, size) : schematicNames(named, at, spots),
    );
  }

  const box = responsive(draw);
  const redraw = oncePerFrame(() => setChildren(box, draw(size.width)));
  watchGestures(box, {
    zoom(factor, px, py) {
      redraw();
      if (isMap || size.height >= tallest()) down.zoom(factor, py / size.height);
      return across.zoom(factor, px / size.width);
    },
    pan(dx, dy) {
      across.pan(dx / size.width);
      down.pan(dy / size.height);
      redraw();
    },
    reset() {
      across.reset();
      down.reset();
      redraw();
    },
  });
  return html("div", { class: "map" }, box);
}

function tallest() {
  return clamp(innerHeight - 160, 300, 720);
}

function boundsOf(spots) {
  return [0, 1].map((axis) => extent([...spots.values()].map((spot) => spot[axis])));
}

function fitMap(spots, width, nameWidth) {
  const [xs, ys] = boundsOf(spots);
  const scale = Math.min(
    (width - nameWidth - 20) / (xs[1] - xs[0] || 1e-9),
    (tallest() - 56) / (ys[1] - ys[0] || 1e-9),
  );
  const height = Math.max(200, (ys[1] - ys[0]) * scale + 56);
  const centred =
    ([low, high], room) =>
    (value) =>
      room / 2 + (value - (low + high) / 2) * scale;
  return { height, x: centred(xs, width), y: centred(ys, height) };
}

function fitSchematic(spots, width, nameWidth) {
  const [xs, [, rows]] = boundsOf(spots);
  const slant = nameWidth * 0.71 + 24;
  const below = rows ? slant : 28;
  const height = Math.min(tallest(), slant + rows * ROW_PX + below);
  return { height, x: linear(xs, [20, width - slant + 8]), y: linear([0, rows], [slant, height - below]) };
}

function link(section, { colour = PALE, width, tip: lines = [] } = {}, at, network) {
  const about = [network.sectionName(section.section), `${number(section.length_km)} km, ${describeTrack(section)}`];
  const look = { stroke: colour, "stroke-width": width ?? (section.tracks > 1 ? 4 : 2), ...tip([...about, ...lines]) };
  return svg("path", { class: "link", d: pathThrough([at(section.from), at(section.to)]), ...look });
}

function station(place, at, network) {
  const [cx, cy] = at(place.location);
  const about = tip([network.locationName(place.location), describeLocation(place)]);
  return svg("circle", {
    class: "station",
    cx,
    cy,
    r: place.kind === "signal" || place.tracks === 1 ? 1.8 : 3,
    ...about,
  });
}

function mark({ location, section: id, km, colour, isTick, tip: lines }, at, network) {
  const section = network.sections.get(id);
  const [a, b] = section ? [at(section.from), at(section.to)] : [at(location), at(location)];
  if (!a || !b) return null;
  const share = km == null ? 0.5 : km / section.length_km;
  const [cx, cy] = a.map((start, axis) => start + share * (b[axis] - start));
  const look = { class: "marked", stroke: colour, ...tip(lines) };
  if (!isTick) return svg("circle", { cx, cy, r: 6, ...look });
  const degrees = (Math.atan2(b[1] - a[1], b[0] - a[0]) * 180) / Math.PI;
  const transform = `translate(${cx} ${cy}) rotate(${degrees})`;
  return Math.hypot(b[0] - a[0], b[1] - a[1]) > 16 && svg("path", { d: "M0 -8V8", transform, ...look });
}
