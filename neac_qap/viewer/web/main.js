// viewer/page.py joins this module and those that it imports, so their top-level names must differ.

import { BlocksPanel } from "./blocks.js";
import { button, byId, grouped } from "./drawing.js";
import { MatrixPanel } from "./matrix.js";
import { placeAt } from "./place.js";
import { unpack } from "./recording.js";
import { Search } from "./search.js";
import { StorePanel } from "./store.js";
import { lineOf, storyOf } from "./story.js";
import { Timeline } from "./timeline.js";
import { TreePanel } from "./tree.js";

const recorded = await unpack(byId("run").textContent ?? "");
const search = new Search(recorded);
const storePanel = new StorePanel(recorded);
const treePanel = new TreePanel(search, (node) => timeline.jump(search.stepOf(node), node));
const NodePanel = recorded.nodePanel === "blocks" ? BlocksPanel : MatrixPanel;
const nodePanel =
  recorded.pairs && recorded.nodes.length > 0 ? new NodePanel(recorded, recorded.pairs) : null;

if (recorded.detailed < recorded.steps.length) {
  const kind = recorded.branches ? "branchings" : "nodes";
  byId("left-out").textContent =
    `The first ${grouped(recorded.detailed - 1)} steps are here in full, up to the mark on the slider. Of the ${grouped(recorded.leftOut)} ${kind} after them, all is left out but each better solution, the peak and the end.`;
}
byId("no-tree").textContent = recorded.noTree;
byId("tree-panel").hidden = recorded.nodes.length === 0;
/** @type {HTMLInputElement} */ (byId("store-tab")).checked = recorded.ending === "full";

const timeline = new Timeline(recorded, (step, clicked) => {
  const marked = clicked ?? search.markedAt(step);
  byId("story").textContent = storyOf(search, step, clicked ?? search.subjects.get(step));
  byId("line").textContent = lineOf(recorded, step);
  storePanel.show(step);
  nodePanel?.show(placeAt(search, step, marked));
  treePanel.show(step, marked);
});

/** @type {(step: number, text: string) => HTMLElement} */
const linkTo = (step, text) => button(`Step ${grouped(step)}: ${text}`, () => timeline.jump(step));
if (recorded.flaw) {
  const { step, refuted } = recorded.flaw;
  byId("flaw").hidden = false;
  byId("flaw").append(linkTo(step, "where it goes wrong"));
  if (refuted !== null) byId("flaw").append(linkTo(refuted, "the solution that refutes it"));
}

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  const help = /** @type {HTMLDetailsElement} */ (document.querySelector("details"));
  if (help.open) help.open = false;
  else for (const panel of [storePanel, nodePanel]) panel?.pick(null);
});
