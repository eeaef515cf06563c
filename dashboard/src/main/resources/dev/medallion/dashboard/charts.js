function plot(chart, panel) {
  const about = `${chart.type} chart of ${chart.y.join(", ")} by ${chart.x}, ${counted(panel.points.length, "point")}`;
  return h("div.plot.painted", { role: "img", "aria-label": about, paint: (element) => paintPlot(element, chart, panel) });
}

function legend(chart) {
  const axes = axesOf(chart);
  return h("span.legend", chart.y.map((name, i) =>
    h("span", h("i.swatch", { "--colour": seriesColour(i) }), name, axes[i] === 1 && " (right axis)")));
}

/** The chart as a table, for a keyboard or a screen reader. */
function chartFigures(chart) {
  const columns = [
    ...(chart.for_each === null ? [] : [[chart.for_each, (point) => value(point.panel)]]),
    [chart.x, (point) => value(point.x)],
    ...chart.y.map((name, i) => [name, (point) => measure(point.y[i]), "number"]),
  ];
  const points = chart.panels.flatMap((panel) => panel.points.map((point) => ({ ...point, panel: panel.value })));
  const shown = points.slice(0, 500);
  const label = shown.length < points.length ? `Figures (the first ${shown.length})` : "Figures";
  return h("details", h("summary", [label, ...chart.notes].join(" · ")), grid(chart.title, columns, shown));
}

function chartBody(chart) {
  if (chart.error) return h("p.empty.bad", chart.error);
  if (!chart.panels.length) return h("p.empty", "No rows yet. The chart appears with the first ones.");
  const drawing = chart.for_each === null
    ? plot(chart, chart.panels[0])
    : h("div.panels", chart.panels.map((panel) => h("div", h("h4", panel.value ?? "null"), plot(chart, panel))));
  return [drawing, chartFigures(chart)];
}

function chartCard(table, chart, index) {
  return h(chart.for_each === null ? "figure.card" : "figure.card.wide", { "data-key": `${table} ${index}` },
    h("figcaption", h("h3", chart.title), tableLink(table), legend(chart)),
    chartBody(chart));
}

function chartsSection(tables, read) {
  const cards = tables.filter((table) => table.has_charts).map((table) =>
    whenLoaded(read(`charts/${table.name}`), (charts) => charts.map((chart, i) => chartCard(table.name, chart, i))));
  return cards.length > 0 && section("Charts", null, h("div.charts", cards));
}
