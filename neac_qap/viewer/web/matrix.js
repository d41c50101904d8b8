// The matrix that is not stored, and each cell's sum of differences.

import { NodeCells, rootCells, termsOf } from "./cells.js";
import {
  AMBER,
  byId,
  element,
  figure,
  fillKey,
  grouped,
  INK,
  onArrows,
  pointIn,
  shape,
  term,
} from "./drawing.js";
import { cellInNames, forDisplay } from "./story.js";

/** @import { Place } from "./place.js" */
/** @import { Pairs, Run } from "./types.js" */

const MOST_ROWS_WITH_NUMBERS = 10;
const ALLOWED = { fill: "#c9d8ea" };
const ZERO = { fill: INK };
const SETTLED = { fill: "#8a8a8a" };
const CROSS = { fill: "none", stroke: "#b0413e", "stroke-width": 0.14 };
const CHOSEN = { fill: AMBER, stroke: "#000", "stroke-width": 0.1 };

export class MatrixPanel {
  /**
   * @param {Run} run
   * @param {Pairs} pairs
   */
  constructor(run, pairs) {
    this.run = run;
    this.pairs = pairs;
    this.root = rootCells(pairs);
    this.cells = new NodeCells(pairs, this.root, []);
    /** @type {[number, number] | undefined} */
    this.branchedOn = undefined;
    /** @type {[number, number]} */
    this.pointed = [0, 0];
    /** @type {[number, number] | null} the user's own choice, which outlasts a step */
    this.picked = null;

    const frame = byId("matrix-frame");
    frame.addEventListener("click", (event) => {
      const { x, y } = pointIn(frame, event);
      this.pointAt(Math.floor(y), Math.floor(x));
    });
    onArrows(frame, (across, down) =>
      this.pointAt(this.pointed[0] + down, this.pointed[1] + across),
    );
    byId("matrix-panel").hidden = false;
    byId("matrix-title").textContent = run.storesCells
      ? "The stored matrix"
      : "The matrix that is not stored";
    const sample = (/** @type {Record<string, string | number>} */ look) =>
      shape("path", { d: "M-.5-.5h1v1h-1z", ...look });
    fillKey(
      byId("matrix-key"),
      [
        ["allowed", sample(ALLOWED)],
        ["zero", sample(ZERO)],
        ["settled: no candidate", sample(SETTLED)],
        ["chosen", shape("circle", { r: 0.45, ...CHOSEN })],
        ["excluded", shape("path", { d: "M-.4-.4l.8 .8m0-.8l-.8 .8", ...CROSS })],
        [
          "ruled out by an inclusion",
          sample({ fill: "#fff", stroke: "#999", "stroke-width": 0.05 }),
        ],
      ],
      0.6,
    );
  }

  /** @param {Place} place */
  show({ name, path, chosen }) {
    this.cells = new NodeCells(this.pairs, this.root, path);
    this.branchedOn = chosen;
    byId("matrix-note").textContent =
      `The ${grouped(this.root.length ** 2)} reduced cells at ${name}. ${forDisplay(this.run)}`;
    this.draw();
  }

  /**
   * @param {number} i
   * @param {number} j
   */
  pointAt(i, j) {
    if (Math.min(i, j) < 0 || Math.max(i, j) >= this.root.length) return;
    this.pick([i, j]);
  }

  /** @param {[number, number] | null} cell */
  pick(cell) {
    this.picked = cell;
    this.draw();
  }

  draw() {
    this.pointed = this.picked ?? this.branchedOn ?? this.pointed;
    const { cells, branchedOn, pointed } = this;
    const size = cells.size;
    const paths = { allowed: "", zero: "", settled: "", excluded: "" };
    /** @type {SVGElement[]} */
    const numbers = [];
    cells.eachAllowed((i, j) => {
      const value = cells.reduced(i, j);
      paths[cells.settled.has(i) ? "settled" : value ? "allowed" : "zero"] += `M${j} ${i}h1v1h-1z`;
      if (size > MOST_ROWS_WITH_NUMBERS) return;
      const dark = !value && !(i === branchedOn?.[0] && j === branchedOn[1]);
      const look = {
        "font-size": Math.min(0.42, 1.35 / String(value).length),
        fill: dark ? "#fff" : "#000",
      };
      numbers.push(shape("text", { x: j + 0.5, y: i + 0.64, ...look }, String(value)));
    });
    for (const cell of cells.exclusions)
      paths.excluded += `M${(cell % size) + 0.1} ${Math.floor(cell / size) + 0.1}l.8 .8m0-.8l-.8 .8`;

    const margin = Math.max(0.85, size / 8);
    const ring = Math.max(0.42, size / 50);
    const frame = Math.max(0.5, size / 35);
    const picture = shape(
      "svg",
      {
        viewBox: `${-margin} ${-0.7 * margin} ${size + 1.3 * margin} ${size + margin}`,
        "text-anchor": "middle",
      },
      shape("path", { d: paths.allowed, ...ALLOWED }),
      shape("path", { d: paths.zero, ...ZERO }),
      shape("path", { d: paths.settled, ...SETTLED }),
      shape("path", { d: paths.excluded, ...CROSS, "stroke-width": size > 21 ? 0.3 : 0.14 }),
      ...this.axes(margin),
      branchedOn
        ? shape("circle", {
            cx: branchedOn[1] + 0.5,
            cy: branchedOn[0] + 0.5,
            r: ring,
            ...CHOSEN,
            "stroke-width": ring / 7,
          })
        : "",
      ...numbers,
      shape("rect", {
        x: pointed[1] + 0.5 - frame,
        y: pointed[0] + 0.5 - frame,
        width: 2 * frame,
        height: 2 * frame,
        fill: "none",
        stroke: "#b35c00",
        "stroke-width": frame / 5,
      }),
    );
    byId("matrix-frame").replaceChildren(picture);
    const names = cellInNames(this.run, pointed[0] + 1, pointed[1] + 1);
    byId("sums").replaceChildren(
      element("p", `${cellName(...pointed)} puts ${names}.`),
      ...this.explained(...pointed),
    );
    byId("sums").scrollTop = 0;
  }

