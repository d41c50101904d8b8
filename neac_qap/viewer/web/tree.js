// Drawing the tree, with dead subtrees folded into triangles.

import { AMBER, button, byId, element, fillKey, grouped, INK, onArrows, shape } from "./drawing.js";
import { edgeLabel, fullLabel } from "./story.js";

/** @import { Search, Standing } from "./search.js" */

const LEVEL_HEIGHT = 76;
const HALF_HEIGHT = 15;
const LETTER_WIDTH = 9;
// Only the levels this near to the middle of the view are drawn, since a path may be very deep.
const DRAWN_REACH = 9 * LEVEL_HEIGHT;

/**
 * @typedef {object} Placed
 * @property {number} node
 * @property {boolean} folded
 * @property {number} offset across from its parent, in places
 * @property {Placed[]} children
 * @property {number[]} left the subtree's outline, deepest level first
 * @property {number[]} right
 *
 * @typedef {{placed: Placed, x: number, y: number, above: Spot | null}} Spot
 */

export class TreePanel {
  /**
   * @param {Search} search
   * @param {(node: number) => void} choose
   */
  constructor(search, choose) {
    this.search = search;
    this.frame = byId("tree-frame");
    // The tree is drawn as at this step, which stays behind the timeline's once steps are left out.
    this.step = 0;
    this.timelineStep = 0;
    /** @type {Spot[]} */
    this.spots = [];
    this.size = { width: 0, height: 0, viewBox: "" };
    this.drawnAbout = 0;
    this.scrolledTo = 0;
    this.choose = choose;
    this.asPath = /** @type {HTMLInputElement} */ (byId("as-path"));
    /** @type {Set<number>} the dead subtrees that the user has opened */
    this.opened = new Set();
    /** @type {number | undefined} */
    this.chosen = undefined;
    const longest = (/** @type {string[]} */ texts) =>
      Math.max(3, ...texts.map((text) => text.length));
    this.halfWidth =
      (LETTER_WIDTH * longest(search.nodes.flatMap((node) => [node.bound, node.fresh ?? ""]))) / 2 +
      9;
    const labelWidth = 7.5 * longest(search.nodes.map((node) => edgeLabel(search.run, node)));
    this.spacing = Math.max(2 * this.halfWidth + 26, labelWidth + 10);

    this.frame.addEventListener("click", (event) => {
      const mark = /** @type {Element} */ (event.target).closest("[data-node]");
      // The first click of a double click may have moved another node under the pointer.
      if (!mark || event.detail > 1) return;
      const node = Number(mark.getAttribute("data-node"));
      if (mark.getAttribute("data-kind") !== "folded") return choose(node);
      this.opened.add(node);
      this.show(this.timelineStep, this.chosen, node);
    });
    this.frame.addEventListener("scroll", () => this.followTheScroll());
    this.asPath.addEventListener("change", () => this.show(this.timelineStep, this.chosen));
    onArrows(this.frame, (across, down) => {
      const next = this.neighbour(across, down);
      if (next !== undefined) choose(next);
    });
    byId("save-tree").addEventListener("click", () => this.save());
    /** @type {(Standing | "folded")[]} */
    const kinds = ["open", "branched", "pruned", "solution", "best", "folded"];
    if (search.nodes.some((node) => node.fate === "left")) kinds.push("left");
    const named = (/** @type {string} */ kind) =>
      ({ folded: "dead subtree, and its size", left: "searched or pruned" })[kind] ?? kind;
    fillKey(
      byId("tree-key"),
      kinds.map((kind) => [named(kind), ...outline(kind, 17)]),
      27,
    );
  }

