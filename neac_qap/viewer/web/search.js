// The search tree as it stood at any step.

/** @import { Run } from "./types.js" */

/** @typedef {"open" | "branched" | "pruned" | "left" | "solution" | "best"} Standing */

export class Search {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.nodes = run.nodes;
    /** @type {number[][]} */
    this.offspring = run.nodes.map(() => []);
    this.sizes = run.nodes.map(() => 1);
    /** @type {Map<number, number>} the node that each step is about */
    this.subjects = new Map();
    run.nodes.forEach((node, k) => {
      if (node.parent !== null) this.offspring[node.parent].push(k);
      if (node.parent === null || !run.branches) this.subjects.set(node.born, k);
      if (run.branches && node.branched !== null) this.subjects.set(node.branched, k);
      if (node.fate === "solution" && node.closed !== null) this.subjects.set(node.closed, k);
      for (const step of node.found) this.subjects.set(step, k);
      if (node.overflowed) this.subjects.set(run.steps.length - 1, k);
    });
    for (let k = run.nodes.length - 1; k > 0; k--)
      this.sizes[run.nodes[k].parent ?? 0] += this.sizes[k];
    this.solutions = run.nodes.flatMap((node, k) => (node.fate === "solution" ? [k] : []));
    this.solutions.sort((a, b) => this.stepOf(a) - this.stepOf(b));
  }

  /** The step that says most about a node. @param {number} k */
  stepOf(k) {
    const { born, branched, fate, closed } = this.nodes[k];
    if (fate === "solution") return closed ?? born;
    return this.run.branches ? (branched ?? born) : born;
  }

  /**
   * @param {number} k
   * @param {number} step
   */
  children(k, step) {
    return this.offspring[k].filter((child) => this.nodes[child].born <= step);
  }

  /** Lists the nodes from the root down to k. @param {number | undefined} k */
  pathTo(k) {
    const path = [];
    for (let at = k ?? null; at !== null; at = this.nodes[at].parent) path.push(at);
    return path.reverse();
  }

  /** The node that the search was last at, by this step. @param {number} step */
  latestBy(step) {
    for (let earlier = step; earlier >= 0; earlier--)
      if (this.subjects.has(earlier)) return this.subjects.get(earlier);
    return undefined;
  }

  /** The node to mark at a step. When the machine halts, that is the best leaf. @param {number} step */
  markedAt(step) {
    const { steps, ending, detailed } = this.run;
    const hasHalted = step === steps.length - 1 && ending === "halted" && detailed > step;
    return (hasHalted ? this.solutions.at(-1) : undefined) ?? this.latestBy(step);
  }

  /** @param {number} step */
  bestAt(step) {
    return this.solutions.findLast((k) => this.stepOf(k) <= step);
  }

  /**
   * @param {number} k
   * @param {number} step
   */
  isClosed(k, step) {
    return (this.nodes[k].closed ?? Infinity) <= step;
  }

  /**
   * @param {number} k
   * @param {number} step
   * @param {number} now a later step, by which a better solution may have been found
   * @returns {Standing}
   */
  standing(k, step, now) {
    const { branched, fate, bound, fresh } = this.nodes[k];
    if ((branched ?? Infinity) <= step) return "branched";
    if (fate === null || !this.isClosed(k, step)) return "open";
    return fate === "solution" && (fresh ?? bound) === this.run.steps[now].best ? "best" : fate;
  }
}
