const FATES = [
  ["out", "Out", "good"],
  ["duplicates", "Duplicates", "muted"],
  ["filtered", "Filtered", "muted"],
  ["dropped", "Dropped", "warn"],
  ["quarantined", "Quarantined", "bad"],
  ["superseded", "Superseded", "muted"],
];

function accountSection({ account, rows }, grouped) {
  if (!account) return null;
  const unexplained = account.in - sum(FATES, ([fate]) => account[fate]);
  const note = `${counted(account.in, "row")} in, ${unexplained ? `${count(unexplained)} unexplained` : "all accounted for"}`;
  return section("Account", note, grid("Account of rows", [
    ["What became of them", ([fate, label]) => (fate === "out" && grouped ? `Out, in ${counted(rows, "group")}` : label)],
    ["Rows", ([fate]) => count(account[fate]), "number"],
    ["Share", ([fate, , tone]) => meter(tone, account[fate], account.in), "number"],
  ], FATES));
}

function columnsSection(detail) {
  const note = detail.columns_known ? counted(detail.columns.length, "column") : "More will come with the first rows.";
  return section("Columns", note, grid("Columns", [
    ["Name", (column) => h("strong", column.name)],
    ["Type", (column) => h("code.muted", column.type)],
    ["Missing", (column) => count(column.missing), "number"],
    ["Min", (column) => value(column.min)],
    ["Max", (column) => value(column.max)],
    ["Mean", (column) => measure(column.mean), "number"],
    ["Std. deviation", (column) => measure(column.stddev), "number"],
  ], detail.columns));
}

function sampleSection({ columns, sample }) {
  if (!sample.length) return section("Sample rows", null, empty("This table has no rows"));
  const isNumber = (column) => /^(int|long|double|decimal)/.test(column.type);
  return section("Sample rows", counted(sample.length, "row"), grid("Sample rows",
    columns.map((column, i) => [column.name, (row) => value(row[i]), isNumber(column) && "number"]), sample));
}

function historySection({ history }) {
  return section("Delta history", "Latest first", grid("Delta history", [
    ["Version", (commit) => count(commit.version), "number"],
    ["Time", (commit) => clockTime(commit.time)],
    ["Operation", (commit) => commit.operation],
    ["Rows added", (commit) => count(commit.rows_added), "number"],
    ["Rows removed", (commit) => count(commit.rows_removed), "number"],
  ], history));
}

function tablePage({ pipeline, statuses, read }, name) {
  const table = pipeline.tables.find((each) => each.name === name);
  if (!table) return notFoundPage();
  const status = statuses.get(name);
  const inputs = table.source ? [h("code", table.source)] : table.inputs.map((input, i) => [i > 0 && ", ", tableLink(input)]);
  const definition = section("Definition", table.place, h("pre.card", table.definition));
  const heading = title(name, health(status), inputs.length > 0 && h("span.muted", "from ", inputs));
  if (status.version === null) return [heading, stoppedBanner(status) || notRunYet(pipeline), definition];
  return [
    heading,
    stoppedBanner(status),
    tiles(
      ["Rows", count(status.rows), `version ${count(status.version)}`],
      !feed.writtenAt && ["Rate", rate(name), "rows in, over 10 seconds"],
      ["Lag", count(status.lag), "rows still to come"],
      table.layer === "bronze" ? ["Rescued", count(status.rescued), "rows with rescued text"]
        : ["Quarantined", count(status.quarantined), h("a", { href: "#/quality" }, "rows set aside")],
      lastCommitTile(status.last_commit)),
    chartsSection([table], read),
    h("div.pair", accountSection(status, table.grouped), definition),
    whenLoaded(read(`tables/${name}`), (detail) => [columnsSection(detail), sampleSection(detail), historySection(detail)]),
  ];
}

function notFoundPage() {
  return empty("There is no such page", h("a", { href: "#/tables" }, "See the pipeline's tables"));
}
