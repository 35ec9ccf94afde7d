import sys
from pathlib import Path

# The build's modules are scripts side by side, not a package.
_PACKAGING = Path(__file__).resolve().parents[2] / "packaging"
sys.path += [str(_PACKAGING / folder) for folder in ("", "frozen", "proof")]
