const map = byId("map");
const REACH = 24; // pixels within which the pointer finds a stop
const MOST_NAMES = 60; // in view at once
const MOST_NUMBERED_ROUTES = 30;

const scale = () => map.getScreenCTM().a;
const onMap = ({ clientX, clientY }) => new DOMPoint(clientX, clientY).matrixTransform(map.getScreenCTM().inverse());
const colourOf = (index) => map.children[index].getAttribute("stroke");

function nodeNear(event) {
  const point = onMap(event);
  let nearest = null;
  let least = (REACH / scale()) ** 2;
  for (let node = 0; node < x.length; node++) {
    const squared = (x[node] - point.x) ** 2 + (y[node] - point.y) ** 2;
    if (squared < least) [nearest, least] = [node, squared];
  }
  return nearest;
}

// Highlighting. The route is drawn again on an overlay, so that a large map is not repainted.

let highlighted = null;

function highlight(index) {
  if (index === highlighted) return;
  highlighted = index;
  all(".active").forEach((part) => part.classList.remove("active"));
  all(`#loads [data-route="${index}"]`).forEach((part) => part.classList.add("active"));
  map.classList.toggle("dimmed", index !== null);
  byId("highlight").style.display = index === null ? "none" : "";
  if (index !== null) {
    const [line, dots] = byId("highlight").children;
    const [legs, trips] = map.children[index].children;
    byId("highlight").setAttribute("stroke", colourOf(index));
    line.setAttribute("d", legs.getAttribute("d") + trips.getAttribute("d"));
    dots.setAttribute("d", routes[index].map((stop) => `M${x[stop]} ${y[stop]}h0`).join(""));
  }
  drawLabels();
}

// Labels keep their size on the screen, and one that would cover another is left out.

