// What happened, in a sentence.

import { grouped } from "./drawing.js";

/** @import { Search } from "./search.js" */
/** @import { Pair, Run, TreeNode } from "./types.js" */

/**
 * What leads to a node, as short as an edge needs it.
 * @param {Run} run
 * @param {TreeNode} node
 */
export function edgeLabel(run, { choice, includes }) {
  if (choice === null) return "";
  if (run.branches) return `${includes ? "" : "not "}B${choice[0]}→A${choice[1]}`;
  const short = (/** @type {string} */ name) => {
    const letters = [...name.replace(/^(facility|location) /, "")];
    return letters.length > 7 ? `${letters.slice(0, 6).join("")}…` : letters.join("");
  };
  return `${short(run.facilities[choice[0] - 1] ?? "none")} at ${short(run.locations[choice[1] - 1])}`;
}

/**
 * @param {Search} search
 * @param {number} step
 * @param {number | undefined} chosen a node
 */
export function storyOf(search, step, chosen) {
  if (chosen !== undefined && chosen !== search.subjects.get(step))
    return nodeStory(search, chosen);
  const { flaw, steps } = search.run;
  const way = chosen === undefined ? "" : wayHere(search, step, chosen);
  const story = `${way}${eventStory(search, step, chosen)}`;
  const isLast = step === steps.length - 1;
  if (step === flaw?.step)
    return `Here the run goes wrong: ${flaw.text}.${isLast ? "" : ` ${story}`}`;
  if (step !== flaw?.refuted) return story;
  const solution = isLast ? `The program punches a solution of cost ${flaw.refuting_cost}.` : story;
  return `${solution} That refutes the bound of step ${grouped(flaw.step)}.`;
}

/**
 * Return a sentence that names the line which punched a step, or at which the run ended.
 * @param {Run} run
 * @param {number} step
 */
export function lineOf({ steps, store, ending }, step) {
  const { address, event } = steps[step];
  if (address === null) return "";
  const line = store.sources[address] ?? `word ${address}, which is outside the program`;
  if (event !== "end") return `Punched at ${line}`;
  return ending === "halted" ? `Halted at ${line}` : `The order in hand is at ${line}`;
}

/**
 * What the search did since the step before, unless it simply went on down.
 * @param {Search} search
 * @param {number} step
 * @param {number} k
 */
function wayHere(search, step, k) {
  const { parent, found } = search.nodes[k];
  const last = search.latestBy(step - 1);
  if (parent === null || last === undefined || last === k || found.includes(step)) return "";
  const pruned = search.nodes.filter(
    ({ fate, born, closed }) => fate === "pruned" && closed === step && born < step,
  ).length;
  const deeds = [
    ...(pruned ? [`pruned ${grouped(pruned)} node${pruned === 1 ? "" : "s"}`] : []),
    ...(last === parent ? [] : [`gone back to depth ${search.pathTo(parent).length - 1}`]),
  ];
  return deeds.length ? `The search has ${deeds.join(" and ")}. ` : "";
}

/**
 * @param {Search} search
 * @param {number} step
 * @param {number | undefined} chosen the node that the step is about
 */
function eventStory(search, step, chosen) {
  const { run } = search;
  const { event, best, peak, assignment } = run.steps[step];
  const places =
    assignment && run.facilities.map((x, k) => `${x} at ${run.locations[assignment[k]]}`);
  switch (event) {
    case "loaded":
      return `The program is loaded, in ${grouped(peak)} words. The problem is still on the tape.`;
    case "set-up":
      if (!run.isProven) return "The program punches the bound of its root.";
      return `The machine has read the tape and sorted the pairs. Matching the longest distances with the least flows gives the root bound, ${run.nodes[0]?.bound}.`;
    case "solution": {
      const isFirst = step < run.nodes[0]?.born;
      const source = isFirst ? "A starting solution" : "A solution";
      return best === "forbidden"
        ? `${source}, which uses a forbidden place.`
        : `${source} of cost ${best}, the best so far: ${places?.join(", ")}.`;
    }
    case "record":
      return "This step punches that record.";
    case "end":
      return ending(search, best);
    default:
      if (chosen !== undefined) return nodeStory(search, chosen);
      return event === "peak"
        ? `The store reaches its peak, ${grouped(peak)} words.`
        : "The program punches a step of its search.";
  }
}

