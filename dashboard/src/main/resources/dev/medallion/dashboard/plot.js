// One ECharts canvas. A chart has a panel for each value of for_each, or else just one.
const plots = new Set();

function themeColour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

function seriesColour(index) {
  const colours = themeColour("series").split(/\s+/);
  return colours[index % colours.length];
}

function allPoints(chart) {
  return chart.panels.flatMap((panel) => panel.points);
}

/** For each y, its axis: 1, on the right, when it and the first y would flatten each other. */
function axesOf(chart) {
  const sizes = chart.y.map((_, i) => allPoints(chart).reduce((most, point) => Math.max(most, Math.abs(point.y[i] ?? 0)), 0));
  return sizes.map((size) => (size && sizes[0] && Math.abs(Math.log10(size / sizes[0])) > 1 ? 1 : 0));
}

/** Round bounds over all the panels, so that they can be compared. */
function sharedRange(chart, axis) {
  const axes = axesOf(chart);
  const values = allPoints(chart).flatMap((point) => point.y.filter((y, i) => y !== null && axes[i] === axis));
  const low = values.reduce((a, b) => Math.min(a, b), 0);
  const high = values.reduce((a, b) => Math.max(a, b), 0);
  const rough = (high - low || 1) / 4;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const interval = unit * [1, 2, 5, 10].find((step) => unit * step >= rough);
  return { min: Math.floor(low / interval) * interval, max: Math.ceil(high / interval) * interval, interval };
}

/** The pipeline's wall clock is drawn as if it were UTC, so the browser's zone plays no part. */
function wallClock(text) {
  return Date.parse(text.length === 10 ? text : `${text.replace(" ", "T")}Z`);
}

function xLabel(point) {
  return point.x?.replace(/^(\d{4}-\d\d-\d\d) 00:00:00$/, "$1") ?? "null";
}

function xPosition(chart, point) {
  return chart.scale === "time" ? wallClock(point.x) : Number(point.x);
}

function xBounds(chart) {
  const all = allPoints(chart).filter((point) => point.x !== null).map((point) => xPosition(chart, point)).filter(Number.isFinite);
  return { min: all.reduce((a, b) => Math.min(a, b), Infinity), max: all.reduce((a, b) => Math.max(a, b), -Infinity) };
}

function timeLabels({ min, max }) {
  const days = (max - min) / 86_400_000;
  const [day, minute] = ["{MMM} {d}", "{HH}:{mm}"];
  return { year: days > 120 ? "{yyyy}" : day, month: days > 120 ? "{MMM}" : day, day, hour: minute, minute };
}

function tooltip(chart, point) {
  return h("div.tip", h("strong", `${chart.x}: ${xLabel(point)}`), chart.y.map((name, i) =>
    h("p", h("span", h("i.swatch", { "--colour": seriesColour(i) }), name), h("strong", measure(point.y[i])))));
}

function xAxis(chart, points, type, width) {
  const small = chart.for_each !== null;
  const room = (width - 60) / points.length;
  const crowded = chart.scale === "category" && points.some((point) => xLabel(point).length * 7 > room);
  const bounds = type === "category" ? {} : xBounds(chart);
  const labels = {
    time: { formatter: timeLabels(bounds) },
    value: { formatter: (x) => String(x) },
    category: chart.scale === "category" && room >= 18
      ? { interval: 0, rotate: crowded ? 35 : 0, width: 96, overflow: "truncate" }
      : { width: 130, overflow: "truncate" },
  };
  return {
    type,
    ...(type === "category" ? { data: points.map(xLabel) } : bounds),
    name: small ? "" : chart.x,
    nameLocation: "middle",
    nameGap: labels[type].rotate ? 62 : 28,
    nameTextStyle: { color: themeColour("muted") },
    splitNumber: Math.max(2, Math.floor(width / 90)),
    splitLine: { show: false },
    axisTick: { show: false },
    axisLine: { onZero: false, lineStyle: { color: themeColour("edge") } },
    axisLabel: { color: themeColour("muted"), fontSize: 11, hideOverlap: true, ...labels[type] },
  };
}

function plotOption(chart, panel, width) {
  const type = chart.type === "bar" ? "category" : chart.scale;
  const points = panel.points.filter((point) => type === "category" || point.x !== null);
  const position = (point, index) => (type === "category" ? index : xPosition(chart, point));
  const axes = axesOf(chart);
  const small = chart.for_each !== null;
  return {
    animation: false,
    useUTC: true,
    textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
    grid: { left: 4, right: 14, top: small ? 10 : 18, bottom: small ? 8 : 28, containLabel: true },
    tooltip: {
      trigger: "axis",
      confine: true,
      axisPointer: { type: chart.type === "bar" ? "shadow" : "line" },
      backgroundColor: themeColour("card"),
      borderColor: themeColour("line"),
      textStyle: { color: themeColour("text"), fontSize: 12 },
      formatter: ([first]) => tooltip(chart, points[first.dataIndex]),
    },
    xAxis: xAxis(chart, points, type, width),
    yAxis: [...new Set(axes)].map((axis) => ({
      ...(small ? sharedRange(chart, axis) : { splitNumber: 4 }),
      axisLine: { show: false },
      axisTick: { show: false },
      splitLine: { show: axis === 0, lineStyle: { color: themeColour("line") } },
      axisLabel: { color: themeColour("muted"), fontSize: 11, formatter: (y) => shortNumber.format(y) },
    })),
    series: chart.y.map((_, i) => ({
      type: chart.type,
      yAxisIndex: axes[i],
      color: seriesColour(i),
      data: points.map((point, index) => [position(point, index), point.y[i]]),
      symbol: "circle",
      symbolSize: 5,
      showSymbol: points.length <= (small ? 3 : 40),
      lineStyle: { width: small ? 1.5 : 2 },
      barMaxWidth: 48,
      itemStyle: { borderRadius: [3, 3, 0, 0] },
    })),
  };
}

function paintPlot(element, chart, panel) {
  const look = `${element.clientWidth} ${themeColour("card")}`;
  if (element.drawn?.chart === chart && element.drawn.look === look) return;
  element.drawn = { chart, look };
  const canvas = echarts.getInstanceByDom(element) ?? echarts.init(element);
  plots.add(canvas);
  canvas.resize();
  canvas.setOption(plotOption(chart, panel, element.clientWidth), true);
}

function disposeRemovedPlots() {
  for (const canvas of plots) {
    if (!canvas.getDom().isConnected) {
      plots.delete(canvas);
      canvas.dispose();
    }
  }
}
