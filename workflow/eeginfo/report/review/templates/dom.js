// Helpers that build elements, and the keyboard's way through a row of buttons.

const byId = id => document.getElementById(id);
const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const range = (start, stop) => Array.from({length: stop - start}, (_, index) => start + index);
const sum = numbers => numbers.reduce((total, number) => total + number, 0);
const capitalised = text => text.charAt(0).toUpperCase() + text.slice(1);

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element[name] = value;
    else if (value !== false && value != null)
      element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

/** Replace an element's children. Arrays are flattened, and empty values are left out. */
function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

const ANNOUNCEMENT_MS = 10_000;
let announcementTimer;

/** Say what has happened, on the screen and to a screen reader. */
function announce(...message) {
  fill(byId("status"), message);
  clearTimeout(announcementTimer);
  announcementTimer = setTimeout(() => fill(byId("status")), ANNOUNCEMENT_MS);
}

/** Return one of the workflow's messages as a sentence, with its `settings` as code. */
const sentence = text =>
  (/^[a-z]+ /.test(text) ? capitalised(text) : text)
    .split("`")
    .map((part, index) => (index % 2 ? html("code", {}, part) : part));

/** Redraw, and give the focus to the new element that has the id of the one that had it. */
function keepingFocus(redraw) {
  const {id} = document.activeElement;
  redraw();
  if (id && document.activeElement.id !== id) byId(id)?.focus({preventScroll: true});
}

/** Make a group of buttons one stop of the Tab key, within which two arrow keys move. */
function moveWithArrows(group, back, forward) {
  group.addEventListener("focusin", event => {
    for (const button of group.querySelectorAll("button"))
      button.tabIndex = button === event.target ? 0 : -1;
  });
  group.addEventListener("keydown", event => {
    const buttons = [...group.querySelectorAll("button")];
    const here = buttons.indexOf(event.target);
    const next = {[back]: here - 1, [forward]: here + 1, Home: 0, End: buttons.length - 1}[
      event.key
    ];
    if (next === undefined || event.altKey) return;
    event.preventDefault();
    buttons[next]?.focus();
  });
}

function showDialog(title, ...content) {
  const dialog = byId("dialog");
  if (!dialog.open) dialog.dataset.opener = document.activeElement.id;
  fill(dialog, html("h2", {id: "dialog-title"}, title), content);
  if (!dialog.open) dialog.showModal();
}

function closeDialog() {
  byId("dialog").close();
  byId(byId("dialog").dataset.opener)?.focus({preventScroll: true});
}

const closeButton = (label = "Close") =>
  html("button", {type: "button", id: "close", onclick: closeDialog}, label);

function tableOf(headings, rows, attributes = {}) {
  const head = html(
    "tr",
    {},
    headings.map(heading => html("th", {scope: "col"}, heading)),
  );
  return html("table", attributes, html("thead", {}, head), html("tbody", {}, rows));
}
