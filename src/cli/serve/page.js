// @ts-check
// The drop page.

import { make } from "/make.js";
import { cards } from "/sources.js";

/** @typedef {import("./sources.js").Correction} Correction */
/** @typedef {(label: string, value: string, where: string) => void} Decide */
/** @typedef {{where: string, message: string, code: string, severity: "action" | "caution" | "note", choice?: [string, string[]] | null}} Note */
/** @typedef {{mean: number, p5: number, p25: number, p75: number, p95: number}} Stats */
/** @typedef {{segments?: {name: string, ranges?: {calibrated: Stats}}[], range_model?: {runs: {nominal: Stats, economic: Stats}[]}}} Results */
/** @typedef {{recognised: string, results: Results, figures: [string, string][], warnings: Note[], name: string, workbook: string}} Run */

const MOST_BARS = 12;
let latest = "";
let download = "";

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Note[]} notes @param {Decide} [decide] @returns {HTMLElement} */
function list(notes, decide) {
  return make("ul", {}, ...notes.map(({ where, message, choice }) => {
    const [label, values] = (decide && choice) || ["", []];
    const buttons = values.map((value) => make("button", { type: "button", onclick: () => decide?.(label, value, where) }, `${label}: ${value}`));
    return make("li", {}, make("strong", {}, where && `${where}: `), message, make("div", {}, ...buttons));
  }));
}

/** Each range as a bar, on one scale. @param {Results} results @returns {HTMLElement[]} */
function chart({ segments = [], range_model }) {
  /** @type {[string, Stats][]} */
  const bars = [];
  for (const { name, ranges } of segments) if (ranges && bars.length < MOST_BARS) bars.push([name, ranges.calibrated]);
  const run = range_model?.runs[0];
  if (run && !bars.length) bars.push(["Nominal value", run.nominal], ["Economic value", run.economic]);
  if (!bars.length) return [];
  const [least, most] = [Math.min(...bars.map((bar) => bar[1].p5)), Math.max(...bars.map((bar) => bar[1].p95))];
  /** @param {number} amount @returns {number} */
  const at = (amount) => 3 + (94 * (amount - least)) / (most - least || 1);
  /** @param {string} className @param {number} from @param {number} [to] @returns {HTMLElement} */
  const mark = (className, from, to) => {
    const element = make("div", { className });
    element.style.left = `${at(from)}%`;
    if (to !== undefined) element.style.width = `${at(to) - at(from)}%`;
    return element;
  };
  const amounts = new Intl.NumberFormat("en", { maximumFractionDigits: most < 1000 ? 2 : 0 });
  return [
    make("h2", {}, "Ranges"),
    make("p", { className: "quiet" }, "Light is nine times in ten, dark is half the time, and the line is the mean."),
    ...bars.flatMap(([name, { mean, p5, p25, p75, p95 }]) => [
      make("div", {}, `${name}: ${amounts.format(p5)} to ${amounts.format(p95)}`),
      make("div", { className: "track" }, mark("wide", p5, p95), mark("narrow", p25, p75), mark("mean", mean)),
    ]),
  ];
}

/** @param {Note[]} warnings @returns {boolean} */
const lacksPart = (warnings) => warnings.some(({ code }) => code === "part-left-out");

/** @param {Run} run @param {Decide} decide @returns {HTMLElement[]} */
function showRun({ recognised, results, figures, warnings, name, workbook }, decide) {
  URL.revokeObjectURL(download);
  download = URL.createObjectURL(new Blob([Uint8Array.from(atob(workbook), (letter) => letter.charCodeAt(0))]));
  /** @param {string} heading @param {Note["severity"]} severity @returns {HTMLElement[]} */
  const notices = (heading, severity) => {
    const chosen = warnings.filter((note) => note.severity === severity);
    return chosen.length ? [make("h2", { className: severity === "action" ? "bad" : "" }, heading), list(chosen, decide)] : [];
  };
  return [
    make("a", { id: "download", className: "main", href: download, download: name }, `Download ${name}`),
    ...(lacksPart(warnings) ? [make("p", { className: "bad" }, "Part of the file could not be read, and is left out.")] : []),
    ...notices("Needs attention", "action"),
    make("h2", {}, "Results"),
    make("table", {}, ...figures.map(([label, figure]) => make("tr", {}, make("th", { scope: "row" }, label), make("td", {}, figure)))),
    ...chart(results),
    ...notices("Cautions", "caution"),
    make("h2", {}, "What was recognised"),
    make("pre", {}, recognised),
  ];
}

