"""Headless Chromium, which opens reports for their benchmark and for their tests."""

import os
import shutil

from selenium import webdriver

_FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"


def chromium() -> webdriver.Chrome:
    """It takes the programs on the PATH, so that Selenium downloads none."""
    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if browser is None or driver is None:
        raise FileNotFoundError("chromium and chromedriver must be on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0  # where Chromium's sandbox does not start
    for flag in [*_FLAGS.split(), "disable-sync", "window-size=1440,1000", *["no-sandbox"] * as_root]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(driver))
