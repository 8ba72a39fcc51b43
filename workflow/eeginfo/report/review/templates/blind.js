// A blind review shows nothing from which a group or a condition could be told. Every text that
// could give one away is built through this file, so it never enters the document.

// The address says it too, so that a review can start blind, and stays so without storage.
const addressIsBlind = () => new URLSearchParams(location.search).has("blind");
let isBlind = false;

function setBlind(value) {
  isBlind = value;
  changeStored(() => {
    stored.isBlind = value;
  });
  history.replaceState(null, "", location.pathname + (value ? "?blind" : "") + location.hash);
}

const unlessBlind = (text, substitute = "") => (isBlind ? substitute : text);
const recordingName = entry => unlessBlind(entry.path, `Recording ${entry.code.slice(0, 6)}`);

/**
 * Whether a reason can be shown.
 * Words that were not written blind may name a state or a diagnosis.
 */
function canShow(reason) {
  const isCommon = Object.values(COMMON_REASONS).some(({drop, keep}) =>
    [...drop, ...keep].includes(reason),
  );
  return !isBlind || !reason || isCommon || stored.blindReasons.includes(reason);
}

const shownReason = reason => (canShow(reason) ? reason : "reason hidden");

/** Return why a channel, epoch or component has its status. */
const reasonOf = item =>
  item.is_manual ? `by a decision${item.reason && ": "}${shownReason(item.reason)}` : item.reason;

/**
 * Return an epoch's status.
 * That only the commoner condition has surplus trials would give it away.
 */
const statusOf = epoch =>
  isBlind && epoch.status === "unused" && epoch.is_examined ? "kept" : epoch.status;
