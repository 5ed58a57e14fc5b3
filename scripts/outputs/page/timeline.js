const MOST_STOPS_NAMED_AT_FIRST = 25;

function toggleDay(day) {
  const unfolded = day.classList.toggle("unfolded");
  const names = unfolded ? routes[day.dataset.route].map((stop, position) => `${position + 1}. ${labels[stop]}`) : [];
  day.querySelector("button").setAttribute("aria-expanded", unfolded);
  day.querySelector("ol").replaceChildren(
    ...names.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
}

// On the lanes, the stop of that lane; on the bar, the stop that starts nearest in time.
function positionAt(event, chart, times) {
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
  if (chart.matches(".lanes")) return Math.min(Math.max(Math.round(point.y), 0), times.length - 1);
  const gaps = times.map((time) => Math.abs(time - point.x));
  return gaps.indexOf(Math.min(...gaps));
}

for (const day of all(".day")) {
  const index = Number(day.dataset.route);
  day.addEventListener("click", () => toggleDay(day));
  day.addEventListener("pointerleave", () => showTooltip());
  day.addEventListener("pointermove", (event) => {
    const chart = event.target.closest("svg");
    const stop = chart && routes[index][positionAt(event, chart, starts[index])];
    showTooltip(event, stop && describe(stop, index));
  });
  if (x.length <= MOST_STOPS_NAMED_AT_FIRST) toggleDay(day);
}
