// The store as a grid of words, beside what the full matrix would need.

import { AMBER, byId, fillKey, grouped, INK, onArrows, pointIn, shape } from "./drawing.js";
import { SPILLED, STRIPED, WordGrid } from "./grid.js";
import { changedAddresses, WordHistory } from "./recording.js";
import { scaling } from "./story.js";
import { isShortOfStore, meaningOf, nameOfWord } from "./words.js";

/** @import { Run } from "./types.js" */

// Each is ten times the traffic of the last, and darker.
const HEAT = [
  "#fff7d6",
  "#fee79a",
  "#fdc65d",
  "#f79a3a",
  "#e8682c",
  "#c93c2b",
  "#9b1f33",
  "#6b1238",
  "#3d0b2e",
  "#000",
];
// The full matrix is drawn to at most this many times the store.
const MOST_SPILL = 3;

export class StorePanel {
  /** @param {Run} run */
  constructor(run) {
    const { capacity } = run.store;
    this.run = run;
    this.store = run.store;
    this.grid = new WordGrid(capacity);
    this.history = new WordHistory(
      run.steps.map((step) => step.store),
      capacity,
    );
    this.heatHistory = new WordHistory(
      run.steps.map((step) => step.heat),
      capacity,
    );
    this.heatSwitch = /** @type {HTMLInputElement} */ (byId("heat"));
    this.step = 0;
    this.refused = false; // This is set at the step at which the machine is refused a word.
    this.loaded = this.history.at(0);
    this.words = this.loaded;
    this.heat = this.heatHistory.at(0);
    /** @type {number | null} the word that was clicked or keyed to, which outlasts a step */
    this.picked = null;
    /** @type {number | null} the word under the mouse, which is described in its place */
    this.hovered = null;
    this.pointer = shape("path", { fill: "none", stroke: "#000", "stroke-width": 0.25 });

    const frame = byId("store-frame");
    for (const kind of /** @type {const} */ (["pointermove", "pointerdown"])) {
      frame.addEventListener(kind, (event) => {
        const { x, y } = pointIn(frame, event);
        const address = this.wordAt(Math.floor(y) * this.grid.across + Math.floor(x));
        this.hovered = x >= 0 && x < this.grid.across ? address : null;
        this.pick(event.buttons ? (this.hovered ?? this.picked) : this.picked);
      });
    }
    frame.addEventListener("pointerleave", () => {
      this.hovered = null;
      this.describe();
    });
    onArrows(frame, (across, down) => {
      const from = this.pointed;
      this.hovered = null;
      this.pick(from === null ? 0 : (this.wordAt(from + across + down * this.grid.across) ?? from));
      this.pointer.scrollIntoView({ block: "nearest" });
    });
    this.heatSwitch.addEventListener("change", () => this.show(this.step));
    this.drawFullMatrix();
    const caveat = run.store.caveat ? `In this program, ${run.store.caveat}. ` : "";
    byId("store-note").textContent = caveat + scaling(run);
  }

  /** @param {number} step */
  show(step) {
    const { capacity, wanted } = this.store;
    const { peak, event, store: changes } = this.run.steps[step];
    this.step = step;
    this.words = this.history.at(step);
    this.heat = this.heatHistory.at(step);
    this.refused = event === "end" && wanted !== null;
    if (!this.refused && (this.picked ?? 0) >= capacity) this.picked = null;

    const changed = step === 0 ? [] : changedAddresses(changes);
    const regions = this.regions(peak);
    const fills = this.heatSwitch.checked
      ? this.heatFills(peak)
      : regions.map(([, ...rest]) => this.grid.span(...rest));
    const dots = changed.map((address) => `M${this.grid.corner(address, 0.5)}h0`).join("");
    // Sizes are shares of the width. A word that is refused needs room below the store.
    const below = this.grid.across / (wanted === null ? 48 : 12);
    const picture = this.grid.picture(this.grid.rows + below, fills);
    picture.append(...dotted(dots), this.pointer);
    if (this.refused && wanted !== null) picture.append(...this.refusal(wanted));
    byId("store-frame").replaceChildren(picture);
    byId("store-caption").textContent =
      `This run: ${grouped(peak)} of ${grouped(capacity)} words so far`;

    /** @type {[string, string][]} */
    const swatches = this.heatSwitch.checked
      ? HEAT.map((fill, k) => [
          `${k + 1 < HEAT.length ? "under" : "from"} 10${raised(Math.min(k + 1, 9))}`,
          fill,
        ])
      : regions.map(([text, , , fill]) => [text, fill]);
    const since = step < this.run.detailed ? "in this step" : "since the last step shown";
    /** @type {[string, ...SVGElement[]][]} */
    const key = swatches.map(([text, fill]) => [text, swatch(fill)]);
    key.push([`${grouped(changed.length)} changed ${since}`, swatch("#fff"), ...dotted("M0 0h0")]);
    fillKey(byId("store-key"), key, 0.6);
    this.describe();
  }

