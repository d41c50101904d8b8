// viewer/page.py joins this module and those that it imports, so their top-level names must differ.

import { BlocksPanel } from "./blocks.js";
import { byId, grouped } from "./drawing.js";
import { MatrixPanel } from "./matrix.js";
import { placeAt } from "./place.js";
import { unpack } from "./recording.js";
import { Search } from "./search.js";
import { StorePanel } from "./store.js";
import { storyOf } from "./story.js";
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
  // A step such as the end is about no node, so the node that was last reached stays marked.
  const marked = clicked ?? search.latestBy(step);
  byId("story").textContent = storyOf(search, step, clicked ?? search.subjects.get(step));
  storePanel.show(step);
  nodePanel?.show(placeAt(search, step, marked));
  treePanel.show(step, marked);
});
