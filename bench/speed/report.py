"""The figures as Markdown tables."""

import re
import sys
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from shapes import SIZES

DOCS = Path(__file__).resolve().parents[2] / "docs"
PEERS = ["Chez", "OCaml", "GHC", "C"]


class Row(NamedTuple):
    """The contenders are the peers, "elam", and "Scheme", which is elam on the .scm file."""
    name: str
    rounds: dict[str, list[float]]  # seconds
    megabytes: dict[str, float]
    build_seconds: float

    def seconds(self, contender: str) -> float:
        return median(self.rounds[contender])

    def ratio(self, peer: str, contender: str = "elam") -> float:
        return self.seconds(contender) / self.seconds(peer)


Results = dict[str, list[Row]]  # by suite


def mean_ratio(rows: Iterable[Row], peer: str, contender: str = "elam") -> float:
    return geometric_mean(row.ratio(peer, contender) for row in rows if peer in row.rounds)


def overall(results: Results) -> float:
    """Each suite counts the same, since one has many more programs than the others."""
    return geometric_mean(mean_ratio(rows, "Chez") for rows in results.values())


def headline(results: Results) -> str:
    return f"{overall(results):.2f} of Chez Scheme's time"


def markdown(lines: list[list[str]], text_columns: int = 1) -> str:
    """The first line has the headings. Figures are aligned to the right."""
    widths = [max(4, *map(len, column)) for column in zip(*lines)]
    rule = ["-" * (width - 1) + ("-" if i < text_columns else ":")
            for i, width in enumerate(widths)]
    return "".join("| " + " | ".join(cell.ljust(width) if i < text_columns else cell.rjust(width)
                                     for i, (cell, width) in enumerate(zip(line, widths))) + " |\n"
                   for line in [lines[0], rule, *lines[1:]])


def suite_table(rows: list[Row]) -> str:
    peers = [peer for peer in PEERS if any(peer in row.rounds for row in rows)]
    lines = [["benchmark", "elam, s", *(f"elam / {peer}" for peer in peers), ".scm / .lam",
              "elam, MB", "Chez, MB"]]
    lines += [[row.name, f"{row.seconds('elam'):.3f}",
               *(f"{row.ratio(peer):.2f}" if peer in row.rounds else "" for peer in peers),
               f"{row.ratio('elam', 'Scheme'):.2f}",
               *(f"{row.megabytes[name]:.0f}" for name in ("elam", "Chez"))] for row in rows]
    means = [*(mean_ratio(rows, peer) for peer in peers), mean_ratio(rows, "elam", "Scheme")]
    return markdown([*lines, ["geometric mean", "", *(f"**{x:.2f}**" for x in means), "", ""]])


def shapes_table(rows: list[Row]) -> str:
    shapes = [list(sizes) for _, sizes in groupby(rows, lambda row: row.name)]
    lines = [["shape", *(f"elam / Chez at {size:,}" for size in SIZES), "longest build, s"]]
    lines += [[sizes[0].name, *(f"{row.ratio('Chez'):.2f}" for row in sizes),
               f"{max(row.build_seconds for row in sizes):.1f}"] for sizes in shapes]
    means = (f"**{mean_ratio(column, 'Chez'):.2f}**" for column in zip(*shapes))
    return markdown([*lines, ["geometric mean", *means, ""]])


def summary_table(results: Results) -> str:
    lines = [["suite", "programs", "elam / Chez", "median", "best", "worst"]]
    for suite, rows in results.items():
        ratios = [row.ratio("Chez") for row in rows]
        figures = [geometric_mean(ratios), median(ratios), min(ratios), max(ratios)]
        lines.append([suite, str(len(rows)), *(f"{figure:.2f}" for figure in figures)])
    return markdown([*lines, ["all", "", f"**{overall(results):.2f}**", "", "", ""]])


def losses_table(rows: list[Row]) -> str:
    lines = [["peer", "is faster on, with elam's worst ratio"]]
    for peer in PEERS:
        ratios = sorted((row.ratio(peer), row.name) for row in rows if peer in row.rounds)
        worst = {name: ratio for ratio, name in ratios if round(ratio, 2) > 1}
        if ratios:
            losses = ", ".join(f"{name} {ratio:.2f}" for name, ratio in worst.items())
            lines.append([peer, losses or "none"])
    return markdown(lines, text_columns=2)


def one_round(row: Row, index: int) -> Row:
    return row._replace(rounds={name: [times[index]] for name, times in row.rounds.items()})


def noise_table(results: Results, rows: list[Row]) -> str:
    def spread(figures: list[float]) -> float:
        return max(figures) / min(figures) - 1
    rounds = range(len(rows[0].rounds["elam"]))
    spreads = [spread([one_round(row, i).ratio("Chez") for i in rounds]) for row in rows]
    whole = spread([overall({suite: [one_round(row, i) for row in its_rows]
                             for suite, its_rows in results.items()}) for i in rounds])
    return markdown([["figure", "its highest round over its lowest"],
                     ["a typical program's ratio to Chez", f"{median(spreads):+.0%}"],
                     ["the least steady program's", f"{max(spreads):+.0%}"],
                     ["the overall figure", f"{whole:+.1%}"]])


def tables(results: Results) -> dict[str, str]:
    rows = [row for its_rows in results.values() for row in its_rows]
    return {**{suite: (shapes_table if suite == "shapes" else suite_table)(its_rows)
               for suite, its_rows in results.items()},
            "losses": losses_table(rows), "noise": noise_table(results, rows),
            "summary": summary_table(results)}


def substitute(page: Path, pattern: str, replacement: str) -> None:
    text, places = re.subn(pattern, replacement, page.read_text())
    if not places:
        sys.exit(f"{page} has nothing like {pattern}, so its figures are not rewritten")
    page.write_text(text)


def replace_table(name: str, lines: str) -> None:
    substitute(DOCS / "performance.md", rf"(<!-- table: {name} -->\n)(\|.*\n)*", rf"\1{lines}")


def replace_headline(words: str) -> None:
    for page in (DOCS / "performance.md", DOCS.parent / "README.md"):
        substitute(page, r"\*\*[\d.]+ of Chez Scheme's time\*\*", f"**{words}**")
