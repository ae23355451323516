"use strict";
// The page is complete without this script, which adds filters, search, keys and copying.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const form = document.getElementById("filters");
const search = document.getElementById("search");
const faultsOnly = document.getElementById("faults");
const boxes = all("input[type=checkbox]", form);
const claims = all(".claim");
const ticks = all(".ticks a");
const isFault = (verdict) => verdict === "refuted" || verdict === "malformed";

// Spaces and braces are left out, so that z^2 also finds {z}^{2}.
const fold = (text) => text.normalize("NFKC").toLowerCase().replace(/[\s{}]/g, "");
const texts = new Map();
function textOf(claim) {
  if (!texts.has(claim)) {
    const parts = all(".badge, .reason, pre b, .correction, details li:last-child", claim);
    texts.set(claim, parts.map((part) => fold(part.textContent)).join("\n"));
  }
  return texts.get(claim);
}

function fits(claim, query) {
  const line = /^lines?\s*(\d+)$/i.exec(query);
  if (!line) return !query || textOf(claim).includes(fold(query));
  const [first, last] = claim.dataset.lines.split(" ").map(Number);
  return first <= Number(line[1]) && Number(line[1]) <= last;
}

function filter() {
  const wanted = new Set(boxes.filter((box) => box.checked).map((box) => box.value));
  claims.forEach((claim, k) => {
    claim.hidden = !wanted.has(claim.dataset.verdict) || !fits(claim, search.value.trim());
    ticks[k].classList.toggle("off", claim.hidden);
  });
  for (const run of all(".run")) run.hidden = !run.querySelector(".claim:not([hidden])");
  const shown = claims.filter((claim) => !claim.hidden).length;
  document.getElementById("shown").textContent =
    shown === claims.length ? shown : `${shown} of ${claims.length}`;
  document.getElementById("nothing").hidden = shown > 0 || !claims.length;
  faultsOnly?.setAttribute("aria-pressed", boxes.every((box) => box.checked === isFault(box.value)));
}

function showAll() {
  search.value = "";
  for (const box of boxes) box.checked = true;
  filter();
}

async function copy(button) {
  const correction = button.closest(".claim").querySelector(".correction");
  try {
    await navigator.clipboard.writeText(correction.textContent);
    button.textContent = "Copied";
  } catch {
    correction.closest("details").open = true;
    getSelection().selectAllChildren(correction);
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected: copy it now";
  }
  setTimeout(() => (button.textContent = "Copy the correction"), 2000);
}

function step(direction, selector) {
  const here = claims.indexOf(document.activeElement.closest(".claim"));
  const ahead = direction > 0 ? claims.slice(here + 1) : claims.slice(0, Math.max(here, 0)).reverse();
  const next = ahead.find((claim) => !claim.hidden && claim.matches(selector));
  next?.focus({ preventScroll: true });
  next?.scrollIntoView({ block: "center" });
}

const keys = new Map([
  ["/", () => search.focus()],
  ["j", () => step(1, ".claim")],
  ["k", () => step(-1, ".claim")],
  ["n", () => step(1, ".fault")],
  ["p", () => step(-1, ".fault")],
]);

form.addEventListener("input", filter);
form.addEventListener("reset", showAll);
form.addEventListener("submit", (event) => event.preventDefault());
faultsOnly?.addEventListener("click", () => {
  const pressed = faultsOnly.getAttribute("aria-pressed") === "true";
  for (const box of boxes) box.checked = pressed || isFault(box.value);
  filter();
});
document.addEventListener("click", (event) => {
  if (event.target.matches(".copy")) copy(event.target);
  // A link must reach its claim, even one that is filtered out.
  const hash = event.target.closest("a")?.hash;
  if (hash && document.getElementById(hash.slice(1))?.closest("[hidden]")) showAll();
});
document.addEventListener("keydown", (event) => {
  if (event.target === search) {
    if (event.key === "Enter") step(1, ".claim");
  } else if (keys.has(event.key) && !(event.ctrlKey || event.metaKey || event.altKey)) {
    keys.get(event.key)();
  } else {
    return;
  }
  if (event.target !== search || event.key === "Enter") event.preventDefault();
});
for (const control of all("#filters, .copy")) control.hidden = false;
filter();
