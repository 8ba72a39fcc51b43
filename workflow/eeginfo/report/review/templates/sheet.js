// Reads the rows of the sheets of decisions, and writes a sheet back with the marks.

/** Return the subjects whom a file serves. Nearly always there is one. */
const subjectsOf = (sheet, path) => [
  ...new Set(
    INDEX.entries
      .filter(entry => entry.path === path && sheetOf(entry) === sheet)
      .map(entry => entry.subject),
  ),
];

/**
 * Return a sheet's rows as targets.
 * A row about a file of several subjects becomes one for each.
 */
function targetRows(sheet) {
  return sheet.rows
    .map(row => ({...row, study: sheet.studies[0], channel: row.cells.channel}))
    .flatMap(row =>
      row.path && !row.subject
        ? subjectsOf(sheet, row.path).map(subject => ({
            ...row,
            subject,
            cells: {...row.cells, subject},
          }))
        : [row],
    );
}

const SHEET_ROWS = INDEX.sheets.flatMap(targetRows);

/**
 * Return the sheet with the browser's edits.
 * Other rows and columns stay as the user wrote them.
 */
function sheetText(sheet) {
  const oldRows = SHEET_ROWS.filter(row => sheetOf(row) === sheet).map(row => {
    const mark = markOf(row);
    return !mark || mark.state === "applied"
      ? row.cells
      : {...row.cells, action: mark.action, reason: mark.reason};
  });
  const newRows = marksOf(sheet)
    .filter(mark => !mark.rows.length)
    .map(({target, action, reason}) => {
      const needsSubject = !target.path || subjectsOf(sheet, target.path).length > 1;
      const {path, channel, onset, duration, component, component_map} = target;
      return {
        subject: needsSubject ? target.subject : "",
        path,
        channel,
        onset,
        duration,
        component,
        component_map,
        action,
        reason,
      };
    });
  const rows = [...oldRows, ...newRows].filter(cells => cells.action);
  // A line that starts with # would be read as a comment.
  const hasHash = rows.some(cells => String(cells[sheet.columns[0]]).startsWith("#"));
  const further = rows.some(cells => cells.component_map) ? ["component_map"] : [];
  const columns = [...new Set([...(hasHash ? ["action"] : []), ...sheet.columns, ...further])];
  const delimiter = isCsv(sheet) ? "," : "\t";
  const lines = [columns, ...rows.map(cells => columns.map(column => String(cells[column] ?? "")))];
  return lines
    .map(cells => cells.map(cell => quoted(cell, delimiter)).join(delimiter) + "\n")
    .join("");
}

const isCsv = sheet => /\.csv$/i.test(sheet.path);

function quoted(cell, delimiter) {
  return cell.includes(delimiter) || /["\r\n]/.test(cell)
    ? `"${cell.replaceAll('"', '""')}"`
    : cell;
}
