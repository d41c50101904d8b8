/**
 * The recorded run, as viewer/contents.py writes it. Costs and bounds are text, in the user's units.
 *
 * @typedef {[number[], number[]]} Changes the gaps between addresses, and their new values
 *
 * @typedef {object} Step
 * @property {"loaded" | "set-up" | "search" | "solution" | "record" | "peak" | "end"} event
 * @property {number} orders
 * @property {number} peak
 * @property {number | null} nodes null if the program punches no trace
 * @property {string | null} best
 * @property {number[] | null} assignment of a solution, with any facilities that are only padding
 * @property {number | null} address of the order that punched it, or that is in hand at the end
 * @property {Changes} store
 * @property {Changes} heat log10 of each word's accesses, times `heatLevelsADecade`
 *
 * @typedef {object} TreeNode times are steps, as in viewer/tree.py
 * @property {number | null} parent
 * @property {number} born
 * @property {string} bound
 * @property {[number, number] | null} choice
 * @property {boolean} includes
 * @property {boolean} entered the search is known to have gone on to it
 * @property {boolean} overflowed the store ran out while the search was at it
 * @property {number | null} branched
 * @property {string | null} theta
 * @property {string | null} fresh its bound in the store when it was entered, if that differs
 * @property {"pruned" | "left" | "solution" | null} fate
 * @property {number[]} found the steps of solutions that came from unpunched nodes below it
 * @property {number | null} closed
 * @property {string | null} best
 * @property {boolean} prunable its bound alone ruled it out
 *
 * @typedef {Pick<TreeNode, "choice" | "includes">} Decision
 *
 * @typedef {object} Store
 * @property {number} capacity
 * @property {number} program
 * @property {number} stackStart
 * @property {number | null} wanted the address that the machine could not have
 * @property {number} fullMatrix
 * @property {number} heatLevelsADecade
 * @property {string[]} sources
 * @property {number[]} variables the words that the source sets aside for data
 * @property {Record<number, Field[]>} memoryMap
 * @property {Record<string, number>} labels
 * @property {Record<string, number>} constants
 * @property {Record<number, string[]>} names of each variable that has several
 * @property {string} caveat
 *
 * @typedef {[string, string, "set-up" | "search" | "both", number[]]} Field as in methods/maps/fields.py
 *
 * @typedef {[number, number, number]} Pair its A or B, and its two members from 0
 * @typedef {{rows: Pair[], columns: Pair[]}} Pairs
 *
 * @typedef {object} Flaw as in viewer/flaw.py
 * @property {number} step
 * @property {string} text
 * @property {number | null} refuted the step of a solution that contradicts it
 * @property {string | null} refuting_cost
 *
 * @typedef {object} Run
 * @property {Store} store
 * @property {Step[]} steps
 * @property {number} detailed how many steps come with none missing between them
 * @property {number} leftOut
 * @property {"halted" | "full" | "stopped"} ending "full" means that the store ran out
 * @property {boolean} isConfirmed the answer may be called optimal
 * @property {string | null} failure why the run failed its check
 * @property {Flaw | null} flaw
 * @property {Record<number, string>} remarks how a step differs from the note's own
 * @property {boolean} isProven the program has our own words, so we know why it does what it does
 * @property {string} noTree why there are no nodes, if there are none
 * @property {boolean} branches each step is a branching, with two children
 * @property {"matrix" | "blocks" | null} nodePanel
 * @property {boolean} storesCells
 * @property {TreeNode[]} nodes
 * @property {Pairs | null} pairs
 * @property {Record<string, number>} scales the machine's flows, distances and costs are these powers of ten times the user's
 * @property {string[]} facilities
 * @property {string[]} locations
 */
export {};
