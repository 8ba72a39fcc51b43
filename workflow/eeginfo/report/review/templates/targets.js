// A target is what a mark is about: the cells of a row of the sheet, without its action and reason.
// It names its study, and not its sheet, so that marks outlive a change of the sheet's name.

const sheetOf = ({study}) => INDEX.sheets.find(sheet => sheet.studies.includes(study));
const subjectTarget = ({study, subject}) => ({study, subject});
const recordingTarget = ({study, subject, path}) => ({study, subject, path});

function kindOf(target) {
  if (target.channel_key) return "channel";
  if (target.onset != null) return "span";
  if (target.component != null) return "component";
  return target.path ? "recording" : "subject";
}

/** Return the text that is equal for the targets in one recording, or in all of one subject's. */
function scopeKey(target) {
  return JSON.stringify([sheetOf(target)?.path, target.subject, target.path || null]);
}

function targetKey(target) {
  const {channel_key, onset, duration, component, component_map} = target;
  const cells = [channel_key || null, onset, duration, component, component_map || null];
  return scopeKey(target) + JSON.stringify(cells);
}

const ENTRIES_BY_SCOPE = groupBy(
  INDEX.entries.flatMap(entry =>
    [recordingTarget(entry), subjectTarget(entry)].map(target => ({target, entry})),
  ),
  ({target}) => scopeKey(target),
);
const entriesOf = target => (ENTRIES_BY_SCOPE.get(scopeKey(target)) ?? []).map(({entry}) => entry);

// Times that differ by less are the same, whatever their rounding.
const TIME_TOLERANCE = 1e-6;

const endOf = span => span.onset + span.duration;
const overlaps = (a, b) =>
  a.onset < endOf(b) - TIME_TOLERANCE && b.onset < endOf(a) - TIME_TOLERANCE;
const contains = (outer, inner) =>
  outer.onset <= inner.onset + TIME_TOLERANCE && endOf(inner) <= endOf(outer) + TIME_TOLERANCE;
const secondsText = seconds => String(Number(seconds.toFixed(3)));
const spanText = ({onset, duration}) =>
  `${secondsText(onset)} to ${secondsText(onset + duration)} s`;

/** Name a target within its recording or subject. */
function targetName(target) {
  const kind = kindOf(target);
  if (kind === "channel") return `channel ${target.channel}`;
  if (kind === "span") return spanText(target);
  if (kind === "component") return `component ${target.component}`;
  return `the ${kind}`;
}
