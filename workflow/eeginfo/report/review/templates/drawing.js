// The colours, axes and lines that the figures share.

const INK = "#1c1c1c",
  GREY = "#777",
  LIGHT = "#ddd",
  BLUE = "#0072b2",
  ORANGE = "#c44e00",
  PALE_ORANGE = "#fdf1e7";

/** Clear a canvas, size it, and return its context. */
function contextOf(canvas, height, width = canvas.clientWidth) {
  canvas.style.height = `${height}px`;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(context, {
    font: "11px system-ui, sans-serif",
    textBaseline: "middle",
    textAlign: "center",
  });
}

function drawBox(context, colour, ...box) {
  context.fillStyle = colour;
  context.fillRect(...box);
}

function drawText(context, text, x, y, align = "center", colour = INK) {
  Object.assign(context, {textAlign: align, fillStyle: colour});
  context.fillText(text, x, y);
}

/** Draw a line through every value, with a gap at each NaN. `x` takes an index, and `y` a value. */
function drawLine(context, values, x, y, colour, width = 1) {
  context.beginPath();
  values.forEach((value, index) => {
    if (!Number.isFinite(value)) return;
    if (Number.isFinite(values[index - 1])) context.lineTo(x(index), y(value));
    else context.moveTo(x(index), y(value));
  });
  Object.assign(context, {strokeStyle: colour, lineWidth: width, lineJoin: "bevel"});
  context.stroke();
}

const scale = (low, high, from, to) => value =>
  from + ((value - low) / (high - low || 1)) * (to - from);
const rounded = value => String(Number(value.toPrecision(3)));

/** Return the first of 1, 2, 5, 10, … times a power of ten that is at least `value`. */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 5, 10].find(factor => factor * power >= value * 0.999) * power;
}

function ticks(low, high, count) {
  if (!(high > low)) return [];
  const step = roundUp((high - low) / count);
  const multiples = range(Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9) + 1);
  return multiples.map(multiple => Number((multiple * step).toPrecision(10)));
}

const axisTicks = (low, high, width) => ticks(low, high, Math.max(2, width / 60));

/** Draw ticks from `top` downwards, with labels that stay between `from` and `to`. */
function drawAxis(context, low, high, from, to, top, unit) {
  const x = scale(low, high, from, to);
  drawBox(context, GREY, from, top, to - from, 1);
  for (const tick of axisTicks(low, high, to - from)) {
    const label = `${tick} ${unit}`;
    const half = context.measureText(label).width / 2;
    drawBox(context, GREY, Math.min(x(tick), to - 1), top, 1, 4);
    drawText(context, label, clamp(x(tick), from + half, to - half), top + 11);
  }
}

function lengthText(seconds) {
  if (seconds >= 7200) return `${rounded(seconds / 3600)} h`;
  return seconds >= 300 ? `${rounded(seconds / 60)} min` : `${rounded(seconds)} s`;
}
