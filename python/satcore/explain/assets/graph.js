// Draws the implication graph: of the current level while it grows, and of a conflict's causes
// while that conflict is answered.

const MOST_NODES = 250; // of a conflict; beyond that a drawing tells nothing
const GROWTH_WINDOW = 30; // a long level is drawn this many assignments at a time
const LONGEST_LABEL = 18; // characters
const NODE_HEIGHT = 26;
const ROW_HEIGHTS = { captioned: 56, plain: 38 };
const ARROW_LENGTH = 8;
const COLUMN_GAPS = { roomy: 36, tight: 25 };
const WIDEST_ROOMY = 800; // a wider graph is drawn tight, and does not repeat its own level
const MARGIN = { x: 16, y: 30 };
const SCALES = { least: 0.66, most: 1.6 }; // text must stay legible, but an enlarged graph is always whole

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `600 14px ${getComputedStyle(document.body).fontFamily}`;

function nodeOf(step) {
  const characters = [...(step.kind === "conflict" ? "conflict" : literalName(step.literal))];
  const label = characters.slice(0, LONGEST_LABEL).join("") + (characters[LONGEST_LABEL] ? "…" : "");
  return { step, label, causes: [] };
}

function arrange(nodes, tight) {
  const { level } = nodes.at(-1).step;
  for (const node of nodes) {
    const plain = node.step.kind === "conflict" || (tight && node.step.level === level);
    node.level = plain ? "" : `@${node.step.level}`;
    const text = ruler.measureText(node.label).width + 0.8 * ruler.measureText(node.level).width;
    node.height = node.step.level === level ? ROW_HEIGHTS.captioned : ROW_HEIGHTS.plain;
    node.width = text + (tight ? 12 : 18);
  }
  const layout = layOut(nodes, tight ? COLUMN_GAPS.tight : COLUMN_GAPS.roomy);
  return tight || layout.width <= WIDEST_ROOMY ? layout : arrange(nodes, true);
}

// The graph of some steps of one level, and of their direct causes. If that is too much, the
// latest steps come first.
function buildGraph(members, conflict) {
  const trail = trailAt(members.at(-1));
  const nodes = new Map();
  const nodeFor = (step) => nodes.get(step) ?? nodes.set(step, nodeOf(step)).get(step);
  let partial = false;
  for (const step of [...members].reverse()) {
    const causes = causesOf(step, trail);
    const room = Math.max(0, MOST_NODES - nodes.size);
    partial = causes.length >= room;
    nodeFor(step).causes = causes.slice(0, room).map(nodeFor);
    if (partial) break;
  }
  const ordered = [...nodes.values()].sort((a, b) => a.step.index - b.step.index);
  const side = new Set(partial ? [] : conflict?.side);
  for (const node of ordered) node.beyondCut = side.has(node.step.literal ?? 0);
  return { nodes: ordered, partial, ...arrange(ordered, false) };
}

let lastGraph = {}; // most steps show the graph of the step before
function cachedGraph(members, conflict) {
  const key = [members[0].index, members.at(-1).index, members.length].join();
  if (lastGraph.key !== key) lastGraph = { key, ...buildGraph(members, conflict) };
  return lastGraph;
}

function conflictGraph(conflict) {
  const trail = trailAt(conflict);
  return cachedGraph([...conflict.causes.map((literal) => trail.get(literal)), conflict], conflict);
}

// It is laid out with the implications still to come, so that no node moves as they appear.
function growingGraph(step, trail) {
  const members = [...trail.values()].filter((assignment) => assignment.level === step.level);
  if (!members.length) return null;
  const latest = members.length - 1;
  let next = step.index + 1;
  for (; next < steps.length; next++) {
    if (steps[next].kind === "implication") members.push(steps[next]);
    else if (steps[next].kind !== "forgetting") break;
  }
  if (members.length <= GROWTH_WINDOW && steps[next]?.causes?.length === members.length) {
    return conflictGraph(steps[next]);
  }
  const first = latest - (latest % GROWTH_WINDOW);
  const graph = cachedGraph(members.slice(first, first + GROWTH_WINDOW));
  return { ...graph, partial: graph.partial || first > 0 };
}

function edgePath(cause, effect) {
  let [x, y] = [cause.x + cause.span / 2, cause.y];
  let path = `M${cause.x + cause.width / 2} ${y}H${x}`;
  const bendTo = (toX, toY) => {
    const middle = (x + toX) / 2;
    path += `C${middle} ${y} ${middle} ${toY} ${toX} ${toY}`;
  };
  for (const waypoint of cause.lane.slice(1, effect.column - cause.column)) {
    bendTo(waypoint.x - waypoint.span / 2, waypoint.y);
    [x, y] = [waypoint.x + waypoint.span / 2, waypoint.y];
    path += `H${x}`;
  }
  // Arrows arrive side by side, in the order in which they come.
  const above = effect.left.filter((other) => other.y < y).length;
  const spread = Math.min(8, (NODE_HEIGHT - 10) / effect.left.length);
  bendTo(effect.x - effect.span / 2 - ARROW_LENGTH - 1, effect.y + spread * (above - (effect.left.length - 1) / 2));
  return `${path}H${effect.x - effect.width / 2 - ARROW_LENGTH}`;
}

