// The dialog that marks something as dropped or kept.

const COMMON_REASONS = {
  channel: {
    drop: ["noisy", "flat", "electrode pops", "drift", "line noise", "bridged"],
    keep: ["looks clean"],
  },
  span: {
    drop: ["blink", "eye movement", "muscle", "movement", "electrode pop"],
    keep: ["looks clean", "brain activity"],
  },
  component: {
    drop: ["eye", "muscle", "heart", "line noise", "channel noise"],
    keep: ["brain activity"],
  },
  recording: {
    drop: ["too many artefacts", "technical fault", "protocol not followed"],
    keep: ["looks clean"],
  },
  subject: {
    drop: ["too many artefacts", "withdrew", "meets an exclusion criterion"],
    keep: ["not an outlier"],
  },
};
const SCOPE_NAMES = ["In this recording", "In all of the subject's recordings"];

/**
 * Return the targets of a channel or a component, in this recording and in all of its subject's.
 */
const inBothScopes = (entry, cells) =>
  [recordingTarget(entry), subjectTarget(entry)].map(scope => ({...scope, ...cells}));

/**
 * Ask for an action and a reason.
 *
 * `targets` are the scopes to choose from, and `scopeNames` their labels. `isOut` says that the run
 * left the thing out. `related` are further marks that bear on it, and can be removed here.
 */
function askForMark({
  title,
  status,
  targets,
  isOut,
  related = [],
  scopeNames = SCOPE_NAMES,
  usualScope = 0,
}) {
  const kind = kindOf(targets[0]);
  const existing = [...new Set([...targets.map(markOf), ...related])].filter(mark => mark?.action);
  const own = targets.map(markOf).find(mark => mark?.action);
  const willBeOut = existing.length ? existing[0].action === "drop" : isOut;
  const action = own?.action ?? (willBeOut ? "keep" : "drop");
  const scope = own ? targets.findIndex(target => markOf(target) === own) : usualScope;

  const reason = html("input", {
    id: "reason",
    required: true,
    pattern: ".*\\S.*",
    autocomplete: "off",
    autofocus: true,
  });
  const common = html("p", {class: "reasons", role: "group", "aria-label": "Common reasons"});
  const replacing = html("p", {class: "alert", id: "replacing", role: "note"});
  const submit = html("button", {id: "confirm", class: "primary"});
  const form = html(
    "form",
    {onsubmit: confirm},
    choices("action", "Action", {drop: "Drop", keep: "Keep"}, action, offerReasons),
    targets.length > 1 && choices("scope", "Where", scopeNames, scope, sayReplaced),
    html("label", {}, "Reason ", reason),
    common,
    replacing,
    html("p", {class: "buttons"}, submit, closeButton("Cancel")),
  );

  function offerReasons() {
    const chosen = form.elements.action.value;
    const last = [stored.lastReasons[`${chosen} ${kind}`]].find(canShow);
    setReason(own?.action === chosen && canShow(own.reason) ? own.reason : (last ?? ""));
    if (kind === "span" && form.elements.scope) {
      // Keeping a part of an epoch would spare nothing.
      form.elements.scope[1].disabled = chosen === "keep";
      if (chosen === "keep") form.elements.scope.value = 0;
    }
    sayReplaced();
    submit.textContent = capitalised(chosen);
    const offers = [...new Set([last, ...COMMON_REASONS[kind][chosen]])].filter(Boolean);
    fill(common, offers.map(reasonButton));
  }

  function reasonButton(text, index) {
    const onclick = () => {
      setReason(text);
      reason.focus();
    };
    return html("button", {type: "button", tabindex: index ? -1 : 0, onclick}, text);
  }

  const chosenScope = () => Number(form.elements.scope?.value ?? 0);
  // The mark in this recording would overrule a new one for the subject.
  const marksOfEarlierScopes = () =>
    targets
      .slice(0, chosenScope())
      .map(markOf)
      .filter(mark => mark?.action);

  function sayReplaced() {
    const replaced = [
      ...marksOfEarlierScopes(),
      ...contradicting(targets[chosenScope()], form.elements.action.value),
    ];
    replacing.hidden = !replaced.length;
    replacing.textContent = `This replaces: ${replaced.map(mark => `${mark.action} ${targetName(mark.target)}`).join(", ")}.`;
  }

  function setReason(text) {
    reason.value = text;
    reason.setSelectionRange(0, text.length);
  }

  function confirm(event) {
    event.preventDefault();
    const target = targets[chosenScope()];
    const wanted = {
      action: form.elements.action.value,
      reason: reason.value.replace(/[\s\p{Cc}]+/gu, " ").trim(),
    };
    const removals = marksOfEarlierScopes().map(mark => ({target: mark.target, wanted: null}));
    closeDialog();
    changeStored(() => {
      stored.lastReasons[`${wanted.action} ${kind}`] = wanted.reason;
      if (!canShow(wanted.reason)) stored.blindReasons.push(wanted.reason);
    });
    setMarks([{target, wanted}, ...removals], `Marked to ${wanted.action}: ${targetName(target)}.`);
  }

  moveWithArrows(common, "ArrowLeft", "ArrowRight");
  offerReasons();
  showDialog(title, html("p", {}, status), existing.map(existingMark), form);
}

function choices(name, legend, labels, chosen, onchange) {
  return html(
    "fieldset",
    {onchange},
    html("legend", {}, legend),
    Object.entries(labels).map(([value, label]) =>
      html(
        "label",
        {},
        html("input", {type: "radio", name, value, checked: value === String(chosen)}),
        label,
      ),
    ),
  );
}

function existingMark(mark) {
  const {target} = mark;
  const where =
    target.path || kindOf(target) === "subject" ? "" : " in all of the subject's recordings";
  const onclick = () => {
    closeDialog();
    removeMark(mark);
  };
  return html(
    "p",
    {class: "existing"},
    markTag(mark, `${mark.action} ${targetName(target)}${where}`),
    ` ${shownReason(mark.reason)} `,
    html("button", {class: "remove", onclick}, "Remove this mark"),
  );
}

function removeMark({target}) {
  setMarks([{target, wanted: null}], `Removed the mark on ${targetName(target)}.`);
}

function markRecording(entry) {
  const targets = [recordingTarget(entry)];
  const related = [markOf(subjectTarget(entry))];
  askForMark({
    title: recordingName(entry),
    status: keptText(entry),
    targets,
    related,
    isOut: entry.status === "dropped",
  });
}

function markSubject(entry) {
  const status =
    "Drop leaves out all of the subject's recordings. Keep overrules the outlier screen.";
  askForMark({
    title: unlessBlind(`Subject ${entry.subject}`, "This recording's subject"),
    status,
    targets: [subjectTarget(entry)],
  });
}
