const byId = (id) => document.getElementById(id);
const all = (selector, parent = document) => [...parent.querySelectorAll(selector)];
const { x, y, perKilometre, labels, named, depots, titles, badges, routes, starts } = JSON.parse(byId("data").textContent);
const sheets = all(".sheet");

const routeOf = new Array(x.length).fill(null);
routes.forEach((stops, index) => stops.forEach((stop) => (routeOf[stop] = index)));

// The tooltip says of a stop what its row in the driver's sheet says.

function describe(node, index = routeOf[node]) {
  if (depots.includes(node)) return labels[node];
  if (index === null) return `${labels[node]}\nUnserved`;
  const position = routes[index].indexOf(node);
  const stop = all("tbody:not(.base)", sheets[index])[position];
  const headings = all("th", sheets[index]).map((cell) => cell.textContent);
  const own = all(".details span", stop).map((part) => part.textContent);
  const figures = [...stop.rows[0].cells].flatMap((cell, column) =>
    column > 1 && cell.textContent ? `${headings[column]} ${cell.textContent}`.replaceAll(" ", "\u00a0") : []);
  return [labels[node], `${titles[index]}, stop ${position + 1}`, ...own, figures.join(" · ")].join("\n");
}

function showTooltip(event, text) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !text;
  if (!text) return;
  tooltip.textContent = text;
  tooltip.style.left = tooltip.style.top = 0;
  const beside = (at, size, room) => `${Math.max(at + 14 + size < room ? at + 14 : at - 14 - size, 0)}px`;
  const { offsetWidth, offsetHeight } = tooltip;
  tooltip.style.left = beside(event.clientX, offsetWidth, document.documentElement.clientWidth);
  tooltip.style.top = beside(event.clientY, offsetHeight, innerHeight);
}

addEventListener("scroll", () => showTooltip(), { capture: true, passive: true });

// Moving about the page, and printing.

for (const link of all("[data-go]")) {
  link.addEventListener("click", () => byId(link.dataset.go).scrollIntoView());
}

byId("overview")?.addEventListener("click", (event) => {
  const sheet = sheets[event.target.closest("[data-route]")?.dataset.route];
  if (!sheet) return;
  sheet.open = true;
  sheet.scrollIntoView();
});

byId("sheets")?.addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  const wanted = target.closest(".sheet");
  for (const sheet of sheets) sheet.classList.toggle("wanted", !wanted || sheet === wanted);
  document.body.classList.add("sheets-only");
  print();
});

let folded = [];
addEventListener("beforeprint", () => {
  folded = sheets.filter((sheet) => !sheet.open);
  folded.forEach((sheet) => (sheet.open = true));
});
addEventListener("afterprint", () => {
  folded.forEach((sheet) => (sheet.open = false));
  document.body.classList.remove("sheets-only");
});
