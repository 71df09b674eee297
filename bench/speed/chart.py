"""The figures as an SVG chart."""

from report import Results, mean_ratio, overall

WIDTH, LEFT, TOP, ROW_HEIGHT, BAR_HEIGHT = 740, 150, 64, 28, 11
CHEZ_LENGTH = 280  # of a bar as long as Chez's time
LONGEST_RATIO = 1.9
COLOURS = {"elam": "#1f6feb", "OCaml": "#c4c9d0"}


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{words}</text>'


def box(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x}" y="{y}" width="{width:.1f}" height="{BAR_HEIGHT}" fill="{colour}"/>'


def bars(y: int, name: str, ratios: list[float], style: str) -> list[str]:
    y += (len(COLOURS) - len(ratios)) * BAR_HEIGHT // 2
    parts = [text(LEFT - 10, y + len(ratios) * BAR_HEIGHT // 2 + 4, name,
                  f'text-anchor="end" {style}')]
    for ratio, colour in zip(ratios, COLOURS.values()):
        length = min(ratio, LONGEST_RATIO) * CHEZ_LENGTH
        parts.append(box(LEFT, y, length, colour))
        parts.append(text(LEFT + length + 5, y + 10, f"{ratio:.2f}", f'font-size="11" {style}'))
        y += BAR_HEIGHT + 1
    return parts


def chart(results: Results) -> str:
    rows = [(row.name, [row.ratio("Chez", name) for name in COLOURS], "")
            for row in results["programs"] + results["styles"]]
    rows.append(("large programs", [mean_ratio(results["shapes"], "Chez")], ""))
    rows.append(("all suites", [overall(results)], 'font-weight="bold"'))
    bottom = TOP + len(rows) * ROW_HEIGHT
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
        parts += bars(TOP + index * ROW_HEIGHT, *row)
    return "\n".join([*parts, "</svg>\n"])
