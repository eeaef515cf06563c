// Where documents come from: the server, or the report's own file.
const feed = (() => {
  const RATE_WINDOW_MS = 10_000;
  const PATIENCE_MS = 60_000;
  const embedded = document.getElementById("report");
  const report = embedded && JSON.parse(embedded.textContent);
  const samples = [];
  const arrived = new Map();
  const asked = new Map();

  async function download(name) {
    let response;
    try {
      response = await fetch(`api/${encodeURI(name)}`, { signal: AbortSignal.timeout(PATIENCE_MS) });
    } catch {
      throw new Error("The dashboard's server does not answer. Is medallion still running?");
    }
    if (!response.ok) throw new Error(await response.text());
    return response.text();
  }

  function sample(status) {
    const at = performance.now();
    const rows = new Map(status.tables.map((table) => [table.table, table.account?.in ?? table.rows]));
    samples.push({ at, rows });
    while (samples.length > 2 && at - samples[1].at >= RATE_WINDOW_MS) samples.shift();
  }

  async function fetchInto(name) {
    try {
      const text = await download(name);
      // An unchanged document stays the same object, which tells a chart not to draw again.
      const body = text === arrived.get(name)?.text ? arrived.get(name).body : JSON.parse(text);
      if (name === "status") sample(body);
      arrived.set(name, { text, body });
    } catch (failure) {
      arrived.set(name, { ...arrived.get(name), error: failure.message });
    } finally {
      asked.delete(name);
    }
  }

  return {
    writtenAt: report?.written_at,

    /** {body, error}: the last body that came, if any, and why the last request failed, if it did. */
    peek: (name) => (report ? report.documents[name] : arrived.get(name)) ?? {},

    /** Asks again, unless an answer is still on its way. */
    async refresh(name) {
      if (!report && !asked.has(name)) asked.set(name, fetchInto(name));
      await asked.get(name);
    },

    /** Rows a second that a table has taken in lately; null until there are two samples. */
    rate(table) {
      if (samples.length < 2) return null;
      const [first, last] = [samples[0], samples.at(-1)];
      return Math.max(0, (1000 * (last.rows.get(table) - first.rows.get(table))) / (last.at - first.at));
    },
  };
})();
