"""Draws the run time of each group of workloads as bars, in SVG."""

from html import escape
from pathlib import Path

from .config import PLAIN, Variant
from .results import Results, group_rows

GROUPS = ("programs", "kernels", "media loops")
WIDTH, LABEL_WIDTH, LONGEST_BAR, LINE = 640, 130, 440, 20
OURS, THEIRS = "#1f6fb2", "#9a9a9a"


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y + 14:.0f}"{style}>{escape(words)}</text>'


def write_chart(path: Path, results: Results, variants: list[Variant]) -> None:
    """Each group has its own scale, on which plain is zero."""
    shapes: list[str] = []
    y = LINE / 2
    for group, row in group_rows(results).items():
        measured = ((v, row.ratio("run", v.name)) for v in variants if v.name != PLAIN)
        bars = [(variant, ratio) for variant, ratio in measured if ratio is not None]
        if group not in GROUPS or not bars:
            continue
        shapes.append(text(10, y, f"{group}: run time added to plain -O2", ' font-weight="bold"'))
        most = max(0.01, *(ratio - 1 for _, ratio in bars))
        for variant, ratio in bars:
            y += LINE
            length = max(1.0, (ratio - 1) / most * LONGEST_BAR)
            shapes += [
                text(LABEL_WIDTH - 8, y, variant.name, ' text-anchor="end"'),
                f'<rect x="{LABEL_WIDTH}" y="{y + 2:.0f}" width="{length:.0f}" height="{LINE - 4}"'
                f' fill="{OURS if variant.plugins else THEIRS}"/>',
                text(LABEL_WIDTH + length + 6, y, f"{ratio - 1:+.0%}"),
            ]
        y += LINE * 1.5
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y:.0f}"'
        ' font-family="sans-serif" font-size="13">'
    )
    background = '<rect width="100%" height="100%" fill="white"/>'
    path.write_text("\n".join([head, background, *shapes, "</svg>\n"]))
