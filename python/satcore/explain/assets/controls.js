// Moves through the run by button, key, slider, address, or a click on an assignment.

const lastStep = steps.length - 1;
const PROFILE_POINTS = 1000; // about one for each pixel of the slider
let position = 0;

// Where each button leads from here, if anywhere.
const MOVES = {
  start: () => 0,
  "previous-conflict": () => conflicts.findLast((conflict) => conflict.index < position)?.index,
  back: () => Math.max(position - 1, 0),
  forward: () => Math.min(position + 1, lastStep),
  "next-conflict": () => conflicts.find((conflict) => conflict.index > position)?.index,
  end: () => lastStep,
};
// Presenters' remote controls send Page Up and Page Down.
const KEYS = {
  home: "start",
  p: "previous-conflict",
  "shift arrowleft": "previous-conflict",
  arrowleft: "back",
  pageup: "back",
  arrowright: "forward",
  pagedown: "forward",
  "shift arrowright": "next-conflict",
  n: "next-conflict",
  end: "end",
};

function show(index = position) {
  position = index;
  const step = steps[index];
  const trail = trailAt(step);
  document.querySelector("main").classList.toggle("enlarged", byId("enlarge").checked);
  showNarration(step, trail);
  showClauses(step, trail);
  showResolution(step);
  showTrail(step, trail);
  showGraph(step, trail);
  byId("slider").value = index;
  byId("position").textContent = `step ${index} of ${lastStep}`;
  for (const [id, move] of Object.entries(MOVES)) {
    byId(id).setAttribute("aria-disabled", (move() ?? index) === index);
  }
}

function showAddressedStep() {
  show(Math.min(Number(location.hash.match(/^#(\d+)$/)?.[1] ?? 0), lastStep));
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.toLowerCase();
  const move = (event.shiftKey && KEYS[`shift ${key}`]) || KEYS[key];
  if (move) show(MOVES[move]());
  else if (key === "g") byId("enlarge").click();
  else return;
  event.preventDefault();
}

// Behind the slider: the decision level over time, and a tick at each conflict.
function drawProfile() {
  const deepest = largest(steps.map((step) => step.level), 1);
  const stride = Math.ceil(steps.length / PROFILE_POINTS);
  const outline = steps
    .filter((step) => step.index % stride === 0)
    .map((step) => `H${step.index}V${1 - step.level / deepest}`);
  const ticks = new Set(conflicts.map(({ index }) => `M${index - (index % stride)} 1v0.3`));
  byId("profile").setAttribute("viewBox", `0 0 ${lastStep} 1.3`);
  byId("profile").append(
    shape("path", { class: "depth", d: `M0 1${outline.join("")}H${lastStep}V1z` }),
    shape("path", { class: "ticks", d: [...ticks].join("") }),
  );
}

function showHeader() {
  const listed = run.listedCount < run.clauseCount ? ` (${run.listedCount.toLocaleString("en")} listed)` : "";
  byId("title").textContent = run.title || "A search, step by step";
  document.title = `${byId("title").textContent} · ${run.algorithm}`;
  byId("facts").textContent = [
    `${run.algorithm} with ${run.heuristic}`,
    count(run.variableCount, "variable"),
    count(run.clauseCount, "clause") + listed,
    count(conflicts.length, "conflict"),
  ].join(" · ");
  byId("truncated").hidden = run.status !== "UNKNOWN";
  byId("truncated").textContent = `Cut short after ${count(run.events.length, "event")}`;
  document.querySelector("main").classList.toggle("no-learning", !learns);
}

for (const [id, move] of Object.entries(MOVES)) byId(id).addEventListener("click", () => show(move()));
for (const id of ["hide-satisfied", "enlarge"]) byId(id).addEventListener("change", () => show());
byId("slider").max = lastStep;
byId("slider").addEventListener("input", (event) => show(event.target.valueAsNumber));
document.querySelector("main").addEventListener("click", (event) => {
  const target = event.target.closest("[data-step]");
  if (target) show(Number(target.dataset.step));
});
byId("graph").addEventListener("mouseover", (event) => traceEdges(event.target.closest(".node")));
addEventListener("keydown", onKey);
addEventListener("resize", () => show());
addEventListener("hashchange", showAddressedStep);
showHeader();
drawProfile();
showAddressedStep();
