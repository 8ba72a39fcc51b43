// The ICA components, each with its map, its spectrum and its course in the open epoch.

const MAP_PIXELS = 48;

/** Return a component's targets. It is one of the whole subject only if they have a single ICA. */
function componentTargets({component, component_map}) {
  const targets = inBothScopes(shown.entry, {component, component_map});
  return targets.filter(
    target => target.path || shown.entry.clean_by === "subject" || markOf(target),
  );
}

function componentStatus(component) {
  const status = component.is_excluded ? "removed" : "kept";
  return component.is_manual ? `${status} ${reasonOf(component)}` : status;
}

function componentSection() {
  const {components} = shown.page;
  if (!components.length) return null;
  const weighing = mapWeighing();
  const group = html(
    "div",
    {id: "components", role: "toolbar", "aria-label": "Components"},
    components.map((component, index) =>
      html(
        "button",
        {
          id: `component-${index}`,
          class: component.is_excluded && "bad",
          tabindex: index ? -1 : 0,
          onclick: () => markComponent(component),
        },
        html("span", {class: "name"}),
        weighing && componentMap(component, weighing),
        html("canvas", {class: "component-spectrum"}),
        html("canvas", {class: "course"}),
      ),
    ),
  );
  moveWithArrows(group, "ArrowLeft", "ArrowRight");
  return html(
    "section",
    {},
    html("h2", {}, "ICA components"),
    html(
      "p",
      {class: "key"},
      "Each has its label with ICLabel's probability, its map, its spectrum, and its course in the open epoch. Click one to mark it.",
    ),
    group,
  );
}

function goToComponents() {
  byId("components").scrollIntoView({block: "center"});
  byId("component-0").focus();
}

function componentLabel({label, probability}) {
  return probability == null ? label : `${label} ${Math.round(100 * probability)}%`;
}

function markComponent(component) {
  const status = `${capitalised(componentLabel(component))}, ${componentStatus(component)}.`;
  askForMark({
    title: `Component ${component.number}`,
    status,
    targets: componentTargets(component),
    isOut: component.is_excluded,
    // Removed from only one of a subject's conditions, it would make a difference between them.
    usualScope: componentTargets(component).length - 1,
  });
}

function drawComponentMarks() {
  shown.page.components.forEach((component, index) => {
    const card = byId(`component-${index}`);
    const mark = winner(componentTargets(component).map(markOf));
    fill(
      card.querySelector(".name"),
      html("b", {}, `${component.number} `),
      componentLabel(component),
      " ",
      html("br"),
      component.is_excluded ? html("b", {class: "rejected"}, "✕ removed ") : "kept ",
      markTag(mark),
    );
    card.setAttribute(
      "aria-label",
      [
        `Component ${component.number}`,
        componentLabel(component),
        componentStatus(component),
        markText(mark),
      ]
        .filter(Boolean)
        .join(", "),
    );
    drawComponentSpectrum(card.querySelector(".component-spectrum"), component);
  });
}

// The cards' canvases have fixed widths, since measuring hundreds would lay the page out as often.
function drawComponentSpectrum(canvas, {frequencies, power}) {
  const context = contextOf(canvas, 80, 120);
  const values = power.map(value => value ?? NaN);
  const position = scale(0, frequencies.at(-1), 0, 120);
  drawLine(
    context,
    values,
    index => position(frequencies[index]),
    scale(quantile(values, 0), quantile(values, 1), 60, 2),
    BLUE,
    1.2,
  );
  drawAxis(context, 0, frequencies.at(-1), 0, 120, 62, "Hz");
}

function drawComponentTraces() {
  document.querySelectorAll(".course").forEach((canvas, index) => {
    const context = contextOf(canvas, 40, 204);
    const values = shown.traces?.components?.[index];
    if (values)
      drawLine(context, values, scale(0, values.length, 0, 204), scale(-7, 7, 40, 0), INK, 0.7);
  });
}

/**
 * Return, for each pixel of a map, the inverse-distance weight of each channel.
 * Null if there is no map.
 */
function mapWeighing() {
  const positions = shown.page.component_positions;
  const rows = range(0, positions.length).filter(row => positions[row]);
  if (rows.length < 3) return null;
  const radius = Math.max(...rows.map(row => Math.hypot(...positions[row])));
  const coordinate = scale(0, MAP_PIXELS - 1, -radius, radius);
  const pixels = range(0, MAP_PIXELS ** 2).map(pixel => {
    const [x, y] = [coordinate(pixel % MAP_PIXELS), -coordinate(Math.floor(pixel / MAP_PIXELS))];
    const weights = rows.map(
      row => ((x - positions[row][0]) ** 2 + (y - positions[row][1]) ** 2 + 1 / rows.length) ** -3,
    );
    const total = sum(weights);
    return Float32Array.from(weights, weight => weight / total);
  });
  return {rows, pixels};
}

function componentMap(component, {rows, pixels}) {
  const values = Float32Array.from(rows, row => component.weights[row]);
  const map = pixels.map(weights => {
    let value = 0;
    for (let i = 0; i < values.length; i++) value += weights[i] * values[i];
    return value;
  });
  const largest = Math.max(...map.map(Math.abs)) || 1;
  const image = new ImageData(MAP_PIXELS, MAP_PIXELS);
  map.forEach((value, pixel) => {
    const colour = value > 0 ? [178, 24, 43] : [33, 102, 172];
    image.data.set([...colour, (255 * Math.abs(value)) / largest], 4 * pixel);
  });
  const canvas = html("canvas", {width: MAP_PIXELS, height: MAP_PIXELS});
  canvas.getContext("2d").putImageData(image, 0, 0);
  return html("span", {class: "map"}, canvas);
}
