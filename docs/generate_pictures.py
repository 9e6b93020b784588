"""Follow tutorial.md and run the example, then photograph the reports: python docs/generate_pictures.py FOLDER"""

from __future__ import annotations

import io
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).resolve().parent
BLOCK = re.compile(r"(?:(Save this as|Add this to)\s`([^`]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
UNSEEN = "nav, main h2, .lead, .slider, .hint, .toolbar { display: none }"


def figure(title: str) -> str:
    return f"figure:has(h3:text-is('{title}'))"


# Each picture's study, and the elements that it spans.
PICTURES = {
    "diagram": ("highmoor", "#timetable .drawing", "#timetable .legend"),
    "answers": ("highmoor", ".kicker", ".answers"),
    "tutorial-timetable": ("valley", "#timetable .drawing", "#timetable .legend"),
    "tutorial-capacity": ("valley", figure("From theory to timetable"), figure("Section use along the line")),
    "tutorial-investment": ("valley", figure("Capacity against spend"), figure("Chosen by timetable")),
    "tutorial-works": ("valley", figure("What to build"), figure("Works in every good plan")),
    "tutorial-sweep": ("growth", figure("Which keys matter most"), figure("Response to each key")),
}


def railpipe(folder: Path, *arguments: str) -> None:
    subprocess.run([sys.executable, "-m", "railpipe", *arguments], cwd=folder, check=True)


def follow_tutorial(folder: Path) -> None:
    for verb, name, language, text in BLOCK.findall((DOCS / "tutorial.md").read_text(encoding="utf-8")):
        if name:
            with (folder / name).open("w" if verb == "Save this as" else "a", encoding="utf-8") as file:
                file.write(text)
        elif language == "sh":
            for command in text.splitlines():
                railpipe(folder, *shlex.split(command)[1:])


def photograph(page: Page, selectors: list[str], path: Path) -> None:
    boxes = [box for selector in selectors if (box := page.locator(selector).bounding_box())]
    top, bottom = min(box["y"] for box in boxes) - 14, max(box["y"] + box["height"] for box in boxes) + 14
    png = page.screenshot(full_page=True, clip={"x": 16, "y": top, "width": 1068, "height": bottom - top})
    Image.open(io.BytesIO(png)).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def take_pictures(folder: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 1100, "height": 640}, device_scale_factor=1.5)
        page.set_default_timeout(0)
        for name, (study, *selectors) in PICTURES.items():
            page.goto((folder / "results" / study / "report.html").as_uri())
            page.locator("main[aria-busy=false]").wait_for()
            page.add_style_tag(content=UNSEEN)
            photograph(page, selectors, DOCS / "images" / f"{name}.png")


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    follow_tutorial(folder)
    railpipe(folder, "run", str(DOCS.parent / "config" / "study.yaml"))
    take_pictures(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
