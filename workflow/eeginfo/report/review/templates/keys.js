// The keyboard's shortcuts. Everything can also be reached with Tab.

const SHORTCUTS = [
  {
    keys: "N, P",
    does: "Next or previous recording",
    actions: {n: () => stepRecording(1), p: () => stepRecording(-1)},
  },
  {
    keys: "I",
    does: "All recordings",
    actions: {
      i: () => {
        location.hash = "";
      },
    },
  },
  {
    keys: "→, ←",
    does: "Next or previous epoch",
    needsSignal: true,
    actions: {ArrowRight: () => stepEpoch(1), ArrowLeft: () => stepEpoch(-1)},
  },
  {
    keys: "J, K",
    does: "Next or previous rejected epoch",
    needsSignal: true,
    actions: {j: () => stepToRejected(1), k: () => stepToRejected(-1)},
  },
  {
    keys: "T",
    does: "Next epoch with traces",
    needsSignal: true,
    actions: {t: () => stepToTraces(1)},
  },
  {keys: "M", does: "Mark the open epoch", needsSignal: true, actions: {m: markEpoch}},
  {
    keys: "C",
    does: "Go to the epoch's faulty channel, or the first. ↓ and ↑ choose another, and Enter marks it",
    needsSignal: true,
    actions: {c: goToChannels},
  },
  {keys: "R", does: "Mark the recording", actions: {r: () => byId("mark-recording")?.click()}},
  {
    keys: "+, −",
    does: "Larger or smaller traces",
    needsSignal: true,
    actions: {"+": () => changeGain(1), "=": () => changeGain(1), "-": () => changeGain(-1)},
  },
  {
    keys: ". and ,",
    does: "Show less or more time",
    needsSignal: true,
    actions: {".": () => zoom(0.5), ",": () => zoom(2)},
  },
  {keys: "U", does: "Undo", actions: {u: undo}},
  {keys: "S", does: "Save", actions: {s: save}},
  {keys: "?", does: "This list", actions: {"?": showKeys}},
];

function stepRecording(step) {
  const entry = INDEX.entries[INDEX.entries.indexOf(routedEntry()) + step];
  if (entry) location.hash = entry.code;
  else announce(`There is no ${step > 0 ? "next" : "previous"} recording.`);
}

function showKeys() {
  const rows = SHORTCUTS.map(({keys, does}) =>
    html("tr", {}, html("th", {scope: "row"}, keys), html("td", {}, does)),
  );
  showDialog(
    "Keys",
    tableOf(["Key", "Does"], rows, {class: "list"}),
    html("p", {class: "buttons"}, closeButton()),
  );
}

function onKey(event) {
  const isTaken = event.target.matches(
    event.key.startsWith("Arrow") ? "input, select" : "[type=search]",
  );
  if (
    isTaken ||
    event.defaultPrevented ||
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    byId("dialog").open
  )
    return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const shortcut = SHORTCUTS.find(({actions}) => Object.hasOwn(actions, key));
  if (!shortcut || (shortcut.needsSignal && !shown)) return;
  event.preventDefault();
  shortcut.actions[key]();
}
