import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
BRITISH = re.compile(
    r"(col|fav|behavi|neighb|hon)our|(recogn|synchron|summar|normal|organ|author|priorit|minim|maxim)is(e|ing|ation)"
    r"|(cancel|label|model|total|signal)l(ed|ing)|licence|catalogue|\b(grey|centre|metre|cheque|whilst|analyse)\b",
    re.IGNORECASE,
)
ERCOTS_OWN = {"CANCELLED"}  # a status in its messages


def test_the_program_and_the_manual_use_us_spelling():
    files = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("packaging/*.txt")]
    files += [path for kind in ("py", "toml") for path in ROOT.glob(f"qse_shadow/**/*.{kind}")]
    found = {(path.name, hit[0]) for path in files for hit in BRITISH.finditer(path.read_text(encoding="utf-8"))}
    assert len(files) > 100
    assert {(name, word) for name, word in found if word not in ERCOTS_OWN} == set()
