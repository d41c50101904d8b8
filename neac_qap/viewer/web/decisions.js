// What the decisions on the way to a node leave of the matrix. docs/method.md has the rules.

/** @import { Decision, Pair, Pairs } from "./types.js" */

/** Rows and columns count from 0. A row may take only the columns of its own block. */
export class Decisions {
  /**
   * @param {Pairs} pairs
   * @param {Decision[]} path
   */
  constructor(pairs, path) {
    this.size = pairs.rows.length;
    /** @type {Set<number>} */
    this.exclusions = new Set();
    /** @type {Set<number>} */
    this.inclusions = new Set();
    /** @type {number[]} */
    const at = [];
    /** @type {number[]} */
    const of = [];
    let classes = 0;
    for (const { choice, includes } of path) {
      if (choice === null) continue;
      const [i, j] = [choice[0] - 1, choice[1] - 1];
      (includes ? this.inclusions : this.exclusions).add(i * this.size + j);
      if (!includes) continue;
      const [, a, b] = pairs.rows[i];
      const members = pairs.columns[j].slice(1);
      const [withA, withB] = at[a] === of[members[0]] ? members : members.reverse();
      const together = at[a] === at[b];
      at[a] = of[withA] = ++classes;
      at[b] = of[withB] = together ? classes : ++classes;
    }
    const signature = (/** @type {number[]} */ side, /** @type {Pair} */ [, a, b]) =>
      Math.min(side[a] ?? 0, side[b] ?? 0) * (classes + 1) + Math.max(side[a] ?? 0, side[b] ?? 0);
    this.rowBlocks = pairs.rows.map((pair) => signature(at, pair));
    this.columnBlocks = pairs.columns.map((pair) => signature(of, pair));
    const within = (/** @type {number[]} */ lines, /** @type {number} */ block) =>
      lines.flatMap((own, k) => (own === block ? [k] : []));
    this.blocks = [...new Set(this.rowBlocks)].map((block) => ({
      rows: within(this.rowBlocks, block),
      columns: within(this.columnBlocks, block),
    }));
    /** The rows that are alone in their blocks, and so offer no choice. */
    this.settled = new Set(this.blocks.flatMap(({ rows }) => (rows.length === 1 ? rows : [])));
  }

  /** @type {(i: number, j: number) => boolean} */
  isExcluded = (i, j) => this.exclusions.has(i * this.size + j);

  /** @type {(i: number, j: number) => boolean} */
  isIncluded = (i, j) => this.inclusions.has(i * this.size + j);

  /** @type {(i: number, j: number) => boolean} */
  isAllowed = (i, j) => this.rowBlocks[i] === this.columnBlocks[j] && !this.isExcluded(i, j);
}
