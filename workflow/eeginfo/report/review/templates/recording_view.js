// A recording's page. `shown` holds its entry, its data and what the user has chosen in it.

let shown = null;

function loadRecording(entry) {
  drawHeading(entry);
  changeStored(() => {
    stored.opened[entry.code] = true;
  });
  const script = html("script", {
    src: `recordings/${entry.code}.js`,
    onload: () => script.remove(),
    onerror: () => {
      byId("loading")?.replaceWith(
        html(
          "p",
          {class: "alert sheet"},
          "This recording's data are missing. Keep the folder review whole, or make it again.",
        ),
      );
    },
  });
  document.head.append(script);
}

/** Receive a recording's data. Each script in recordings/ calls this. */
async function receivePage(page) {
  const [overview, amplitudes, cleanAmplitudes, before, after] = await Promise.all(
    [
      page.overview,
      page.amplitudes_before,
      page.amplitudes_after,
      page.spectra?.before,
      page.spectra?.after,
    ].map(unpack),
  );
  const entry = routedEntry();
  if (entry?.code !== page.code || !byId("loading")) return;
  if (!page.channels.length || !page.epochs.length)
    return byId("loading").replaceWith(html("p", {id: "no-signal"}, "There is no signal to show."));

  const usualAmplitude = usualOf(amplitudes) || 1;
  const rowHeight = clamp(Math.floor(380 / page.channels.length), 16, 180);
  shown = {
    entry,
    page,
    amplitudes,
    usualAmplitude,
    rowHeight,
    spectra: {before, after},
    overview: overview && {
      median: columnQuantiles(overview, 0.5),
      largest: columnQuantiles(overview, 1),
    },
    rowAmplitudes: firstRowAmplitudes(usualAmplitude, usualOf(cleanAmplitudes), rowHeight),
    epoch: 0,
    channel: null,
    traces: null,
  };
  byId("loading").replaceWith(
    html(
      "div",
      {},
      html(
        "div",
        {class: "overview"},
        timelineFigure(),
        spectrumFigure(),
        html("figure", {id: "head"}),
      ),
      epochSection(),
      componentSection(),
      html(
        "ul",
        {class: "key"},
        page.notes.map(note => html("li", {}, sentence(note))),
      ),
    ),
  );
  drawRecording();
  const firstRejected = page.epochs.findIndex(epoch => epoch.status === "rejected" && epoch.traces);
  openEpoch(
    firstRejected >= 0
      ? firstRejected
      : Math.max(
          0,
          page.epochs.findIndex(epoch => epoch.traces),
        ),
  );
}

/** Return the usual amplitude of the median channel that is not flat. */
const usualOf = rows =>
  quantile(
    (rows ?? []).map(row => quantile(row, 0.5)).filter(value => value > 0),
    0.5,
  );

function drawHeading(entry) {
  const place = INDEX.entries.indexOf(entry);
  const link = (id, step, text) => {
    const other = INDEX.entries[place + step];
    return html("a", {id, href: other && `#${other.code}`}, text);
  };
  fill(
    byId("neighbours"),
    link("previous", -1, "‹ Previous"),
    ` ${place + 1} of ${INDEX.entries.length} `,
    link("next", 1, "Next ›"),
  );
  document.title = `${recordingName(entry)} · Review · eeginfo`;
  const facts = unlessBlind([`subject ${entry.subject}`, entry.group, conditionsOf(entry)], []);
  const messages = [...entry.problems, ...entry.warnings];
  fill(
    byId("view"),
    html(
      "header",
      {},
      html(
        "h1",
        {id: "title", tabindex: -1},
        recordingName(entry),
        " ",
        html(
          "small",
          {},
          [...facts, hasSeveral("study") && entry.study].filter(Boolean).join(" · "),
        ),
      ),
      html("p", {id: "whole-marks"}),
    ),
    html("p", {id: "summary"}, keptText(entry)),
    outlierText(entry) &&
      html(
        "p",
        {class: "alert outlier"},
        outlierText(entry),
        "To overrule that, mark the subject to keep.",
      ),
    messageList(
      unlessBlind(
        messages,
        messages.length
          ? [`The blind review hides ${plural(messages.length, "message")} on this recording.`]
          : [],
      ),
    ),
    html("p", {id: "loading"}, "Loading…"),
  );
  drawWholeMarks(entry);
}

function messageList(texts) {
  const messages = texts.map(text => html("p", {class: "alert"}, sentence(text)));
  const folded = messages.length > 3 ? messages.splice(2) : [];
  return [
    messages,
    folded.length > 0 &&
      html("details", {class: "key"}, html("summary", {}, `${folded.length} more`), folded),
  ];
}

function drawWholeMarks(entry) {
  fill(
    byId("whole-marks"),
    html(
      "button",
      {id: "mark-recording", onclick: () => markRecording(entry)},
      "Mark recording… ",
      markTag(markOf(recordingTarget(entry))),
    ),
    " ",
    html(
      "button",
      {id: "mark-subject", onclick: () => markSubject(entry)},
      "Mark subject… ",
      markTag(markOf(subjectTarget(entry))),
    ),
  );
}

function drawRecording() {
  const {entry, page} = shown;
  const removed = page.components.filter(component => component.is_excluded).length;
  const bad = page.channels.filter(channel => channel.status !== "good").length;
  const surplus = page.epochs.filter(epoch => epoch.is_examined && statusOf(epoch) === "unused");
  fill(
    byId("summary"),
    html(
      "strong",
      {},
      `${keptText(entry)} ${bad} of ${plural(page.channels.length, "channel")} bad. `,
    ),
    page.components.length > 0 && [
      html(
        "button",
        {class: "link", onclick: goToComponents},
        `${removed} of ${plural(page.components.length, "component")} removed`,
      ),
      ". ",
    ],
    surplus.length > 0 &&
      `Clean but not measured, to equalise the conditions: ${plural(surplus.length, entry.noun)}. `,
    `${lengthText(page.seconds)} at ${Number(page.sfreq.toFixed(2))} Hz.`,
  );
  drawChannelNames();
  drawHead();
  drawSpectrum();
  drawComponentMarks();
  drawEpoch();
}

const channelTargets = channel =>
  inBothScopes(shown.entry, {channel: channel.name, channel_key: channel.key});
const channelMark = channel => winner(channelTargets(channel).map(markOf));
const channelStatus = channel => [channel.status, reasonOf(channel)].filter(Boolean).join(", ");

function markChannel(channel) {
  const status = `Its status is ${channelStatus(channel)}. A dropped channel is interpolated or left out, as any bad channel is.`;
  askForMark({
    title: `Channel ${channel.name}`,
    status,
    targets: channelTargets(channel),
    isOut: channel.status !== "good",
  });
}

/** Pick out a channel, or none, in the spectrum, on the head and among the traces. */
function pointAtChannel(row) {
  if (!shown || row === shown.channel) return;
  shown.channel = row;
  for (const element of document.querySelectorAll("[data-row]")) {
    element.classList.toggle("pointed", Number(element.dataset.row) === row);
  }
  drawSpectrum();
}
