// The list of recordings, worst first.

let filterText = "";

const hasSeveral = field => new Set(INDEX.entries.map(entry => entry[field])).size > 1;
const conditionsOf = entry => entry.conditions.join(", ");

/** Say if the outlier screen excluded the subject. That is a result, so a blind review hides it. */
function outlierText({study, subject}) {
  const isOutlier =
    study === "contrast" && typeof OUTLIERS !== "undefined" && OUTLIERS.includes(subject);
  return isOutlier ? unlessBlind("The last whole run excluded the subject as an outlier. ") : "";
}

function keptText(entry) {
  const total = entry.kept + entry.rejected;
  const verdict = entry.verdict && `${capitalised(entry.verdict)}. `;
  if (!total) return verdict;
  return `${verdict}${entry.rejected.toLocaleString("en")} of ${plural(total, entry.noun)} rejected.`;
}

function showIndex() {
  document.title = "Review · eeginfo";
  const {entries} = INDEX;
  const analysed = entries.filter(entry => entry.status === "analysed");
  const [kept, rejected] = ["kept", "rejected"].map(field =>
    sum(analysed.map(entry => entry[field])),
  );
  const left = entries.length - analysed.length;
  const noun = hasSeveral("noun") ? "epoch" : (entries[0]?.noun ?? "epoch");
  const oninput = event => {
    filterText = event.target.value;
    drawIndex();
  };
  fill(byId("neighbours"));
  fill(
    byId("view"),
    html("h1", {id: "title", tabindex: -1}, "Review of the cleaning"),
    html(
      "p",
      {},
      `${plural(entries.length, "recording")}, worst first. `,
      left > 0 && `${left} ${left === 1 ? "is" : "are"} not analysed. `,
      analysed.length > 0 &&
        `Kept${left ? " in the rest" : ""}: ${kept.toLocaleString("en")} of ${plural(kept + rejected, noun)}. `,
      "Open one to see it, and to overrule the cleaning.",
    ),
    html(
      "label",
      {},
      "Find ",
      html("input", {type: "search", id: "filter", value: filterText, oninput}),
    ),
    html("div", {id: "recordings"}),
  );
  drawIndex();
}

function drawIndex() {
  const columns = [
    [
      "Recording",
      entry => html("a", {href: `#${entry.code}`, id: `open-${entry.code}`}, recordingName(entry)),
    ],
    hasSeveral("study") && ["Study", entry => entry.study],
    !isBlind && ["Subject", entry => entry.subject],
    !isBlind && hasSeveral("group") && ["Group", entry => entry.group],
    !isBlind && hasSeveral("session") && ["Session", entry => entry.session],
    !isBlind && ["Condition", conditionsOf],
    ["Kept", keptBar],
    ["Why not", whyNot],
    ["Bad channels", badChannelsText],
    INDEX.entries.some(entry => entry.excluded_components) && [
      "Components removed",
      entry => String(entry.excluded_components),
    ],
    [
      "Opened",
      entry =>
        stored.opened[entry.code] && html("span", {role: "img", "aria-label": "opened"}, "✓"),
    ],
    ["Marks", entryMarks],
  ].filter(Boolean);
  const words = filterText.toLowerCase().split(/\s+/);
  const rows = INDEX.entries
    .map(entry =>
      html(
        "tr",
        {class: entry.status},
        columns.map(([, cell], index) =>
          html(index ? "td" : "th", {scope: !index && "row"}, cell(entry)),
        ),
      ),
    )
    .filter(row =>
      words.every(word =>
        [...row.cells].some(cell => cell.textContent.toLowerCase().includes(word)),
      ),
    );
  fill(
    byId("recordings"),
    rows.length
      ? tableOf(
          columns.map(([heading]) => heading),
          rows,
          {class: "list"},
        )
      : html("p", {}, "No recording matches."),
  );
}

function keptBar({kept, rejected}) {
  if (!kept && !rejected) return "–";
  const bar = html(
    "span",
    {class: "bar"},
    html("span", {style: `width: ${(100 * kept) / (kept + rejected)}%`}),
  );
  return html("span", {class: "share"}, bar, ` ${kept} of ${kept + rejected}`);
}

function whyNot(entry) {
  const counts = Object.entries(entry.rejections)
    .sort((a, b) => b[1] - a[1])
    .map(([kind, count]) => `${kind} (${count})`);
  const problem =
    entry.problems.length > 0 &&
    !isBlind &&
    html("small", {class: "problem"}, sentence(entry.problems[0]));
  return [
    outlierText(entry) && html("strong", {class: "outlier"}, outlierText(entry)),
    entry.verdict && html("strong", {}, `${capitalised(entry.verdict)}. `),
    capitalised(counts.join(", ")),
    problem,
  ];
}

function badChannelsText(entry) {
  const names = entry.bad_channels.map(channel => channel.name);
  return names.slice(0, 5).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
}

function entryMarks(entry) {
  const all = [...marksIn(subjectTarget(entry)), ...marksIn(recordingTarget(entry))];
  const alike = groupBy(all, mark => [mark.action, kindOf(mark.target), mark.state].join());
  const tags = [...alike.values()].map(([mark, ...others]) => {
    const what = others.length
      ? plural(others.length + 1, kindOf(mark.target))
      : targetName(mark.target);
    return [markTag(mark, `${mark.action || "unmark"} ${what}`), " "];
  });
  const label = `Mark ${recordingName(entry)}`;
  return [
    html(
      "button",
      {id: `mark-${entry.code}`, "aria-label": label, onclick: () => markRecording(entry)},
      "Mark…",
    ),
    " ",
    tags,
  ];
}
