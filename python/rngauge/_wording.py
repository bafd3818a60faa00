"""The library's advice, with its flags written as keyword arguments."""

import re

_NAMES = (
    "verbose|retest|halves|strict|bits|range|format|column|view|length|until|battery|"
    "distribution|bit-order|seeds?|mode|ignore|sample-bits|iid"
)
# A word after a flag is its value if it has a digit, or is one of these.
_VALUE = r"[a-z:]*\d(?:[\w^-]*\w)?(?:\.\.\d+)?|auto|standard|deep|structure"
_FLAG = re.compile(rf"(?<![\w-])--({_NAMES})\b(?:(\s+)({_VALUE}))?")


def without_flags(text: str) -> str:
    return _FLAG.sub(_keyword, text)


def _keyword(flag: re.Match[str]) -> str:
    name, gap, value = flag[1].replace("-", "_"), flag[2], flag[3]
    if value is None:
        return "`to_text(verbose=True)`" if name == "verbose" else f"`{name}`"
    argument = f"`{name}={value}`" if value.isdigit() else f'`{name}="{value}"`'
    return argument if gap == " " else gap + argument
