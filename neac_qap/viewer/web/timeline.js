// The one timeline, which owns the current step and drives every panel.

import { Address } from "./address.js";
import { byId, grouped, onClick } from "./drawing.js";

/** @import { Run } from "./types.js" */

export class Timeline {
  /**
   * @param {Run} run
   * @param {(step: number, node: number | undefined) => void} show
   */
  constructor(run, show) {
    this.steps = run.steps;
    this.last = run.steps.length - 1;
    this.show = show;
    // A run that goes wrong opens there. One that does not fit, or a user's that is
    // stopped, opens at its end.
    const endsEarly = run.ending === "full" || (run.ending === "stopped" && !run.isProven);
    this.step = run.flaw?.step ?? (endsEarly ? this.last : 0);
    /** @type {number | undefined} */
    this.player = undefined;
    this.address = new Address(this.last, (step) => this.jump(step ?? this.step));
    this.slider = /** @type {HTMLInputElement} */ (byId("slider"));
    this.slider.max = String(this.last);

    const peak = run.steps.findIndex((step) => step.peak === run.steps[this.last].peak);
    /** @type {Record<string, () => void>} */
    const actions = {
      back: () => this.jump(this.step - 1),
      forward: () => this.jump(this.step + 1),
      play: () => this.togglePlaying(),
      "next-solution": () => this.jump(this.nextSolution()),
      "to-best": () => this.jump(this.steps.findLastIndex((step) => step.event === "solution")),
      "to-peak": () => this.jump(peak),
    };
    for (const [id, action] of Object.entries(actions)) onClick(byId(id), action);
    // Play stops when an arrow is pressed, or it would move on before the arrow is released.
    for (const id of ["back", "forward"])
      byId(id).addEventListener("pointerdown", () => this.pause());
    if (run.detailed < run.steps.length) {
      byId("gap-mark").hidden = false;
      byId("gap-mark").style.setProperty("--share", String((run.detailed - 1) / this.last));
    }
    for (const id of ["next-solution", "to-best"])
      byId(id).toggleAttribute("disabled", this.nextSolution() < 0);
    this.slider.addEventListener("input", () => this.jump(this.slider.valueAsNumber));
    document.addEventListener("keydown", (event) => this.onKey(event));
    this.address.open();
  }

  /**
   * Come to rest at a step. Only this writes the address, so Play never contends with Back.
   * @param {number} step
   * @param {number} [node]
   */
  jump(step, node) {
    clearInterval(this.player);
    this.player = undefined;
    byId("play").textContent = "Play";
    this.moveTo(step, node);
    this.address.write(this.step);
  }

  /**
   * @param {number} step
   * @param {number} [node]
   */
  moveTo(step, node) {
    this.step = Math.max(0, Math.min(this.last, step));
    const { orders, nodes, best } = this.steps[this.step];
    this.slider.value = String(this.step);
    const counts = [
      `Step ${grouped(this.step)} of ${grouped(this.last)}`,
      `${grouped(orders)} orders`,
      nodes !== null && `${grouped(nodes)} node${nodes === 1 ? "" : "s"}`,
      best !== null && `best ${best}`,
    ];
    byId("counts").textContent = counts.filter(Boolean).join(" · ");
    this.show(this.step, node);
  }

  /** Return the step of the next solution. After the last comes the first again. */
  nextSolution() {
    const from = (/** @type {number} */ start) =>
      this.steps.findIndex((step, k) => k >= start && step.event === "solution");
    return from(this.step + 1) < 0 ? from(0) : from(this.step + 1);
  }

  togglePlaying() {
    if (this.player !== undefined) return this.pause();
    this.moveTo(this.step === this.last ? 0 : this.step + 1);
    byId("play").textContent = "Pause";
    // A short run goes slowly enough to be read, and a long one takes a few minutes.
    const wait = Math.max(80, Math.min(1500, 30_000 / this.steps.length));
    this.player = setInterval(
      () => (this.step < this.last ? this.moveTo(this.step + 1) : this.pause()),
      wait,
    );
  }

  pause() {
    if (this.player !== undefined) this.jump(this.step);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    /** @type {Record<string, number>} */
    const targets = {
      ArrowLeft: this.step - 1,
      ArrowRight: this.step + 1,
      Home: 0,
      End: this.last,
    };
    const isOnAControl = /** @type {Element} */ (event.target).matches(
      "button, summary, [type=checkbox]",
    );
    const plays = event.key === " " && !isOnAControl;
    if (event.altKey || event.ctrlKey || event.metaKey || !(plays || event.key in targets)) return;
    if (!plays) this.jump(targets[event.key]);
    else if (!event.repeat) this.togglePlaying();
    event.preventDefault();
  }
}
