// The grid of channels by epochs. Its rows line up with the channels' names and with their traces.

const GRID_EPOCHS = 20;
const FAULT_SYMBOLS = ["▲", "●", "■", "◆", "★", "✚", "◐", "§", "#"];
// A cell is white up to the usual amplitude, and darkest at this multiple of it.
const DARKEST = 8;

const gridColumns = () => Math.min(GRID_EPOCHS, shown.page.epochs.length);
const cellWidth = () => byId("grid").clientWidth / gridColumns();
const rowAt = (event, element) =>
  Math.floor((event.clientY - element.getBoundingClientRect().top) / shown.rowHeight);

/** Return the index of the grid's first epoch. A long recording is shown a page at a time. */
function firstInGrid() {
  return Math.min(
    shown.epoch - (shown.epoch % GRID_EPOCHS),
    shown.page.epochs.length - gridColumns(),
  );
}

function gridLegend() {
  const {page, usualAmplitude} = shown;
  shown.faultKinds = [...new Set(page.epochs.flatMap(epoch => Object.keys(epoch.faults)))];
  return html(
    "p",
    {class: "key legend"},
    html("span", {}, html("b", {class: "rejected"}, "✕"), " rejected"),
    shown.faultKinds.map(kind =>
      html("span", {}, html("b", {class: "rejected"}, faultSymbol(kind)), ` ${kind}`),
    ),
    html(
      "span",
      {},
      `Peak to peak, before: ${rounded(usualAmplitude)} `,
      html("i", {class: "swatch shades"}),
      `${rounded(DARKEST * usualAmplitude)} ${page.unit}`,
    ),
    html(
      "span",
      {},
      "Marked to",
      html("span", {class: "mark applied"}, "D"),
      "drop or",
      html("span", {class: "mark applied"}, "K"),
      "keep:",
      html("span", {class: "mark unsaved"}, "unsaved"),
      html("span", {class: "mark saved"}, "not applied"),
      html("span", {class: "mark applied"}, "in the sheet"),
    ),
  );
}

const faultSymbol = kind => FAULT_SYMBOLS[shown.faultKinds.indexOf(kind) % FAULT_SYMBOLS.length];
const markLetter = mark =>
  mark && html("span", {class: `mark ${mark.state}`}, (mark.action[0] ?? "–").toUpperCase());

function channelNames() {
  const group = html("div", {
    id: "channels",
    role: "toolbar",
    "aria-orientation": "vertical",
    "aria-label": "Channels",
  });
  moveWithArrows(group, "ArrowUp", "ArrowDown");
  return group;
}

function drawChannelNames() {
  const rows = byId("rows");
  rows.onmousemove = event => pointAtChannel(rowAt(event, rows));
  rows.onmouseleave = () => pointAtChannel(null);
  byId("epochs").style.setProperty("--row", `${shown.rowHeight}px`);
  byId("epochs").style.setProperty("--epochs", gridColumns());
  const letters = Math.max(...shown.page.channels.map(channel => channel.name.length));
  byId("epochs").style.setProperty("--letters", letters);
  fill(
    byId("channels"),
    shown.page.channels.map((channel, row) => {
      const mark = channelMark(channel);
      const label = [channel.name, channelStatus(channel), markText(mark)]
        .filter(Boolean)
        .join(", ");
      return html(
        "button",
        {
          id: `channel-${row}`,
          "data-row": row,
          class: channel.status === "good" ? "" : "bad",
          tabindex: row ? -1 : 0,
          title: label,
          "aria-label": label,
          onclick: () => markChannel(channel),
          onfocus: () => pointAtChannel(row),
        },
        html("span", {class: "name"}, channel.name),
        channel.status !== "good" && html("small", {}, channel.status),
        markLetter(mark),
      );
    }),
  );
}

const epochButtons = () =>
  html("div", {id: "epoch-buttons", role: "toolbar", "aria-label": "Epochs"});

/** Open an epoch, or mark it if it is open. */
const chooseEpoch = index => (index === shown.epoch ? markEpoch() : openEpoch(index));

function drawEpochButtons(indices) {
  const hadFocus = byId("epoch-buttons").contains(document.activeElement);
  fill(
    byId("epoch-buttons"),
    indices.map(index => {
      const epoch = shown.page.epochs[index];
      const mark = winner(epochMarks(epoch));
      const label = [epochName(index), epochStatus(epoch), markText(mark)]
        .filter(Boolean)
        .join(". ");
      const isOpen = index === shown.epoch;
      const isNumbered = shown.page.epochs.length < 100 || (index + 1) % 5 === 0;
      return html(
        "button",
        {
          id: `epoch-${index}`,
          class: epoch.status === "rejected" && "rejected",
          tabindex: isOpen ? 0 : -1,
          "aria-current": isOpen && "true",
          title: label,
          "aria-label": label,
          onclick: () => chooseEpoch(index),
        },
        html("small", {}, isNumbered && String(index + 1)),
        markLetter(mark) ?? html("b", {}, epoch.status === "rejected" && "✕"),
      );
    }),
  );
  if (hadFocus) byId(`epoch-${shown.epoch}`).focus({preventScroll: true});
}

function gridCanvas() {
  const epochAt = event =>
    firstInGrid() + clamp(Math.floor(event.offsetX / cellWidth()), 0, gridColumns() - 1);
  const canvas = html("canvas", {
    id: "grid",
    role: "img",
    "aria-label": "The amplitude and the faults of each channel in each epoch",
    onclick: event => chooseEpoch(epochAt(event)),
    onmousemove: event => {
      canvas.title = cellText(rowAt(event, canvas), epochAt(event));
    },
  });
  return canvas;
}

const faultsAt = (row, epoch) =>
  Object.keys(epoch.faults).filter(kind => epoch.faults[kind].includes(row));

function cellText(row, index) {
  const {page, amplitudes} = shown;
  const amplitude = amplitudes?.[row]?.[index];
  const size = Number.isFinite(amplitude) && `${rounded(amplitude)} ${page.unit}`;
  return [page.channels[row]?.name, epochName(index), size, ...faultsAt(row, page.epochs[index])]
    .filter(Boolean)
    .join(" · ");
}

function drawGrid() {
  const {page, rowHeight, amplitudes, usualAmplitude} = shown;
  const indices = range(firstInGrid(), firstInGrid() + gridColumns());
  drawEpochButtons(indices);
  const height = rowHeight * page.channels.length;
  const context = contextOf(byId("grid"), height);
  const width = cellWidth();
  indices.forEach((index, column) => {
    const epoch = page.epochs[index];
    drawBox(
      context,
      epoch.status === "rejected" ? "#f0b48a" : "#e4e4e4",
      column * width,
      0,
      width,
      height,
    );
    page.channels.forEach((_, row) => {
      const shade =
        clamp(Math.log(amplitudes?.[row][index] / usualAmplitude) / Math.log(DARKEST), 0, 1) || 0;
      drawBox(
        context,
        `hsl(203 60% ${100 - 68 * shade}%)`,
        column * width + 1,
        row * rowHeight + 0.5,
        width - 2,
        rowHeight - 1,
      );
      const [fault] = faultsAt(row, epoch);
      if (fault)
        drawText(
          context,
          faultSymbol(fault),
          (column + 0.5) * width,
          (row + 0.5) * rowHeight + 1,
          "center",
          shade > 0.65 ? "white" : "#8a3b00",
        );
    });
  });
  Object.assign(context, {strokeStyle: INK, lineWidth: 2});
  context.strokeRect((shown.epoch - indices[0]) * width + 1, -2, width - 2, height + 1);
}
