// The step in the page's address, as #step=N.
//
// The timeline owns the step, and the address only records where it has come to rest. A change that
// the browser makes to the address, as on Back, is a request to go there. It is never written over.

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
    /** This is the address as the timeline last knew it. */
    this.known = location.hash;
    this.wanted = location.hash;
    this.isWaiting = false;
    addEventListener("popstate", () => {
      this.known = location.hash;
      goTo(this.read());
    });
  }

  /** Return the step to open at. After a reload, the address may be a moment out of date. */
  opening() {
    const [loading] = /** @type {PerformanceNavigationTiming[]} */ (
      performance.getEntriesByType("navigation")
    );
    const kept =
      loading?.type === "reload" ? inSession((kept) => kept.getItem(location.pathname)) : null;
    return kept ? Number(kept) : this.read();
  }

  /** Return the step that the address names, if any. The page says so if there is no such step. */
  read() {
    const found = /^#step=(\d+|\d{1,3}(?:(?:,|%2C)\d{3})+)$/i.exec(location.hash);
    const step = found ? Number(found[1].replace(/,|%2C/gi, "")) : undefined;
    const isWrong = location.hash.length > 1 && !(step !== undefined && step <= this.last);
    byId("notice").hidden = !isWrong;
    byId("notice").textContent =
      `The address asked for ${location.hash}, but the steps are #step=0 to #step=${grouped(this.last)}.`;
    return step;
  }

  /** @param {number} step */
  write(step) {
    this.wanted = `#step=${step}`;
    inSession((kept) => kept.setItem(location.pathname, String(step)));
    if (!this.isWaiting && location.protocol !== "about:") this.catchUp();
  }

  catchUp() {
    this.isWaiting = location.hash === this.known && this.known !== this.wanted;
    if (!this.isWaiting) return;
    history.replaceState(null, "", this.wanted);
    this.known = this.wanted;
    setTimeout(() => this.catchUp(), MILLISECONDS_BETWEEN_WRITES);
  }
}

/**
 * Use the tab's storage, unless a notebook's frame or a private window refuses that.
 * @template T
 * @param {(kept: Storage) => T} use
 */
function inSession(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
