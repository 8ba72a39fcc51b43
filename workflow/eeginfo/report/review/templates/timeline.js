// The recording's whole length: its amplitude above, and its epochs below.

const TIMELINE = {
  height: 150,
  left: 60,
  curveBottom: 88,
  bandTop: 102,
  bandHeight: 20,
  axisTop: 131,
};

function timelineFigure() {
  const canvas = html("canvas", {
    id: "timeline",
    tabindex: 0,
    role: "slider",
    "aria-label": "The open epoch in the whole recording",
    "aria-valuemin": 1,
    "aria-valuemax": shown.page.epochs.length,
    onclick: event =>
      openNearest(scale(TIMELINE.left, canvas.clientWidth, 0, shown.page.seconds)(event.offsetX)),
  });
  const key = (name, text) => html("span", {}, html("i", {class: `swatch ${name}`}), text);
  return html(
    "figure",
    {},
    canvas,
    html(
      "figcaption",
      {class: "legend"},
      html("span", {}, "Peak to peak, before:"),
      key("median", "median channel"),
      key("largest", "largest"),
      key("kept-epoch", "kept"),
      key("rejected-epoch", "rejected"),
      html("span", {}, "▼ marked"),
      shown.page.bad_spans.length > 0 && key("bad-span", "annotated as bad"),
    ),
  );
}

function openNearest(time) {
  const distances = shown.page.epochs.map(epoch =>
    Math.abs(epoch.onset + epoch.duration / 2 - time),
  );
  openEpoch(
    distances.reduce((best, distance, index) => (distance < distances[best] ? index : best), 0),
  );
}

function drawTimeline() {
  const {page} = shown;
  const {height, left, curveBottom, bandTop, bandHeight, axisTop} = TIMELINE;
  const canvas = byId("timeline");
  const context = contextOf(canvas, height);
  const x = scale(0, page.seconds, left, canvas.clientWidth);
  const widthOf = span => x(endOf(span)) - x(span.onset);
  const drawSpan = (span, colour, top, size) =>
    drawBox(
      context,
      colour,
      x(span.onset),
      top,
      Math.max(1, widthOf(span) - (widthOf(span) > 5)),
      size,
    );
  canvas.setAttribute("aria-valuenow", shown.epoch + 1);
  canvas.setAttribute("aria-valuetext", epochName(shown.epoch));

  const withStatus = status => page.epochs.filter(epoch => statusOf(epoch) === status);
  const isDense = widthOf(openedEpoch()) < 1;
  if (!isDense)
    for (const epoch of withStatus("rejected")) drawSpan(epoch, PALE_ORANGE, 0, curveBottom);
  for (const [onset, duration] of page.bad_spans)
    drawSpan({onset, duration}, "#bbb", curveBottom - 6, 6);
  if (shown.overview) drawOverview(context, canvas.clientWidth);
  // A rejected epoch is told by its height as well as by its colour.
  for (const epoch of withStatus("unused")) drawSpan(epoch, LIGHT, bandTop + bandHeight - 3, 3);
  for (const epoch of withStatus("kept")) drawSpan(epoch, "#8fc1e0", bandTop + bandHeight - 8, 8);
  if (isDense) drawRejectedShares(context, x);
  else for (const epoch of withStatus("rejected")) drawSpan(epoch, ORANGE, bandTop, bandHeight);
  if (page.epochs.some(epoch => !epoch.traces)) {
    for (const epoch of page.epochs.filter(epoch => epoch.traces))
      drawBox(context, INK, x(epoch.onset), axisTop - 6, 2, 2);
  }
  for (const {target, action} of spanMarks(recordingTarget(shown.entry))) {
    if (action) drawText(context, "▼", x(target.onset + target.duration / 2), bandTop - 6);
  }
  const open = openedEpoch();
  Object.assign(context, {strokeStyle: INK, lineWidth: 1.5});
  context.strokeRect(x(open.onset), 1, Math.max(2, widthOf(open) - 1), bandTop + bandHeight);
  const [unit, seconds] = [
    ["h", 3600],
    ["min", 60],
  ].find(([, size]) => page.seconds > 5 * size) ?? ["s", 1];
  drawAxis(context, 0, page.seconds / seconds, left, canvas.clientWidth, axisTop, unit);
}

/** Draw, for epochs that are narrower than a pixel, bars as high as the share that was rejected. */
function drawRejectedShares(context, x) {
  const {bandTop, bandHeight} = TIMELINE;
  const width = 3;
  for (const [column, epochs] of groupBy(shown.page.epochs, epoch =>
    Math.floor(x(epoch.onset) / width),
  )) {
    const height = Math.ceil(
      (bandHeight * epochs.filter(epoch => epoch.status === "rejected").length) / epochs.length,
    );
    drawBox(context, ORANGE, column * width, bandTop + bandHeight - height, width, height);
  }
}

function drawOverview(context, right) {
  const {median, largest} = shown.overview;
  const {left, curveBottom} = TIMELINE;
  const low =
    quantile(
      median.filter(value => value > 0),
      0.05,
    ) / 2;
  const high = Math.max(quantile(largest, 1), 10 * low);
  if (!(low > 0)) return;
  const logScale = scale(Math.log(low), Math.log(high), curveBottom, 6);
  const y = value => logScale(Math.log(Math.max(value, low)));
  const x = scale(-0.5, median.length - 0.5, left, right);
  for (
    let tick = roundUp(low);
    tick <= high;
    tick = roundUp(tick * Math.max(1.5, (high / low) ** 0.2))
  ) {
    const number = tick >= 1e5 || tick < 1e-3 ? tick.toExponential(0) : rounded(tick);
    drawBox(context, LIGHT, left, y(tick), right - left, 1);
    drawText(context, `${number} ${shown.page.unit}`, left - 3, y(tick), "right");
  }
  drawLine(context, largest, x, y, "#aaa");
  drawLine(context, median, x, y, INK);
}
