function expectationsSection(expectations) {
  const tone = (rule) => (rule.failed === 0 || rule.passed / (rule.passed + rule.failed) >= 0.95 ? "good" : "warn");
  return section("Expectations", "Each is tried on every row.", !expectations.length
    ? empty("No expectations", "Add ", h("code", "expect"), " to a silver table to check its rows.")
    : grid("Expectations", [
      ["Table", (rule) => tableLink(rule.table)],
      ["Expectation", (rule) => h("strong", rule.name)],
      ["Pass rate", (rule) => meter(tone(rule), rule.passed, rule.passed + rule.failed), "number"],
      ["Passed", (rule) => count(rule.passed), "number"],
      ["Failed", (rule) => count(rule.failed), "number"],
      ["Else", (rule) => rule.action],
      ["Check", (rule) => h("code.muted", rule.check), "prose"],
    ], expectations));
}

function quarantinedRow(row) {
  const fields = row.detail ? [{ name: "why", value: row.detail }, ...row.fields] : row.fields;
  return h("details", { "data-key": `${row.file} ${row.row}` },
    h("summary", h("code", row.file ?? "no source file"), row.row !== null && h("span.muted", `row ${count(row.row)}`)),
    h("dl.fields", fields.map((field) => h("div", h("dt", field.name), h("dd", field.value ?? value(null))))));
}

function quarantineSection(groups) {
  if (!groups.length) return section("Quarantined rows", null, empty("No row is in quarantine"));
  return section("Quarantined rows", "Open one for its values. meta.quarantine holds them all.", groups.map((group) =>
    h("div.group.card", { "data-key": `${group.table} ${group.reason}` },
      h("h3", group.reason, h("span", tableLink(group.table)), h("span.muted", counted(group.total, "row"),
        group.total > group.rows.length && `, ${group.rows.length} shown`)),
      h("div.scroll", group.rows.map(quarantinedRow)))));
}

function rescuedSection(rescued) {
  if (!rescued.length) return section("Rescued values", null, empty("Every value fitted its column"));
  const fix = "Their text is kept in _rescued_data. To load them, declare a type that fits and replay from bronze.";
  return section("Rescued values", fix, grid("Rescued values", [
    ["Table", (each) => tableLink(each.table)],
    ["Column", (each) => h("strong", each.column)],
    ["Type", (each) => h("code.muted", each.type ?? "not a column")],
    ["Values", (each) => count(each.total), "number"],
    ["For example", (each) => each.examples.map((text) => [h("code.tag", value(text)), " "])],
  ], rescued));
}

function filesSection({ problems, refused, changed }) {
  if (!problems.length) return section("Refused and changed files", null, empty("No file was refused or has changed"));
  const note = "A refused file is tried again when it or its source's options change."
    + (refused + changed > problems.length ? ` The first ${problems.length} are shown; meta.files has all.` : "");
  return section("Refused and changed files", note, grid("Refused and changed files", [
    ["Table", (file) => tableLink(file.table)],
    ["File", (file) => h("code", value(file.path))],
    ["Status", (file) => h(`span.health.${file.status === "refused" ? "bad" : "warn"}`, file.status)],
    ["Cause and fix", (file) => file.reason, "prose"],
  ], problems));
}

function qualityPage({ status, read }) {
  const files = filesSection(status.files);
  const urgent = status.files.problems.length > 0;
  return [
    title("Data quality"),
    urgent && files,
    whenLoaded(read("quality"), (quality) =>
      [expectationsSection(quality.expectations), rescuedSection(quality.rescued), quarantineSection(quality.quarantine)]),
    !urgent && files,
  ];
}
