"""A hook of MkDocs. It turns the formulas into MathML, which a browser shows with no script and no network.

The pages write them as GitHub reads them: in a ``math`` block, or as $`x`$ in a line. To Markdown both are code, so it
leaves their underscores and backslashes alone.
"""

import html
import re
from typing import Any

from latex2mathml.converter import convert

_BLOCK = re.compile(r'(?<=<div class="formula">).*?(?=</div>)', re.DOTALL)
_INLINE = re.compile(r"\$<code>(.*?)</code>\$", re.DOTALL)


def mathml(escaped_tex: str, display: str) -> str:
    tex = html.unescape(escaped_tex).replace("{aligned}", "{align*}")  # latex2mathml knows only the second name
    formula = convert(tex, display=display)
    if unknown := re.search(r"\\\w+", formula):  # it copies a command that it does not know
        raise ValueError(f"latex2mathml does not know {unknown[0]}, in the formula {tex}")
    return formula


def on_page_content(content: str, **_: Any) -> str:
    content = _BLOCK.sub(lambda block: mathml(block[0], "block"), content)
    return _INLINE.sub(lambda code: mathml(code[1], "inline"), content)
