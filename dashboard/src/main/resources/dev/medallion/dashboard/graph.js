const LAYERS = ["sources", "bronze", "silver", "gold"];

/**
 * Gives each node a column, right of all that it reads, and a row. An edge that skips columns runs
 * along its target's row, so those cells are kept free.
 */
function placeNodes(tables) {
  const nodes = new Map();
  const taken = new Set();
  const place = (node, leftmost) => {
    const inputs = node.inputs.map((name) => nodes.get(name));
    const column = Math.max(leftmost, ...inputs.map((input) => input.column + 1));
    const from = Math.min(column, ...inputs.map((input) => input.column + 1));
    const cells = (row) => Array.from({ length: column - from + 1 }, (_, i) => `${from + i},${row}`);
    let row = inputs.length ? Math.min(...inputs.map((input) => input.row)) : 0;
    while (cells(row).some((cell) => taken.has(cell))) row++;
    cells(row).forEach((cell) => taken.add(cell));
    nodes.set(node.name, { ...node, column, row });
  };
  const sourceOf = (table) => ({ name: `source of ${table.name}`, layer: "sources", inputs: [], table });
  const all = tables.flatMap((table) =>
    table.source ? [sourceOf(table), { ...table, inputs: [sourceOf(table).name] }] : [table]);
  for (const layer of LAYERS) {
    const leftmost = Math.max(-1, ...[...nodes.values()].map((node) => node.column)) + 1;
    all.filter((node) => node.layer === layer).forEach((node) => place(node, leftmost));
  }
  return [...nodes.values()];
}

function graphNode(node, statuses) {
  const position = { "data-key": node.name, "--column": node.column + 1, "--row": node.row + 2 };
  if (node.layer === "sources") {
    const files = statuses.get(node.table.name).files;
    return h("div.node.source", position,
      h("code", node.table.source),
      h("span.muted", node.table.from_topic ? "Kafka topic" : `${counted(files, "file")} loaded`));
  }
  const status = statuses.get(node.name);
  const shortName = node.name.slice(node.layer.length + 1);
  return h(`a.node.${node.layer}.${status.health}`, { ...position, href: tableAddress(node.name), title: node.name },
    h("span", h("strong", shortName), h("span.rows", counted(status.rows, "row"))),
    h("span.muted", health(status),
      h("span", !feed.writtenAt && `${rate(node.name)} · `, `lag ${shortNumber.format(status.lag)}`)),
    !node.source && node.inputs.length > 0 && h("span.inputs.muted", `from ${node.inputs.join(", ")}`));
}

function drawEdges(svg, nodes) {
  const boxes = new Map([...svg.parentNode.querySelectorAll(".node")].map((box) => [box.dataset.key, box]));
  const gap = parseFloat(getComputedStyle(svg.parentNode).columnGap);
  const middle = (box) => box.offsetTop + box.offsetHeight / 2;
  svg.replaceChildren(...nodes.flatMap((node) => node.inputs.map((input) => {
    const [from, to] = [boxes.get(input), boxes.get(node.name)];
    const [x, bend] = [from.offsetLeft + from.offsetWidth, gap * 0.6];
    const path = document.createElementNS(svg.namespaceURI, "path");
    path.setAttribute("d",
      `M${x} ${middle(from)}C${x + bend} ${middle(from)} ${x + gap - bend} ${middle(to)} ${x + gap} ${middle(to)}H${to.offsetLeft}`);
    path.classList.toggle("near", from.matches(":hover, :focus") || to.matches(":hover, :focus"));
    return path;
  })));
}

function graph(tables, statuses) {
  const nodes = placeNodes(tables);
  const edges = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  edges.setAttribute("class", "edges painted");
  edges.setAttribute("aria-hidden", "true");
  edges.paint = (svg) => drawEdges(svg, nodes);
  const layers = [...groupBy(nodes, (node) => node.layer)].map(([layer, members]) => [
    h("h3", { "--row": 1, "--column": Math.min(...members.map((node) => node.column)) + 1 }, layer),
    members.map((node) => graphNode(node, statuses)),
  ]);
  const columns = Math.max(...nodes.map((node) => node.column)) + 1;
  return h("div.graph-frame.card", h("div.graph", { "--columns": columns }, edges, layers));
}

for (const type of ["mouseover", "focusin"]) {
  document.addEventListener(type, () => document.querySelectorAll(".edges").forEach((svg) => svg.paint(svg)));
}
