"""Run by pdf.py as a process of its own, in a folder with the template, its data and its fonts.

The typesetter is native code: when it fails it may abort, and it prints to standard error by itself.
"""

import sys
from pathlib import Path

import typst

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    fonts = typst.Fonts(include_system_fonts=False, font_paths=[str(folder)])
    compiler = typst.Compiler((folder / "report.typ").read_bytes(), root=str(folder), font_paths=fonts)
    # Untagged: tags would make a long table several times as slow and as large.
    pdf = compiler.compile(format="pdf", pdf_tags=False)
    assert isinstance(pdf, bytes)
    sys.stdout.buffer.write(pdf)
