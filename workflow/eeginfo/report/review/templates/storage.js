// What the browser remembers of this review. The key is the study's own, so that two studies on
// one machine stay apart although Chromium gives all local files one storage.

const STORAGE_KEY = `eeginfo-review-${INDEX.key}`;
// Changes whenever the review is made again, even from a sheet that reads as it did before.
const PAGE_VERSION = `${INDEX.made} ${document.lastModified}`;

const stored = {
  edits: [],
  lastReasons: {},
  blindReasons: [],
  opened: {},
  isBlind: false,
  traceView: "beside",
  pageVersion: PAGE_VERSION,
};
let canStore = true;

function readStored() {
  try {
    Object.assign(stored, JSON.parse(localStorage.getItem(STORAGE_KEY)));
  } catch {
    canStore = false;
  }
}

/** Change what is stored, which another tab may have added to. */
function changeStored(change) {
  if (canStore) readStored();
  change();
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(stored));
    canStore = true;
  } catch {
    canStore = false;
  }
}

/** Whether another tab has opened a later review, whose sheet this tab does not know. */
const isOutdated = () => stored.pageVersion !== PAGE_VERSION;
