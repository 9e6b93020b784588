// Boxes on the diagram for something that holds a place for a time, such as a closure or a conflict.

import { svg } from "../dom.js";
import { clock } from "../format.js";
import { groupBy } from "../lists.js";
import { cycleShifts } from "./traces.js";

/** A zone is `{ section or location, start_s, end_s, kind, name, tip }`: `kind` is its class, `name` its legend entry. */
export function closureZone(closure) {
  const whole = closure.track == null;
  const when = `${clock(closure.start_s)} to ${clock(closure.end_s)}`;
  const tip = [whole ? "Closed" : `Track ${closure.track} closed`, closure.section, when];
  return { ...closure, kind: whole ? "closed" : "closed partly", name: whole ? "Closed" : "One track closed", tip };
}

export function zonesOn({ places, sections }, zones, cycleS) {
  const sectionKm = new Map(sections.map(({ section }, k) => [section, [places[k].km, places[k + 1].km]]));
  const locationKm = new Map(places.map(({ location, km }) => [location, [km, km]]));
  return zones.flatMap((zone) => {
    const km = sectionKm.get(zone.section) ?? locationKm.get(zone.location);
    const moved = (shift) => ({ ...zone, km, startS: zone.start_s + shift, endS: zone.end_s + shift });
    return km ? cycleShifts(zone.start_s, zone.end_s, cycleS).map(moved) : [];
  });
}

/** In pixels. An instant is a small square in the middle of its place. */
function boxOf({ startS, endS, km }, { x, y }) {
  if (endS - startS > 1) return [x(startS), y(km[0]), x(endS) - x(startS), y(km[1]) - y(km[0])];
  return [x(startS) - 2, y((km[0] + km[1]) / 2) - 2, 4, 4];
}

/** One path for each kind, as there may be thousands of conflicts. */
export function zonePaths(zones, frame) {
  const outline = ([x, y, width, height]) => `M${x.toFixed(1)} ${y.toFixed(1)}h${width}v${height}h${-width}z`;
  return [...groupBy(zones, (zone) => zone.kind)].map(([kind, alike]) =>
    svg("path", { class: `zone ${kind}`, d: alike.map((zone) => outline(boxOf(zone, frame))).join("") }),
  );
}

export function zoneAt(zones, frame, px, py) {
  return zones.findLast((zone) => {
    const [x, y, width, height] = boxOf(zone, frame);
    return px >= x - 2 && px <= x + width + 2 && py >= y - 2 && py <= y + height + 2;
  });
}
