// What is picked: a failure, a lightpath, or a lightpath under a failure. The address holds it, so it can be sent on.

const picked = { failure: undefined, path: undefined };

function show(failure, path) {
  Object.assign(picked, { failure, path });
  if (plan.lightpaths.length) showInTable(failure, path);
  showOnMap(failure, path);
  showInSpectrum(failure, path);
  showDetails(failure, path);
  if (byId("chooser")) byId("chooser").value = failure ? plan.failures.indexOf(failure) : "";
}

function address() {
  const { failure, path } = picked;
  const parts = [failure && `failure=${plan.failures.indexOf(failure)}`, path && `lightpath=${path.index}`];
  return `#${parts.filter(Boolean).join("&") || "all"}`;
}

function pick(failure, path) {
  show(failure, path);
  location.hash = address();
}

function followAddress() {
  if (location.hash === address() || byId(location.hash.slice(1))) return; // a section's anchor picks nothing
  const asked = new URLSearchParams(location.hash.slice(1));
  const entry = (list, name) => list[parseInt(asked.get(name))];
  show(entry(plan.failures, "failure"), entry(plan.lightpaths, "lightpath"));
}

/** The failure and the lightpath that a click asks for, if it asks for any. */
function wanted(event) {
  const blocks = blocksAt(event);
  if (blocks.length) {
    const next = blocks.findIndex((block) => block.path === picked.path) + 1; // a shared channel gives each in turn
    return [picked.failure, blocks[next % blocks.length].path];
  }
  const { lightpath, failure, link, node } =
    event.target.closest("[data-lightpath], [data-failure], [data-link], [data-node]")?.dataset ?? {};
  if (lightpath !== undefined) return [picked.failure, plan.lightpaths[lightpath]];
  if (failure !== undefined) return [plan.failures[failure]];
  if (link !== undefined) return [plan.failures.find((each) => each.link === Number(link))];
  if (node !== undefined) return [plan.failures.find((each) => each.node === Number(node))];
  return event.target.closest("#map") && [];
}

/** Bring the table into view, unless that would push the map out of it. */
function revealTable() {
  if (picked.failure && getComputedStyle(document.querySelector("aside")).position === "sticky") {
    byId("lightpaths").scrollIntoView();
  }
}

document.addEventListener("click", (event) => {
  const choice = wanted(event);
  if (!choice) return;
  // The table changes its height, and what was clicked should stay under the pointer.
  const section = event.target.closest("section:not(#details)");
  const top = section?.getBoundingClientRect().top;
  const inTable = document.activeElement.closest("#lightpaths tbody");
  pick(...choice);
  if (section) scrollBy(0, section.getBoundingClientRect().top - top);
  if (inTable) document.querySelector("#lightpaths .picked button")?.focus({ preventScroll: true });
  if (event.target.closest("#map")) revealTable();
});
document.addEventListener("mousemove", (event) => {
  const strip = event.target.closest?.("[data-row]");
  const named = ({ path, route }) => `${route === path.backup ? "Backup of " : ""}${path.index}: ${titleOf(path)}`;
  if (strip) strip.title = blocksAt(event).map(named).join("\n");
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && (picked.failure || picked.path)) pick();
});
window.addEventListener("hashchange", followAddress);
byId("zoom")?.addEventListener("input", ({ target }) => {
  byId("strips").style.setProperty("--zoom", 2 ** target.value);
  document
    .querySelectorAll("#strips .scale div")
    .forEach((scale, step) => (scale.hidden = step !== target.valueAsNumber));
});

if (byId("chooser")) {
  for (const [kind, label] of Object.entries({ link: "Links", risk: "Shared risks", node: "Nodes" })) {
    const options = plan.failures.flatMap((each, index) => (each.kind === kind ? [new Option(each.name, index)] : []));
    options.sort((a, b) => collator.compare(a.text, b.text));
    if (options.length) byId("chooser").append(element("optgroup", { label }, ...options));
  }
  byId("chooser").onchange = (event) => (pick(plan.failures[event.target.value]), revealTable());
}
document.body.classList.add("explorable");
show();
followAddress();
