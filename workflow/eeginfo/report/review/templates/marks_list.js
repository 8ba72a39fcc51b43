// The list of all marks, and of those that were set aside.

function showMarks() {
  const order = Object.keys(STATE_NAMES);
  // The sheet's own order may follow the groups.
  const place = mark => unlessBlind("", entriesOf(mark.target)[0]?.code ?? "");
  const all = [...marks.values()].sort(
    (a, b) => order.indexOf(a.state) - order.indexOf(b.state) || place(a).localeCompare(place(b)),
  );
  const table = tableOf(
    ["Where", "What", "Action", "Reason", "State", "Change"],
    all.map(markRow),
    {class: "list"},
  );
  showDialog(
    "Marks",
    setAsideList(),
    all.length
      ? html("div", {class: "scroll"}, table)
      : html("p", {}, "To make a mark, open a recording, and click a channel or an epoch."),
    IDLE_ROWS.length > 0 &&
      html(
        "p",
        {id: "idle-rows"},
        `Not listed: ${plural(IDLE_ROWS.length, "row")} of the sheet on recordings that the config does not analyse. Save keeps every such row.`,
      ),
    html("p", {class: "buttons"}, closeButton()),
  );
  byId("close").focus();
}

function placeLink(target) {
  const [entry] = entriesOf(target);
  if (!entry) return unlessBlind(target.path || target.subject, "Not in this review");
  const name = target.path
    ? recordingName(entry)
    : unlessBlind(`Subject ${target.subject}`, `The subject of ${recordingName(entry)}`);
  return html("a", {href: `#${entry.code}`, onclick: closeDialog}, name);
}

function markRow(mark) {
  const {target, action, rows} = mark;
  const restore = () =>
    setMarks(
      [{target, wanted: {action: rows[0].action, reason: rows[0].reason}}],
      `Restored the row on ${targetName(target)}.`,
    );
  const label = action ? "Remove" : "Restore";
  const onclick = () => {
    action ? removeMark(mark) : restore();
    showMarks();
  };
  const button =
    (action || rows.length > 0) &&
    html("button", {onclick, "aria-label": `${label} the mark on ${targetName(target)}`}, label);
  const cells = [
    placeLink(target),
    targetName(target),
    action || "unmark",
    shownReason(mark.reason),
    STATE_NAMES[mark.state],
    button,
  ];
  return html(
    "tr",
    {class: mark.state},
    cells.map(cell => html("td", {}, cell)),
  );
}

function setAsideList() {
  const edits = stored.edits.filter(edit => edit.setAside);
  if (!edits.length) return null;
  const restorable = edits.filter(edit => entriesOf(edit.target).length);
  const button = (label, change, chosen, id) =>
    html(
      "button",
      {
        id,
        onclick: () => {
          change(chosen);
          showMarks();
        },
      },
      label,
    );
  const rows = edits.map(edit =>
    html(
      "tr",
      {},
      [
        placeLink(edit.target),
        targetName(edit.target),
        edit.wanted?.action ?? "unmark",
        shownReason(edit.wanted?.reason),
        edit.setAside,
        [
          restorable.includes(edit) && button("Restore", restoreEdits, [edit]),
          " ",
          button("Forget", forgetEdits, [edit]),
        ],
      ].map(cell => html("td", {}, cell)),
    ),
  );
  return html(
    "section",
    {class: "alert"},
    html("h3", {}, "Set aside"),
    html(
      "p",
      {},
      "Save leaves these out. Restore them if your download never replaced the sheet, and forget them if you changed the sheet on purpose.",
    ),
    html(
      "div",
      {class: "scroll"},
      tableOf(["Where", "What", "Action", "Reason", "Why", "Change"], rows, {class: "list"}),
    ),
    html(
      "p",
      {class: "buttons"},
      restorable.length > 0 && button("Restore all", restoreEdits, restorable, "restore-all"),
      button("Forget all", forgetEdits, edits, "forget-all"),
    ),
  );
}

function restoreEdits(edits) {
  setMarks(edits, `Restored ${plural(edits.length, "mark")}.`);
}

function forgetEdits(edits) {
  const keys = new Set(edits.map(edit => targetKey(edit.target)));
  changeEdits(() => {
    stored.edits = stored.edits.filter(edit => !keys.has(targetKey(edit.target)));
  });
}
