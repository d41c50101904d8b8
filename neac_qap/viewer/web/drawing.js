// Making elements. Text only ever goes in as text, so a name cannot become markup.

export const INK = "#1f3b5c";
export const AMBER = "#e3b566";
export const TEAL = "#2f8079";

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * Do the action on a click, and leave the focus where it was, so that Space still plays afterwards.
 * @param {HTMLElement} target
 * @param {() => void} action
 */
export function onClick(target, action) {
  target.addEventListener("click", action);
  target.addEventListener("mousedown", (event) => event.preventDefault());
}

/**
 * Make a button that does the action.
 * @param {string} text
 * @param {() => void} action
 */
export function button(text, action) {
  const made = element("button", text);
  onClick(made, action);
  return made;
}

/** @type {(count: number) => string} */
export const grouped = new Intl.NumberFormat("en-GB").format;

/** @type {(value: number) => string} */
export const figure = (value) => (value < Infinity ? String(value).replace("-", "−") : "∞");

/** A number as it stands in a sum or a product. @param {number} value */
export const term = (value) => (value < 0 ? `(${figure(value)})` : figure(value));

/**
 * A fill of diagonal stripes, for what must not be told by colour alone.
 * @param {string} id
 * @param {number} size
 * @param {string} ground
 * @param {string} stripe
 */
export function stripes(id, size, ground, stripe) {
  const tile = { id, width: size, height: size, patternUnits: "userSpaceOnUse" };
  return shape(
    "pattern",
    { ...tile, patternTransform: "rotate(45)" },
    shape("rect", { width: size, height: size, fill: ground }),
    shape("rect", { width: size / 3, height: size, fill: stripe }),
  );
}

/**
 * @param {HTMLElement} list
 * @param {[string, ...SVGElement[]][]} entries each a text and its sample, drawn about the origin
 * @param {number} reach how far a sample goes from the origin
 */
export function fillKey(list, entries, reach) {
  const frame = { viewBox: `${-reach} ${-reach} ${2 * reach} ${2 * reach}`, width: 22, height: 22 };
  list.replaceChildren(
    ...entries.map(([text, ...sample]) => element("li", shape("svg", frame, ...sample), text)),
  );
}

/**
 * Where a pointer is, in the units of the drawing in a frame.
 * @param {HTMLElement} frame
 * @param {MouseEvent} event
 */
export function pointIn(frame, event) {
  const matrix = frame.querySelector("svg")?.getScreenCTM()?.inverse();
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(matrix);
}

/**
 * Left and right alone belong to the timeline, wherever the focus is.
 * @param {HTMLElement} frame
 * @param {(across: number, down: number) => void} move
 */
export function onArrows(frame, move) {
  frame.addEventListener("keydown", (event) => {
    const down = Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp");
    const across = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
    if (down || (across && event.shiftKey)) {
      event.preventDefault();
      event.stopPropagation();
      move(across, down);
    }
  });
}
