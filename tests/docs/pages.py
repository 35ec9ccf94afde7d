"""The manual's pages, and the example files that they show."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# The examples of each release's manual, cut from its pages. Never edit them: they must go on working.
RELEASED = sorted((ROOT / "tests" / "docs" / "released").glob("*/*.md"))


def read(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def save_examples(folder, manual=ROOT / "docs"):
    """The files of the first reconciliation, by name."""
    text = (manual / "first-reconciliation.md").read_text(encoding="utf-8")
    found = re.findall(r"^`(\w+\.csv)`[^`]*```csv\n(.*?)```", text, re.DOTALL | re.MULTILINE)
    for name, text in found:
        (folder / name).write_text(text, encoding="utf-8")
    return {name: folder / name for name, _ in found}
