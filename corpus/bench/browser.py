"""Headless Chromium, for the web page."""

import os
import shutil

from selenium.webdriver.chrome.options import Options
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.chrome.webdriver import WebDriver

FLAGS = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
         "disable-background-networking", "disable-component-update", "mute-audio",
         "window-size=1200,1000"]


def open_chromium() -> WebDriver:
    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not browser or not driver:
        raise FileNotFoundError("this needs chromium and chromedriver")
    options = Options()
    options.binary_location = browser
    # Chromium's sandbox refuses to start as root.
    for flag in FLAGS + ["no-sandbox"] * (os.geteuid() == 0):
        options.arguments.append(f"--{flag}")
    return WebDriver(service=Service(driver), options=options)
