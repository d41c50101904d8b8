// A node of the corner search: its blocks, and the candidates at their ends.

import { surveyOf } from "./corners.js";
import { Decisions } from "./decisions.js";
import { byId, element, figure, grouped, term } from "./drawing.js";
import { byWhoseRule, cellInNames, pairInNames } from "./story.js";

/** @import { Move } from "./corners.js" */
/** @import { Search } from "./search.js" */
/** @import { Pairs } from "./types.js" */

// A long block is shown only near its ends, which is where the search works.
const PLACES_AT_AN_END = 3;

export class BlocksPanel {
  /**
   * @param {Search} search
   * @param {Pairs} pairs
   */
  constructor(search, pairs) {
    this.search = search;
    this.pairs = pairs;
    byId("blocks-panel").hidden = false;
  }

  /** @param {number | undefined} node */
  show(node) {
    const { search, pairs } = this;
    const path = search.pathTo(node).map((k) => search.nodes[k]);
    const choice = node === undefined ? null : search.nodes[search.offspring[node][0]]?.choice;
    const decisions = new Decisions(pairs, path);
    const surveys = decisions.blocks.map((block) => ({
      ...block,
      ...surveyOf(pairs, decisions, block),
    }));
    const isChosen = (/** @type {Move} */ { cell }) =>
      cell[0] + 1 === choice?.[0] && cell[1] + 1 === choice[1];
    const base = surveys.reduce((sum, survey) => sum + survey.base, 0);
    const prices = surveys.flatMap((survey) => survey.prices.map((move) => move.cost));
    const price = prices.reduce((sum, cost) => sum + cost, 0);
    const scaled = pairs.places
      ? ` Figures here are ${grouped(10 ** pairs.places)} times a cost.`
      : "";
    const sum = prices.length
      ? `, and exclusions add ${figure(price)}, making ${figure(base + price)}`
      : "";
    const bound =
      base < Infinity
        ? `matching each block in order costs ${figure(base)}${sum}`
        : "some row or column has no cell left";
    byId("blocks-note").textContent =
      `At ${path.length > 1 ? "the marked node" : "the root"}, ${bound}. Worked out for display${byWhoseRule(search.run)}.${scaled}`;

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
    const { pairs, search } = this;
    const { locations, facilities } = search.run;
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
        .toSorted((a, b) => Number(isChosen(b)) - Number(isChosen(a)))
        .map((move) => {
          const theta = move.promisesNothing
            ? "0, as the two ends would come too close to be priced apart"
            : this.product(move);
          const line = element(
            "p",
            `${move.end === "top" ? "Top" : "Bottom"}, ${nameOf(move)}: θ = ${theta}`,
          );
          line.className = isChosen(move) ? "chosen" : "candidate";
          line.title = cellInNames(search.run, move.cell[0] + 1, move.cell[1] + 1);
          return line;
        }),
    ];
    const made = element("div", element("table", ...lines), element("div", ...sums));
    made.className = "block";
    return made;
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
