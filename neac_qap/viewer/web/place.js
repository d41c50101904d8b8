// The place in the search whose matrix or blocks are shown.

/** @import { Search } from "./search.js" */
/** @import { Decision, Pair, Pairs } from "./types.js" */

/**
 * @typedef {object} Place
 * @property {string} name what a sentence calls it
 * @property {Decision[]} path the decisions that lead to it
 * @property {string} [remark] how its step differs from the note's own
 * @property {[number, number]} [chosen] the row and the column that it branches on, from 0
 */

/**
 * Return the marked node. Past the steps that are kept in full, return the latest solution instead.
 * @param {Search} search
 * @param {number} step
 * @param {number | undefined} marked
 * @returns {Place}
 */
export function placeAt(search, step, marked) {
  const { run, nodes, offspring } = search;
  const solved = run.steps.findLastIndex(({ assignment }, k) => k <= step && assignment);
  const assignment = run.steps[solved]?.assignment;
  if (solved >= run.detailed && assignment && run.pairs) {
    const name = `the solution of step ${solved}, without the exclusions that led to it`;
    return { name, path: inclusionsOf(run.pairs, assignment) };
  }
  const path = search.pathTo(marked).map((k) => nodes[k]);
  const choice = marked === undefined ? null : nodes[offspring[marked][0]]?.choice;
  return {
    name: path.length > 1 ? "the marked node" : "the root",
    path,
    remark: run.remarks[nodes[marked ?? -1]?.branched ?? -1],
    chosen: choice ? [choice[0] - 1, choice[1] - 1] : undefined,
  };
}

/**
 * Return inclusions that leave only this assignment. The pairs of facility 1 are enough for that.
 * @param {Pairs} pairs
 * @param {number[]} locations of each facility
 * @returns {Decision[]}
 */
function inclusionsOf({ rows, columns }, locations) {
  /** @type {(sorted: Pair[], ...members: number[]) => number} This counts from 1, as records do. */
  const numberOf = (sorted, ...members) =>
    1 + sorted.findIndex(([, a, b]) => members.includes(a) && members.includes(b));
  return [...locations.keys()].slice(1).map((facility) => ({
    choice: [numberOf(rows, locations[0], locations[facility]), numberOf(columns, 0, facility)],
    includes: true,
  }));
}
