/** Wires the page together. */
import { Chart } from "./chart.ts";
import { find } from "./dom.ts";
import { readEditor, type Reading } from "./editor.ts";
import { Plane } from "./geometry.ts";
import { Lane } from "./lane.ts";
import { Backdrop, RAMP_CSS } from "./map.ts";
import { PRESETS } from "./presets.ts";

/** How long typing must pause before the text is read. */
const TYPING_MS = 300;

const form = find<HTMLFormElement>("#problem");
const editor = find<HTMLTextAreaElement>("#editor");
const [preset, gap, pace] = ["#preset", "#gap", "#pace"].map((id) => find<HTMLSelectElement>(id));
const lanes = ["#a", "#b"].map((id) => new Lane(find(id), redrawSoon));
const colours = lanes.map(({ colour }) => colour);
const charts = [
  new Chart(find("#closing"), ["value", "bound"], colours),
  new Chart(find("#gaps"), ["gap"], colours),
];
/** The text of each problem, so that an edit outlives a look at another. */
const texts = PRESETS.map(({ text }) => text);

let frame = 0;
let typing: ReturnType<typeof setTimeout> | undefined;

function redrawSoon(): void {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    for (const lane of lanes) lane.draw();
    for (const chart of charts) chart.show(lanes.map(({ samples }) => samples));
    find<HTMLButtonElement>("#stop").disabled = !lanes.some(({ running }) => running);
  });
}

/** Shows the editor's problem, unsolved. Text that cannot be read changes nothing. */
function load(): Reading | undefined {
  clearTimeout(typing);
  const reading = readEditor();
  if (!reading) return;
  const plane = Plane.of(reading.problem);
  const backdrop = plane && new Backdrop(plane, reading.names);
  for (const lane of lanes) lane.reset(reading.names, backdrop);
  return reading;
}

function solve(): void {
  const problem = load()?.problem;
  if (!problem) return find("#verdict").click();
  const order = { problem, gap: Number(gap.value), slow: pace.value === "slow" };
  for (const lane of lanes) lane.start(order);
}

/** A preset's caption is true of its own text only. */
function describe(): void {
  const { text, about } = PRESETS[preset.selectedIndex];
  find("#about").textContent = editor.value === text ? about : "Your own problem.";
}

function pick(): void {
  const chosen = PRESETS[preset.selectedIndex];
  editor.value = texts[preset.selectedIndex];
  describe();
  lanes.forEach((lane, k) => lane.choose(chosen.rules[k]));
  solve();
}

preset.onchange = pick;
editor.oninput = () => {
  texts[preset.selectedIndex] = editor.value;
  describe();
  clearTimeout(typing);
  typing = setTimeout(load, TYPING_MS);
};
form.onsubmit = (event) => {
  event.preventDefault();
  solve();
};
find("#results").onchange = solve;
find("#stop").onclick = () => lanes.forEach((lane) => lane.stop());
document.onkeydown = ({ key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) solve();
};

document.body.style.setProperty("--ramp", RAMP_CSS);
preset.append(...PRESETS.map(({ name }) => new Option(name)));
pick();
