"""`%load_ext sharkwidgets.solutions` gives a notebook `%%solution`, for the answers to exercises.

JupyterLab unfolds a cell's output whenever the cell runs, so Run All would give every answer away. What a
`%%solution` cell prints stays folded until it is clicked, on GitHub and in exported HTML too.
"""

from contextlib import redirect_stdout
from html import escape
from io import StringIO
from typing import Any


def load_ipython_extension(shell: Any) -> None:
    def solution(_line: str, code: str) -> None:
        with redirect_stdout(StringIO()) as printed:
            shell.ex(code)
        text = printed.getvalue()
        folded = f"<details><summary>Show the answer</summary><pre>{escape(text)}</pre></details>"
        shell.display_pub.publish({"text/plain": text, "text/html": folded})

    shell.register_magic_function(solution, "cell")
