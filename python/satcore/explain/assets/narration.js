// What each step does, and why: a heading and a sentence or two.

const INTRODUCTIONS = {
  split: "Splitting gives one variable a value at a time, with no propagation. When a clause becomes false, it tries the other value of the latest decision that has one left.",
  dpll: "DPLL decides a variable, then assigns all that unit clauses force. When a clause becomes false, it tries the other value of the latest decision that has one left.",
  grasp: "GRASP decides and propagates. It traces each conflict back to its causes, learns a clause that forbids them, and jumps over the decisions that played no part.",
  minisat: "CDCL decides and propagates. From each conflict it learns the clause of the first UIP, and jumps back to the level where that clause is unit.",
};

const CHOICES = {
  ordered: "It is the lowest unassigned variable, and false is tried first.",
  random: "The variable and its value are chosen at random.",
  dlis: "No other literal satisfies more of the open input clauses (DLIS).",
  vsids: "No unassigned variable has been more active in recent conflicts (VSIDS).",
};

// A template tag that keeps elements as they are.
function say(texts, ...values) {
  return texts.flatMap((text, index) => [text, values[index] ?? []].flat());
}

function quoted(clause) {
  const literals = disjunction(clause.literals, undefined, LONGEST_QUOTED_CLAUSE);
  return say`${element("b", "", clause.label)} (${literals})`;
}

function levelRange(low, high) {
  if (low === high) return `level ${low}`;
  return `levels ${low} ${low + 1 === high ? "and" : "to"} ${high}`;
}

function narrateDecision(step) {
  const literal = literalElement(step.literal);
  if (step.flipped) {
    const failed = literalElement(-step.literal);
    return ["Flip", say`Everything under ${failed} has failed, so level ${step.level} tries the other value, ${literal}.`];
  }
  const occasion = run.algorithm === "split" ? "No clause is false" : "Nothing is left to propagate";
  let choice = CHOICES[run.heuristic];
  if (step.scripted) {
    choice = "It is the next decision of the script.";
  } else if (run.heuristic === "vsids" && !(conflicts[0]?.index < step.index)) {
    choice = "Before the first conflict, VSIDS rates all variables alike.";
  }
  return ["Decision", say`${occasion}, so the search opens level ${step.level} and decides ${literal}. ${choice}`];
}

function narrateImplication(step) {
  const [literal, clause] = [literalElement(step.literal), quoted(step.clause)];
  if (step.answers?.reopens) {
    return ["Assertion", say`${clause} is now unit, and forces ${literal} at level ${step.level}. This is the failure-driven assertion: the other value is implied, not decided.`];
  }
  if (step.answers) {
    return ["Assertion", say`The learned clause ${clause} is now unit, and forces ${literal} at level ${step.level}. That steers the search away from the same conflict.`];
  }
  if (step.clause.literals.length === 1) {
    return ["Implication", say`${clause} has only one literal, so ${literal} holds at level 0, before any decision.`];
  }
  return ["Implication", say`${clause} is unit: all its other literals are false. That forces ${literal} at level ${step.level}.`];
}

function narrateConflict(step) {
  const clause = quoted(step.clause);
  if (step.repeats) {
    const next = step.side.length ? "It is analysed like any other." : "Its one literal of this level is against the decision, so there is nothing new to learn.";
    return ["Conflict", say`The jump has left ${clause} false, so it is the conflict at level ${step.level}. ${next}`];
  }
  let meaning = "The decisions so far cannot all stand.";
  if (step.level === 0) {
    meaning = "No decision is involved, so there is nothing to take back.";
  } else if (learns) {
    const first = literalElement(step.uips[0]);
    meaning = say`A unique implication point (UIP) lies on every path through level ${step.level} to the conflict. The first, counting back from the conflict, is ${first}.`;
  }
  return ["Conflict", say`Every literal of ${clause} is false. ${meaning}`];
}

