// What is picked, on the map and in the spectrum.

const KEY = {
  route: "its route",
  backup: "its backup",
  cut: "cut",
  down: "routes that go down",
  detour: "backups that take over",
};

function stroke(points, kind, weight) {
  return element("path", { d: `M${points.flat().join(" ")}`, class: kind, style: `--weight: ${weight}` });
}

/** The links of some routes, each as thick as its share of them. */
function strokes(routes, kind) {
  const counts = new Map();
  for (const [row] of routes.flatMap((route) => route.hops)) {
    counts.set(plan.rows[row].link, (counts.get(plan.rows[row].link) ?? 0) + 1);
  }
  const most = Math.max(...counts.values());
  return [...counts].map(([link, count]) => stroke(plan.links[link].line, kind, 0.5 + count / most));
}

function lightpathStrokes({ route, backup }) {
  if (!route.hops.length)
    return [
      stroke(
        route.nodes.map((node) => plan.points[node]),
        "route",
        1.5,
      ),
    ];
  return [...strokes(backup ? [backup] : [], "backup"), ...strokes([route], "route")];
}

function failureStrokes(failure) {
  return [
    ...strokes(
      [...failure.lost, ...failure.ending].map((index) => plan.lightpaths[index].route),
      "down",
    ),
    ...strokes(
      failure.switched.map((index) => plan.lightpaths[index].backup),
      "detour",
    ),
  ];
}

function showOnMap(failure, path) {
  const drawn = path ? lightpathStrokes(path) : failure ? failureStrokes(failure) : [];
  if (failure) drawn.push(...linksCut(failure).map((link) => stroke(plan.links[link].line, "cut", 2)));
  byId("routes").replaceChildren(...drawn);
  byId("map").classList.toggle("dimmed", Boolean(failure || path));
  const ends = path ? [path.route.nodes[0], path.route.nodes.at(-1)] : [];
  document.querySelectorAll("#map circle").forEach((circle, node) => {
    circle.classList.toggle("failed", node === failure?.node);
    circle.classList.toggle("end", ends.includes(node));
  });
  const kinds = Object.keys(KEY).filter((kind) => drawn.some((each) => each.classList.contains(kind)));
  byId("route-legend").replaceChildren(
    ...kinds.map((kind) => element("span", {}, element("i", { class: kind }), KEY[kind])),
  );
}

function showInSpectrum(failure, path) {
  document.querySelectorAll("#strips rect").forEach((mark) => mark.remove());
  const rows = new Set(failure && !path ? rowsCut(failure) : []);
  for (const route of path ? routesOf(path) : []) {
    for (const [row, x, y] of route.hops) {
      strips[row].querySelector("svg").append(element("rect", { x, y, width: route.slots ?? 1, height: 1 }));
      rows.add(row);
    }
  }
  strips.forEach((strip, row) => strip.classList.toggle("picked", rows.has(row)));
}

/** The blocks under the pointer, if it is on a strip. There are several where backups share a channel. */
function blocksAt({ target, clientX, clientY }) {
  const picture = target.closest("[data-row] svg");
  if (!picture) return [];
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(picture.getScreenCTM().inverse());
  return blocksOn(Number(picture.parentNode.dataset.row)).filter(
    ({ route, first, fibre }) => first <= x && x < first + (route.slots ?? 1) && fibre === Math.floor(y),
  );
}
