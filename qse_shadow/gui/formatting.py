"""Users' text, shown by Qt as it is."""

import html


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML. This makes any text show as it is."""
    wrapping = "pre" if max(map(len, text.splitlines()), default=0) < 70 else "pre-wrap"
    return f"<p style='white-space:{wrapping}'>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """For buttons, menus and tabs, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")
