// Starts the review, and shows the recording whose code follows the address's #, or else the index.

const routedEntry = () => INDEX.entries.find(entry => `#${entry.code}` === location.hash);

function route() {
  const entry = routedEntry();
  shown = null;
  byId("blind").checked = isBlind;
  drawSavingState();
  if (entry) loadRecording(entry);
  else showIndex();
}

/** Redraw whatever shows a mark. */
function refresh() {
  collectMarks();
  keepingFocus(() => {
    drawSavingState();
    if (shown) drawRecording();
    if (routedEntry()) drawWholeMarks(routedEntry());
    else if (byId("recordings")) drawIndex();
  });
}

function onNavigation({oldURL}) {
  byId("dialog").close();
  announce();
  keepingFocus(route);
  scrollTo(0, 0);
  // The index returns to the row that was open, and a link to a neighbour keeps the focus.
  const row = byId(`open-${new URL(oldURL).hash.slice(1)}`);
  if (row) row.focus();
  else if (!byId("neighbours").contains(document.activeElement))
    byId("title").focus({preventScroll: true});
}

function takeUpOtherTabs() {
  if (canStore) readStored();
  refresh();
}

changeStored(reconcileEdits);
setBlind(stored.isBlind || addressIsBlind());
collectMarks();
route();

byId("blind").onchange = event => {
  setBlind(event.target.checked);
  filterText = "";
  fill(byId("dialog"));
  route();
};
byId("show-keys").onclick = showKeys;
byId("show-marks").onclick = showMarks;
byId("save").onclick = save;
addEventListener("keydown", onKey);
addEventListener("hashchange", onNavigation);
addEventListener("storage", ({key}) => key === STORAGE_KEY && takeUpOtherTabs());
addEventListener("resize", () => shown && keepingFocus(drawRecording));
addEventListener("beforeunload", event => {
  if (!canStore && marksWith("unsaved").length) event.preventDefault();
});
