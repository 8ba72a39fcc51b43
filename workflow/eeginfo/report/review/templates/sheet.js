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
 * Return a sheet's row as targets.
 * A row about a file of several subjects becomes one for each.
 */
function targetRows(sheet, written) {
  const row = {...written, study: sheet.studies[0], channel: written.cells.channel};
  if (!row.path || row.subject) return [row];
  return subjectsOf(sheet, row.path).map(subject => ({
    ...row,
    subject,
    cells: {...row.cells, subject},
  }));
}

const SHEET_ROWS = INDEX.sheets.flatMap(sheet => sheet.rows.flatMap(row => targetRows(sheet, row)));

function editedCells(row) {
  const mark = markOf(row);
  return !mark || mark.state === "applied"
    ? row.cells
    : {...row.cells, action: mark.action, reason: mark.reason};
}

/**
 * Return the sheet with the browser's edits.
 * Other rows, columns and comments stay as the user wrote them.
 */
function sheetText(sheet) {
  const oldRows = sheet.rows.map(row =>
    targetRows(sheet, row)
      .map(editedCells)
      .filter(cells => cells.action),
  );
  const newRows = marksOf(sheet)
    .filter(mark => mark.action && !mark.rows.length)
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
  const rows = [...oldRows.flat(), ...newRows];
  // A line that starts with # would be read as a comment.
  const hasHash = rows.some(cells => String(cells[sheet.columns[0]]).startsWith("#"));
  const further = rows.some(cells => cells.component_map) ? ["component_map"] : [];
  const columns = [...new Set([...(hasHash ? ["action"] : []), ...sheet.columns, ...further])];
  const delimiter = isCsv(sheet) ? "," : "\t";
  const line = cells => cells.map(cell => quoted(cell, delimiter)).join(delimiter);
  const rowLine = cells => line(columns.map(column => String(cells[column] ?? "")));
  const lines = [
    ...sheet.title.map(line),
    line(columns.map(column => sheet.headings[column] ?? column)),
    ...[...oldRows, newRows].flatMap((group, index) => [
      ...sheet.comments[index].map(line),
      ...group.map(rowLine),
    ]),
  ];
  return lines.map(text => text + "\n").join("");
}

const isCsv = sheet => /\.csv$/i.test(sheet.path);

/** Quote a cell that needs it. A comment's own quotes do not, and it must still start with #. */
function quoted(cell, delimiter) {
  return cell.includes(delimiter) ||
    /[\r\n]/.test(cell) ||
    (cell.includes('"') && !cell.startsWith("#"))
    ? `"${cell.replaceAll('"', '""')}"`
    : cell;
}
