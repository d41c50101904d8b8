// What an including child of the corner search adds to its parent's bound, worked out for display.
//
// A cell is the extra cost of a match within its block of the parent, as in § 3 of the 1966 note.
// Each penalty that the parent has already paid is taken off one row or column of the block, as in
// § 4. The child's own blocks then add the cells that they match, and their own penalties.

import { rootCells } from "./cells.js";
import { surveyOf } from "./corners.js";
import { Decisions } from "./decisions.js";

/** @import { Decision, Pairs } from "./types.js" */

/**
 * Return each of the child's blocks, with what it adds. They sum to the rise in the bound.
 * @param {Pairs} pairs
 * @param {Decision[]} path the decisions that lead to the child
 */
export function additionsOf(pairs, path) {
  const [parent, child] = [path.slice(0, -1), path].map((each) => new Decisions(pairs, each));
  const cellsOfRow = new Map(
    parent.blocks.flatMap((block) => {
      const cell = cellsOf(pairs, parent, block);
      return block.rows.map((i) => [i, cell]);
    }),
  );
  return child.blocks.map((block) => {
    const { base, prices } = surveyOf(pairs, child, block);
    const cells = block.rows.map((i, q) => cellsOfRow.get(i)?.(i, block.columns[q]) ?? 0);
    const sum = [...cells, ...prices.map((move) => move.cost)].reduce((a, b) => a + b);
    return { ...block, adds: base < Infinity ? sum : Infinity };
  });
}

/**
 * Return a function that gives any cell of one block.
 * @param {Pairs} pairs
 * @param {Decisions} decisions
 * @param {{rows: number[], columns: number[]}} block
 * @returns {(i: number, j: number) => number}
 */
function cellsOf(pairs, decisions, block) {
  const { rows, columns } = block;
  const cells = rootCells({
    rows: rows.map((i) => pairs.rows[i]),
    columns: columns.map((j) => pairs.columns[j]),
  });
  const { prices } = surveyOf(pairs, decisions, block);
  const paid = prices.map((move) => {
    const [first, second] = prices.filter(({ end }) => end === move.end);
    // If only one cell is excluded at an end, its row pays at the top, and its column at the bottom.
    const isInARow = second ? first.cell[0] === second.cell[0] : move.end === "top";
    return { side: isInARow ? 0 : 1, move };
  });
  return (i, j) =>
    paid.reduce(
      (cell, { side, move }) => ([i, j][side] === move.cell[side] ? cell - move.cost : cell),
      cells[rows.indexOf(i)][columns.indexOf(j)],
    );
}
