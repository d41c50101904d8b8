// Drawing a store as a grid, with a square for each word.

import { grouped, shape, stripes, TEAL } from "./drawing.js";

export const STRIPED = "url(#stack)";
export const SPILLED = "url(#spilled)";

export class WordGrid {
  /** @param {number} capacity */
  constructor(capacity) {
    this.capacity = capacity;
    // A row is a multiple of 64 words, and the grid is never taller than it is wide.
    this.across = 64 * Math.ceil(Math.sqrt(capacity / 4096));
    this.rows = Math.ceil(capacity / this.across);
  }

  /**
   * Return the empty store with these fills over it, ruled into words, and with its end marked.
   * @param {number} height in rows, which may go past the store's end
   * @param {SVGElement[]} over
   */
  picture(height, over) {
    const { across, rows, capacity } = this;
    const fills = [this.span(0, capacity, "#fff"), ...over];
    const tile = { id: "ruled", width: 1, height: 1, patternUnits: "userSpaceOnUse" };
    const ruling = { d: "M0 0h1v1h-1z", fill: "none", stroke: "#bbb", "stroke-width": 0.1 };
    const lastRow = capacity - (rows - 1) * across;
    const limit = `M0 ${rows}h${lastRow}${lastRow < across ? `v-1H${across}` : ""}`;
    const size = across / 30;
    const label = { x: across - 0.5, y: rows + 1.2 * size, "font-size": size };
    const halo = { stroke: "#fff", "stroke-width": size / 2.5, "paint-order": "stroke" };
    return shape(
      "svg",
      { viewBox: `-0.3 -0.3 ${across + 0.6} ${height + size}` },
      stripes("stack", 0.6, TEAL, "#bfe3df"),
      stripes("spilled", 1, "#f3c9c4", "#b0413e"),
      shape("pattern", tile, shape("path", ruling)),
      ...fills,
      ...fills.map((fill) =>
        shape("path", { d: fill.getAttribute("d") ?? "", fill: "url(#ruled)" }),
      ),
      shape("path", { d: limit, fill: "none", stroke: "#000", "stroke-width": 0.35 }),
      shape(
        "text",
        { ...label, ...halo, "stroke-linejoin": "round", "text-anchor": "end" },
        `↑ ${grouped(capacity)} words`,
      ),
    );
  }

  /**
   * @param {number} start
   * @param {number} end
   * @param {string} fill
   */
  span(start, end, fill) {
    let d = "";
    for (let address = start; address < end; ) {
      const length = Math.min(end - address, this.across - (address % this.across));
      d += `M${this.corner(address)}h${length}v1h${-length}z`;
      address += length;
    }
    return shape("path", { d, fill });
  }

  /** @param {number} address */
  corner(address, inset = 0) {
    return `${(address % this.across) + inset} ${Math.floor(address / this.across) + inset}`;
  }
}