  /**
   * @param {number} step
   * @param {number | undefined} chosen
   * @param {number} [inSight] the node to scroll to
   */
  show(step, chosen, inSight = chosen) {
    const { search, frame } = this;
    this.step = Math.min(step, search.run.detailed - 1);
    this.chosen = chosen;
    this.timelineStep = step;
    const rooted = search.nodes.length > 0 && search.nodes[0].born <= this.step;
    /** @type {HTMLButtonElement} */ (byId("save-tree")).disabled = !rooted;
    byId("tree-note").textContent = !rooted
      ? "The search has not begun."
      : step > this.step
        ? `The tree is shown as it was at step ${grouped(this.step)}, the last one kept in full.`
        : "";
    frame.hidden = this.asPath.checked;
    byId("path").hidden = !this.asPath.checked;
    if (this.asPath.checked) this.listThePath();
    if (!rooted) return frame.replaceChildren();

    const best = search.bestAt(this.step);
    const root = this.place(
      0,
      new Set([chosen, best, ...this.opened].flatMap((k) => search.pathTo(k))),
    );
    const left = Math.min(...root.left);
    const width = (Math.max(...root.right) - left + 1) * this.spacing + 20;
    const height = root.left.length * LEVEL_HEIGHT;
    this.spots = [];
    /** @type {(placed: Placed, x: number, y: number, above: Spot | null) => void} */
    const spread = (placed, x, y, above) => {
      const spot = { placed, x, y, above };
      this.spots.push(spot);
      for (const child of placed.children)
        spread(child, x + child.offset * this.spacing, y + LEVEL_HEIGHT, spot);
    };
    spread(root, (0.5 - left) * this.spacing + 10, 30, null);
    this.size = { width, height, viewBox: `0 0 ${width} ${height}` };
    const focus = this.spots.find((spot) => spot.placed.node === inSight) ?? this.spots[0];
    this.drawAbout(focus.y);
    frame.scrollTo(focus.x - frame.clientWidth / 2, focus.y - 0.6 * frame.clientHeight);
    this.scrolledTo = frame.scrollTop;
  }

  /** List every node from the root to the marked one, which may be far more than the frame shows. */
  listThePath() {
    const { search } = this;
    const items = search.pathTo(this.chosen).map((k) => {
      const node = search.nodes[k];
      const text = `${edgeLabel(search.run, node) || "root"}: ${node.bound}`;
      return element(
        "li",
        button(text, () => this.choose(k)),
      );
    });
    byId("path").replaceChildren(...items);
  }

  /** Draw the levels that come into sight. If none of their nodes is, go across to the nearest. */
  followTheScroll() {
    const { frame } = this;
    const [x, y] = [
      frame.scrollLeft + frame.clientWidth / 2,
      frame.scrollTop + frame.clientHeight / 2,
    ];
    if (!frame.firstChild) return;
    if (Math.abs(y - this.drawnAbout) > DRAWN_REACH / 2) this.drawAbout(y);
    const level = this.spots.filter((spot) => Math.abs(spot.y - y) <= LEVEL_HEIGHT / 2);
    const [across] = level.map((spot) => spot.x - x).sort((a, b) => Math.abs(a) - Math.abs(b));
    const hasMovedUpOrDown = frame.scrollTop !== this.scrolledTo;
    this.scrolledTo = frame.scrollTop;
    if (hasMovedUpOrDown && Math.abs(across) > frame.clientWidth / 2 - this.halfWidth)
      frame.scrollLeft += across;
  }

  /** A path can be hundreds of levels long, and only a few are in sight. @param {number} y */
  drawAbout(y) {
    this.drawnAbout = y;
    this.frame.replaceChildren(
      this.picture(this.spots.filter((spot) => Math.abs(spot.y - y) < DRAWN_REACH)),
    );
  }

  /** @param {Spot[]} spots */
  picture(spots) {
    const edges = shape("g", { fill: "none", stroke: "#555", "stroke-width": 1.5 });
    const marks = shape("g", {
      "text-anchor": "middle",
      "font-family": "system-ui, sans-serif",
      "font-size": 15,
    });
    for (const { placed, x, y, above } of spots) {
      marks.append(this.mark(placed, x, y));
      if (above === null) continue;
      const d = `M${above.x} ${above.y + HALF_HEIGHT}L${x} ${y - 40}`;
      edges.append(
        shape(
          "path",
          this.search.nodes[placed.node].includes ? { d } : { d, "stroke-dasharray": "5 4" },
        ),
      );
    }
    return shape("svg", this.size, edges, marks);
  }

  /**
   * Each subtree stands as close to those on its left as their outlines allow.
   * @param {number} node
   * @param {Set<number>} unfolded
   * @returns {Placed}
   */
  place(node, unfolded) {
    const below = this.search.children(node, this.step);
    const folded =
      below.length > 0 && this.search.isClosed(node, this.step) && !unfolded.has(node) && node > 0;
    const children = folded ? [] : below.map((child) => this.place(child, unfolded));
    /** @type {number[]} */
    let left = [];
    /** @type {number[]} */
    let right = [];
    for (const child of children) {
      const shared = Math.min(right.length, child.left.length);
      for (let level = 1; level <= shared; level++) {
        const clear = right[right.length - level] + 1 - child.left[child.left.length - level];
        child.offset = Math.max(child.offset, clear);
      }
      const moved = (/** @type {number[]} */ side) => side.map((x) => x + child.offset);
      left = [...moved(child.left.slice(0, child.left.length - shared)), ...left];
      right = [...right.slice(0, right.length - shared), ...moved(child.right)];
    }
    const middle = (children.at(-1)?.offset ?? 0) / 2;
    for (const child of children) child.offset -= middle;
    const centred = (/** @type {number[]} */ side) => [...side.map((x) => x - middle), 0];
    return { node, folded, offset: 0, children, left: centred(left), right: centred(right) };
  }

