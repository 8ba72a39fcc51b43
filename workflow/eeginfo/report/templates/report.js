// Without this script, every comparison is shown in turn, and no table sorts.
function showChosen(form) {
  for (const view of form.parentNode.querySelectorAll(".view")) {
    view.hidden = [...form.elements].some(select => select.value !== view.dataset[select.name]);
  }
}
for (const form of document.querySelectorAll(".choose")) {
  form.hidden = !form.elements.length;
  form.addEventListener("change", () => showChosen(form));
  showChosen(form);
}

function sortBy(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  // A verdict has a body of its own, with the rows that open below it.
  const byBody = table.classList.contains("verdicts");
  const items = [...(byBody ? table.tBodies : table.tBodies[0].rows)];
  (byBody ? table : table.tBodies[0]).append(...items.sort((first, second) => {
    const [a, b] = [first, second].map(item => (byBody ? item.rows[0] : item).cells[heading.cellIndex]);
    const [x, y] = [a, b].map(cell => cell.dataset.number);
    if (x && y) return sign * (x - y);
    if (x || y) return x ? -1 : 1;  // NA goes last either way
    return sign * a.textContent.localeCompare(b.textContent, "en", {numeric: true});
  }));
}
for (const heading of document.querySelectorAll("thead th:has(button)")) {
  heading.addEventListener("click", () => sortBy(heading));
}