function narrateLearning(step, trail) {
  const { literals } = step.clause;
  const here = literals.find((literal) => trail.get(-literal).level === step.level);
  let cut = say`The level began with an assertion, so the walk back ends only at earlier levels.`;
  if (run.algorithm === "minisat") {
    cut = say`The cut lies just after the first UIP, ${literalElement(-here)}.`;
  } else if (here) {
    cut = say`GRASP walks back through the whole level, to its decision ${literalElement(-here)}.`;
  }
  const transient = literals.length > (run.maxLearnedSize ?? Infinity);
  const fate = transient ? ` With more than ${count(run.maxLearnedSize, "literal")}, it is kept only while it is a reason.` : "";
  return ["Learning", say`${cut} The assignments with an arrow across the cut cannot all hold, which gives ${quoted(step.clause)}.${fate}`];
}

function narrateBackjump(step) {
  const undone = levelRange(step.level + 1, step.levelBefore);
  if (!learns) {
    const spent = step.levelBefore > step.level + 1 ? `Both values have failed at ${levelRange(step.level + 2, step.levelBefore)}. ` : "";
    return ["Backtrack", say`${spent}The latest decision with a value left to try is at level ${step.level + 1}, so the search undoes ${undone}.`];
  }
  const clause = (step.conflict.learning ?? step.conflict).clause;
  const label = element("b", "", clause.label);
  if (clause.literals.length === 1) {
    return ["Backjump", say`${label} has one literal, which holds whatever is decided. The search undoes ${undone}, to assert it at level 0.`];
  }
  if (run.algorithm === "minisat") {
    return ["Backjump", say`The second-highest level in ${label} is ${step.level}, and there the clause is unit. The search jumps to it, undoing ${undone}.`];
  }
  const skipped = step.levelBefore > step.level + 1 ? ` No other value at ${levelRange(step.level + 1, step.levelBefore - 1)} could help.` : "";
  return ["Backjump", say`The highest level in ${label} is ${step.level}. The search jumps to it, undoing ${undone}.${skipped}`];
}

function narrateReopening(step) {
  const label = element("b", "", (step.conflict.learning ?? step.conflict).clause.label);
  return ["Undo", say`GRASP erases the assignments of level ${step.level}, and stays at that level. That leaves ${label} with one unassigned literal: the opposite of the decision.`];
}

function narrateForgetting(step) {
  const why = run.algorithm === "grasp"
    ? `It has more than ${count(run.maxLearnedSize, "literal")}, and is no longer a reason.`
    : "There are too many learned clauses, and it is in the less active half.";
  return ["Forgetting", say`${quoted(step.clause)} is dropped. ${why} It follows from the input, so the answer stays the same.`];
}

function narrateEnd(step) {
  if (run.status === "UNKNOWN") {
    return ["Cut short", say`The recording stops here, at its limit of ${count(run.events.length, "event")}, before the search has ended. Raise --max-events, or max_events, to see more.`];
  }
  if (run.status === "SAT") {
    const rest = run.algorithm === "split" ? " Any value will do for a variable that is not on it." : "";
    return ["Satisfiable", say`Every clause is satisfied, after ${count(conflicts.length, "conflict")}. The trail is a model.${rest}`];
  }
  let why = "Both values of every decision have failed";
  if (!conflicts.length) why = "The input has an empty clause";
  else if (step.level === 0) why = "The last conflict depends on no decision";
  return ["Unsatisfiable", say`${why}, so no assignment satisfies the formula.`];
}

const NARRATORS = {
  start: () => ["Start", say`${INTRODUCTIONS[run.algorithm]} Press → to take a step.`],
  decision: narrateDecision,
  implication: narrateImplication,
  conflict: narrateConflict,
  learning: narrateLearning,
  backjump: narrateBackjump,
  reopening: narrateReopening,
  restart: () => ["Restart", say`Enough conflicts have passed, so the search returns to level 0. It keeps what it has learned, and waits longer before the next restart.`],
  forgetting: narrateForgetting,
  end: narrateEnd,
};

function showNarration(step, trail) {
  const [heading, sentence] = NARRATORS[step.kind](step, trail);
  byId("narration").className = step.kind === "end" ? run.status.toLowerCase() : step.kind;
  byId("kind").textContent = heading;
  byId("sentence").replaceChildren(...sentence);
}