  /**
   * @param {Placed} placed
   * @param {number} x
   * @param {number} y
   */
  mark({ node, folded }, x, y) {
    const { search, halfWidth } = this;
    const kind = folded ? "folded" : search.standing(node, this.step, this.timelineStep);
    const { bound, fresh } = search.nodes[node];
    const isSolved = kind === "solution" || kind === "best";
    const text = folded ? grouped(search.sizes[node]) : ((isSolved ? fresh : null) ?? bound);
    const halo = { stroke: "#fff", "stroke-width": 5, "paint-order": "stroke" };
    const ring = { x: -halfWidth - 10, y: -21, width: 2 * halfWidth + 20, height: 42, rx: 8 };
    const data = { "data-node": node, "data-kind": kind, "data-marked": `${node === this.chosen}` };
    return shape(
      "g",
      { transform: `translate(${x} ${y})`, ...data },
      node === this.chosen
        ? shape("rect", { ...ring, fill: "#fff3d6", stroke: "#b35c00", "stroke-width": 2.5 })
        : "",
      shape("title", {}, fullLabel(search.run, search.nodes[node])),
      ...outline(kind, halfWidth),
      shape("text", { y: folded ? 15 : 5, fill: kind === "branched" ? "#fff" : "#000" }, text),
      shape(
        "text",
        { y: -26, "font-size": 13, ...halo },
        edgeLabel(search.run, search.nodes[node]),
      ),
    );
  }

  /**
   * @param {number} across
   * @param {number} down
   */
  neighbour(across, down) {
    const { search, chosen } = this;
    if (chosen === undefined) return search.nodes.length > 0 ? 0 : undefined;
    const { parent } = search.nodes[chosen];
    if (down > 0) return search.offspring[chosen][0];
    if (parent === null) return undefined;
    return down < 0
      ? parent
      : search.offspring[parent][search.offspring[parent].indexOf(chosen) + across];
  }

  save() {
    const text = new XMLSerializer().serializeToString(this.picture(this.spots));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
    link.download = `tree-step-${this.step}.svg`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
}

/**
 * Each kind has a shape of its own.
 * @param {Standing | "folded"} kind
 * @param {number} w half its width
 */
function outline(kind, w) {
  const h = HALF_HEIGHT;
  const line = { stroke: INK, "stroke-width": 1.6 };
  const hexagon = (/** @type {number} */ a, /** @type {number} */ b) =>
    `M${-a - 4} 0l9 ${-b}H${a - 5}l9 ${b}l-9 ${b}H${5 - a}z`;
  switch (kind) {
    case "open":
      return [shape("ellipse", { rx: w, ry: h, fill: "#fff", ...line })];
    case "branched":
      return [shape("rect", { x: -w, y: -h, width: 2 * w, height: 2 * h, rx: 9, fill: INK })];
    case "left":
      return [shape("ellipse", { rx: w, ry: h, fill: "#e8e8e8", stroke: "#777" })];
    case "pruned":
      return [
        shape("rect", {
          x: -w,
          y: -h,
          width: 2 * w,
          height: 2 * h,
          fill: "#e8e8e8",
          stroke: "#777",
        }),
        shape("path", { d: `M${-w} ${h}H${w}`, stroke: "#b0413e", "stroke-width": 5 }),
      ];
    case "solution":
      return [shape("path", { d: hexagon(w, h), fill: "#fff", ...line })];
    case "best":
      return [
        shape("path", { d: hexagon(w + 4, h + 4), fill: "#fff", ...line }),
        shape("path", { d: hexagon(w, h), fill: AMBER, ...line }),
      ];
    default:
      return [
        shape("path", {
          d: `M0 ${-h}l${Math.max(w + 6, 27)} 35H${-Math.max(w + 6, 27)}z`,
          fill: "#e8e8e8",
          stroke: "#777",
        }),
      ];
  }
}
