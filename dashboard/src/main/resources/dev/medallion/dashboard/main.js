const POLL_MS = 2000;
const main = document.querySelector("main");
const pages = new Map([["", overviewPage], ["tables", tablesPage], ["quality", qualityPage], ["activity", activityPage]]);

/** The documents that the page on show is drawn from. */
let needed = new Set();

function route() {
  const [page = "", table] = location.hash.replace(/^#\/?/, "").split("/");
  try {
    return { page, table: table && decodeURIComponent(table) };
  } catch {
    return { page, table };
  }
}

function content(read) {
  const [pipeline, status] = [read("pipeline").body, read("status").body];
  if (!pipeline || !status) return h("p.empty", "Reading the tables…");
  const { page, table } = route();
  document.title = `${table || pipeline.name} · Medallion`;
  document.getElementById("pipeline-name").textContent = pipeline.name;
  const statuses = new Map(status.tables.map((each) => [each.table, each]));
  const draw = table ? tablePage : pages.get(page) ?? notFoundPage;
  return draw({ pipeline, status, statuses, read }, table);
}

function showConnection() {
  const error = [...needed].map((name) => feed.peek(name))
    .find((each) => each.error && each.body)?.error ?? feed.peek("status").error;
  const state = feed.writtenAt ? h("span.muted", `Report of ${clockTime(feed.writtenAt)}`)
    : h(error ? "span.health.bad" : "span.health.good", error ? "Not updating" : "Live");
  reconcile(document.getElementById("connection"), [state]);
  reconcile(document.getElementById("trouble"), error ? [banner("bad", "This page is not updating", error, " It keeps trying.")] : []);
}

function render() {
  const before = needed;
  needed = new Set();
  const page = h("div", { "data-key": location.hash }, [content((name) => {
    needed.add(name);
    return feed.peek(name);
  })]);
  reconcile(main, [page]);
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#/${route().page}` ? "page" : null;
  }
  showConnection();
  disposeRemovedPlots();
  paintAll(main);
  load([...needed].filter((name) => !before.has(name)));
}

/** Each document is drawn as it comes, so a slow one holds up no other. */
function load(names) {
  if (!feed.writtenAt) names.forEach((name) => feed.refresh(name).then(render));
}

function setTheme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  document.getElementById("theme").ariaPressed = dark;
  render();
}

/** Reads the chosen theme, after storing one if given. A browser may forbid both to a local file. */
function chosenTheme(choice) {
  try {
    if (choice) localStorage.setItem("medallion-theme", choice);
    return localStorage.getItem("medallion-theme");
  } catch {
    return choice;
  }
}

const systemDark = matchMedia("(prefers-color-scheme: dark)");
const applyTheme = (choice = chosenTheme()) => setTheme(choice ? choice === "dark" : systemDark.matches);
systemDark.addEventListener("change", () => applyTheme());
document.getElementById("theme").addEventListener("click", () =>
  applyTheme(chosenTheme(document.documentElement.dataset.theme === "dark" ? "light" : "dark")));
addEventListener("resize", () => paintAll(main));
addEventListener("hashchange", () => {
  render();
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
});
applyTheme();
setInterval(() => document.hidden || load([...needed]), POLL_MS);
