// Without this script, every comparison is shown in turn, and no table sorts.

// The address holds each menu's choice, as in ?networks.variant=PLI#networks. Links within the
// page change only the fragment, so they keep the choices.
const forms = [...document.querySelectorAll(".choose")].filter(form => form.elements.length);
const partOf = element => element.closest("[id]").id;
const keyOf = menu => `${partOf(menu)}.${menu.name}`;

function showChosen(form, warning = "") {
  const views = [...form.parentNode.querySelectorAll(".view")];
  for (const view of views) {
    view.hidden = [...form.elements].some(menu => menu.value !== view.dataset[menu.name]);
  }
  const note = form.nextElementSibling;
  note.textContent = views.every(view => view.hidden) ? "There is no result for this choice." : warning;
  note.hidden = !note.textContent;
}

function followAddress() {
  const choices = new URLSearchParams(location.search);
  for (const form of forms) {
    let warning = "";
    for (const menu of form.elements) {
      const wanted = choices.get(keyOf(menu)) ?? menu.options[0].value;
      menu.value = wanted;
      if (menu.selectedIndex < 0) {
        menu.selectedIndex = 0;
        warning = `The link asks for “${wanted}”, which this report does not have. Another view is shown.`;
      }
    }
    showChosen(form, warning);
  }
}

function writeAddress(form) {
  const address = new URL(location);
  for (const menu of form.elements) address.searchParams.set(keyOf(menu), menu.value);
  address.hash = partOf(form);
  try {
    history.pushState(null, "", address);
  } catch {
    // A page that is embedded in another, such as Snakemake's report, cannot change its address.
    removeEventListener("popstate", followAddress);
  }
}

for (const form of forms) {
  form.hidden = false;
  form.autocomplete = "off";  // or Back would restore the menus, and not the views
  form.insertAdjacentHTML("afterend", '<p class="alert missing on-screen" role="status" hidden></p>');
  form.addEventListener("change", () => {
    showChosen(form);
    writeAddress(form);
  });
}
addEventListener("popstate", followAddress);
followAddress();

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
