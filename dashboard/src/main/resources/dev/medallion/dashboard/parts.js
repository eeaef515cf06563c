const HEALTH = {
  ok: ["good", "Up to date"],
  behind: ["warn", "Behind"],
  stopped: ["bad", "Stopped"],
  not_started: ["muted", "Not started"],
};

function health(status) {
  const [tone, label] = HEALTH[status.health];
  return h(`span.health.${tone}`, label);
}

function rate(table) {
  const rows = feed.rate(table);
  return rows === null ? "–" : `${shortNumber.format(rows < 10 ? Math.round(rows * 10) / 10 : Math.round(rows))}/s`;
}

function tableAddress(name) {
  return `#/tables/${encodeURIComponent(name)}`;
}

function tableLink(name) {
  return name && h("a", { href: tableAddress(name) }, name);
}

function title(text, ...beside) {
  return h("div.title", h("h1", text), beside);
}

function section(heading, note, ...content) {
  return h("section", { "data-key": heading }, h("header", h("h2", heading), note && h("p", note)), content);
}

function empty(headline, ...advice) {
  return h("p.empty.card", h("strong", headline), advice);
}

function banner(tone, headline, ...detail) {
  return h(`div.banner.${tone}`, h("strong", headline), h("p", detail));
}

function stoppedBanner(status) {
  const headline = `${status.table} has stopped${status.held ? `, with ${counted(status.held, "row")} waiting` : ""}`;
  return status.health === "stopped" && banner("bad", headline, status.problem);
}

function tiles(...all) {
  return h("dl.tiles", all.filter(Boolean).map(([label, figure, note]) =>
    h("div.card", { "data-key": label }, h("dt", label), h("dd", h("span", figure), h("small", note)))));
}

/** A report may be read long after it was written, so it gives no time as "ago". */
function lastCommitTile(time) {
  const text = clockTime(time);
  return feed.writtenAt ? ["Last commit", text.slice(0, 10), text.slice(11)] : ["Last commit", ago(time), text];
}

/** A value from the data, in which null differs from the word and from the empty string. */
function value(text) {
  return text === null ? h("span.null", "null") : h("span.value", { title: text }, text);
}

function meter(tone, part, whole) {
  const share = whole && part > 0 ? Math.max(2, (100 * part) / whole) : 0;
  return [h(`span.meter.${tone}`, h("i", { "--share": `${share}%` })), h("span.share", percent(part, whole))];
}

/** A table that scrolls, also by keyboard. A column is [heading, item => cell, optional class]. */
function grid(label, columns, items) {
  const cell = (tag, style, content) => h(style ? `${tag}.${style}` : tag, [content]);
  return h("div.scroll.card", { tabindex: 0, role: "region", "aria-label": label },
    h("table",
      h("thead", h("tr", columns.map(([heading, , style]) => cell("th", style, heading)))),
      h("tbody", items.map((item) => h("tr", columns.map(([, of, style]) => cell("td", style, of(item))))))));
}

/** Draws a document once it has come, and until then says why not. */
function whenLoaded({ body, error }, draw) {
  if (body) return draw(body);
  return error ? banner("bad", "This could not be read", error) : h("p.empty", "Loading…");
}

function notRunYet(pipeline) {
  return empty("Nothing has been loaded yet", "Start the pipeline with ", h("code", `medallion run ${pipeline.file}`));
}