function shape(tag, attributes, text = "") {
  const element = document.createElementNS(map.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function drawLabels() {
  const { a: pixels, e: left, f: top } = map.getScreenCTM();
  const frame = map.getBoundingClientRect();
  const taken = [];
  const marks = [];
  const isInView = (across, down) =>
    across > frame.left && across < frame.right && down > frame.top && down < frame.bottom;
  const onScreen = (at) => [at.x * pixels + left, at.y * pixels + top];
  const placeOf = (node) => ({ x: x[node], y: y[node] });

  function add(at, offset, width, parts) {
    const [across, down] = onScreen(at);
    const [from, to] = [across + offset, across + offset + width];
    const covers = (box) => box.from < to && from < box.to && Math.abs(box.down - down) < (box.from < box.to ? 13 : 8);
    if (!isInView(from, down) || !isInView(to, down) || taken.some(covers)) return false;
    taken.push({ from, to, down });
    marks.push(shape("g", { transform: `translate(${at.x} ${at.y}) scale(${1 / pixels})` }));
    marks.at(-1).append(...parts);
    return true;
  }

  function addName(node) {
    const text = labels[node].length > 22 ? `${labels[node].slice(0, 21)}…` : labels[node];
    const width = 6.2 * text.length;
    add(placeOf(node), 11, width, [shape("text", { x: 11 }, text)]) ||
      add(placeOf(node), -11 - width, width, [shape("text", { x: -11, "text-anchor": "end" }, text)]);
  }

  if (highlighted !== null) {
    const fill = colourOf(highlighted);
    routes[highlighted].forEach((stop, position) =>
      add(placeOf(stop), -7, 14, [shape("circle", { r: position < 99 ? 9 : 11, fill }), shape("text", {}, position + 1)]));
  } else if (routes.length <= MOST_NUMBERED_ROUTES) {
    routes.forEach((_, index) => {
      const path = map.children[index].children[routes[index].length > 1 ? 1 : 0];
      const badge = { x: -10, y: -8, width: 20, height: 16, rx: 4, fill: colourOf(index) };
      [0.45, 0.3, 0.7].some((share) =>
        add(path.getPointAtLength(share * path.getTotalLength()), -10, 20, [shape("rect", badge), shape("text", {}, badges[index])]));
    });
  }
  if (named) {
    const nodes = highlighted === null ? [...labels.keys()] : routes[highlighted];
    const seen = nodes.filter((node) => !depots.includes(node) && isInView(...onScreen(placeOf(node))));
    const room = MOST_NAMES * Math.min(frame.width / 800, 1) ** 2;
    const unserved = seen.filter((node) => routeOf[node] === null);
    const wanted = [seen, unserved, []].find((stops) => stops.length <= room);
    depots.forEach(addName);
    for (const [across, down] of wanted.map(placeOf).map(onScreen)) taken.push({ from: across, to: across, down });
    wanted.sort((a, b) => (routeOf[b] === null) - (routeOf[a] === null)).forEach(addName);
  }
  byId("labels").replaceChildren(...marks);
  if (perKilometre) drawRuler(perKilometre * pixels);
}

function drawRuler(pixelsPerKilometre) {
  const most = 100 / pixelsPerKilometre;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * [5, 2, 1].find((digit) => digit * power <= most);
  const ruler = byId("ruler");
  ruler.textContent = length < 1 ? `${+(1000 * length).toPrecision(1)} m` : `${length} km`;
  ruler.style.width = `${length * pixelsPerKilometre}px`;
  ruler.hidden = false;
}

// Zooming and panning, by mouse or by touch.

const whole = map.getAttribute("viewBox").split(" ").map(Number);
const CLOSEST = 200; // times the whole map
const pointers = new Map();
let view = whole;
let dragged = false;

function look(box) {
  view = box;
  map.classList.toggle("moved", box[2] < whole[2]);
  map.classList.toggle("close", box[2] < whole[2] / 3);
  for (const layer of [map, byId("overlay")]) layer.setAttribute("viewBox", box.join(" "));
  drawLabels();
}

function zoom(wanted, fixed = { x: view[0] + view[2] / 2, y: view[1] + view[3] / 2 }) {
  const [left, top, width, height] = view;
  const factor = Math.min(wanted, (CLOSEST * width) / whole[2]);
  if (width / factor >= whole[2]) return look(whole);
  look([fixed.x - (fixed.x - left) / factor, fixed.y - (fixed.y - top) / factor, width / factor, height / factor]);
}

function lookAt(nodes) {
  const [across, down] = [x, y].map((axis) => nodes.map((node) => axis[node]).sort((a, b) => a - b));
  const shares = [(across.at(-1) - across[0]) / whole[2], (down.at(-1) - down[0]) / whole[3]];
  const share = Math.max(1.3 * Math.max(...shares), 1 / 10);
  if (!(share < 0.5)) return look(whole);
  const [width, height] = [share * whole[2], share * whole[3]];
  look([(across[0] + across.at(-1) - width) / 2, (down[0] + down.at(-1) - height) / 2, width, height]);
}

function drag(event) {
  const last = pointers.get(event.pointerId);
  const other = [...pointers.values()].find((pointer) => pointer !== last);
  const apart = (one, two) => Math.hypot(one.clientX - two.clientX, one.clientY - two.clientY);
  dragged ||= apart(event, last) > 4;
  if (!dragged) return;
  pointers.set(event.pointerId, event);
  if (other) return zoom(apart(event, other) / (apart(last, other) || 1), onMap(other));
  const [from, to] = [onMap(last), onMap(event)];
  if (view !== whole) look([view[0] + from.x - to.x, view[1] + from.y - to.y, view[2], view[3]]);
}

map.addEventListener("pointerdown", (event) => {
  pointers.set(event.pointerId, event);
  dragged = false;
});
map.addEventListener("pointermove", (event) => pointers.has(event.pointerId) && drag(event));
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (event) => pointers.delete(event.pointerId));
map.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return; // plain scrolling moves the page
  event.preventDefault();
  zoom(Math.exp(-event.deltaY / 300), onMap(event));
}, { passive: false });
byId("zoom-in").addEventListener("click", () => zoom(2));
byId("zoom-out").addEventListener("click", () => zoom(0.5));
byId("zoom-reset").addEventListener("click", () => look(whole));
addEventListener("resize", drawLabels);
drawLabels();
