function overviewPage({ pipeline, status, statuses, read }) {
  const tables = status.tables;
  const bronze = tables.filter((table) => table.table.startsWith("bronze."));
  const latest = tables.map((table) => table.last_commit).filter(Boolean)
    .sort((a, b) => Date.parse(a) - Date.parse(b)).at(-1);
  const worst = ["stopped", "behind", "not_started", "ok"].find((each) => tables.some((table) => table.health === each));
  const { loaded, refused, changed } = status.files;
  const leftOut = [refused && `${counted(refused, "file")} refused`, changed && `${counted(changed, "file")} changed`]
    .filter(Boolean).join(", ");
  const toQuality = (n, text) => (n ? h("a", { href: "#/quality" }, text) : text);
  const [quarantined, rescued] = [sum(tables, (table) => table.quarantined), sum(bronze, (table) => table.rescued)];
  return [
    title("Overview", health({ health: worst }), h("span.muted", `${counted(tables.length, "table")} · times in ${pipeline.timezone}`)),
    tables.map(stoppedBanner),
    leftOut && banner("warn", leftOut, "The other files went on. ", toQuality(1, "See the cause and the fix")),
    !latest ? notRunYet(pipeline) : tiles(
      ["Files loaded", count(loaded), leftOut || "none refused"],
      ["Rows loaded", count(sum(bronze, (table) => table.rows)), `in ${counted(bronze.length, "bronze table")}`],
      ["Quarantined", count(quarantined), toQuality(quarantined, "rows set aside")],
      ["Rescued", count(rescued), toQuality(rescued, "rows with rescued text")],
      lastCommitTile(latest)),
    section("Pipeline", "Choose a table for its columns, rows and history.", graph(pipeline.tables, statuses)),
    latest && chartsSection(pipeline.tables, read),
  ];
}

function tablesPage({ pipeline, status }) {
  return [
    title("Tables", h("span.muted", pipeline.lake)),
    grid("Tables", [
      ["Table", (table) => tableLink(table.table)],
      ["Health", health],
      ["Rows", (table) => count(table.rows), "number"],
      ...(feed.writtenAt ? [] : [["Rate", (table) => rate(table.table), "number"]]),
      ["Lag", (table) => count(table.lag), "number"],
      ["Rescued", (table) => count(table.rescued), "number"],
      ["Quarantined", (table) => count(table.quarantined), "number"],
      ["Last commit", (table) => clockTime(table.last_commit)],
    ], status.tables),
  ];
}

function activityPage({ pipeline, read }) {
  const tones = { error: "bad", warn: "warn" };
  return [
    title("Activity", h("span.muted", "The latest of meta.events")),
    whenLoaded(read("events"), (events) => (!events.length ? notRunYet(pipeline) : grid("Events", [
      ["Time", (event) => clockTime(event.time)],
      ["Level", (event) => h(`span.health.${tones[event.level] ?? "muted"}`, event.level)],
      ["Table", (event) => tableLink(event.table)],
      ["Message", (event) => event.message, "prose"],
    ], events))),
  ];
}
