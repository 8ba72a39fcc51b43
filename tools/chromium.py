"""The command line for a headless Chromium that makes no background connections."""

import os
import shutil
from pathlib import Path

EXECUTABLE_NAMES = ["chromium", "chromium-browser", "google-chrome"]
# The path of the browser, or "" if none is installed.
CHROMIUM = next((path for name in EXECUTABLE_NAMES if (path := shutil.which(name))), "")
FLAGS = [
    "headless",
    "disable-gpu",
    "disable-quic",
    "no-first-run",
    "disable-sync",
    "disable-background-networking",
    "disable-component-update",
]


def command(profile: Path, *extra_flags: str) -> list[str]:
    """Return the arguments that start Chromium. Give the flags without their leading dashes."""
    flags = [*FLAGS, f"user-data-dir={profile}", *extra_flags]
    if os.geteuid() == 0:  # Chromium's sandbox refuses to run as root
        flags.append("no-sandbox")
    return [CHROMIUM, *(f"--{flag}" for flag in flags)]
