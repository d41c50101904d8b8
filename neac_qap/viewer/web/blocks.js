// A node of the corner search: its blocks, and the candidates at their ends.

import { surveyOf } from "./corners.js";
import { Decisions } from "./decisions.js";
import { byId, element, figure, term } from "./drawing.js";
import { cellInNames, forDisplay, pairInNames } from "./story.js";

/** @import { Move } from "./corners.js" */
/** @import { Place } from "./place.js" */
/** @import { Pairs, Run } from "./types.js" */

// A long block is shown only near its ends, which is where the search works.
const PLACES_AT_AN_END = 3;

export class BlocksPanel {
  /**
   * @param {Run} run
   * @param {Pairs} pairs
   */
  constructor(run, pairs) {
    this.run = run;
    this.pairs = pairs;
    byId("blocks-panel").hidden = false;
  }

  /** @param {Place} place */
  show({ name, path, chosen }) {
    const { run, pairs } = this;
    const decisions = new Decisions(pairs, path);
    const surveys = decisions.blocks.map((block) => ({
      ...block,
      ...surveyOf(pairs, decisions, block),
    }));
    const isChosen = (/** @type {Move} */ { cell }) =>
      cell[0] === chosen?.[0] && cell[1] === chosen[1];
    const base = surveys.reduce((sum, survey) => sum + survey.base, 0);
    const prices = surveys.flatMap((survey) => survey.prices.map((move) => move.cost));
    const price = prices.reduce((sum, cost) => sum + cost, 0);
    const sum = prices.length
      ? `, and exclusions add ${figure(price)}, making ${figure(base + price)}`
      : "";
    const bound =
      base < Infinity
        ? `matching each block in order costs ${figure(base)}${sum}`
        : "some row or column has no cell left";
    byId("blocks-note").textContent = `At ${name}, ${bound}. ${forDisplay(run)}`;

    const open = surveys.filter(({ rows }) => rows.length > 1);
    const first = open.filter(({ candidates }) => candidates.some(isChosen));
    const settled = surveys.filter(({ rows }) => rows.length === 1);
    const matches = settled.map(({ rows: [i], columns: [j] }) => {
      const product = `${term(pairs.rows[i][0])} × ${term(pairs.columns[j][0])}`;
      return `B${i + 1} → A${j + 1} (${decisions.isExcluded(i, j) ? "excluded" : product})`;
    });
    const unbroken = matches.map((match) => match.replaceAll(" ", "\u00a0")).join(", ");
    byId("blocks-frame").replaceChildren(
      ...[...new Set([...first, ...open])].map((block) => this.drawn(block, isChosen)),
      settled.length
        ? element(
            "p",
            `Included, or forced by what is included, and so no candidates: ${unbroken}.`,
          )
        : "",
    );
    byId("blocks-frame").scrollTop = 0;
  }

  /**
   * @param {{rows: number[], columns: number[], base: number, prices: Move[], candidates: Move[]}} block
   * @param {(move: Move) => boolean} isChosen
   */
  drawn({ rows, columns, base, prices, candidates }, isChosen) {
    const { run, pairs } = this;
    const { locations, facilities } = run;
    const moves = [...prices, ...candidates];
    const used = rows.map(
      (i, q) =>
        Math.min(q, rows.length - 1 - q) < PLACES_AT_AN_END ||
        moves.some((move) => move.rows?.includes(i) || move.columns?.includes(columns[q])),
    );
    const chosen = candidates.find(isChosen)?.cell;
    /** @type {(letter: string, k: number, side: 0 | 1, names: string[]) => HTMLElement} */
    const entry = (letter, k, side, names) => {
      const pair = (side ? pairs.columns : pairs.rows)[k];
      const made = element(
        "td",
        `${letter}${k + 1} (${pair[1] + 1},${pair[2] + 1}) = ${figure(pair[0])}`,
      );
      made.title = pairInNames(pair, names);
      if (candidates.some(({ cell }) => cell[side] === k))
        made.className = chosen?.[side] === k ? "chosen" : "candidate";
      return made;
    };
    const lines = rows.flatMap((i, q) => {
      if (!used[q])
        return used[q - 1] ? [element("tr", element("td", "⋮"), element("td", "⋮"))] : [];
      return [element("tr", entry("B", i, 0, locations), entry("A", columns[q], 1, facilities))];
    });
    const sums = [
      element(
        "p",
        base < Infinity
          ? `Matching these ${rows.length} in order costs ${figure(base)}.`
          : "A row or a column has no cell left.",
      ),
      ...prices.map((move) =>
        element("p", `Excluding ${nameOf(move)} has added ${this.product(move)}.`),
      ),
      ...candidates
        .filter((move) => !isChosen(move))
        .map((move) => this.penalty(move, "candidate")),
    ];
    // The chosen θ heads its block, which comes first, so it is in sight however long the block is.
    const heading = candidates.filter(isChosen).map((move) => this.penalty(move, "chosen"));
    const made = element("div", ...heading, element("table", ...lines), element("div", ...sums));
    made.className = "block";
    return made;
  }

  /**
   * @param {Move} move
   * @param {"chosen" | "candidate"} kind
   */
  penalty(move, kind) {
    const theta = move.promisesNothing
      ? "0, as the two ends would come too close to be priced apart"
      : this.product(move);
    const end = move.end === "top" ? "Top" : "Bottom";
    const line = element("p", `${end}, ${nameOf(move)}: θ = ${theta}`);
    line.className = kind;
    line.title = cellInNames(this.run, move.cell[0] + 1, move.cell[1] + 1);
    return line;
  }

  /** @param {Move} move */
  product({ rows, columns, cost }) {
    if (rows === null || columns === null) return "∞, as nothing is left to take its place";
    const { pairs } = this;
    const symbols = `(B${rows[0] + 1} − B${rows[1] + 1}) × (A${columns[0] + 1} − A${columns[1] + 1})`;
    const [b, a] = [rows.map((i) => pairs.rows[i][0]), columns.map((j) => pairs.columns[j][0])];
    const numbers = `(${term(b[0])} − ${term(b[1])}) × (${term(a[0])} − ${term(a[1])})`;
    return [symbols, numbers, figure(cost)]
      .map((part) => part.replaceAll(" ", "\u00a0"))
      .join(" = ");
  }
}

/** @param {Move} move */
function nameOf({ cell }) {
  return `B${cell[0] + 1} → A${cell[1] + 1}`;
}
