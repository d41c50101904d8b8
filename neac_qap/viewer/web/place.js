// The place in the search whose matrix or blocks are shown.

/** @import { Search } from "./search.js" */
/** @import { Decision, Pair, Pairs } from "./types.js" */

/**
 * @typedef {object} Place
 * @property {string} name what a sentence calls it
 * @property {Decision[]} path the decisions that lead to it
 * @property {[number, number]} [chosen] the row and the column that it branches on, from 0
 */

/**
 * Return the marked node, or a later solution if the search has reached one beyond the tree.
 * @param {Search} search
 * @param {number} step
 * @param {number | undefined} marked
 * @returns {Place}
 */
export function placeAt({ run, nodes, offspring, pathTo }, step, marked) {
  const solved = run.steps.findLastIndex(({ assignment }, k) => k <= step && assignment);
  const assignment = run.steps[solved]?.assignment;
  if (solved >= run.detailed && assignment && run.pairs) {
    const name = `the solution of step ${solved}, without the exclusions that led to it`;
    return { name, path: inclusionsOf(run.pairs, assignment) };
  }
  const path = pathTo(marked).map((k) => nodes[k]);
  const choice = marked === undefined ? null : nodes[offspring[marked][0]]?.choice;
  return {
    name: path.length > 1 ? "the marked node" : "the root",
    path,
    chosen: choice ? [choice[0] - 1, choice[1] - 1] : undefined,
  };
}

/**
 * Return inclusions that leave only this assignment: the first facility's pair with each other one.
 * @param {Pairs} pairs
 * @param {number[]} at
 * @returns {Decision[]}
 */
function inclusionsOf({ rows, columns }, at) {
  /** @type {(line: Pair[], ...members: number[]) => number} */
  const numberOf = (line, ...members) =>
    1 + line.findIndex(([, a, b]) => members.includes(a) && members.includes(b));
  return at.slice(1).map((location, k) => ({
    choice: [numberOf(rows, at[0], location), numberOf(columns, 0, k + 1)],
    includes: true,
  }));
}
