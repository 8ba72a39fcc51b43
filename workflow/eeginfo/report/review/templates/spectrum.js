// The recording's power spectrum.

function spectrumFigure() {
  if (!shown.spectra.before) return html("figure");
  const key = (name, text) => html("span", {}, html("i", {class: `swatch ${name}`}), text);
  return html(
    "figure",
    {},
    html("canvas", {
      id: "spectrum",
      role: "img",
      "aria-label": "The median channel's power spectrum before and after cleaning",
    }),
    html(
      "figcaption",
      {class: "legend"},
      html("span", {}, "Power:"),
      key("before", "before"),
      shown.spectra.after && key("median after", "after"),
      key("largest", "channels"),
    ),
  );
}

function drawSpectrum() {
  const canvas = byId("spectrum");
  if (!canvas) return;
  const {spectra, page, channel} = shown;
  spectra.medians ??= [spectra.before, spectra.after ?? []].map(rows => columnQuantiles(rows, 0.5));
  const [before, after] = spectra.medians;
  const {frequencies} = page.spectra;
  const high =
    Math.min(
      quantile(
        spectra.before.map(row => quantile(row, 1)),
        1,
      ),
      quantile(before, 1) + 40,
    ) + 2;
  const low = Math.max(quantile(before, 0.02) - 12, high - 100);
  const [left, right, bottom] = [42, canvas.clientWidth, TIMELINE.axisTop];
  const context = contextOf(canvas, TIMELINE.height);
  const position = scale(0, frequencies.at(-1), left, right);
  const x = index => position(frequencies[index]);
  const y = scale(low, high, bottom, 5);
  drawAxis(context, 0, frequencies.at(-1), left, right, bottom, "Hz");
  for (const tick of ticks(low, high, 5))
    drawText(context, `${tick} dB`, left - 3, y(tick), "right");
  context.beginPath();
  context.rect(left, 0, right, bottom);
  context.clip();
  spectra.before.forEach((values, row) =>
    drawLine(context, values, x, y, page.channels[row].status === "good" ? "#ccc" : "#f0b48a", 0.7),
  );
  context.setLineDash([4, 2]);
  drawLine(context, before, x, y, INK, 1.3);
  context.setLineDash([]);
  drawLine(context, after, x, y, BLUE, 1.8);
  if (spectra.before[channel]) {
    drawLine(context, spectra.before[channel], x, y, ORANGE, 1.5);
    drawText(context, `${page.channels[channel].name} before`, right - 2, 10, "right", ORANGE);
  }
}