const VERDICTS = {
  verified: "Verified: the workbook is unchanged, and its results follow from its inputs",
  differs: "This workbook differs from what was run",
  "not-reproduced": "Not reproduced: the workbook is unchanged, but another release wrote it, and this one gives other results",
};

/** @param {{verdict: keyof VERDICTS, differences: Note[], remarks: Note[]}} found @returns {HTMLElement[]} */
function showVerification({ verdict, differences, remarks }) {
  return [make("h2", { className: verdict === "verified" ? "" : "bad" }, VERDICTS[verdict]), list([...remarks, ...differences])];
}

/** @param {"run" | "verify"} action @param {File} file @param {string[]} settings @param {Correction[]} corrections @returns {Promise<void>} */
async function send(action, file, settings = [], corrections = []) {
  const job = (latest = crypto.randomUUID());
  const [status, progress, answer] = ["status", "progress", "answer"].map(byId);
  status.textContent = `Working on ${file.name}…`;
  answer.replaceChildren();
  progress.removeAttribute("value");
  progress.hidden = false;
  const timer = setInterval(async () => {
    const share = await fetch(`/progress/${job}`).then((response) => response.json(), () => null);
    if (share !== null && job === latest) progress.setAttribute("value", share);
  }, 300);
  const query = new URLSearchParams([["name", file.name], ["job", job], ...settings.map((setting) => ["set", setting])]);
  for (const correction of corrections) query.append("correct", JSON.stringify(correction));
  /** @param {string} route @returns {Promise<any>} */
  const post = (route) => fetch(`/${route}?${query}`, { method: "POST", body: file }).then((response) => response.json()).catch(() => silence);
  const silence = { errors: [{ where: "", message: "There was no answer. The file may be over 200 MB or have changed, or lossbook may have been stopped." }] };
  const found = await post(action);
  clearInterval(timer);
  if (job !== latest) return;
  progress.hidden = true;
  status.textContent = [found.errors ? `${file.name} was refused` : `${file.name} is done`, ...settings, ...corrections.map(([key, heading, value]) => `${heading}=${value} for ${key}`)].join(", with ") + ".";
  /** @param {Correction} correction @returns {Promise<void>} */
  const correct = (correction) => send(action, file, settings, [...corrections.filter(([key, heading]) => key !== correction[0] || heading !== correction[1]), correction]);
  /** @type {Decide} A basis is chosen for the one source that is in doubt. */
  const decide = (label, value, where) => (label === "Basis" ? correct([where, label, value]) : send(action, file, [...settings, `${label}=${value}`], corrections));
  const refusal = () => [make("h2", { className: "bad" }, "What to mend"), list(found.errors, decide)];
  answer.replaceChildren(...(found.errors ? refusal() : action === "run" ? showRun(found, decide) : showVerification(found)));
  answer.focus();
  const { sources = [] } = action === "run" ? await post("sources") : {};
  if (job === latest) answer.append(...cards(sources, correct));
}

for (const [button, field, action] of /** @type {const} */ ([["choose", "input", "run"], ["choose-results", "results", "verify"]])) {
  const input = /** @type {HTMLInputElement} */ (byId(field));
  byId(button).onclick = () => input.click();
  input.onchange = () => {
    if (input.files?.length) send(action, input.files[0]);
    input.value = "";
  };
}
document.ondragover = (event) => {
  event.preventDefault();
  byId("drop").classList.add("over");
};
document.ondragleave = () => byId("drop").classList.remove("over");
document.ondrop = (event) => {
  event.preventDefault();
  byId("drop").classList.remove("over");
  const files = event.dataTransfer?.files ?? [];
  if (files.length > 1) byId("status").textContent = "Drop one file at a time.";
  else if (files.length) send("run", files[0]);
};

/** @type {[string, string][]} */
const templates = await (await fetch("/templates")).json();
byId("templates").append(...templates.map(([name, summary]) => make("li", {}, make("a", { href: `/templates/${name}.xlsx`, download: `${name}.xlsx` }, name), `: ${summary}`)));
