// The step in the page's address, as #step=N.
//
// The timeline owns the step, and the address only records where it has come to rest. A change that
// the browser makes to the address, as on Back, is a request to go there, and is always heard first.

import { byId, grouped } from "./drawing.js";

// Browsers refuse a flood of changes to the address, so the last of a burst waits a little.
const MILLISECONDS_BETWEEN_WRITES = 350;

export class Address {
  /**
   * @param {number} last
   * @param {(step: number | undefined) => void} goTo
   */
  constructor(last, goTo) {
    this.last = last;
    this.goTo = goTo;
    this.known = ""; // This is the address as it was last read or written here.
    this.wanted = ""; // This is the address of the step at which the timeline rests.
    this.mustWait = false; // This is set for a moment after each write.
    addEventListener("popstate", () => this.follow());
  }

  /** Go to the step to open at. After a reload, the address may be a moment out of date. */
  open() {
    const [loading] = /** @type {PerformanceNavigationTiming[]} */ (
      performance.getEntriesByType("navigation")
    );
    const kept = inSession((storage) => storage.getItem(location.pathname));
    this.follow(loading?.type === "reload" && kept ? `#step=${kept}` : location.hash);
  }

  /** Go to the step that the address names, and say so if there is no such step. */
  follow(asked = location.hash) {
    const found = /^#step=(\d+|\d{1,3}(?:(?:,|%2C)\d{3})+)$/i.exec(asked);
    const step = found ? Number(found[1].replace(/,|%2C/gi, "")) : undefined;
    this.known = location.hash;
    this.goTo(step);
    byId("notice").hidden = asked.length < 2 || (step !== undefined && step <= this.last);
    byId("notice").textContent =
      `The address asked for ${asked}, but the steps are #step=0 to #step=${grouped(this.last)}.`;
  }

  /** @param {number} step */
  write(step) {
    this.wanted = `#step=${step}`;
    byId("notice").hidden = true;
    inSession((storage) => storage.setItem(location.pathname, String(step)));
    // In a notebook's frame the page has no address of its own.
    if (!this.mustWait && location.protocol !== "about:") this.catchUp();
  }

  catchUp() {
    this.mustWait = false;
    // If the browser has changed the address, its popstate event is still to come.
    if (location.hash !== this.known || this.known === this.wanted) return;
    history.replaceState(null, "", this.wanted);
    this.known = this.wanted;
    this.mustWait = true;
    setTimeout(() => this.catchUp(), MILLISECONDS_BETWEEN_WRITES);
  }
}

/**
 * Use the tab's storage, unless a notebook's frame or a private window refuses that.
 * @template T
 * @param {(storage: Storage) => T} use
 */
function inSession(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
