// The open epoch: its controls, its status and its marks.

const ROWS_IN_SIGHT = 20;

const openedEpoch = () => shown.page.epochs[shown.epoch];
const faultyRow = () => Object.values(openedEpoch().faults).flat()[0];

function goToChannels() {
  byId(`channel-${faultyRow() ?? shown.channel ?? 0}`).focus();
}

/** Return the marks that bear on an epoch, the narrowest first. */
function epochMarks(epoch) {
  return spanMarks(recordingTarget(shown.entry))
    .filter(mark =>
      ((mark.action || mark.rows[0]?.action) === "keep" ? contains : overlaps)(mark.target, epoch),
    )
    .sort((a, b) => a.target.duration - b.target.duration);
}

function epochName(index) {
  const epoch = shown.page.epochs[index];
  return `${capitalised(epoch.is_examined ? shown.entry.noun : "stretch")} ${index + 1}, ${spanText(epoch)}`;
}

function epochStatus(epoch) {
  if (!epoch.is_examined) return "Not analysed";
  const status = statusOf(epoch);
  return capitalised(
    [status, status === epoch.status && reasonOf(epoch)].filter(Boolean).join(", "),
  );
}

function epochSection() {
  const {page, entry} = shown;
  const withTraces = page.epochs.filter(epoch => epoch.traces).length;
  const isSample = withTraces < page.epochs.length;
  const button = (id, text, label, onclick) =>
    html("button", {id, title: label, "aria-label": label, onclick}, text);
  return html(
    "section",
    {id: "epochs", "aria-label": "Channels and epochs"},
    isSample &&
      html(
        "p",
        {class: "alert", id: "sample"},
        `This recording is long, so only a sample has traces: ${withTraces} of ${plural(page.epochs.length, entry.noun)}, which have a dot on the timeline. Any can be marked.`,
      ),
    gridLegend(),
    html(
      "div",
      {class: "pinned"},
      html(
        "div",
        {class: "controls"},
        html(
          "span",
          {},
          button("previous-epoch", "‹", `Previous ${entry.noun} (←)`, () => stepEpoch(-1)),
          button("next-epoch", "›", `Next ${entry.noun} (→)`, () => stepEpoch(1)),
          entry.rejected > 0 &&
            button("next-rejected", "Next rejected", "Next rejected (J)", () => stepToRejected(1)),
          isSample &&
            button("next-traces", "Next with traces", "Next with traces (T)", () =>
              stepToTraces(1),
            ),
          html("button", {id: "mark-epoch", onclick: markEpoch}, `Mark ${entry.noun}…`),
        ),
        html("span", {id: "epoch-status", "aria-live": "polite"}),
        traceControls(button),
      ),
      html(
        "div",
        {class: "columns"},
        html("span", {class: "key"}, "Click a name to mark it"),
        epochButtons(),
        html("canvas", {id: "time-axis", "aria-hidden": "true"}),
      ),
    ),
    html(
      "div",
      {class: "columns", id: "rows"},
      channelNames(),
      gridCanvas(),
      html("canvas", {id: "traces", role: "img"}),
    ),
  );
}

async function openEpoch(index) {
  const view = shown;
  Object.assign(view, {epoch: index, traces: null, start: 0});
  keepingFocus(drawEpochState);
  const {traces} = openedEpoch();
  const [before, after, components] = await Promise.all(
    [traces?.before, traces?.after, traces?.components].map(unpack),
  );
  if (shown !== view || view.epoch !== index) return;
  view.traces = {before, after, components};
  drawTraces();
  drawComponentTraces();
}

/** Open the nearest epoch in this direction that passes the test. */
function stepEpoch(step, passes = () => true, description = "further") {
  const {epochs} = shown.page;
  let index = shown.epoch + step;
  while (epochs[index] && !passes(epochs[index])) index += step;
  if (epochs[index]) openEpoch(index);
  else
    announce(
      `There is no ${description} ${shown.entry.noun} ${step > 0 ? "after" : "before"} this one.`,
    );
}

const stepToRejected = step => stepEpoch(step, epoch => epoch.status === "rejected", "rejected");
const stepToTraces = step => stepEpoch(step, epoch => epoch.traces, "sampled");

function drawEpoch() {
  drawEpochState();
  drawTraces();
  drawComponentTraces();
}

function drawEpochState() {
  const epoch = openedEpoch();
  const condition =
    shown.entry.conditions.length > 1 &&
    epoch.condition &&
    unlessBlind(`, condition ${epoch.condition}`);
  fill(
    byId("epoch-status"),
    epochName(shown.epoch),
    condition,
    ". ",
    html("strong", {class: epoch.status === "rejected" && "rejected"}, epochStatus(epoch)),
    " ",
    markTag(winner(epochMarks(epoch))),
    " ",
    faultyRow() > ROWS_IN_SIGHT &&
      html(
        "button",
        {class: "link", onclick: goToChannels},
        `Go to ${shown.page.channels[faultyRow()].name}`,
      ),
  );
  drawTimeline();
  drawGrid();
}

function markEpoch() {
  const epoch = openedEpoch();
  const {onset, duration} = epoch;
  const target = {...recordingTarget(shown.entry), onset, duration};
  const neighbours = shown.page.epochs.filter(
    other => other !== epoch && other.is_examined && overlaps(other, epoch),
  ).length;
  const note = neighbours
    ? ` Dropping it also drops ${plural(neighbours, `overlapping ${shown.entry.noun}`)}.`
    : "";
  const part = {
    ...target,
    onset: Number(secondsText(onset + shown.start)),
    duration: Number(secondsText(secondsShown())),
  };
  askForMark({
    title: epochName(shown.epoch),
    status: `${epochStatus(epoch)}.${note}`,
    scopeNames: ["All of it", `Only what is shown, ${spanText(part)}`],
    targets: epoch.traces && secondsShown() < duration ? [target, part] : [target],
    related: epochMarks(epoch),
    isOut: epoch.status === "rejected",
  });
}