/**
 * @param {Search} search
 * @param {string | null} best
 */
function ending(search, best) {
  const { run, solutions } = search;
  const { ending, store, nodes, steps } = run;
  const found = steps.findLastIndex((step) => step.event === "solution");
  const isBestMarked = run.detailed === steps.length && solutions.length > 0;
  const onTheMarkedNode =
    solutions.length === 0 && found < nodes[0]?.born
      ? " The starting solution was the best, so no leaf is drawn as a solution."
      : " The marked node is the last one drawn, and not that solution.";
  if (run.failure)
    return `The run ends here. It went wrong at step ${grouped(run.flaw?.step ?? 0)}.`;
  if (ending === "halted" && !(run.isProven && nodes.length > 0))
    return `The machine halts, and so claims that ${best} is the optimum. ${run.isConfirmed ? "It is right" : "That has not been checked"}.`;
  if (ending === "halted")
    return `No node is left that could cost less than ${best}, so the machine halts: that is the optimum.${isBestMarked ? "" : onTheMarkedNode}`;
  if (ending === "stopped") return "The run was stopped here, before its search was done.";
  if (store.program === 0)
    return `The program is longer than the store's ${grouped(store.capacity)} words, and cannot be loaded.`;
  if (!run.isProven)
    return `An order asks for word ${store.wanted}, but the store ends at word ${store.capacity - 1}. Either its address is wrong, or the run does not fit.`;
  const use = (store.wanted ?? 0) < store.stackStart ? "its data" : "its stack";
  const where = nodes.some((node) => node.overflowed) ? "At the marked node, the" : "The";
  return `${where} machine asks for word ${store.wanted} for ${use}, but its store ends at word ${store.capacity - 1}. The run does not fit.`;
}

/**
 * @param {Search} search
 * @param {number} k
 */
function nodeStory(search, k) {
  const node = search.nodes[k];
  const bound = node.bound === "none" ? "no bound" : `bound ${node.bound}`;
  const who = node.choice === null ? "The root" : `The node that ${decision(search.run, node)}`;
  const forbidden = search.run.isProven
    ? "uses a forbidden place"
    : "has a bound as high as a forbidden place would give it";
  const opening = node.bound === "forbidden" ? `${who} ${forbidden}.` : `${who} has ${bound}.`;
  const afresh =
    node.fresh !== null && search.run.branches
      ? ` Bounded afresh, it has ${node.fresh}${whyLower(search.run, node.fresh, node.bound)}.`
      : "";
  return `${opening}${afresh} ${outcome(search, k)}`;
}

/**
 * Return a clause that says why a bound is below the one before it, or nothing if it is not.
 * @param {Run} run
 * @param {string} bound
 * @param {string} before
 */
function whyLower({ isProven, nodePanel }, bound, before) {
  if (!(isProven && Number(bound) < Number(before))) return "";
  return nodePanel === "blocks"
    ? ", which is less because the penalties of some earlier exclusions lapse"
    : ", which is less because earlier penalties lapse when the matrix is reduced anew";
}

/**
 * @param {Run} run
 * @param {TreeNode} node
 */
function decision(run, { choice, includes }) {
  const [first, second] = choice ?? [0, 0];
  if (run.branches) return `${includes ? "includes" : "excludes"} B${first} → A${second}`;
  return `puts ${run.facilities[first - 1] ?? "nothing"} at ${run.locations[second - 1]}`;
}

/**
 * @param {Search} search
 * @param {number} k
 */