function drawNode(node, look, heading) {
  const { step, width } = node;
  const box = (grown, className) => shape("rect", {
    class: className,
    x: -width / 2 - grown,
    y: -NODE_HEIGHT / 2 - grown,
    width: width + 2 * grown,
    height: NODE_HEIGHT + 2 * grown,
    rx: (step.kind === "implication" ? NODE_HEIGHT / 2 : 3) + grown,
  });
  const reason = look.earlier ? "" : step.clause?.label;
  return shape(
    "g",
    { class: `node ${step.kind} ${classes(look)}`, transform: `translate(${node.x} ${node.y})`, "data-step": step.index },
    shape("title", {}, `${step.literal ? literalName(step.literal) : "conflict"}, at step ${step.index}`),
    look.uip ? box(3.5, "ring") : "",
    box(0, "box"),
    shape("text", { class: "label", y: 5 }, node.label, shape("tspan", { dx: 2 }, node.level)),
    shape("text", { class: "caption", y: NODE_HEIGHT / 2 + (look.uip ? 15 : 12) }, reason ?? "", shape("tspan", {}, heading)),
  );
}

function drawCut({ cut, width, height }) {
  const [top, bottom] = [4 - MARGIN.y, height + MARGIN.y - 12];
  return [
    shape("rect", { class: "conflict-side", x: cut, y: top, width: width - cut + MARGIN.x - 2, height: bottom - top }),
    shape("line", { class: "cut", x1: cut, x2: cut, y1: top, y2: bottom }),
    shape("text", { class: "side", x: cut - 7, y: top + 13, "text-anchor": "end" }, "reason side"),
    shape("text", { class: "side", x: cut + 7, y: top + 13 }, "conflict side"),
    shape("text", { class: "side cut-label", x: cut, y: bottom + 11, "text-anchor": "middle" }, "cut"),
  ];
}

function drawGraph(graph, step, trail) {
  const { conflict } = step;
  const uips = conflict && learns ? conflict.uips : [];
  const happened = graph.nodes.filter((node) => node.step.index <= step.index);
  const { level } = conflict ?? step;
  const ofLevel = happened.filter((node) => node.step.level === level);
  const used = new Set(ofLevel.flatMap((node) => [node, ...node.causes]));
  const shown = happened.filter((node) => used.has(node));
  const hasCut = conflict && graph.cut !== null;
  const blamed = new Set();
  const edges = shown.flatMap((effect) => effect.causes.map((cause) => {
    const crosses = hasCut && effect.beyondCut && !cause.beyondCut;
    if (crosses && cause.step.level) blamed.add(cause);
    const strong = crosses || (effect.step === step && !hasCut);
    const ends = { "data-cause": cause.step.index, "data-effect": effect.step.index };
    const d = edgePath(cause, effect);
    return { strong, path: shape("path", { class: classes({ edge: true, strong }), d, ...ends }) };
  }));
  const nodes = shown.map((node) => {
    const place = uips.indexOf(node.step.literal);
    const look = {
      earlier: node.step.level < level,
      uip: place >= 0,
      "first-uip": place === 0,
      blamed: blamed.has(node),
      current: node.step === step,
      undone: undoes(step) && !trail.has(node.step.literal),
    };
    return drawNode(node, look, place < 0 ? "" : place ? " UIP" : " first UIP");
  });
  edges.sort((a, b) => a.strong - b.strong);
  return [...(hasCut ? drawCut(graph) : []), ...edges.map((edge) => edge.path), ...nodes];
}

// Picks out the edges of the node under the pointer, if there is one.
function traceEdges(node) {
  for (const edge of byId("drawing").querySelectorAll(".edge")) {
    edge.classList.toggle("traced", [edge.dataset.cause, edge.dataset.effect].includes(node?.dataset.step));
  }
}

function graphNote(graph, step) {
  if (!graph) return "nothing is assigned";
  if (!step.conflict) return `of level ${step.level}${graph.partial ? ": its latest part" : ""}`;
  const subject = `of conflict ${conflicts.indexOf(step.conflict) + 1}, at level ${step.conflict.level}`;
  return graph.partial ? `${subject}: too large, so only its last part, with no cut` : subject;
}

function showGraph(step, trail) {
  const graph = step.conflict ? conflictGraph(step.conflict) : growingGraph(step, trail);
  const [canvas, svg] = [byId("canvas"), byId("graph")];
  byId("graph-note").textContent = graphNote(graph, step);
  byId("drawing").replaceChildren(...(graph ? drawGraph(graph, step, trail) : []));
  const [width, height] = [(graph?.width ?? 0) + 2 * MARGIN.x, (graph?.height ?? 0) + 2 * MARGIN.y];
  const fitting = Math.min(canvas.offsetWidth / width, canvas.offsetHeight / height, SCALES.most);
  const scale = byId("enlarge").checked ? fitting : Math.max(fitting, SCALES.least);
  svg.setAttribute("viewBox", [-MARGIN.x, -MARGIN.y, width, height].join(" "));
  svg.setAttribute("width", Math.max(0, Math.floor(width * scale) - 1));
  svg.setAttribute("height", Math.max(0, Math.floor(height * scale) - 1));
  const focus = svg.querySelector(".current") ?? svg.querySelector(".first-uip");
  if (focus) reveal(canvas, focus);
}