  /** @param {number} margin */
  axes(margin) {
    const size = this.root.length;
    const every = size <= MOST_ROWS_WITH_NUMBERS ? 1 : Math.ceil(size / 5);
    const font = { "font-size": 0.4 * margin };
    let lines = `M0 0H${size}V${size}H0z`;
    const labels = [];
    for (let k = 0; k < size; k += every) {
      if (every === 1) lines += `M${k} 0V${size}M0 ${k}H${size}`;
      labels.push(shape("text", { x: k + 0.5, y: -0.2 * margin, ...font }, `A${k + 1}`));
      labels.push(
        shape("text", { x: -0.5 * margin, y: k + 0.5 + 0.15 * margin, ...font }, `B${k + 1}`),
      );
    }
    return [
      shape("path", { d: lines, fill: "none", stroke: "#999", "stroke-width": size / 300 }),
      ...labels,
    ];
  }

  /**
   * @param {number} i
   * @param {number} j
   */
  explained(i, j) {
    const { cells } = this;
    if (!cells.isAllowed(i, j)) {
      const why = cells.isExcluded(i, j)
        ? "It is excluded here."
        : "The cells included on the way here rule it out.";
      return [this.sum(i, j), element("p", why)];
    }
    if (cells.settled.has(i)) {
      const how = cells.isIncluded(i, j) ? "included" : "forced by the cells that are included";
      return [this.sum(i, j), element("p", `It is ${how}, and so is no candidate.`)];
    }
    if (cells.reduced(i, j) > 0) return [this.sum(i, j)];
    const rivals = cells.rivals(i, j);
    const values = rivals.map((cell) => (cell ? cells.reduced(...cell) : Infinity));
    const names = rivals.map((cell) => (cell ? cellName(...cell) : "(none left)"));
    const theta = `θ(${i + 1}, ${j + 1}) = ${names.join(" + ")} = ${values.map(figure).join(" + ")} = ${figure(values[0] + values[1])}`;
    return [
      element("p", element("strong", theta), ", the least other cells of its row and column:"),
      ...rivals.flatMap((cell) => (cell ? [this.sum(...cell)] : [])),
      this.sum(i, j),
    ];
  }

  /**
   * As the note's § 3 writes it.
   * @param {number} i
   * @param {number} j
   */
  sum(i, j) {
    const { cells, pairs } = this;
    const terms = termsOf(i, j);
    const pair = (/** @type {number} */ p, /** @type {number} */ q) =>
      `${p + 1}${cells.size > 9 ? "," : ""}${q + 1}`;
    const symbols = terms.flatMap(([k, p, q], t) => [
      t ? " + A" : " = A",
      element("sub", String(k + 1)),
      "B",
      element("sub", pair(p, q)),
    ]);
    const numbers = terms.map(
      ([k, p, q]) =>
        `${term(pairs.columns[k][0])} × (${term(pairs.rows[p][0])} − ${term(pairs.rows[q][0])})`,
    );
    // Each term is four pieces. The numbers that follow are never abridged.
    const abridged =
      terms.length > 5 ? [...symbols.slice(0, 8), " + …", ...symbols.slice(-4)] : symbols;
    const [row, column] = [cells.rowLeast[i], cells.columnLeast[j]];
    const less =
      cells.isAllowed(i, j) && row + column > 0
        ? `; less ${row} for its row and ${column} for its column leaves ${cells.reduced(i, j)}`
        : "";
    const unbroken = numbers.map((product) => product.replaceAll(" ", "\u00a0"));
    const worked = terms.length ? ` = ${unbroken.join(" + ")}` : "";
    const line = element("p", cellName(i, j), ...abridged, `${worked} = ${this.root[i][j]}${less}`);
    line.className = "sum";
    return line;
  }
}

/**
 * @param {number} i
 * @param {number} j
 */
function cellName(i, j) {
  return `(B${i + 1} → A${j + 1})`;
}
