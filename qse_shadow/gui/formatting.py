"""Users' text, shown by Qt as it is."""

import html
import re

WORD_JOINER = "\u2060"
_SIGN_OF_DOLLARS = re.compile(r"[-+−](?=\$)")


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML. This makes any text show as it is."""
    wrapping = "pre" if max(map(len, text.splitlines()), default=0) < 70 else "pre-wrap"
    return f"<p style='white-space:{wrapping}'>{html.escape(text)}</p>" if text else ""


def keep_signs(text: str) -> str:
    """Qt would break a line after the sign of −$1,705.00, and the amount would read as a positive one."""
    return _SIGN_OF_DOLLARS.sub(rf"\g<0>{WORD_JOINER}", text)


def literal(text: str) -> str:
    """For buttons, menus and tabs, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")
