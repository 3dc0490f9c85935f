// Lays a graph out in columns, causes to the left of effects, in the manner of Sugiyama.
//
// A node has `causes`, a `width` and a `height`, and may be `beyondCut`. Nodes come after their
// causes. All that is beyond the cut goes right of all that is not, so the cut is a straight line.
// Edges that pass a column get a waypoint there, which all edges from one node share.

const CUT_GAP = 30; // more room, where the cut passes
const LANE_HEIGHT = 12;
const ORDERING_SWEEPS = 12;
const PLACING_SWEEPS = 60;
const LANE_STIFFNESS = 8; // how much more a long edge wants to be straight than a short one

const largest = (numbers, least) => numbers.reduce((a, b) => Math.max(a, b), least);

// Returns the last column before the cut.
function assignColumns(nodes) {
  const place = (node, least) => {
    node.column = largest(node.causes.map((cause) => cause.column + 1), least);
  };
  const before = nodes.filter((node) => !node.beyondCut);
  before.forEach((node) => place(node, 0));
  const lastBefore = largest(before.map((node) => node.column), 0);
  nodes.filter((node) => node.beyondCut).forEach((node) => place(node, lastBefore + 1));

  // A node with no cause moves up to its first effect.
  for (const node of before.filter((node) => !node.causes.length)) {
    const effects = nodes.filter((other) => other.causes.includes(node));
    if (effects.length) node.column = Math.min(lastBefore, ...effects.map((e) => e.column - 1));
  }
  return lastBefore;
}

// Gives each node its `lane`: itself, then its waypoints. Links join neighbouring columns.
function fillColumns(nodes) {
  const columns = [];
  const add = (item) => (columns[item.column] ??= []).push(Object.assign(item, { left: [], right: [] }));
  const link = (from, to) => {
    from.right.push(to);
    to.left.push(from);
  };
  for (const node of nodes) {
    add(node);
    node.lane = [node];
    for (const { lane } of node.causes) {
      while (lane.at(-1).column < node.column - 1) {
        const waypoint = { column: lane.at(-1).column + 1, width: 0, height: LANE_HEIGHT };
        add(waypoint);
        link(lane.at(-1), waypoint);
        lane.push(waypoint);
      }
      link(lane[node.column - 1 - lane[0].column], node);
    }
  }
  return columns;
}

function rank(column) {
  column.forEach((item, index) => (item.rank = (index + 0.5) / column.length));
}

function crossings(columns) {
  let total = 0;
  for (const column of columns) {
    const ends = column.flatMap((item) => item.right.map((next) => next.rank).sort((a, b) => a - b));
    ends.forEach((end, index) => {
      for (let above = 0; above < index; above++) total += ends[above] > end;
    });
  }
  return total;
}

// Sorts each column by the mean rank of its neighbours, to and fro, and keeps the best order.
function untangle(columns) {
  columns.forEach(rank);
  let best = { crossings: Infinity };
  for (let sweep = 0; sweep < ORDERING_SWEEPS && best.crossings; sweep++) {
    const side = sweep % 2 ? "left" : "right";
    for (const column of side === "left" ? columns : [...columns].reverse()) {
      for (const item of column) {
        const sum = item[side].reduce((total, neighbour) => total + neighbour.rank, 0);
        item.pull = item[side].length ? sum / item[side].length : item.rank;
      }
      rank(column.sort((a, b) => a.pull - b.pull));
    }
    const found = crossings(columns);
    if (found < best.crossings) best = { crossings: found, columns: columns.map((c) => [...c]) };
  }
  return best.columns;
}

// Moves a column's items as near to their neighbours as order and room allow. Items that would
// overlap are pooled into a block, which lies at the mean of their wishes.
function settle(column, height) {
  const blocks = [];
  let offset = 0;
  for (const item of column) {
    item.offset = offset + item.height / 2;
    offset += item.height;
    const block = { items: [item], weight: 1e-3, sum: 1e-3 * (item.y - item.offset) };
    for (const neighbour of [...item.left, ...item.right]) {
      const weight = item.width || neighbour.width ? 1 : LANE_STIFFNESS;
      block.weight += weight;
      block.sum += weight * (neighbour.y - item.offset);
    }
    while (blocks.length && blocks.at(-1).sum / blocks.at(-1).weight > block.sum / block.weight) {
      const above = blocks.pop();
      block.items = above.items.concat(block.items);
      block.weight += above.weight;
      block.sum += above.sum;
    }
    blocks.push(block);
  }
  for (const { items, weight, sum } of blocks) {
    const top = Math.max(0, Math.min(sum / weight, height - offset));
    for (const item of items) item.y = top + item.offset;
  }
}

// Sets `x` and `y`, the centre of each node and waypoint, and `span`, the width of its column.
function layOut(nodes, gap) {
  const lastBefore = assignColumns(nodes);
  const columns = untangle(fillColumns(nodes));
  const hasCut = nodes.some((node) => node.beyondCut);
  const height = largest(columns.map((column) => column.reduce((sum, item) => sum + item.height, 0)), 0);
  let [left, cut] = [0, null];
  columns.forEach((column, index) => {
    const span = largest(column.map((item) => item.width), 0);
    for (const item of column) Object.assign(item, { x: left + span / 2, y: height / 2, span });
    left += span + gap;
    if (hasCut && index === lastBefore) {
      cut = left - gap + CUT_GAP * 0.6;
      left += CUT_GAP;
    }
  });
  for (let sweep = 0; sweep < PLACING_SWEEPS; sweep++) {
    for (const column of sweep % 2 ? columns : [...columns].reverse()) settle(column, height);
  }
  return { width: left - gap, height, cut };
}
