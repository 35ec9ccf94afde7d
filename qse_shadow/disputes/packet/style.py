"""The PDF's colors, paragraphs and tables."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, Table

from qse_shadow.disputes.packet.fonts import BOLD, REGULAR, markup

MARGIN = 54
WIDTH = LETTER[0] - 2 * MARGIN
INK, MUTED, RULE, SHADE = (HexColor(code) for code in ("#1b2430", "#566273", "#cfd6df", "#f0f3f7"))
AMBER = HexColor("#fdf0d5")

_STYLES: dict[str, dict[str, Any]] = {
    "body": {},
    "muted": {"textColor": MUTED},
    "title": {"fontName": BOLD, "fontSize": 17, "leading": 22},
    "subtitle": {"fontSize": 10, "leading": 15, "textColor": MUTED, "spaceAfter": 10},
    "heading": {"fontName": BOLD, "fontSize": 11, "leading": 15, "spaceBefore": 14, "spaceAfter": 5},
    "prose": {"spaceAfter": 5},
    "aside": {"fontSize": 7.5, "leading": 10.5, "textColor": MUTED, "spaceBefore": 2, "spaceAfter": 5},
    "claim": {"fontName": BOLD, "fontSize": 11, "leading": 15, "spaceAfter": 2},
    "formula": {"fontSize": 9.5, "leading": 14},
    "cell": {"fontSize": 7.5, "leading": 10},
    "strong": {"fontName": BOLD, "fontSize": 7.5, "leading": 10},
    "faint": {"fontSize": 6.8, "leading": 9, "textColor": MUTED},
}


@cache
def _style(name: str, right: bool, indent: float) -> ParagraphStyle:
    base = {"fontName": REGULAR, "bulletFontName": REGULAR, "fontSize": 8.8, "leading": 12.5, "textColor": INK}
    return ParagraphStyle(name, alignment=TA_RIGHT if right else TA_LEFT, leftIndent=indent, **base | _STYLES[name])


def text(words: object, style: str = "body", right: bool = False, indent: float = 0) -> Paragraph:
    """The only way text gets into the PDF's body."""
    return Paragraph(markup(str(words)), _style(style, right, indent))


def table(rows: Sequence[Sequence[Any]], shares: Sequence[float], *commands: tuple[Any, ...], **options: Any) -> Table:
    """`shares` divide the page's width."""
    base: list[tuple[Any, ...]] = [("FONTNAME", (0, 0), (-1, -1), REGULAR), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    base += [(f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("TOP", "BOTTOM")]
    base += [(f"{side}PADDING", (0, 0), (-1, -1), 5) for side in ("LEFT", "RIGHT")]
    widths = [WIDTH * share / sum(shares) for share in shares]
    return Table(rows, widths, style=[*base, *commands], **options)


def ruled(
    header: Sequence[str],
    rows: Sequence[Sequence[Any]],
    shares: Sequence[float],
    right: Collection[int] = (),
    shaded: Collection[int] = (),
    spanning: Collection[int] = (),
) -> Table:
    """With its header on each page. A cell is text, or paragraphs made with `text`. `spanning` rows head others."""
    cells = [[text(title, "strong", n in right) for n, title in enumerate(header)]]
    for row in rows:
        cells.append([text(cell, "cell", n in right) if isinstance(cell, str) else cell for n, cell in enumerate(row)])
    looks = [("BACKGROUND", (0, 0), (-1, 0), SHADE), ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE)]
    looks += [("BACKGROUND", (0, row + 1), (-1, row + 1), AMBER) for row in shaded]
    looks += [(look, (0, row + 1), (-1, row + n)) for row in spanning for look, n in (("SPAN", 1), ("NOSPLIT", 2))]
    return table(cells, shares, *looks, repeatRows=1)
