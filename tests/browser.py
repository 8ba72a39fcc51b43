"""Open a page in headless Chromium, at a given width."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

# A frame, because a headless window cannot be as narrow as a phone.
HARNESS = """
<iframe src="URL" style="width: WIDTHpx; height: 800px; border: 0" onload="
  const page = this.contentDocument;
  const lowest = Math.max(...[...page.querySelectorAll('.opening img, .opening .verdicts')]
    .map(part => part.getBoundingClientRect().bottom));
  page.querySelectorAll('details').forEach(details => details.open = true);
  page.querySelectorAll('small').forEach(fileName => fileName.remove());
  const heading = [...page.querySelectorAll('th')].find(th => th.textContent == 'estimate');
  const column = () => [...heading.closest('table').tBodies[0].rows]
    .map(row => row.cells[heading.cellIndex].dataset.number).filter(Boolean).map(Number);
  const clicked = () => (heading.firstChild.click(), column());
  this.contentWindow.scrollTo(0, 5000);
  document.querySelector('pre').textContent = JSON.stringify({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    opening_ends: lowest,
    contents_top: page.querySelector('nav').getBoundingClientRect().top,
    text: [...page.querySelectorAll('header, li, .data, figcaption')]
      .map(e => e.textContent).join(' '),
    images: page.images.length,
    broken_images: [...page.images].filter(image => !image.naturalWidth).length,
    before: column(), ascending: clicked(), descending: clicked(),
  });
"></iframe><pre></pre>
"""


def inspect(page, width, folder):
    harness = folder / "harness.html"
    harness.write_text(HARNESS.replace("URL", page.as_uri()).replace("WIDTH", str(width)))
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync", "dump-dom"]
    flags += ["disable-background-networking", "disable-component-update"]
    flags += ["allow-file-access-from-files", f"user-data-dir={folder / 'profile'}"]
    flags += ["no-sandbox"] if os.geteuid() == 0 else []
    command = [CHROMIUM, *(f"--{flag}" for flag in flags), harness.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return json.loads(html.unescape(re.search("<pre>(.*)</pre>", dom)[1]))
