// Ticks are kept in the browser. They expire, because a fixed round has the same page every day.
const hoursKept = Number(document.body.dataset.hours);
const key = `routelens ${document.body.dataset.key}`;
const boxes = [...document.querySelectorAll("input")];
const [progress, unsaved] = ["progress", "unsaved"].map((id) => document.getElementById(id));

function load() {
  const { at = 0, ids = [] } = JSON.parse(localStorage.getItem(key)) ?? {};
  const ticked = Date.now() - at < hoursKept * 3600e3 ? ids : [];
  for (const box of boxes) box.checked = ticked.includes(box.value);
}

function save() {
  const ids = boxes.filter((box) => box.checked).map((box) => box.value);
  localStorage.setItem(key, JSON.stringify({ at: Date.now(), ids }));
}

function attempt(useStorage) {
  try {
    useStorage();
    unsaved.hidden = true;
  } catch {
    unsaved.hidden = false;
  }
  progress.hidden = false;
  progress.textContent = `${boxes.filter((box) => box.checked).length} of ${boxes.length} done`;
}

attempt(load);
addEventListener("pageshow", () => attempt(load));
addEventListener("change", () => attempt(save));
