// The panel beside the map lists the routes, or the stops of the one that is pointed at or chosen.

let chosen = null;
let listed = null;

const titleOf = (index) => sheets[index].querySelector(".title").cloneNode(true);

function listStops(index) {
  if (index === listed) return;
  listed = index;
  byId("legend").hidden = index !== null;
  byId("chosen").hidden = index === null;
  if (index === null) return;
  byId("route-title").replaceChildren(titleOf(index));
  byId("stops").replaceChildren(sheets[index].querySelector("table").cloneNode(true));
  byId("chosen").scrollTop = 0;
}

function choose(index) {
  chosen = index;
  highlight(index);
  listStops(index);
}

function routeAt(event, node = null) {
  const part = event.target.closest("[data-route]");
  return routeOf[node] ?? (part ? Number(part.dataset.route) : null);
}

function pointAtMap(event) {
  const node = nodeNear(event);
  highlight(chosen ?? routeAt(event, node));
  listStops(highlighted);
  showTooltip(event, node !== null && describe(node));
}

map.addEventListener("pointermove", (event) => (event.buttons ? showTooltip() : pointAtMap(event)));
map.addEventListener("pointerleave", () => {
  choose(chosen);
  showTooltip();
});
map.addEventListener("click", (event) => {
  if (dragged) return;
  const node = nodeNear(event);
  choose(routeAt(event, node));
  showTooltip(event, node !== null && describe(node));
});

for (const list of all("#legend, #loads")) {
  list.addEventListener("pointerover", (event) => highlight(chosen ?? routeAt(event)));
  list.addEventListener("pointerleave", () => highlight(chosen));
}
byId("legend").addEventListener("click", (event) => {
  choose(routeAt(event));
  if (chosen === null) return;
  lookAt(routes[chosen]);
  byId("all-routes").focus({ preventScroll: true });
});
byId("all-routes").addEventListener("click", () => {
  choose(null);
  look(whole);
});
addEventListener("beforeprint", () => choose(null));

sheets.forEach((_, index) => {
  const entry = byId("legend").appendChild(document.createElement("button"));
  entry.dataset.route = index;
  entry.append(titleOf(index));
});
