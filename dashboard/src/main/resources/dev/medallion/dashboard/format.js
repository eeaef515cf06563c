const wholeNumber = new Intl.NumberFormat("en-US");
const shortNumber = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const measuredNumber = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2 });

function count(n) {
  return wholeNumber.format(n);
}

function counted(n, noun) {
  return `${count(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/** Two decimals, or three digits of a number that is very small or very large. */
function measure(n) {
  if (typeof n !== "number") return n ?? "";
  const size = Math.abs(n);
  return n !== 0 && (size < 0.1 || size >= 1e18) ? String(Number(n.toPrecision(3))) : measuredNumber.format(n);
}

/** Never rounds to 0% or 100%, which would hide the few rows that matter. */
function percent(part, whole) {
  if (!whole) return "–";
  const share = (100 * part) / whole;
  if (part === 0 || part === whole) return `${share}%`;
  return share < 0.1 ? "<0.1%" : share > 99.9 ? ">99.9%" : `${share.toFixed(1)}%`;
}

/** The server gives times with the offset of the pipeline's zone, so the text is the wall clock. */
function clockTime(time) {
  return time ? time.slice(0, 19).replace("T", " ") : "–";
}

function ago(time) {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const [size, unit] = [[86400, "day"], [3600, "hour"], [60, "minute"]].find(([size]) => seconds >= size) ?? [];
  return unit ? `${counted(Math.floor(seconds / size), unit)} ago` : "just now";
}

function sum(items, amount) {
  return items.reduce((total, item) => total + amount(item), 0);
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
