// The cells of a node of the pair search, worked out for display. docs/method.md has the rules.

import { Decisions } from "./decisions.js";

/** @import { Decision, Pairs } from "./types.js" */

/**
 * A cell as the note writes it: each term is A_k times B_pq, which is B_p − B_q. All count from 0.
 * @param {number} i
 * @param {number} j
 * @returns {[number, number, number][]} k, p and q
 */
export function termsOf(i, j) {
  if (i === j || i === j + 1) return [];
  const count = i < j ? j - i : i - j - 1;
  const each = (/** @type {(t: number) => [number, number, number]} */ term) =>
    Array.from({ length: count }, (_, t) => term(t));
  if (i < j) return [[j, i, j], ...each((t) => [j - 1 - t, j - t, j - 1 - t])];
  return [...each((t) => [i - 1 - t, i - 1 - t, i - t]), [j, i, j + 1]];
}

/** Every cell at the root, by the recurrence. @param {Pairs} pairs */
export function rootCells({ rows, columns }) {
  return rows.map(([b], i) => {
    const line = new Float64Array(rows.length);
    const rise = (/** @type {number} */ j) =>
      (b - rows[j][0]) * (columns[j][0] - columns[j - 1][0]);
    for (let j = i + 1; j < line.length; j++) line[j] = line[j - 1] + rise(j);
    for (let j = i; j > 0; j--) line[j - 1] = line[j] - rise(j);
    return line;
  });
}

export class NodeCells extends Decisions {
  /**
   * @param {Pairs} pairs
   * @param {Float64Array[]} root
   * @param {Decision[]} path the decisions that lead to the node
   */
  constructor(pairs, root, path) {
    super(pairs, path);
    this.root = root;
    this.rowLeast = root.map(() => Infinity);
    this.columnLeast = root.map(() => Infinity);
    this.eachAllowed((i, j) => {
      this.rowLeast[i] = Math.min(this.rowLeast[i], root[i][j]);
    });
    this.eachAllowed((i, j) => {
      this.columnLeast[j] = Math.min(this.columnLeast[j], root[i][j] - this.rowLeast[i]);
    });
  }

  /** @param {(i: number, j: number) => void} visit */
  eachAllowed(visit) {
    for (let i = 0; i < this.size; i++) {
      for (let j = 0; j < this.size; j++) if (this.isAllowed(i, j)) visit(i, j);
    }
  }

  /** @type {(i: number, j: number) => number} */
  reduced = (i, j) => this.root[i][j] - this.rowLeast[i] - this.columnLeast[j];

  /**
   * The two cells whose sum is θ: the least other of the row, and of the column.
   * @param {number} i
   * @param {number} j
   * @returns {([number, number] | undefined)[]}
   */
  rivals(i, j) {
    const lines = [(/** @type {number} */ k) => [i, k], (/** @type {number} */ k) => [k, j]];
    return lines.map((line) => {
      const cells = this.root.map((_, k) => /** @type {[number, number]} */ (line(k)));
      const others = cells.filter(([r, c]) => (r !== i || c !== j) && this.isAllowed(r, c));
      return others.sort((a, b) => this.reduced(...a) - this.reduced(...b))[0];
    });
  }
}
