"""The figures as a Markdown table and as an SVG chart."""

import re
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from contenders import Usage

DOCS = Path(__file__).resolve().parents[2] / "docs"


class Row(NamedTuple):
    name: str
    elam: Usage
    scheme: Usage  # elam again, on the .scm file
    chez: Usage
    ocaml: Usage

    def ratios(self) -> tuple[float, float, float]:
        seconds = self.elam.seconds
        return (seconds / self.chez.seconds, seconds / self.ocaml.seconds,
                self.scheme.seconds / seconds)


def mean_ratios(rows: list[Row]) -> list[float]:
    return [geometric_mean(column) for column in zip(*(row.ratios() for row in rows))]


HEADINGS = ["benchmark", "elam, s", "Chez, s", "OCaml, s", "elam / Chez", "elam / OCaml",
            ".scm / .lam", "elam, MB", "Chez, MB"]


def table(rows: list[Row]) -> str:
    lines = [HEADINGS, ["-" * 14] + ["-" * (len(heading) - 1) + ":" for heading in HEADINGS[1:]]]
    for row in rows:
        lines.append([row.name,
                      *(f"{usage.seconds:.3f}" for usage in (row.elam, row.chez, row.ocaml)),
                      *(f"{ratio:.2f}" for ratio in row.ratios()),
                      *(f"{usage.megabytes:.0f}" for usage in (row.elam, row.chez))])
    means = [f"**{mean:.2f}**" for mean in mean_ratios(rows)]
    lines.append(["geometric mean", "", "", "", *means, "", ""])
    return "".join(table_line(cells) for cells in lines)


def table_line(cells: list[str]) -> str:
    figures = (cell.rjust(len(heading)) for cell, heading in zip(cells[1:], HEADINGS[1:]))
    return f"| {cells[0]:14} | {' | '.join(figures)} |\n"


def replace_table(name: str, lines: str) -> None:
    page = DOCS / "performance.md"
    marked_table = rf"(<!-- table: {name} -->\n)(\|.*\n)*"
    page.write_text(re.sub(marked_table, rf"\1{lines}", page.read_text()))


WIDTH, LEFT, TOP, ROW_HEIGHT, BAR_HEIGHT = 740, 150, 64, 30, 11
CHEZ_LENGTH = 280  # of a bar as long as Chez's time
LONGEST_RATIO = 1.9
COLOURS = {"elam": "#1f6feb", "OCaml": "#c4c9d0"}


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{words}</text>'


def box(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x}" y="{y}" width="{width:.1f}" height="{BAR_HEIGHT}" fill="{colour}"/>'


def bars(y: int, name: str, over_chez: float, over_ocaml: float, style: str) -> list[str]:
    parts = [text(LEFT - 10, y + BAR_HEIGHT + 4, name, f'text-anchor="end" {style}')]
    for ratio, colour in zip((over_chez, over_chez / over_ocaml), COLOURS.values()):
        length = min(ratio, LONGEST_RATIO) * CHEZ_LENGTH
        parts.append(box(LEFT, y, length, colour))
        parts.append(text(LEFT + length + 5, y + 10, f"{ratio:.2f}", f'font-size="11" {style}'))
        y += BAR_HEIGHT + 1
    return parts


def chart(rows: list[Row]) -> str:
    bottom = TOP + (len(rows) + 1) * ROW_HEIGHT
    chez = LEFT + CHEZ_LENGTH
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 10}" '
             'font-family="sans-serif" font-size="13" fill="#1f2328">',
             '<rect width="100%" height="100%" fill="white"/>',
             text(LEFT, 24, "Run time as a share of Chez Scheme's (shorter is faster)",
                  'font-size="15" font-weight="bold"'),
             text(chez, 51, "Chez Scheme = 1", 'text-anchor="middle"'),
             f'<path d="M{chez} {TOP - 6}V{bottom}" stroke="#57606a" stroke-dasharray="4 3"/>']
    for index, (name, colour) in enumerate(COLOURS.items()):
        x = LEFT + 70 * index
        parts += [box(x, 41, BAR_HEIGHT, colour), text(x + 16, 51, name)]
    for index, row in enumerate(rows):
        parts += bars(TOP + index * ROW_HEIGHT, row.name, *row.ratios()[:2], "")
    over_chez, over_ocaml, _ = mean_ratios(rows)
    parts += bars(bottom - ROW_HEIGHT, "geometric mean", over_chez, over_ocaml,
                  'font-weight="bold"')
    return "\n".join([*parts, "</svg>\n"])
