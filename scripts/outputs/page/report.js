// Users' text reaches the page through textContent only.
"use strict";

const byId = (id) => document.getElementById(id);
const { x, y, ids, customers, routes } = JSON.parse(byId("data").textContent);
const map = byId("map");
const tooltip = byId("tooltip");
const REACH = 24; // pixels within which the pointer finds a stop

const isStop = (node) => node >= 1 && node <= customers;
const routeOf = new Array(x.length).fill(null);
routes.forEach((route, index) => route.nodes.filter(isStop).forEach((stop) => (routeOf[stop] = index)));

// Highlighting. The route is drawn again on an overlay, so that a large map is not repainted.

let shown = null;
let pinned = null;

function highlight(index) {
  if (index === shown) return;
  shown = index;
  document.querySelectorAll(".active").forEach((part) => part.classList.remove("active"));
  document.querySelectorAll(`[data-route="${index}"]`).forEach((part) => part.classList.add("active"));
  map.classList.toggle("dimmed", index !== null);
  byId("highlight").style.display = index === null ? "none" : "";
  if (index !== null) {
    drawRoute(index);
    listStops(index);
  }
}

function drawRoute(index) {
  const place = (node) => `${x[node]} ${y[node]}`;
  const { nodes } = routes[index];
  const stops = nodes.filter(isStop);
  const [line, dots, first] = byId("highlight").children;
  byId("highlight").setAttribute("stroke", map.children[index].getAttribute("stroke"));
  line.setAttribute("d", `M${nodes.map(place).join(" ")}`);
  dots.setAttribute("d", stops.map((stop) => `M${place(stop)}h0`).join(""));
  first.setAttribute("d", `M${place(stops[0])}h0`);
}

function listStops(index) {
  const { facts, nodes, columns } = routes[index];
  byId("route-title").textContent = `Route ${index + 1}`;
  byId("route-facts").textContent = facts;
  const body = byId("stops").tBodies[0];
  body.replaceChildren();
  nodes.slice(1).forEach((node, position) => {
    const row = body.insertRow();
    row.insertCell().textContent = ids[node];
    for (const column of columns) row.insertCell().textContent = column[position];
  });
}

// Finding what the pointer is at.

const scale = () => map.getScreenCTM().a;
const onMap = (event) =>
  new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());

function nodeNear(event) {
  if (!map.contains(event.target)) return null;
  const point = onMap(event);
  let nearest = null;
  let least = (REACH / scale()) ** 2;
  for (let node = 0; node < x.length; node++) {
    const squared = (x[node] - point.x) ** 2 + (y[node] - point.y) ** 2;
    if (squared < least) [nearest, least] = [node, squared];
  }
  return nearest;
}

function routeAt(event, node) {
  const part = event.target.closest("[data-route]");
  return part ? Number(part.dataset.route) : (routeOf[node] ?? null);
}

function follow(event) {
  const node = nodeNear(event);
  highlight(pinned ?? routeAt(event, node));
  tooltip.hidden = node === null;
  if (node === null) return;
  tooltip.textContent = isStop(node) && routeOf[node] === null ? `${ids[node]} (unserved)` : ids[node];
  tooltip.style.left = `${event.clientX + 14}px`;
  tooltip.style.top = `${event.clientY + 14}px`;
}

function pin(event) {
  if (dragged || event.target.closest("aside, button")) return;
  const index = routeAt(event, nodeNear(event));
  pinned = index === pinned ? null : index;
  highlight(index);
}

// Zooming and panning.

const whole = map.getAttribute("viewBox").split(" ").map(Number);
let view = whole;
let grip = null;
let dragged = false;

function look(box) {
  view = box;
  map.classList.toggle("zoomed", box[2] < whole[2] / 3);
  for (const layer of [map, byId("overlay")]) layer.setAttribute("viewBox", box.join(" "));
}

function zoom(factor, fixed = { x: view[0] + view[2] / 2, y: view[1] + view[3] / 2 }) {
  const [left, top, width, height] = view;
  if (width / factor >= whole[2]) return look(whole);
  look([
    fixed.x - (fixed.x - left) / factor,
    fixed.y - (fixed.y - top) / factor,
    width / factor,
    height / factor,
  ]);
}

function pan(event) {
  const point = onMap(event);
  const [across, down] = [grip.x - point.x, grip.y - point.y];
  dragged ||= Math.hypot(across, down) * scale() > 4;
  if (dragged) look([view[0] + across, view[1] + down, view[2], view[3]]);
}

document.body.addEventListener("mouseover", follow);
document.body.addEventListener("click", pin);
document.body.addEventListener("mousedown", (event) => {
  grip = map.contains(event.target) ? onMap(event) : null;
  dragged = false;
});
map.addEventListener("mousemove", (event) => (grip && event.buttons ? pan(event) : follow(event)));
map.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return; // plain scrolling moves the page
  event.preventDefault();
  zoom(Math.exp(-event.deltaY / 300), onMap(event));
}, { passive: false });
byId("zoom-in").addEventListener("click", () => zoom(2));
byId("zoom-out").addEventListener("click", () => zoom(0.5));
byId("zoom-reset").addEventListener("click", () => look(whole));
if (routes.length > 0) listStops(0);
