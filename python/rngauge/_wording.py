"""The library's advice, with its flags written as keyword arguments."""

import re

_FLAG = re.compile(
    r"(?<![\w-])--(verbose|retest|halves|strict|bits|range|format|column|view|length|until|"
    r"battery|distribution|bit-order|seeds?|mode|ignore|sample-bits|iid)\b"
)


def without_flags(text: str) -> str:
    return _FLAG.sub(lambda flag: "`" + flag[1].replace("-", "_") + "`", text)
