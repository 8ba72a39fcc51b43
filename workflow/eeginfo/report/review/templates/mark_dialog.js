// The dialog that marks something as dropped or kept.

const COMMON_REASONS = {
  channel: {drop: ["noisy", "flat", "electrode pops", "drift", "line noise", "bridged"], keep: ["looks clean"]},
  span: {drop: ["blink", "eye movement", "muscle", "movement", "electrode pop"], keep: ["looks clean", "brain activity"]},
  component: {drop: ["eye", "muscle", "heart", "line noise", "channel noise"], keep: ["brain activity"]},
  recording: {drop: ["too many artefacts", "technical fault", "protocol not followed"], keep: ["looks clean"]},
  subject: {drop: ["too many artefacts", "withdrew", "meets an exclusion criterion"], keep: ["not an outlier"]},
};

/** Return the targets of a channel or a component, in this recording and in all of its subject's. */
const inBothScopes = (entry, cells) => [recordingTarget(entry), subjectTarget(entry)].map(scope => ({...scope, ...cells}));

/**
 * Ask for an action and a reason.
 *
 * `targets` are the scopes to choose from, the narrowest first. `isOut` says that the run left the
 * thing out. `related` are further marks that bear on it, and can be removed here.
 */
function askForMark({title, status, targets, isOut, related = []}) {
  const kind = kindOf(targets[0]);
  const existing = [...new Set([...targets.map(markOf), ...related])].filter(mark => mark?.action);
  const own = targets.map(markOf).find(mark => mark?.action);
  const willBeOut = existing.length ? existing[0].action === "drop" : isOut;
  const action = own?.action ?? (willBeOut ? "keep" : "drop");
  const scope = Math.max(0, targets.findIndex(target => own && markOf(target) === own));

  const reason = html("input", {id: "reason", required: true, pattern: ".*\\S.*", autocomplete: "off", autofocus: true});
  const common = html("p", {class: "reasons", role: "group", "aria-label": "Common reasons"});
  const submit = html("button", {id: "confirm", class: "primary"});
  const form = html("form", {onsubmit: confirm},
    choices("action", "Action", {drop: "Drop", keep: "Keep"}, action, offerReasons),
    targets.length > 1 && choices("scope", "Where", ["In this recording", "In all of the subject's recordings"], scope),
    html("label", {}, "Reason ", reason), common,
    html("p", {class: "buttons"}, submit, closeButton("Cancel")));

  function offerReasons() {
    const chosen = form.elements.action.value;
    const last = stored.lastReasons[`${chosen} ${kind}`];
    const isOwnShown = own?.action === chosen && markReason(own) === own.reason;
    setReason(isOwnShown ? own.reason : last ?? "");
    submit.textContent = capitalised(chosen);
    const offers = [...new Set([last, ...COMMON_REASONS[kind][chosen]])].filter(Boolean);
    fill(common, offers.map((text, index) => html("button", {
      type: "button", tabindex: index ? -1 : 0, onclick: () => { setReason(text); reason.focus(); },
    }, text)));
  }

  function setReason(text) {
    reason.value = text;
    reason.setSelectionRange(0, text.length);
  }

  function confirm(event) {
    event.preventDefault();
    const chosen = Number(form.elements.scope?.value ?? 0);
    const target = targets[chosen];
    const wanted = {action: form.elements.action.value, reason: reason.value.replace(/[\s\p{Cc}]+/gu, " ").trim()};
    // A narrower mark would overrule the new one, and a sheet with a contradiction is refused.
    const replaced = [...targets.slice(0, chosen).map(markOf), ...contradicting(target, wanted.action)].filter(mark => mark?.action);
    const note = replaced.length ? ` It replaces ${plural(replaced.length, "other mark")}.` : "";
    closeDialog();
    setMarks([{target, wanted}, ...replaced.map(mark => ({target: mark.target, wanted: null}))],
      `Marked ${targetName(target)} to ${wanted.action}.${note}`);
    stored.lastReasons[`${wanted.action} ${kind}`] = wanted.reason;
    writeStored();
  }

  moveWithArrows(common, "ArrowLeft", "ArrowRight");
  offerReasons();
  showDialog(title, html("p", {}, status), existing.map(existingMark), form);
}

/** Return the marks of spans that partly overlap the target's, with the other action. */
function contradicting(target, action) {
  if (kindOf(target) !== "span") return [];
  return spanMarks(target).filter(({target: span, action: other}) =>
    other !== action && overlaps(span, target) && !contains(span, target) && !contains(target, span));
}

function choices(name, legend, labels, chosen, onchange) {
  return html("fieldset", {onchange}, html("legend", {}, legend), Object.entries(labels).map(([value, label]) =>
    html("label", {}, html("input", {type: "radio", name, value, checked: value === String(chosen)}), label)));
}

function existingMark(mark) {
  const {target} = mark;
  const where = target.path || kindOf(target) === "subject" ? "" : " in all of the subject's recordings";
  const onclick = () => { closeDialog(); removeMark(mark); };
  return html("p", {class: "existing"}, markTag(mark, `${mark.action} ${targetName(target)}${where}`), ` ${markReason(mark)} `,
    html("button", {class: "remove", onclick}, "Remove this mark"));
}

function removeMark({target}) {
  setMarks([{target, wanted: null}], `Removed the mark on ${targetName(target)}.`);
}

function markRecording(entry) {
  const targets = [recordingTarget(entry)];
  const related = [markOf(subjectTarget(entry))];
  askForMark({title: recordingName(entry), status: keptText(entry), targets, related, isOut: entry.status === "dropped"});
}

function markSubject(entry) {
  const status = "Drop leaves out all of the subject's recordings. Keep overrules the outlier screen.";
  askForMark({title: unlessBlind(`Subject ${entry.subject}`, "This recording's subject"), status, targets: [subjectTarget(entry)]});
}
