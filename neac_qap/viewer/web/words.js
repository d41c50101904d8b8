// What a word of the store means at a step, in a sentence or two.

import { DECODERS } from "./decoders.js";
import { Memory } from "./memory.js";

/** @import { Run, Store } from "./types.js" */

/**
 * @param {Run} run
 * @param {number} step
 * @param {Float64Array} words the store at that step
 * @param {Float64Array} loaded the store before the first order
 * @param {number} address
 */
export function meaningOf(run, step, words, loaded, address) {
  const { program, sources, variables, memoryMap, names } = run.store;
  const { peak, nodes, event } = run.steps[step];
  const fields = memoryMap[address] ?? [];
  if (address >= peak && !isShortOfStore(run)) return "free.";
  if (address >= peak)
    return `not used yet. It and the words after it are too few for the ${program ? "data" : "program"}.`;
  if (address < program) {
    const isIntact = words[address] === loaded[address];
    const shared = names[address] ? `. It is shared by ${names[address].join(", ")}` : "";
    if (isIntact && (fields.length === 0 || !nodes)) return `${sources[address]}${shared}.`;
    const what = variables.includes(address)
      ? "a value that the run has stored"
      : "what the run has written over the program";
    // Some programs move their data over their set-up orders, and those words have fields.
    if (fields.length === 0) return `${what}. It was loaded from ${sources[address]}${shared}.`;
  }
  if (fields.length === 0) return "data.";
  if (!nodes && run.isProven) return "the set-up's data.";

  const phase = event === "set-up" ? "set-up" : "search";
  const field = fields.find(([, , holdsIn]) => holdsIn === phase || holdsIn === "both");
  const [text, decoder, , numbers] = field ?? fields[0];
  if (!run.isProven) return `kept for ${text}, if this program lays its data out as ours does.`;
  const isBetweenSteps =
    event !== "end" || run.ending === "halted" || (run.ending === "full" && run.branches);
  if (!isBetweenSteps)
    return `not decoded, since the run ended in the middle of a step. It is kept for ${text}.`;

  const memory = new Memory(run.store, words, event === "peak");
  const value = field ? DECODERS[decoder](words[address], memory, numbers, address) : null;
  if (value === null)
    return `not in use now, so its value means nothing. At other times it holds ${text}.`;
  return value === undefined ? `${text}.` : `${text}. Decoded: ${value}.`;
}

/** Return whether the store is known to be too small even before any stack. @param {Run} run */
export function isShortOfStore({ isProven, store: { wanted, stackStart, program } }) {
  return wanted !== null && wanted < stackStart && (isProven || program === 0);
}

/**
 * Return a word's name, such as `locations + 3`. A label names no word beyond its own part of the store.
 * @param {Store} store
 * @param {number} address
 */
export function nameOfWord({ labels, sources, program, stackStart, memoryMap }, address) {
  if (address >= stackStart) return `word ${address - stackStart + 1} of the stack`;
  const literal = /:\d+ {2}(=.*)$/.exec(sources[address] ?? "");
  if (literal) return `the constant ${literal[1]}`;
  // The memory map describes this word, and a label plus an offset would only mislead.
  if (address >= program && memoryMap[address]) return "";
  let [name, at] = ["", address < program ? -1 : program - 1];
  for (const [label, place] of Object.entries(labels))
    if (at < place && place <= address) [name, at] = [label, place];
  return name && at < address ? `${name} + ${address - at}` : name;
}
