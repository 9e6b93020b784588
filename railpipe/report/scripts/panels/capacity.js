// How many trains fit, by each measure, and what stops more.

import { bars } from "../charts/bars.js";
import { AMBER, BLUE, GREY, RED, TEAL } from "../charts/colours.js";
import { legend } from "../charts/legend.js";
import { plot } from "../charts/plot.js";
import { table } from "../charts/table.js";
import { withPicker } from "../controls.js";
import { figure, folded, lead, sideBySide } from "../dom.js";
import { count, duration, listed, number, percent } from "../format.js";
import { descending, distinct, groupBy, indexBy, sum } from "../lists.js";
import { saturatedDiagram, waiting } from "./saturation.js";
import { bottlenecks, sectionUse } from "./sections.js";

const MEASURES = {
  theoretical: { label: "Theoretical", colour: "#c3d6eb", meaning: "Sections busy every second" },
  absolute: { label: "Absolute", colour: "#7da7d4", meaning: "Whole trains, with headways on the critical sections" },
  actual: { label: "Actual", colour: BLUE, meaning: "A timetable under every rule" },
  punctual: { label: "Punctual", colour: TEAL, meaning: "Within the mean delay that the study allows" },
};

export function capacityPanel(tables, network) {
  const found = indexBy(
    tables.capacity.filter((row) => row.trains != null),
    "measure",
  );
  if (!found.size && !tables.section_use.length) return null;
  const full = bottlenecks(tables.section_use).map((use) => network.sectionName(use.section));
  const congestion = tables.congestion.find((row) => row.scope === "network")?.congestion;
  return [
    lead(
      found.has("theoretical") &&
        `In theory the railway carries ${number(found.get("theoretical").trains)} trains ${network.perPeriod}.`,
      full.length && `By then ${listed(full)} ${full.length > 1 ? "are" : "is"} full.`,
      found.has("actual") && `A timetable was found for ${number(found.get("actual").trains)}.`,
      congestion != null && `Congestion, the share of absolute capacity that is lost, is ${percent(congestion)}.`,
    ),
    sideBySide(found.size > 1 && ladder(found, network), corridorLadders(tables.congestion)),
    sectionUse(tables.section_use, network),
    sideBySide(delayCurve(tables.delay_curve, found, network)),
    waiting(tables.waiting, network),
    saturatedDiagram(tables, network),
    byCorridor(tables.capacity_by_corridor),
    makespanBounds(tables.makespan_bounds),
  ];
}

function ladder(found, network) {
  const rows = Object.entries(MEASURES).flatMap(([measure, { label, colour, meaning }]) => {
    if (!found.has(measure)) return [];
    const { trains, bound } = found.get(measure);
    const open = bound > trains + 1e-6;
    const text = number(trains) + (open ? ` (at most ${number(bound)})` : "");
    return { label, colour, text, value: trains, interval: open ? [trains, bound] : [], tip: [label, meaning, text] };
  });
  const key = [...found.keys()].map((measure) => ({
    ...MEASURES[measure],
    name: MEASURES[measure].meaning,
    shape: "block",
  }));
  const note = `Trains ${network.perPeriod}. A black line runs on to the proven bound.`;
  return figure("From theory to timetable", note, bars(rows), legend(key));
}

function corridorLadders(congestion) {
  const scopes = { alone: "Each distinct corridor by itself", mix: "The corridors of the mix, together" };
  const options = Object.entries(scopes)
    .map(([scope, label]) => ({ label, value: congestion.filter((row) => row.scope === scope) }))
    .filter(({ value }) => value.length);
  const bar = (row) => ({
    label: row.corridor,
    value: row.actual,
    layers: ["theoretical", "absolute"].map((measure) => ({ value: row[measure], colour: MEASURES[measure].colour })),
    text: [row.theoretical, row.absolute, row.actual].map((trains) => number(trains, 0)).join(" → "),
    tip: [row.corridor, `Congestion ${percent(row.congestion)}`],
  });
  const draw = (rows) => bars(descending(rows, (row) => row.congestion ?? -1).map(bar), { most: 15 });
  const note = "Theoretical → absolute → actual, the most congested first.";
  return figure("By corridor", note, withPicker("congestion", "Show", options, draw));
}

function delayCurve(curve, found, network) {
  const solved = curve.filter((row) => row.mean_delay_s != null).sort((a, b) => a.trains - b.trains);
  if (!solved.length) return null;
  const point = (row) => ({
    x: row.trains,
    y: row.mean_delay_s / 60,
    tip: [count(row.trains, "train"), `Mean delay ${duration(row.mean_delay_s)}`, `Worst ${duration(row.max_delay_s)}`],
  });
  const [punctual, actual] = ["punctual", "actual"].map((measure) => found.get(measure)?.trains);
  const limitS = solved[0].limit_s;
  const limit = [0, Math.max(actual ?? 0, solved.at(-1).trains)].map((x) => ({ x, y: limitS && limitS / 60 }));
  const wall = [0, Math.max(limitS, ...solved.map((row) => row.mean_delay_s)) / 60].map((y) => ({ x: actual, y }));
  const marked = solved
    .filter((row) => row.trains === punctual)
    .map((row) => ({ ...point(row), label: number(punctual) }));
  const series = [
    { name: `Limit of ${duration(limitS)}`, colour: AMBER, dashed: true, bare: true, points: limit },
    { name: "Actual capacity", colour: GREY, dashed: true, bare: true, points: wall },
    { name: "Mean delay", colour: BLUE, points: solved.map(point) },
    { name: "Most trains within the limit", colour: RED, mark: "dots", points: marked },
  ];
  const [x, y] = [`Trains ${network.perPeriod}`, "Mean delay a train (min)"].map((label) => ({ label, zero: true }));
  return figure("Capacity against delay", "A full railway is a late one.", plot({ x, y, series }));
}

function byCorridor(shares) {
  const rows = [...groupBy(shares, (row) => JSON.stringify([row.corridor, row.train_type])).values()];
  const trains = (measure) => ({
    title: MEASURES[measure].label,
    value: (alike) => sum(alike.filter((row) => row.measure === measure).map((row) => row.trains)),
  });
  const columns = [
    { title: "Corridor", value: ([row]) => row.corridor },
    { title: "Train type", value: ([row]) => row.train_type },
    ...distinct(shares.map((row) => row.measure)).map(trains),
  ];
  return rows.length && folded("Trains by corridor and type", table(rows, columns));
}

function makespanBounds(bounds) {
  const titles = {
    plain_bound_s: "Plain bound",
    bound_s: "Tightened bound",
    estimate_s: "Estimate",
    makespan_s: "Found",
  };
  const times = Object.entries(titles).map(([value, title]) => ({ title, value, show: duration }));
  const columns = [{ title: "Trains", value: "trains" }, { title: "Corridor", value: "corridor" }, ...times];
  return bounds.length && folded("How soon all trains can have arrived", table(bounds, columns));
}
