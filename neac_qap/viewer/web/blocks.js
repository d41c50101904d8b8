// A node of the corner search: its blocks, and the candidates at their ends.

import { surveyOf } from "./corners.js";
import { Decisions } from "./decisions.js";
import { button, byId, element, figure, onArrows, term } from "./drawing.js";
import { additionsOf } from "./inclusion.js";
import { cellInNames, forDisplay, pairInNames } from "./story.js";

/** @import { Move } from "./corners.js" */
/** @import { Place } from "./place.js" */
/** @import { Decision, Pairs, Run } from "./types.js" */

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
    /** @type {Place} */
    this.place = { name: "", path: [] };
    /** @type {Move[]} */
    this.candidates = [];
    /** @type {string | null} the user's own choice, which holds while that cell is a candidate */
    this.picked = null;
    /** @type {Move | undefined} the candidate whose sum is written out */
    this.explained = undefined;
    byId("blocks-panel").hidden = false;
    onArrows(byId("candidates"), (across, down) => {
      const at = this.explained ? this.candidates.indexOf(this.explained) : 0;
      const next = this.candidates[at + across + down];
      if (next) this.pick(nameOf(next));
    });
  }

  /** @param {string | null} name */
  pick(name) {
    const scrolled = byId("blocks-frame").scrollTop;
    this.picked = name;
    this.show(this.place);
    byId("blocks-frame").scrollTop = scrolled;
  }

  /** @param {Place} place */
  show(place) {
    const { name, path, chosen, remark } = place;
    const { run, pairs } = this;
    this.place = place;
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
    this.showCandidates(
      surveys.flatMap((survey) => survey.candidates),
      isChosen,
    );

    // These are the paths to the including child, and to this node if it is an including child too.
    /** @type {Decision[][]} */
    const inclusions = path.length > 1 && path.at(-1)?.includes ? [path] : [];
    if (chosen)
      inclusions.unshift([...path, { choice: [chosen[0] + 1, chosen[1] + 1], includes: true }]);

    const open = surveys.filter(({ rows }) => rows.length > 1);
    const first = open.filter(({ candidates }) => candidates.some(isChosen));
    const settled = surveys.filter(({ rows }) => rows.length === 1);
    const matches = settled.map(({ rows: [i], columns: [j] }) => {
      const product = `${term(pairs.rows[i][0])} × ${term(pairs.columns[j][0])}`;
      return `B${i + 1} → A${j + 1} (${decisions.isExcluded(i, j) ? "excluded" : product})`;
    });
    const unbroken = matches.map((match) => match.replaceAll(" ", "\u00a0")).join(", ");
    byId("additions").replaceChildren(
      ...inclusions.map((way) => this.addition(way, way === path)),
      remark ? element("p", element("em", remark)) : "",
    );
    byId("blocks").replaceChildren(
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
      const own = candidates.find(({ cell }) => cell[side] === k);
      if (own) {
        made.className = chosen?.[side] === k ? "chosen" : "candidate";
        made.addEventListener("click", () => this.pick(nameOf(own)));
      }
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
    ];
    const made = element("div", element("table", ...lines), ...sums);
    made.className = "block";
    return made;
  }

  /**
   * List the candidates with the largest θ first, and write out the sum of one of them.
   * @param {Move[]} candidates
   * @param {(move: Move) => boolean} isChosen
   */
  showCandidates(candidates, isChosen) {
    const thetaOf = (/** @type {Move} */ move) => (move.promisesNothing ? 0 : move.cost);
    this.candidates = candidates.toSorted(
      (a, b) => Number(isChosen(b)) - Number(isChosen(a)) || thetaOf(b) - thetaOf(a) || 0,
    );
    const shown = candidates.find((move) => nameOf(move) === this.picked) ?? this.candidates[0];
    this.explained = shown;
    const buttons = this.candidates.map((move) => {
      const made = button(`${nameOf(move).replaceAll(" ", "")}: ${figure(thetaOf(move))}`, () =>
        this.pick(nameOf(move)),
      );
      made.className = isChosen(move) ? "chosen" : "candidate";
      made.title = cellInNames(this.run, move.cell[0] + 1, move.cell[1] + 1);
      made.ariaPressed = String(move === shown);
      made.tabIndex = -1;
      return made;
    });
    byId("candidates").replaceChildren(
      buttons.length ? "θ of each candidate:" : "There is no candidate here.",
      ...buttons,
    );
    byId("candidate-sum").replaceChildren(shown ? this.penalty(shown) : "");
  }

  /** @param {Move} move */
  penalty(move) {
    const theta = move.promisesNothing
      ? "0, as the two ends would come too close to be priced apart"
      : this.product(move);
    return element("p", `${move.end === "top" ? "Top" : "Bottom"}, ${nameOf(move)}: θ = ${theta}`);
  }

  /**
   * Say what an including child adds to its parent's bound, and in which of its blocks.
   * @param {Decision[]} path
   * @param {boolean} isDone the child is the node that is shown
   */
  addition(path, isDone) {
    const [row, column] = path.at(-1)?.choice ?? [0, 0];
    const parts = additionsOf(this.pairs, path).filter(({ adds }) => adds !== 0);
    const total = parts.reduce((sum, { adds }) => sum + adds, 0);
    const sources = parts.map(({ rows, columns, adds }) =>
      rows.length === 1
        ? `(B${rows[0] + 1} → A${columns[0] + 1}) = ${figure(adds)}`.replaceAll(" ", "\u00a0")
        : `${figure(adds)} in the block of ${rows.length} rows from B${rows[0] + 1}`,
    );
    const what = isDone
      ? `To get here, including B${row} → A${column} added`
      : `Including B${row} → A${column} adds`;
    const why = total < Infinity ? sources.join(", ") : "some row or column has no cell left";
    const made = element("p", `${what} ${figure(total)} to the bound${why ? `: ${why}` : ""}.`);
    made.className = "addition";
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
