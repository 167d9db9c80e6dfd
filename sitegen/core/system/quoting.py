"""Words of the commands that messages suggest."""

import re
import shlex
import sys


def shell_word(text: str) -> str:
    """Quoted so that cmd, PowerShell and POSIX shells all read it alike, where that can be done."""
    on_windows = sys.platform == "win32"
    if re.fullmatch(r"[\w./:=+-]+", text.replace("\\", "/") if on_windows else text):
        return text
    if not on_windows and re.search(r'["$`\\!]', text):
        return shlex.quote(text)
    # Windows halves the backslashes before a quote, and reads a doubled quote as one.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", text).replace('"', '""') + '"'
