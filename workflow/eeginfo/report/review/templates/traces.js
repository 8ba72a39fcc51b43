// The open epoch's traces before and after cleaning.

const TRACE_VIEWS = {beside: "Side by side", overlaid: "Overlaid", before: "Before", after: "After"};
// A longer epoch is shown this many seconds at a time, until the user zooms out.
const FIRST_SECONDS_SHOWN = 30;
// A trace is hidden beyond this many rows from its own, so that one artefact does not cover the rest.
const ROWS_OF_OVERLAP = 3;
const PANEL_GAP = 14, SCALE_BAR_WIDTH = 62, AXIS_HEIGHT = 36;

const secondsShown = () => Math.min(shown.secondsShown ?? FIRST_SECONDS_SHOWN, openedEpoch().duration);

function traceControls(button) {
  const onchange = event => { stored.traceView = event.target.value; writeStored(); drawTraces(); };
  const oninput = event => { shown.start = Number(event.target.value); drawTraces(); };
  return html("span", {},
    html("input", {type: "range", id: "start", "aria-label": "Time within the epoch", oninput, hidden: true}),
    " Time ", button("zoom-out", "−", "Show more time (,)", () => zoom(2)), button("zoom-in", "+", "Show less time (.)", () => zoom(0.5)),
    " Gain ", button("smaller", "−", "Smaller traces (−)", () => changeGain(-1)), button("larger", "+", "Larger traces (+)", () => changeGain(1)), " ",
    html("select", {id: "trace-view", "aria-label": "Traces", onchange},
      Object.entries(TRACE_VIEWS).map(([value, name]) => html("option", {value, selected: value === stored.traceView}, name))));
}

function changeGain(step) {
  shown.rowAmplitude = roundUp(shown.rowAmplitude * (step > 0 ? 0.4 : 1.5));
  drawTraces();
}

function zoom(factor) {
  shown.secondsShown = Math.max(secondsShown() * factor, 10 / shown.page.sfreq);
  drawTraces();
}

/** Return each panel's title, its left and right edges, and the stages that it draws. */
function tracePanels(width) {
  const right = width - SCALE_BAR_WIDTH;
  const panel = (stage, from, to) => ({title: `${capitalised(stage)} cleaning`, stages: [stage], from, to});
  if (stored.traceView === "beside") return [panel("before", 0, (right - PANEL_GAP) / 2), panel("after", (right + PANEL_GAP) / 2, right)];
  if (stored.traceView === "overlaid") return [{title: "Before (pale) and after cleaning (dark)", stages: ["before", "after"], from: 0, to: right}];
  return [panel(stored.traceView, 0, right)];
}

function drawTraces() {
  if (!shown.traces) return;
  const {page, rowHeight, traces} = shown;
  const epoch = openedEpoch();
  const hidden = epoch.duration - secondsShown();
  shown.start = Math.min(shown.start, hidden);
  Object.assign(byId("start"), {hidden: hidden <= 0, max: hidden, step: hidden / Math.max(1, Math.ceil(4 * hidden / secondsShown())), value: shown.start});

  const canvas = byId("traces");
  const height = rowHeight * page.channels.length;
  const context = contextOf(canvas, height);
  const axis = contextOf(byId("time-axis"), AXIS_HEIGHT);
  const first = (epoch.tmin ?? epoch.onset) + shown.start, last = first + secondsShown();
  for (const panel of tracePanels(canvas.clientWidth)) {
    const {title, stages, from, to} = panel;
    drawText(axis, title + (epoch.tmin == null ? "" : ", from the event"), (from + to) / 2, 9);
    drawAxis(axis, first, last, from, to, 18, "s");
    for (const tick of ticks(first, last, Math.max(2, (to - from) / 55))) drawBox(context, "#eee", scale(first, last, from, to)(tick), 0, 1, height);
    for (const stage of stages.filter(stage => traces[stage])) drawStage(context, traces[stage], panel, stages.length > 1 && stage === "before");
    if (!stages.some(stage => traces[stage])) {
      drawText(context, epoch.traces ? "This could not be computed." : "This is not in the sample of traces.", (from + to) / 2, Math.min(height / 2, 60));
    }
  }
  drawScaleBar(axis, canvas.clientWidth - SCALE_BAR_WIDTH + 8);
  canvas.setAttribute("aria-label", `Traces of ${epochName(shown.epoch)}, at ${rounded(shown.rowAmplitude)} ${page.unit} per row`);
  canvas.dataset.epoch = shown.epoch;
}

function drawStage(context, rows, {from, to}, isPale) {
  const {page, rowHeight, rowAmplitude} = shown;
  const epoch = openedEpoch();
  const pointsPerSecond = rows[0].length / epoch.duration;
  const [start, stop] = [shown.start, shown.start + secondsShown()].map(seconds => seconds * pointsPerSecond);
  const x = scale(start % 1, start % 1 + stop - start, from, to);
  rows.forEach((values, row) => {
    const middle = (row + 0.5) * rowHeight;
    const isFaulty = page.channels[row].status !== "good" || faultsAt(row, epoch).length > 0;
    const colour = isFaulty ? ORANGE : INK;
    context.save();
    context.beginPath();
    context.rect(from, middle - ROWS_OF_OVERLAP * rowHeight, to - from, 2 * ROWS_OF_OVERLAP * rowHeight);
    context.clip();
    const visible = values.subarray(Math.floor(start), Math.ceil(stop) + 1);
    drawLine(context, visible, x, value => middle - value / rowAmplitude * rowHeight, isPale ? "#9cc7e4" : colour, 0.8);
    context.restore();
  });
}

function drawScaleBar(axis, x) {
  const {rowHeight, rowAmplitude, page} = shown;
  const amplitude = roundUp(12 / rowHeight * rowAmplitude);
  const height = amplitude / rowAmplitude * rowHeight;
  drawBox(axis, INK, x, (AXIS_HEIGHT - height) / 2, 2, height);
  drawText(axis, `${rounded(amplitude)} ${page.unit}`, x + 5, AXIS_HEIGHT / 2, "left");
}
