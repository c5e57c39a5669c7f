"""Keeps text from becoming a formula in a spreadsheet."""

import re

# A spreadsheet set to another separator also starts a cell after a semicolon, a tab or a line break.
_FORMULA_START = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[ "]*[=+\-@＝＋－＠])|^(?=\s)""")


def defused(text: str) -> str:
    """The text with an apostrophe wherever a spreadsheet could start a formula."""
    return _FORMULA_START.sub("'", text)
