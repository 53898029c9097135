// @ts-check
// A card for each source of a file, on which its reading can be corrected.

import { make } from "/make.js";

/** @typedef {{key: string, segment: string, measure: string, basis?: string, total_to_date?: number, certainty: string, reason?: string, picture: string[]}} Source */
/** @typedef {[key: string, heading: string, value: string]} Correction */

const MOST_CARDS = 60;
const MEASURES = ["paid", "reported", "incurred", "incurred with IBNR", "case", "bulk", "loss", "reported count", "closed count", "open count", "premium", "exposure", "adjusting paid", "ignore"];
const NEW_SEGMENT = "a segment of its own";

/** Its cells, the larger the darker. @param {string[]} rows @returns {HTMLElement} */
function picture(rows) {
  const canvas = /** @type {HTMLCanvasElement} */ (make("canvas", { width: Math.max(1, ...rows.map((row) => row.length)), height: rows.length || 1 }));
  const pen = canvas.getContext("2d");
  rows.forEach((row, down) => [...row].forEach((digit, across) => {
    if (!pen || digit === " ") return;
    pen.fillStyle = `rgba(31, 58, 95, ${0.15 + Number(digit) / 11})`;
    pen.fillRect(across, down, 1, 1);
  }));
  return canvas;
}

/** @param {Source} source @param {string[]} segments @param {(correction: Correction) => void} correct @returns {HTMLElement} */
function card({ key, segment, measure, basis = "", total_to_date, certainty, reason = "", picture: rows }, segments, correct) {
  /** @param {string} name @param {string} now @param {string[]} values @returns {HTMLElement} */
  const choice = (name, now, values) => {
    const options = [...new Set([now, ...values])].map((value) => make("option", { value }, value || "(none)"));
    const select = /** @type {HTMLSelectElement} */ (make("select", { name }, ...options));
    select.onchange = () => correct([key, name, select.value === NEW_SEGMENT ? key : select.value]);
    return make("label", {}, name, select);
  };
  const total = total_to_date === undefined ? "" : `, ${total_to_date.toLocaleString("en", { maximumFractionDigits: 0 })} to date`;
  return make("div", { className: `card ${measure === "ignore" ? "ignored" : certainty}` }, picture(rows), make("div", {},
    make("strong", {}, key), total,
    make("p", { className: "quiet" }, `${measure === "ignore" ? "Not used" : certainty[0].toUpperCase() + certainty.slice(1)}: ${reason}`),
    choice("Measure", measure, MEASURES), choice("Segment", segment, [...segments, NEW_SEGMENT]), choice("Basis", basis, ["cumulative", "incremental"])));
}

/** @param {Source[]} sources @param {(correction: Correction) => void} correct @returns {HTMLElement[]} */
export function cards(sources, correct) {
  if (!sources.length) return [];
  const segments = [...new Set(sources.filter(({ measure }) => measure !== "ignore").map(({ segment }) => segment))].slice(0, MOST_CARDS);
  // Where there are too many, those in doubt come first.
  const shown = sources.length > MOST_CARDS ? sources.toSorted((a, b) => Number(b.certainty === "assumed") - Number(a.certainty === "assumed")) : sources;
  const more = sources.length > MOST_CARDS ? ` These are ${MOST_CARDS} of ${sources.length}; "lossbook inspect -o" writes them all.` : "";
  return [
    make("h2", {}, "Sources"),
    make("p", { className: "quiet" }, `A change applies to that source alone, and runs the file again.${more}`),
    ...shown.slice(0, MOST_CARDS).map((source) => card(source, segments, correct)),
  ];
}
