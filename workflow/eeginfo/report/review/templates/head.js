// The channels on the head, seen from above with the nose up.

/** Return how far from the centre a drawing must reach to hold every channel. */
const headRadius = () =>
  Math.max(1, ...shown.page.channels.map(({position}) => (position ? Math.hypot(...position) : 0)));

function drawHead() {
  const {channels} = shown.page;
  const bad = channels.filter(channel => channel.status !== "good");
  const placed = channels.filter(channel => channel.position);
  const unplaced = bad.filter(channel => !channel.position).map(channel => channel.name);
  const names = bad.map(channel => channel.name).join(", ") || "none";
  if (!placed.length)
    return fill(
      byId("head"),
      html("figcaption", {}, `The channels have no positions on the head. Bad: ${names}.`),
    );
  const reach = 60 * headRadius() + 10;
  const outline = [
    svg("circle", {r: 60, class: "head"}),
    svg("path", {d: "M-8 -59.5 0 -69 8 -59.5", class: "head"}),
  ];
  const sites = [
    ...placed.filter(channel => !bad.includes(channel)),
    ...placed.filter(channel => bad.includes(channel)),
  ];
  fill(
    byId("head"),
    svg(
      "svg",
      {
        viewBox: [-reach, -reach, 2 * reach, 2 * reach].join(" "),
        role: "img",
        "aria-label": `Bad channels on the head: ${names}`,
      },
      outline,
      sites.map(channel => site(channel, placed.length > 100 ? 1.6 : 3, bad.length <= 12)),
    ),
    html(
      "figcaption",
      {},
      "✕ bad, □ marked",
      unplaced.length > 0 && `. Without a position: ${unplaced.join(", ")}`,
    ),
  );
}

function site(channel, radius, namesBad) {
  const row = shown.page.channels.indexOf(channel);
  const isBad = channel.status !== "good";
  const mark = channelMark(channel);
  return svg(
    "g",
    {
      class: `sensor ${isBad ? "bad" : ""}`,
      "data-row": row,
      transform: `translate(${60 * channel.position[0]} ${-60 * channel.position[1]})`,
      onclick: () => markChannel(channel),
      onmouseenter: () => pointAtChannel(row),
      onmouseleave: () => pointAtChannel(null),
    },
    svg(
      "title",
      {},
      [channel.name, channelStatus(channel), markText(mark)].filter(Boolean).join(", "),
    ),
    svg("circle", {r: radius}),
    mark?.action && svg("rect", {x: -5, y: -5, width: 10, height: 10}),
    isBad && [
      svg("path", {d: "M-4 -4 4 4M-4 4 4 -4"}),
      namesBad && svg("text", {y: 14}, channel.name),
    ],
  );
}
