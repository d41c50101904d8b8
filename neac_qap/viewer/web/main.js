// viewer/page.py joins this module and those that it imports, so their top-level names must differ.

import { BlocksPanel } from "./blocks.js";
import { byId, grouped } from "./drawing.js";
import { MatrixPanel } from "./matrix.js";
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
  recorded.pairs && recorded.nodes.length > 0 ? new NodePanel(search, recorded.pairs) : null;

if (recorded.detailed < recorded.steps.length) {
  const kind = recorded.branches ? "branchings" : "nodes";
  byId("left-out").hidden = false;
  byId("left-out").textContent =
    `The first ${grouped(recorded.detailed - 1)} steps are here in full, up to the mark on the slider. Of the ${grouped(recorded.leftOut)} ${kind} after them, all is left out but each better solution, the peak and the end.`;
}

byId("no-tree").textContent = recorded.noTree;
byId("tree-panel").hidden = recorded.nodes.length === 0;
byId("store-panel").classList.toggle("first", recorded.nodes.length === 0);

const timeline = new Timeline(recorded, (step, chosen) => {
  const node = chosen ?? search.subjects.get(step);
  byId("story").textContent = storyOf(search, step, node);
  storePanel.show(step);
  const marked = node ?? search.overflowAt(step);
  nodePanel?.show(marked);
  treePanel.show(step, marked);
});
