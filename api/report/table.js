// The table of lightpaths. It searches and sorts them all, and draws one page.

const PAGE = 15;
const FATES = { lost: "goes down", ending: "ends there", switched: "switches", exposed: "loses its backup" };
const table = { page: 0, column: null, descending: false, fates: null, picked: null, found: [] };

// A column is shown if any lightpath has a value in it. It sorts by that value, and shows its text.
const anyExisting = plan.lightpaths.some((path) => path.existing);
const columns = [
  { title: "No.", number: true, value: (path) => path.index },
  { title: "From", value: (path) => plan.nodes[path.route.nodes[0]] },
  { title: "To", value: (path) => plan.nodes[path.route.nodes.at(-1)] },
  { title: "Hops", number: true, value: (path) => path.route.hops.length || undefined },
  { title: "km", number: true, value: (path) => path.route.km, text: (path) => figure(Math.round(path.route.km)) },
  {
    title: plan.channel === "slot" ? "Slots" : "Wavelength",
    number: true,
    value: (path) => path.route.hops[0]?.[1],
    text: (path) => channelsOf(path.route),
  },
  { title: "Gb/s", number: true, value: (path) => path.gbps },
  { title: "Traffic", number: true, value: (path) => path.traffic, text: (path) => figure(path.traffic) },
  { title: "Mode", value: (path) => path.route.mode },
  { title: "Backup", value: (path) => path.protection },
  { title: "Status", value: (path) => (anyExisting ? (path.existing ? "in service" : "new") : undefined) },
  { title: "Via", value: (path) => namesOf(path.route).slice(1, -1).join(", ") || undefined },
].filter((column) => plan.lightpaths.some((path) => column.value(path) !== undefined));
const fateColumn = { title: "If it fails", value: (path) => FATES[table.fates?.get(path.index)] };

const shownColumns = () => (table.fates ? [...columns.slice(0, 3), fateColumn, ...columns.slice(3)] : columns);
const cellText = (column, path) => (column.value(path) === undefined ? "" : `${(column.text ?? column.value)(path)}`);
const folded = (text) =>
  text
    .normalize("NFD")
    .replace(/\p{M}|(?<=\d),(?=\d{3})/gu, "")
    .toLowerCase();
const collator = new Intl.Collator("en", { numeric: true });

/** A word must be in the row, or in one column if it begins with that, as in "to:paris". Case and accents do not count. */
function matcher(query) {
  const tests = folded(query)
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => {
      const column = shownColumns().find(({ title }) => word.startsWith(`${folded(title).replace(".", "")}:`));
      const sought = column ? word.slice(word.indexOf(":") + 1) : word;
      const whole = /^\d+$/.test(sought) && new RegExp(`(?<!\\d)${sought}(?!\\d)`); // 4 does not find 40
      return (path) => {
        const text = column ? folded(cellText(column, path)) : rowText(path);
        return whole ? whole.test(text) : text.includes(sought);
      };
    });
  return (path) => tests.every((test) => test(path));
}

function rowText(path) {
  path.text ??= folded(columns.map((column) => cellText(column, path)).join(" "));
  return `${path.text} ${cellText(fateColumn, path)}`;
}

/** Empty cells come last in both directions. */
function inOrder(a, b) {
  const [x, y] = [table.column.value(a), table.column.value(b)];
  if (x === undefined || y === undefined) return (x === undefined) - (y === undefined);
  return (table.column.number ? x - y : collator.compare(x, y)) * (table.descending ? -1 : 1);
}

function findRows() {
  const paths = table.fates ? [...table.fates.keys()].map((index) => plan.lightpaths[index]) : plan.lightpaths;
  table.found = paths.filter(matcher(byId("search").value));
  if (table.column) table.found.sort(inOrder);
  table.page = 0;
}

function drawTable() {
  const start = table.page * PAGE;
  const paths = table.found.slice(start, start + PAGE);
  const range = `${figure(start + 1)}–${figure(start + paths.length)} of ${figure(table.found.length)}`;
  byId("count").textContent = paths.length ? range : "None found";
  byId("previous").disabled = start === 0;
  byId("next").disabled = start + PAGE >= table.found.length;
  document.querySelector("#lightpaths thead").replaceChildren(element("tr", {}, ...shownColumns().map(heading)));
  document.querySelector("#lightpaths tbody").replaceChildren(...paths.map(tableRow));
}

function heading(column, place) {
  const order = column !== table.column ? "none" : table.descending ? "descending" : "ascending";
  const button = element("button", {}, column.title);
  button.onclick = () => {
    table.descending = column === table.column && !table.descending;
    table.column = column;
    findRows();
    drawTable();
    document.querySelectorAll("#lightpaths th button")[place].focus();
  };
  return element("th", { class: column.number ? "number" : "", "aria-sort": order }, button);
}

function tableRow(path) {
  const cells = shownColumns().map((column, place) => {
    const text = cellText(column, path);
    const style = column === fateColumn ? table.fates.get(path.index) : column.number ? "number" : "";
    return element("td", { class: style, title: text }, place ? text : element("button", {}, text));
  });
  return element("tr", { "data-lightpath": path.index, class: path === table.picked ? "picked" : "" }, ...cells);
}

/** Keep to the lightpaths that a failure touches, if there is one, and turn to the page of the picked lightpath. */
function showInTable(failure, path) {
  if (failure !== table.failure || !table.found.length) {
    if (failure) byId("search").value = "";
    Object.assign(table, { failure, fates: failure && fatesUnder(failure) });
    findRows();
  }
  table.picked = path;
  if (table.found.includes(path)) table.page = Math.floor(table.found.indexOf(path) / PAGE);
  byId("filter").hidden = !failure;
  if (failure) {
    const all = element("button", { "data-failure": "" }, "Show all");
    byId("filter").replaceChildren(
      `These are the lightpaths and backups that use the ${failure.kind} ${failure.name}. `,
      all,
    );
  }
  drawTable();
}

if (plan.lightpaths.length) {
  byId("search").oninput = () => (findRows(), drawTable());
  byId("previous").onclick = () => (table.page--, drawTable());
  byId("next").onclick = () => (table.page++, drawTable());
}
