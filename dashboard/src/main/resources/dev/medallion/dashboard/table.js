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
  return section("Account", note, plainGrid("Account of rows", [
    ["What became of them", ([fate, label]) => (fate === "out" && grouped ? `Out, in ${counted(rows, "group")}` : label)],
    ["Rows", ([fate]) => count(account[fate]), "number"],
    ["Share", ([fate, , tone]) => meter(tone, account[fate], account.in), "number"],
  ], FATES, "data"));
}

function columnText(column) {
  return `${column.name} ${column.type}`;
}

function columnsSection(detail) {
  const described = new Map(detail.descriptions.map(({ column, text }) => [column, text]));
  const note = detail.columns_known
    ? detail.partition_columns.length > 0 && `Partitioned by ${detail.partition_columns.join(", ")}`
    : "More will come with the first rows.";
  return section("Columns", note, grid("Columns", [
    ["Name", (column) => [h("strong", column.name), described.has(column.name) && h("p.muted", described.get(column.name))], null, (column) => column.name],
    ["Type", (column) => h("code.muted", value(column.type)), null, (column) => column.type],
    countColumn("Missing", (column) => column.missing),
    ["Min", (column) => value(column.min)],
    ["Max", (column) => value(column.max)],
    ["Mean", (column) => measure(column.mean), "number", (column) => column.mean],
    ["Std. deviation", (column) => measure(column.stddev), "number", (column) => column.stddev],
  ], detail.columns, { search: ["column", columnText], rows: 250 }));
}

/** It shows the columns that the search above has found. */
function sampleSection({ columns, sample }) {
  if (!sample.length) return section("Sample rows", null, empty("This table has no rows"));
  const isNumber = (column) => /^(int|long|double|decimal)/.test(column.type);
  const found = matching(chosen("Columns").search, columns.map((column, index) => ({ ...column, index })), columnText);
  const note = counted(sample.length, "row") + (found.length < columns.length ? `, in the ${counted(found.length, "column")} found above` : "");
  return section("Sample rows", note, plainGrid("Sample rows",
    found.map((column) => [column.name, (row) => value(row[column.index]), isNumber(column) && "number"]), found.length ? sample : [], "data"));
}

function planSection({ plan, error }) {
  return section("Plan", "What medallion explain prints", plan ? h("pre.card.plan", { tabindex: 0 }, plan) : banner("bad", "It cannot be planned", error));
}

function lineageSection(model, table) {
  const { tables, exports } = model.pipeline;
  const readers = tables.filter((each) => each.inputs.includes(table.name)).map((each) => each.name);
  const copies = exports.filter((each) => each.table === table.name).map((each) => each.name);
  const { limit } = chosen("Read by", CARDS_AT_A_TIME);
  return section("Lineage", null,
    toolbar(h("dl.facts",
      h("dt", "From"), h("dd", table.source ? h("code", table.source) : table.inputs.length ? tableLinks([...new Set(table.inputs)]) : "no table"),
      h("dt", "Read by"), h("dd.readers", tableLinks(readers, limit), copies.map((name, i) => [readers.length + i > 0 && ", ", name]),
        readers.length + copies.length === 0 && "no table or export",
        readers.length > limit && [" ", h("button", { type: "button", onclick: () => choose("Read by", { limit: Infinity }) }, "Show all")])),
    zoomButtons()),
    graph(model, [table.name]));
}

function tableBanners(model, name) {
  const { cause } = model.states.get(name);
  const subjects = [name, ...model.pipeline.exports.filter((each) => each.table === name).map((each) => each.name)];
  const blocked = model.statuses.get(name).blocked_by === cause;
  return [
    troubleBanners(model, model.status.troubles.filter((trouble) => subjects.includes(trouble.subject.split(": ")[0]))),
    cause && banner("warn", blocked ? `${name} is blocked` : `${name} may be stale`,
      ...(blocked ? ["It waits for ", tableLink(cause), "."] : ["The source of ", tableLink(cause), " fails."])),
  ];
}

/** Those parts of the page "Data quality" that this table has. */
function ownQuality({ status, statuses, read }, name) {
  const own = (items) => items?.filter((each) => each.table === name) ?? [];
  const tests = own(status.tests).length ? own(read("tests").body) : [];
  const quality = read("quality").body;
  const [expectations, rescued, quarantine] = [quality?.expectations, quality?.rescued, quality?.quarantine].map(own);
  return [
    tests.length > 0 && testsSection(tests),
    expectations.length > 0 && expectationsSection(expectations, statuses),
    rescued.length > 0 && rescuedSection(rescued),
    quarantine.length > 0 && quarantineSection(quarantine),
  ];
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

function tablePage(model, name) {
  const { pipeline, statuses, states, read } = model;
  const table = pipeline.tables.find((each) => each.name === name);
  if (!table) return notFoundPage();
  const status = statuses.get(name);
  const top = [title(name, badge(states.get(name).look)), table.description && h("p.muted.prose", table.description), tableBanners(model, name)];
  const definition = section("Definition", table.place, h("pre.card", table.definition));
  const plan = table.is_view && whenLoaded(read(`plans/${name}`), planSection);
  if (status.version === null) return [top, status.blocked_by || status.problem ? null : notRunYet(pipeline), lineageSection(model, table), ownQuality(model, name), definition, plan];
  return [
    top,
    tiles(
      ["Rows", count(status.rows), `version ${count(status.version)}`],
      !feed.writtenAt && ["Rate", rate(name), "rows in, over 10 seconds"],
      lagOf(status) !== null && ["Lag", count(status.lag), "loaded rows to take in"],
      table.layer === "bronze" ? ["Rescued", count(status.rescued), "rows with rescued text"]
        : ["Quarantined", count(status.quarantined), "rows set aside"],
      status.last_file && timeTile("Last file", status.last_file),
      timeTile("Last commit", status.last_commit)),
    lineageSection(model, table),
    ownQuality(model, name),
    chartsSection([table], read),
    h("div.pair", accountSection(status, table.grouped), definition),
    plan,
    whenLoaded(read(`tables/${name}`), (detail) => [columnsSection(detail), sampleSection(detail), historySection(detail)]),
  ];
}

function notFoundPage() {
  return empty("There is no such page", h("a", { href: "#/tables" }, "See the pipeline's tables"));
}
