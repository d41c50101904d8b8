// The cells of a node of the pair search, worked out for display. docs/method.md has the rules.

/** @import { Pair, Pairs, TreeNode } from "./types.js" */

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

export class NodeCells {
  /**
   * @param {Pairs} pairs
   * @param {Float64Array[]} root
   * @param {TreeNode[]} path the decisions that lead to the node
   */
  constructor(pairs, root, path) {
    this.size = root.length;
    this.root = root;
    /** @type {Set<number>} */
    this.exclusions = new Set();
    /** @type {number[]} */
    const at = [];
    /** @type {number[]} */
    const of = [];
    let classes = 0;
    for (const { choice, includes } of path) {
      if (choice === null) continue;
      const [i, j] = [choice[0] - 1, choice[1] - 1];
      if (!includes) {
        this.exclusions.add(i * this.size + j);
        continue;
      }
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

  /** @type {(i: number, j: number) => boolean} */
  isExcluded = (i, j) => this.exclusions.has(i * this.size + j);

  /** @type {(i: number, j: number) => boolean} */
  isAllowed = (i, j) => this.rowBlocks[i] === this.columnBlocks[j] && !this.isExcluded(i, j);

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
