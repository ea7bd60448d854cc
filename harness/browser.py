"""The machine's Chromium, and the flags that keep it off the network."""

import shutil

# The headless shell opens a page with less than half the work of the whole browser.
_PROGRAMS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
BROWSER = next(filter(None, map(shutil.which, _PROGRAMS)), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
