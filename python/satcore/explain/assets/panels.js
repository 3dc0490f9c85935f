// The clauses, the trail, and the resolution steps that give a learned clause.

const CLAUSE_HEIGHT = 26; // pixels, as in the style sheet
const MOST_LEVELS = 100;
const MOST_PER_LEVEL = 100;
const MOST_RESOLUTIONS = 50;
const LONGEST_RESOLVENT = 30; // literals

// Only the rows in view exist, so a list may be of any length.
class ClauseList {
  constructor(panel) {
    this.panel = panel;
    this.sheet = panel.appendChild(element("div", "sheet"));
    panel.addEventListener("scroll", () => this.draw());
  }

  show(listed, step, trail) {
    const focus = step.clause ?? (step.conflict?.learning ?? step.conflict)?.clause;
    const hiding = byId("hide-satisfied").checked;
    const rows = listed.filter((clause) => !hiding || clause === focus || stateOf(clause, trail) !== "satisfied");
    Object.assign(this, { rows, focus, step, trail });
    this.sheet.style.height = `${rows.length * CLAUSE_HEIGHT}px`;
    const top = rows.indexOf(focus) * CLAUSE_HEIGHT;
    const { scrollTop, clientHeight } = this.panel;
    if (top >= 0 && (top < scrollTop || top + CLAUSE_HEIGHT > scrollTop + clientHeight)) {
      this.panel.scrollTop = top - (clientHeight - CLAUSE_HEIGHT) / 2;
    }
    this.draw();
  }

  draw() {
    const first = Math.floor(this.panel.scrollTop / CLAUSE_HEIGHT);
    const visible = this.rows.slice(first, first + 2 + this.panel.clientHeight / CLAUSE_HEIGHT);
    this.sheet.style.paddingTop = `${first * CLAUSE_HEIGHT}px`;
    this.sheet.replaceChildren(...visible.map((clause) => this.row(clause)));
  }

  row(clause) {
    const state = clause.died === this.step.index ? "dropped" : stateOf(clause, this.trail);
    return element(
      "div",
      `clause is-${state} ${classes({ current: clause === this.focus })}`,
      element("span", "name", clause.label),
      disjunction(clause.literals, (literal) => valueOf(literal, this.trail)),
      element("span", "state", { satisfied: "✓", open: "" }[state] ?? state),
    );
  }
}

const formulaList = new ClauseList(byId("formula"));
const learnedList = new ClauseList(byId("learned"));

function showClauses(step, trail) {
  const kept = learnedClauses.filter((clause) => clause.born <= step.index && step.index <= clause.died);
  byId("learned-count").textContent = kept.length || "none yet";
  formulaList.show(inputClauses, step, trail);
  learnedList.show(kept, step, trail);
}

function assignmentChip(assignment, step, trail) {
  const look = classes({ current: assignment === step, undone: !trail.has(assignment.literal) });
  const chip = element("span", `chip ${assignment.kind} ${look}`, literalElement(assignment.literal));
  const origin = assignment.flipped ? "flipped" : assignment.clause?.label;
  if (origin) chip.append(element("small", "", origin));
  chip.dataset.step = assignment.index;
  return chip;
}

// A step that undoes assignments still shows them, struck out.
function showTrail(step, trail) {
  const levels = new Map();
  for (const assignment of (undoes(step) ? trailAt(steps[step.index - 1]) : trail).values()) {
    if (!levels.has(assignment.level)) levels.set(assignment.level, []);
    levels.get(assignment.level).push(assignment);
  }
  const rows = [...levels].slice(-MOST_LEVELS).map(([level, assignments]) => {
    const omitted = Math.max(0, assignments.length - MOST_PER_LEVEL);
    const chips = [assignments[0], ...assignments.slice(1 + omitted)].map((each) => assignmentChip(each, step, trail));
    if (omitted) chips.splice(1, 0, element("span", "hint", `${omitted} more`));
    const look = classes({ level: true, current: level === step.level });
    return element("div", look, element("span", "name", level), element("div", "chips", ...chips));
  });
  if (levels.size > MOST_LEVELS) rows.unshift(element("p", "hint", count(levels.size - MOST_LEVELS, "earlier level")));
  const panel = byId("trail");
  panel.replaceChildren(...(rows.length ? rows : [element("p", "hint", "Nothing is assigned.")]));
  panel.scrollTop = panel.scrollHeight;
}

// From the false clause, each assignment of the conflict side is resolved away, the latest first.
function resolutionRows(conflict, trail, classOf) {
  const resolvent = new Set(conflict.clause.literals);
  const row = (...how) => {
    const literals = [...resolvent].sort((a, b) => Math.abs(a) - Math.abs(b));
    return element("div", "resolvent", element("span", "how", ...how), disjunction(literals, classOf, LONGEST_RESOLVENT));
  };
  const rows = [row(`${conflict.clause.label} is false`)];
  const pivots = conflict.side.filter(Boolean).reverse();
  for (const pivot of pivots.slice(0, MOST_RESOLUTIONS)) {
    const reason = trail.get(pivot).clause;
    for (const literal of reason.literals) resolvent.add(literal);
    resolvent.delete(pivot);
    resolvent.delete(-pivot);
    rows.push(row(`${reason.label} on `, literalElement(Math.abs(pivot))));
  }
  if (pivots.length > MOST_RESOLUTIONS) {
    rows.push(element("p", "hint", count(pivots.length - MOST_RESOLUTIONS, "more step")));
  }
  if ([...resolvent].some((literal) => !trail.get(-literal).level)) {
    rows.push(element("p", "hint", "Literals of level 0 are false for good, and are left out."));
  }
  return rows;
}

function showResolution(step) {
  const conflict = step.conflict ?? step.answers;
  const [panel, lesson] = [byId("resolution"), byId("lesson")];
  lesson.hidden = !conflict?.learning;
  if (lesson.hidden) {
    let hint = "This fills in at a conflict.";
    if (conflict) hint = conflict.side.length ? "The recording stops first." : "No clause is learned here.";
    panel.replaceChildren(element("p", "hint", hint));
    return;
  }
  const trail = trailAt(conflict);
  const classOf = (literal) => classes({ here: trail.get(-literal).level === conflict.level });
  const key = element("p", "hint", "Literals of ", element("span", "literal here", `level ${conflict.level}`), " are resolved away, the latest first.");
  const { label, literals } = conflict.learning.clause;
  lesson.replaceChildren(element("b", "", label), " ", disjunction(literals, classOf));
  panel.replaceChildren(key, ...resolutionRows(conflict, trail, classOf));
  panel.scrollTop = 0;
}