function outcome(search, k) {
  const { run, nodes } = search;
  const { fate, prunable, best, bound, fresh, theta, born, closed, overflowed, found } = nodes[k];
  const children = search.offspring[k].map((child) => nodes[child]);
  if (fate === "solution") return "It places every facility, and is the best so far.";
  if (found.length > 0 && children.length === 0)
    return "The search goes on below it, where it punches no nodes, and finds a better solution.";
  if (fate === "left")
    return "The program punches no node below it, so the run does not show whether it was searched or pruned.";
  if (fate === "pruned") {
    const when = closed === born ? "It is pruned" : `It waits, and is pruned by step ${closed}`;
    if (bound === "∞" && !run.isProven) return `${when}, as that bound rules it out.`;
    if (bound === "∞") return `${when}: no assignment agrees with its decisions.`;
    if (prunable) return `${when}: its bound is not below the best cost then, ${best}.`;
    if (!run.isProven) return `${when}, for a reason that the program does not punch.`;
    if (!run.branches) return `${when}: none of its children could beat the best cost, ${best}.`;
    return `${when}: bounded afresh, it ${best === null ? "has no assignment left" : `cannot beat the best cost, ${best}`}.`;
  }
  if (overflowed && children.length === 0) return "The store runs out here.";
  if (children.length === 0) return "It is still open where the recorded steps end.";
  if (!run.branches && !run.isProven) return "The search goes on below it.";
  if (!run.branches) return "That leaves room to do better, so the search goes on below it.";
  const [row, column] = children[0].choice ?? [0, 0];
  const [included, excluded] = children[0].includes ? children : children.toReversed();
  const names = run.pairs ? ` (${cellInNames(run, row, column)})` : "";
  const which = run.isProven ? "the candidate with the largest" : "with";
  return `It branches on B${row} → A${column}${names}, ${which} θ = ${theta}. Excluding it gives ${excluded.bound}, and including it ${included.bound}${whyLower(run, included.bound, fresh ?? bound)}. ${childTaken(children)}`;
}

/** @param {TreeNode[]} children in the order in which the search takes them */
function childTaken([first, second]) {
  const isDead = (/** @type {TreeNode} */ child) => child.closed === child.born;
  if (isDead(first) && isDead(second)) return "Both children are pruned.";
  if (!first.entered) return "The search enters neither child in this run.";
  const other = isDead(second) ? "prunes the other" : "the other waits";
  return `The search takes the ${first.includes ? "including" : "excluding"} child, and ${other}.`;
}

/**
 * @param {Pair} pair
 * @param {string[]} names a facility without one is only padding
 */
export function pairInNames([, first, second], names) {
  return `${names[first] ?? "nothing"} and ${names[second] ?? "nothing"}`;
}

/**
 * What a cell of the matrix stands for. Its row and column count from 1.
 * @param {Run} run
 * @param {number} row
 * @param {number} column
 */
export function cellInNames({ pairs, facilities, locations }, row, column) {
  if (pairs === null) return "";
  const who = pairInNames(pairs.columns[column - 1], facilities);
  return `${who} at ${pairInNames(pairs.rows[row - 1], locations)}, either way round if both are still possible`;
}

/**
 * What leads to a node, with every name in full.
 * @param {Run} run
 * @param {TreeNode} node
 */
export function fullLabel(run, node) {
  if (node.choice === null) return "the root";
  const names = run.branches && run.pairs ? `: ${cellInNames(run, ...node.choice)}` : "";
  return `${decision(run, node)}${names}`;
}

/** Return the sentences that go with figures which the page works out itself. @param {Run} run */
export function forDisplay(run) {
  const rule = run.isProven ? "" : " by our rule, which this program may have changed";
  return `Worked out for display${rule}. ${scaling(run)}`;
}

/** Return how the machine's whole numbers differ from the user's, if they do. @param {Run} run */
export function scaling({ scales }) {
  const scaled = Object.entries(scales)
    .filter(([, places]) => places > 0)
    .map(([noun, places]) => `${noun} are ${grouped(10 ** places)} times yours`);
  return scaled.length
    ? `In this panel, ${new Intl.ListFormat("en-GB").format(scaled)}. The tree and the step's sentence keep your units.`
    : "";
}
