"""Run the Python blocks of some Markdown pages, each page in order and in a temporary folder.

Usage: run_page.py PAGE...
"""

import contextlib
import re
import sys
import tempfile
from pathlib import Path

for page in sys.argv[1:]:
    blocks = re.findall(r"^```python\n(.*?)^```", Path(page).read_text(encoding="utf-8"), flags=re.M | re.S)
    if not blocks:
        sys.exit(f"{page} has no Python")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        exec(compile("\n".join(blocks), page, "exec"), {"__name__": "__main__"})
