// A share for each section of a line, as columns in the line's order.

import { responsive, shortened, svg, textWidth } from "../dom.js";
import { percent } from "../format.js";
import { extent } from "../lists.js";
import { linear } from "./scale.js";
import { tip } from "./tooltip.js";

const [LEFT, TOP, BOTTOM, LONGEST_NAME] = [42, 10, 170, 110];

/** `columnOf(section)` gives `{ share, colour, tip }`. */
export function profile({ places, sections }, columnOf) {
  const nameWidth = Math.min(LONGEST_NAME, extent(places.map((place) => textWidth(place.label)))[1]);
  const y = linear([0, 1], [BOTTOM, TOP]);
  return responsive((width) => {
    const x = linear([0, sections.length], [LEFT, width - nameWidth * 0.7 - 6]);
    const step = x(1) - x(0);
    const every = Math.ceil(17 / step);
    const column = (section, k) => {
      const { share, colour, tip: lines } = columnOf(section);
      const box = { x: x(k) + step / 16, y: y(share), width: (7 * step) / 8, height: BOTTOM - y(share) };
      return svg("rect", { ...box, fill: colour, ...tip(lines) });
    };
    const name = ({ label }, k) => [
      svg("path", { class: "axis", d: `M${x(k)} ${BOTTOM}v5` }),
      svg("text", { class: "tick", transform: `translate(${x(k)} ${BOTTOM + 15}) rotate(45)` }, shortened(label, nameWidth)),
    ];
    const isNamed = (k) => k === sections.length || (k % every === 0 && k + every <= sections.length);
    const rule = (share) => [
      svg("path", { class: share ? "grid" : "axis", d: `M${LEFT} ${y(share)}H${x(sections.length)}` }),
      svg("text", { class: "tick end", x: LEFT - 6, y: y(share) + 4 }, percent(share)),
    ];
    return svg(
      "svg",
      { width, height: BOTTOM + 24 + nameWidth * 0.71, role: "img", "aria-label": "Each section along the line" },
      [0, 0.25, 0.5, 0.75, 1].map(rule),
      sections.map(column),
      places.map((place, k) => isNamed(k) && name(place, k)),
    );
  });
}
