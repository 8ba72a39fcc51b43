// The marks are the rows of the sheet, with the browser's edits laid over them.
//
// An edit has a `target`, and `wanted`: an action and a reason, or null for no row. Once it has
// been downloaded, `saved` holds what the download said, and which version of the page wrote it.

// A row without a subject concerns no recording of the review, and is only saved back.
const ROWS_BY_TARGET = groupBy(
  SHEET_ROWS.filter(row => row.subject),
  targetKey,
);
const IDLE_ROWS = SHEET_ROWS.filter(row => !row.subject);
const STATE_NAMES = {unsaved: "unsaved", saved: "saved, not yet applied", applied: "in the sheet"};
const undoSteps = [];
let marks = new Map();
let marksByScope = new Map();

const agree = (first, second) =>
  first?.action === second?.action && first?.reason === second?.reason;
const inSheet = target => ROWS_BY_TARGET.get(targetKey(target))?.[0] ?? null;
const editOf = target => stored.edits.find(edit => targetKey(edit.target) === targetKey(target));

/**
 * Return the mark on exactly this target.
 * Its `action` is empty if it takes a row out of the sheet.
 */
const markOf = target => marks.get(targetKey(target));
const marksIn = target => marksByScope.get(scopeKey(target)) ?? [];
const spanMarks = target => marksIn(target).filter(mark => kindOf(mark.target) === "span");
const marksOf = sheet => [...marks.values()].filter(mark => sheetOf(mark.target) === sheet);
const marksWith = state => [...marks.values()].filter(mark => mark.state === state);

/**
 * Return the first mark that acts, or else one that is being taken back.
 * Give the narrowest first.
 */
const winner = candidates => candidates.find(mark => mark?.action) ?? candidates.find(Boolean);

function collectMarks() {
  marks = new Map();
  for (const [key, rows] of ROWS_BY_TARGET) {
    const {cells, action, reason, ...target} = rows[0];
    marks.set(key, {target, action, reason, rows, state: "applied"});
  }
  for (const {target, wanted, saved, setAside} of stored.edits) {
    if (setAside) continue;
    const state = saved && agree(saved.wanted, wanted) ? "saved" : "unsaved";
    const rows = ROWS_BY_TARGET.get(targetKey(target)) ?? [];
    marks.set(targetKey(target), {target, action: "", reason: "", ...wanted, rows, state});
  }
  marksByScope = groupBy(marks.values(), mark => scopeKey(mark.target));
}

/** Whether an edit differs from the sheet, or from a download that may yet become the sheet. */
function isNeeded({target, wanted, saved}) {
  return !agree(wanted, inSheet(target)) || Boolean(saved && !agree(saved.wanted, wanted));
}

/**
 * Compare the edits with a review that has been made again.
 *
 * A saved edit that the sheet lacks was either deleted from it by hand, or its download was never
 * put in place. Only the user knows which, so it is set aside: kept, but not saved again.
 */
function reconcileEdits() {
  stored.edits = stored.edits.filter(edit => {
    // Paths are relative to the sheet, which may have moved.
    const entry = INDEX.entries.find(({code}) => code === edit.code);
    if (entry && edit.target.path) edit.target.path = entry.path;
    if (edit.saved && edit.saved.pageVersion !== PAGE_VERSION) {
      const wasSaved = agree(edit.saved.wanted, edit.wanted);
      delete edit.saved;
      if (wasSaved && edit.wanted?.action === inSheet(edit.target)?.action) return false;
      if (wasSaved) edit.setAside = "saved, but the sheet differs";
    }
    if (!entriesOf(edit.target).length) edit.setAside ??= "its recording is not in the study";
    return isNeeded(edit);
  });
  collectMarks();
  for (const edit of stored.edits) {
    const others = edit.wanted ? contradicting(edit.target, edit.wanted.action) : [];
    if (others.length) edit.setAside ??= "it contradicts the sheet";
  }
  stored.pageVersion = PAGE_VERSION;
}

function changeEdits(change) {
  changeStored(() => {
    change();
    stored.edits = stored.edits.filter(isNeeded);
  });
  refresh();
}

function want(target, wanted) {
  const edit = editOf(target);
  if (edit) Object.assign(edit, {wanted, setAside: undefined});
  else stored.edits.push({target, wanted, code: entriesOf(target)[0]?.code});
}

/**
 * Return the marks with the other action whose spans cross the target's, so that neither is
 * narrower.
 */
function contradicting(target, action) {
  if (kindOf(target) !== "span") return [];
  return spanMarks(target).filter(
    ({target: span, action: other}) =>
      other &&
      other !== action &&
      overlaps(span, target) &&
      contains(span, target) === contains(target, span) &&
      targetKey(span) !== targetKey(target),
  );
}

/**
 * Give each target its action and reason, or no mark for null, as one step that can be undone.
 * Marks that would contradict them go, since a sheet with a contradiction is refused.
 */
function setMarks(wishes, message) {
  const replaced = wishes.flatMap(({target, wanted}) =>
    wanted ? contradicting(target, wanted.action) : [],
  );
  const changes = [...wishes, ...replaced.map(({target}) => ({target, wanted: null}))];
  undoSteps.push(
    changes.map(({target}) => {
      const {action, reason} = markOf(target) ?? {};
      return {target, wanted: action ? {action, reason} : null};
    }),
  );
  changeEdits(() => changes.forEach(({target, wanted}) => want(target, wanted)));
  announce(message, " ", html("button", {id: "undo", onclick: undo}, "Undo"));
}

function undo() {
  const changes = undoSteps.pop();
  if (changes) changeEdits(() => changes.forEach(({target, wanted}) => want(target, wanted)));
  announce(
    changes ? `Undid the change to ${targetName(changes[0].target)}.` : "There is nothing to undo.",
  );
}

function noteSaved(sheet) {
  changeEdits(() => {
    const written = stored.edits.filter(edit => !edit.setAside && sheetOf(edit.target) === sheet);
    for (const edit of written) edit.saved = {wanted: edit.wanted, pageVersion: PAGE_VERSION};
  });
}

function markTag(mark, text = mark?.action || "unmark") {
  if (!mark) return null;
  const state = {unsaved: " (unsaved)", saved: " (not applied)", applied: ""}[mark.state];
  return html("span", {class: `mark ${mark.state}`}, text + state);
}

const markText = mark =>
  mark ? `marked ${mark.action || "for removal from the sheet"}, ${STATE_NAMES[mark.state]}` : "";
