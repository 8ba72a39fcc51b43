// Saves the sheets, and says what stands between the marks and the results.

const fileName = sheet => sheet.path.split(/[\\/]/).pop();

function save() {
  takeUpOtherTabs();
  if (isOutdated()) return announce("Reload this page before you save.");
  const changed = INDEX.sheets.filter(sheet =>
    marksOf(sheet).some(mark => mark.state !== "applied"),
  );
  const sheets = changed.length ? changed : INDEX.sheets;
  // A browser may block a second download from one click, so several sheets get a button each.
  if (sheets.length === 1) download(sheets[0]);
  announce();
  showDialog(
    sheets.length === 1 ? `Downloaded ${fileName(sheets[0])}` : "Save each study's sheet",
    html(
      "ol",
      {},
      sheets.map(sheet => placingSteps(sheet, sheets.length > 1)),
      html(
        "li",
        {},
        "In the study's folder, run this, with any options that you gave before:",
        html("pre", {}, "eeginfo run"),
      ),
      html("li", {}, "Reload this page to see the result."),
    ),
    html(
      "p",
      {class: "key"},
      "The download has the sheet as it was when this review was made, with your marks. If you have edited the sheet since, first run ",
      html("code", {}, "eeginfo run review"),
      ", reload this page and save again.",
    ),
    html("p", {class: "buttons"}, closeButton()),
  );
}

function placingSteps(sheet, needsButton) {
  const config = sheet.studies.map(study => `${study}:\n  decisions: ${sheet.path}`).join("\n");
  return [
    needsButton &&
      html(
        "li",
        {},
        html(
          "button",
          {onclick: () => download(sheet)},
          `Download the sheet of ${sheet.studies.join(" and ")}`,
        ),
      ),
    html(
      "li",
      {},
      "Move the download to ",
      html("code", {}, sheet.path),
      " in the study's folder",
      sheet.is_configured && ", in place of the old sheet",
      ". Your browser may have added a number to its name.",
    ),
    !sheet.is_configured &&
      html(
        "li",
        {},
        "In the config, add ",
        html("code", {}, "decisions"),
        " to the section that is there:",
        html("pre", {}, config),
      ),
  ];
}

function download(sheet) {
  const type = isCsv(sheet) ? "text/csv" : "text/tab-separated-values";
  html("a", {
    href: URL.createObjectURL(new Blob([sheetText(sheet)], {type})),
    download: fileName(sheet),
  }).click();
  noteSaved(sheet);
}

function drawSavingState() {
  const [unsaved, saved] = [marksWith("unsaved").length, marksWith("saved").length];
  const setAside = stored.edits.filter(edit => edit.setAside).length;
  byId("save").textContent = unsaved ? `Save (${unsaved} unsaved)` : "Save";
  byId("save").classList.toggle("primary", unsaved > 0);
  byId("show-marks").textContent = `Marks (${marks.size + IDLE_ROWS.length})`;
  const alerts = [
    !canStore &&
      "This browser does not let the page store marks. Save before you close or reload it.",
    isOutdated() &&
      "Another tab has opened a different version of this review. Reload this page. Your marks stay.",
    saved > 0 &&
      `Saved, but not yet applied: ${plural(saved, "mark")}. Put the download in place, name it in the config, rerun, and reload this page.`,
    setAside > 0 && [
      `Set aside, because the sheet or the study has changed: ${plural(setAside, "mark")}. `,
      html("button", {onclick: showMarks}, "Show"),
    ],
  ];
  fill(
    byId("alerts"),
    alerts.filter(Boolean).map(alert => html("p", {class: "alert sheet", role: "note"}, alert)),
  );
}
