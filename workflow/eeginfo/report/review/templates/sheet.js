// Writes the sheet of decisions.

/** Return the user's spelling of a column's name. */
function columnOf(sheet, name) {
  return sheet.columns.find(column => column.normalize("NFKC").trim().toLowerCase() === name);
}

/** Return the sheet with the browser's edits. Other rows and columns stay as the user wrote them. */
function sheetText(sheet) {
  const rows = marksOf(sheet).filter(mark => mark.action).flatMap(mark => rowsOf(mark, sheet));
  let columns = sheet.columns;
  // A line that starts with # would be read as a comment.
  if (rows.some(cells => cells[columns[0]]?.startsWith("#"))) {
    columns = [...new Set([columnOf(sheet, "action"), ...columns])];
  }
  const delimiter = /\.csv$/i.test(sheet.path) ? "," : "\t";
  const lines = [columns, ...rows.map(cells => columns.map(column => cells[column] ?? ""))];
  return lines.map(cells => cells.map(cell => quoted(cell, delimiter)).join(delimiter) + "\n").join("");
}

function rowsOf({target, action, reason, rows, state}, sheet) {
  if (state === "applied") return rows.map(row => row.cells);
  const {path, subject, channel, onset, duration, component} = target;
  const place = rows.length ? {} : {subject: path ? "" : subject, path, channel, onset, duration, component};
  const cells = {...rows[0]?.cells};
  for (const [name, value] of Object.entries({...place, action, reason})) {
    cells[columnOf(sheet, name)] = String(value ?? "");
  }
  return [cells];
}

function quoted(cell, delimiter) {
  return cell.includes(delimiter) || /["\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