  /**
   * @param {number} peak
   * @returns {[string, number, number, string][]} a text for the key, a span of addresses and a fill
   */
  regions(peak) {
    const { capacity, program, wanted, stackStart } = this.store;
    const stack = Math.min(stackStart, peak);
    const left = grouped(capacity - peak);
    const part = (wanted ?? 0) < stackStart ? "the data reach" : "the stack reaches";
    const what = program ? part : "the program reaches";
    // An unknown program may have asked for a wrong address, so its unused words are not too few.
    const isTooFew = this.refused && peak < capacity && this.run.isProven;
    const unused = this.refused && !this.run.isProven ? "unused" : "free";
    return [
      [`program ${grouped(program)}`, 0, program, INK],
      [`data ${grouped(stack - program)}`, program, stack, AMBER],
      [`stack ${grouped(peak - stack)}`, stack, peak, STRIPED],
      isShortOfStore(this.run) || isTooFew
        ? [`${left} words left, too few as ${what} word ${wanted}`, peak, capacity, SPILLED]
        : [`${unused} ${left}`, peak, capacity, "#fff"],
    ];
  }

  /** @param {number} peak */
  heatFills(peak) {
    const paths = HEAT.map(() => "");
    for (let address = 0; address < peak; address++) {
      const decade = Math.ceil(this.heat[address] / this.store.heatLevelsADecade) - 1;
      if (decade >= 0)
        paths[Math.min(decade, HEAT.length - 1)] += `M${this.grid.corner(address)}h1v1h-1z`;
    }
    return paths.map((d, k) => shape("path", { d, fill: HEAT[k] }));
  }

  /** The word that is described. If the user has none in hand, it is any that was refused. */
  get pointed() {
    return this.hovered ?? this.picked ?? (this.refused ? this.store.wanted : null);
  }

  /** Return the address if it is in the store. Past the end is only a refused word. @param {number} address */
  wordAt(address) {
    if (address >= 0 && address < this.store.capacity) return address;
    return this.refused && address > 0 ? this.store.wanted : null;
  }

  /** @param {number | null} address */
  pick(address) {
    this.picked = address;
    this.describe();
  }

  describe() {
    const address = this.pointed;
    const { capacity, memoryMap, heatLevelsADecade } = this.store;
    const within = address !== null && address < capacity;
    this.pointer.setAttribute(
      "d",
      within ? `M${this.grid.corner(address, -0.15)}h1.3v1.3h-1.3z` : "",
    );
    let text =
      "Point at a word for its value and its meaning. Click to follow it from step to step.";
    if (within) {
      const meaning = meaningOf(this.run, this.step, this.words, this.loaded, address);
      const uses = Math.round(10 ** (this.heat[address] / heatLevelsADecade) - 1);
      const traffic =
        this.heatSwitch.checked && uses ? ` Used at most ${grouped(uses)} times so far.` : "";
      text = `Word ${address} holds ${this.words[address]}: ${meaning}${traffic}`;
    } else if (address !== null) {
      const use = memoryMap[address] ? `, for ${memoryMap[address].at(-1)?.[0]}` : "";
      text = `Word ${address} was wanted${use}. The store ends at word ${capacity - 1}.`;
    }
    byId("word").textContent = text;
    const isUsed = within && address < this.run.steps[this.step].peak;
    byId("word-name").textContent = isUsed ? nameOfWord(this.store, address) : "";
  }

  /** @param {number} wanted */
  refusal(wanted) {
    const y = this.grid.rows + this.grid.across / 12;
    const size = this.grid.across / 24;
    return [
      shape("rect", {
        y,
        width: 1.4,
        height: 1.4,
        fill: SPILLED,
        stroke: "#000",
        "stroke-width": 0.2,
      }),
      shape(
        "text",
        { x: 2.2, y: y + 1.4, "font-size": size, "font-weight": "bold" },
        `word ${wanted}: outside the store`,
      ),
    ];
  }

  drawFullMatrix() {
    const { capacity, fullMatrix } = this.store;
    const drawn = Math.min(fullMatrix, MOST_SPILL * this.grid.rows * this.grid.across);
    const rows = Math.max(this.grid.rows + 4, Math.ceil(drawn / this.grid.across) + 1);
    const fills = [
      this.grid.span(0, Math.min(drawn, capacity), "#9a9a9a"),
      this.grid.span(capacity, drawn, SPILLED),
    ];
    byId("full-frame").append(this.grid.picture(rows, fills));
    const spill = fullMatrix > capacity ? `, ${grouped(fullMatrix - capacity)} too many` : "";
    const cut = drawn < fullMatrix ? `; only ${grouped(drawn)} are drawn` : "";
    byId("full-caption").textContent =
      `The full-matrix program: ${grouped(fullMatrix)} words before any stack${spill}${cut}`;
  }
}

/** @param {string} d points, to be marked so that they show on any fill */
function dotted(d) {
  const round = { d, "stroke-linecap": "round" };
  return [
    shape("path", { ...round, stroke: "#fff", "stroke-width": 0.85 }),
    shape("path", { ...round, stroke: "#000", "stroke-width": 0.5 }),
  ];
}

/** @param {string} fill */
function swatch(fill) {
  return shape("rect", {
    x: -0.5,
    y: -0.5,
    width: 1,
    height: 1,
    fill,
    stroke: "#555",
    "stroke-width": 0.05,
  });
}

/** @param {number} digit */
function raised(digit) {
  return "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit];
}
