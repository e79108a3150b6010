// The plan, as script_data.py wrote it, and what the other scripts share.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const strips = [...document.querySelectorAll("#strips [data-row]")];

plan.lightpaths.forEach((path, index) => (path.index = index));

/** The blocks on a row of the spectrum map. They are found when first asked for, so that the page opens sooner. */
function blocksOn(row) {
  const onRow = (path, route) =>
    route.hops.filter((hop) => hop[0] === row).map(([, first, fibre]) => ({ path, route, first, fibre }));
  plan.rows[row].blocks ??= plan.lightpaths.flatMap((path) => routesOf(path).flatMap((route) => onRow(path, route)));
  return plan.rows[row].blocks;
}

function routesOf(path) {
  return path.backup ? [path.route, path.backup] : [path.route];
}

/** The indices of the links that a failure cuts. */
function linksCut(failure) {
  if (failure.kind === "link") return [failure.link];
  const links = failure.kind === "risk" ? Object.keys(plan.links).map(Number) : [];
  return links.filter((link) => plan.links[link].risks.includes(failure.name));
}

function rowsCut(failure) {
  const links = linksCut(failure);
  return [...plan.rows.keys()].filter((row) => links.includes(plan.rows[row].link));
}

/** By lightpath, what a failure does to it: lost, ending, switched, or exposed if it hits only the backup. */
function fatesUnder(failure) {
  const fates = new Map();
  for (const fate of ["lost", "ending", "switched"]) failure[fate].forEach((index) => fates.set(index, fate));
  const rows = new Set(rowsCut(failure));
  for (const { index, backup } of plan.lightpaths) {
    const hit = backup && (backup.nodes.includes(failure.node) || backup.hops.some(([row]) => rows.has(row)));
    if (hit && !fates.has(index)) fates.set(index, "exposed");
  }
  return fates;
}

const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });
const figure = (value) => numbers.format(value);
const counted = (count, one, many = `${one}s`) => `${figure(count)} ${count === 1 ? one : many}`;
const namesOf = (route) => route.nodes.map((node) => plan.nodes[node]);

/** A route's wavelength or its range of slots; several, if it converts on its way. */
function channelsOf(route) {
  const firsts = route.hops.map(([, first]) => first).filter((first, hop, all) => first !== all[hop - 1]);
  return firsts.map((first) => (route.slots > 1 ? `${first}–${first + route.slots - 1}` : first)).join(", ");
}

/** A new element. A child that is a string becomes text and never markup, which keeps users' names harmless. */
function element(tag, attributes, ...children) {
  const drawn = tag === "path" || tag === "rect";
  const made = drawn ? document.createElementNS(byId("map").namespaceURI, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
