// The open epoch's traces before and after cleaning.

const TRACE_VIEWS = {
  beside: "Side by side",
  overlaid: "Overlaid",
  before: "Before",
  after: "After",
};
// A longer epoch is shown this many seconds at a time, until the user zooms out.
const FIRST_SECONDS_SHOWN = 30;
// A trace is hidden beyond this many rows from its own, so that an artefact does not cover all.
const ROWS_OF_OVERLAP = 3;
const PANEL_GAP = 14,
  AXIS_HEIGHT = 36;

const secondsShown = () =>
  Math.min(shown.secondsShown ?? FIRST_SECONDS_SHOWN, openedEpoch().duration);

function traceControls(button) {
  const onchange = event => {
    changeStored(() => {
      stored.traceView = event.target.value;
    });
    drawTraces();
  };
  const oninput = event => {
    shown.start = Number(event.target.value);
    drawTraces();
  };
  return html(
    "span",
    {},
    html("input", {
      type: "range",
      id: "start",
      "aria-label": "Time within the epoch",
      oninput,
      hidden: true,
    }),
    " Time ",
    button("zoom-out", "−", "Show more time (,)", () => zoom(2)),
    button("zoom-in", "+", "Show less time (.)", () => zoom(0.5)),
    " Gain ",
    button("smaller", "−", "Smaller traces (−)", () => changeGain(-1)),
    button("larger", "+", "Larger traces (+)", () => changeGain(1)),
    " ",
    html(
      "select",
      {id: "trace-view", "aria-label": "Traces", onchange},
      Object.entries(TRACE_VIEWS).map(([value, name]) =>
        html("option", {value, selected: value === stored.traceView}, name),
      ),
    ),
  );
}

/**
 * Return the amplitude that fills a row, before and after cleaning, from the usual amplitudes.
 * Both share one scale unless mains hum or drift dwarfs the signal.
 * Tall rows leave room for artefacts.
 */
function firstRowAmplitudes(before, after, rowHeight) {
  const fitting = amplitude => roundUp(amplitude * (rowHeight > 40 ? 2 : 0.8));
  if (before > 4 * after) return {before: fitting(before), after: fitting(after)};
  const shared = fitting(Math.sqrt(before * (after || before)));
  return {before: shared, after: shared};
}

function changeGain(step) {
  const {before, after} = shown.rowAmplitudes;
  const stepped = amplitude => roundUp(amplitude * (step > 0 ? 0.4 : 1.5));
  shown.rowAmplitudes = {before: stepped(before), after: stepped(after)};
  drawTraces();
}

function zoom(factor) {
  shown.secondsShown = Math.max(secondsShown() * factor, 10 / shown.page.sfreq);
  drawTraces();
}

/**
 * Return each panel's title, the stages that it draws, its edges, and the amplitude that fills a
 * row.
 */
function tracePanels(right) {
  const {before, after} = shown.rowAmplitudes;
  const panel = (stage, from, to) => ({
    title: `${capitalised(stage)} cleaning${stage === "before" && before !== after ? ", at a lower gain" : ""}`,
    stages: [stage],
    from,
    to,
    rowAmplitude: shown.rowAmplitudes[stage],
  });
  if (stored.traceView === "beside")
    return [
      panel("before", 0, (right - PANEL_GAP) / 2),
      panel("after", (right + PANEL_GAP) / 2, right),
    ];
  if (stored.traceView === "overlaid")
    return [
      {
        ...panel("after", 0, right),
        title: "Before (pale) and after cleaning (dark)",
        stages: ["before", "after"],
      },
    ];
  return [panel(stored.traceView, 0, right)];
}

function drawTraces() {
  if (!shown.traces) return;
  const {page, rowHeight, traces} = shown;
  const epoch = openedEpoch();
  const hidden = epoch.duration - secondsShown();
  shown.start = Math.min(shown.start, hidden);
  Object.assign(byId("start"), {
    hidden: hidden <= 0,
    max: hidden,
    step: hidden / Math.max(1, Math.ceil((4 * hidden) / secondsShown())),
    value: shown.start,
  });

  const canvas = byId("traces");
  const height = rowHeight * page.channels.length;
  const context = contextOf(canvas, height);
  const axis = contextOf(byId("time-axis"), AXIS_HEIGHT);
  const first = (epoch.tmin ?? epoch.onset) + shown.start,
    last = first + secondsShown();
  for (const panel of tracePanels(canvas.clientWidth)) {
    const {title, stages, from, to} = panel;
    drawText(axis, title, from, 9, "left");
    drawScaleBar(axis, panel);
    drawAxis(axis, first, last, from, to, 19, "s");
    for (const tick of axisTicks(first, last, to - from))
      drawBox(context, "#eee", scale(first, last, from, to)(tick), 0, 1, height);
    for (const stage of stages.filter(stage => traces[stage]))
      drawStage(context, traces[stage], panel, stages.length > 1 && stage === "before");
    if (!stages.some(stage => traces[stage])) {
      drawText(
        context,
        epoch.traces ? "This could not be computed." : "This is not in the sample of traces.",
        (from + to) / 2,
        Math.min(height / 2, 60),
      );
    }
  }
  canvas.setAttribute(
    "aria-label",
    `Traces of ${epochName(shown.epoch)}, at ${rounded(shown.rowAmplitudes.after)} ${page.unit} per row`,
  );
  canvas.dataset.epoch = shown.epoch;
}

function drawStage(context, rows, {from, to, rowAmplitude}, isPale) {
  const {page, rowHeight} = shown;
  const epoch = openedEpoch();
  const pointsPerSecond = rows[0].length / epoch.duration;
  const [start, stop] = [shown.start, shown.start + secondsShown()].map(
    seconds => seconds * pointsPerSecond,
  );
  const x = scale(start % 1, (start % 1) + stop - start, from, to);
  rows.forEach((values, row) => {
    const middle = (row + 0.5) * rowHeight;
    const isFaulty = page.channels[row].status !== "good" || faultsAt(row, epoch).length > 0;
    const colour = isFaulty ? ORANGE : INK;
    context.save();
    context.beginPath();
    context.rect(
      from,
      middle - ROWS_OF_OVERLAP * rowHeight,
      to - from,
      2 * ROWS_OF_OVERLAP * rowHeight,
    );
    context.clip();
    const visible = values.subarray(Math.floor(start), Math.ceil(stop) + 1);
    drawLine(
      context,
      visible,
      x,
      value => middle - (value / rowAmplitude) * rowHeight,
      isPale ? "#9cc7e4" : colour,
      0.8,
    );
    context.restore();
  });
}

function drawScaleBar(axis, {to, rowAmplitude}) {
  const perPixel = rowAmplitude / shown.rowHeight;
  const amplitude = roundUp(7 * perPixel);
  drawBox(axis, INK, to - 3, 9 - amplitude / perPixel / 2, 2, amplitude / perPixel);
  drawText(axis, `${rounded(amplitude)} ${shown.page.unit}`, to - 7, 9, "right");
}
