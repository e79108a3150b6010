// The card that says in words what is picked.

const paragraph = (...children) => element("p", {}, ...children);
const listed = (items, separator) => items.flatMap((item) => [separator, item]).slice(1);
const failureButton = (failure) => element("button", { "data-failure": plan.failures.indexOf(failure) }, failure.name);
const titleOf = (path) => `${plan.nodes[path.route.nodes[0]]} to ${plan.nodes[path.route.nodes.at(-1)]}`;

function copyOfStrip(row) {
  const copy = strips[row].cloneNode(true);
  copy.classList.remove("picked");
  return copy;
}

function failureDetails(failure) {
  const links = linksCut(failure);
  const title = `${failure.kind[0].toUpperCase()}${failure.kind.slice(1)} ${failure.name}`;
  return [
    element("h2", {}, title),
    ...(failure.kind === "link" ? [linkFacts(failure.link)] : []),
    ...(failure.kind === "risk" ? [paragraph(`It cuts ${counted(links.length, "link")} at once.`)] : []),
    paragraph(...consequences(failure), element("a", { href: "#lightpaths" }, "See the list.")),
    ...rowsCut(failure).map(copyOfStrip),
  ];
}

function linkFacts(link) {
  const { km, risks } = plan.links[link];
  const fibres = new Set(plan.rows.filter((row) => row.link === link).map((row) => counted(row.fibres, "fibre")));
  const length = km === null ? "" : `is ${figure(Math.round(km))} km long and `;
  const shared = plan.failures.filter((each) => each.kind === "risk" && risks.includes(each.name)).map(failureButton);
  const risky = shared.length ? [" Its risks: ", ...listed(shared, ", "), "."] : [];
  return paragraph(`It ${length}has ${[...fibres].join(" one way and ")}.`, ...risky);
}

function consequences(failure) {
  const { lost, switched, ending, connections } = failure;
  const hit = lost.length + switched.length;
  const gbps = lost.reduce((sum, index) => sum + (plan.lightpaths[index].gbps ?? 0), 0);
  const exposed = [...fatesUnder(failure).values()].filter((fate) => fate === "exposed").length;
  const down = lost.length ? counted(lost.length, "goes down", "go down") : "none goes down";
  const outcomes = [
    element("strong", { class: lost.length ? "lost" : "" }, down + (gbps ? ` (${figure(gbps)} Gb/s)` : "")),
  ];
  if (switched.length) {
    const text = counted(switched.length, "switches to its backup", "switch to their backups");
    outcomes.push(element("strong", { class: "switched" }, text));
  }
  const cause = failure.kind === "link" ? "A cut here" : "Its failure";
  const passing = failure.kind === "node" ? " passing through" : "";
  return [
    `${cause} hits ${hit ? counted(hit, "lightpath") : "no lightpath"}${passing}`,
    ...(hit ? [": ", ...listed(outcomes, " and ")] : []),
    ". ",
    ending.length
      ? `No plan can save the ${counted(ending.length, "that starts or ends", "that start or end")} here. `
      : "",
    connections ? `${counted(connections, "connection is", "connections are")} lost. ` : "",
    exposed
      ? `${counted(exposed, "other keeps running but loses its backup", "others keep running but lose their backups")}. `
      : "",
  ];
}

function lightpathDetails(path, failure) {
  const facts = [
    path.existing && "It is in service already.",
    path.gbps && `It carries ${figure(path.gbps)} Gb/s.`,
    path.traffic !== undefined && `It carries a traffic of ${figure(path.traffic)}.`,
    path.route.hops.length && !path.backup && "It has no backup.",
  ];
  const fate = FATES[table.fates?.get(path.index)];
  const under = fate ? [` If the ${failure.kind} `, failureButton(failure), ` fails, it ${fate}.`] : [];
  const kind = { dedicated: "Dedicated backup", shared: "Shared backup" }[path.protection] ?? "Backup";
  return [
    element("h2", {}, `Lightpath ${path.index}: ${titleOf(path)}`),
    paragraph(facts.filter(Boolean).join(" "), ...under),
    ...routeDetails("Route", path.route),
    ...(path.backup ? routeDetails(kind, path.backup) : []),
  ];
}

function routeDetails(title, route) {
  if (!route.hops.length) return [];
  const channels = channelsOf(route);
  const facts = [
    route.km !== undefined && `${figure(Math.round(route.km))} km`,
    `${plan.channel}${/\D/.test(channels) ? "s" : ""} ${channels}`,
    route.thz && `${route.thz.join(" to ")} THz`,
    route.mode,
  ];
  const words = `${namesOf(route).join(" → ")} (${facts.filter(Boolean).join("; ")})`;
  return [paragraph(element("strong", {}, `${title}: `), words), ...route.hops.map(([row]) => copyOfStrip(row))];
}

function showDetails(failure, path) {
  const contents = path ? lightpathDetails(path, failure) : failure ? failureDetails(failure) : [];
  const close = element("button", { class: "boxed", [path ? "data-lightpath" : "data-failure"]: "" }, "Close");
  byId("details").replaceChildren(close, ...contents);
  byId("details").hidden = !contents.length;
  byId("details").scrollTop = 0;
}
