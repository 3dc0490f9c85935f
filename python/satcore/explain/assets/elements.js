// Makes elements. Strings always become text nodes, never markup.

const LONGEST_QUOTED_CLAUSE = 12; // literals, in a sentence
const LONGEST_LISTED_CLAUSE = 200; // in a panel

const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS(byId("graph").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// The names whose conditions hold, as a class attribute.
function classes(conditions) {
  return Object.keys(conditions).filter((name) => conditions[name]).join(" ");
}

function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

function literalElement(literal, className = "") {
  return element("bdi", `literal ${className}`, literalName(literal));
}

function disjunction(literals, classOf = () => "", longest = LONGEST_LISTED_CLAUSE) {
  const parts = literals
    .slice(0, longest)
    .flatMap((literal) => [element("span", "or", " ∨ "), literalElement(literal, classOf(literal))])
    .slice(1);
  if (literals.length > longest) parts.push(` ∨ ${literals.length - longest} more`);
  return element("span", "disjunction", ...(parts.length ? parts : ["the empty clause"]));
}

// Scrolls one panel, and not the page around it, until the target is in view.
function reveal(panel, target) {
  const [outer, inner] = [panel.getBoundingClientRect(), target.getBoundingClientRect()];
  const margin = 24;
  const shift = (before, after) => Math.min(before - margin, Math.max(0, after + margin));
  panel.scrollTop += shift(inner.top - outer.top, inner.bottom - outer.bottom);
  panel.scrollLeft += shift(inner.left - outer.left, inner.right - outer.right);
}
