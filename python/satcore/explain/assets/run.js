// The recorded run. Step 0 is the start, then come the events, and the last step is the outcome.
// Each step points to the top of its trail, and each assignment to the one below it, so any step
// can be shown without replaying those before it.

const run = JSON.parse(document.getElementById("data").textContent);
const learns = run.algorithm === "grasp" || run.algorithm === "minisat";
const clauses = run.clauses.map(([label, literals]) => ({ label, literals, born: 0, died: Infinity }));
const inputClauses = clauses.slice(0, run.listedCount);
const learnedClauses = clauses.slice(run.listedCount);
const steps = [{ kind: "start" }, ...run.events, { kind: "end" }];
const conflicts = steps.filter((step) => step.kind === "conflict");

const assigns = (step) => step.kind === "decision" || step.kind === "implication";
const undoes = (step) => ["backjump", "reopening", "restart"].includes(step.kind);

function linkSteps() {
  let top = null;
  let level = 0;
  let conflict = null; // the one that is being answered
  steps.forEach((step, index) => {
    step.index = index;
    step.clause = clauses[step.clause];
    step.levelBefore = level;
    level = step.level ??= level;
    if (assigns(step)) {
      step.below = top;
      step.answers = conflict;
      top = step;
      conflict = null;
    } else if (undoes(step)) {
      if (step.kind === "reopening") conflict.reopens = true;
      const kept = step.kind === "reopening" ? level - 1 : level;
      while (top && top.level > kept) top = top.below;
    } else if (step.kind === "conflict") {
      step.repeats = conflict; // grasp: a jump has left the last conflict's clause false
      conflict = step;
    } else if (step.kind === "learning") {
      step.clause.born = index;
      conflict.learning = step;
    } else if (step.kind === "forgetting") {
      step.clause.died = index;
    }
    step.top = top;
    step.conflict = conflict;
  });
}
linkSteps();

// The assignments that stand after a step: a map from each true literal to the step that set it,
// in the order of the trail.
function trailAt(step) {
  const latestFirst = [];
  for (let assignment = step.top; assignment; assignment = assignment.below) {
    latestFirst.push([assignment.literal, assignment]);
  }
  return new Map(latestFirst.reverse());
}

function valueOf(literal, trail) {
  return trail.has(literal) ? "true" : trail.has(-literal) ? "false" : "free";
}

function stateOf(clause, trail) {
  let free = 0;
  for (const literal of clause.literals) {
    if (trail.has(literal)) return "satisfied";
    if (!trail.has(-literal)) free += 1;
  }
  return free === 0 ? "false" : free === 1 ? "unit" : "open";
}

// The assignments that made the clause of an implication unit, or that of a conflict false.
function causesOf(step, trail) {
  const literals = step.clause?.literals ?? [];
  return literals.filter((literal) => literal !== step.literal).map((literal) => trail.get(-literal));
}

function literalName(literal) {
  const variable = Math.abs(literal);
  return (literal < 0 ? "¬" : "") + (run.names[variable] ?? `x${variable}`);
}
