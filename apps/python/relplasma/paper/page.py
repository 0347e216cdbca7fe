"""The index page, put together from one fragment for each section."""

import csv
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from ..plot.canvas import replacing, save

PAPER = ("Agnihotri, Bhoriya, Kumar, Chandrashekar and Balsara, “Second order divergence "
         "constraint preserving schemes for two-fluid relativistic plasma flow equations”")
STYLE = """body { font-family: sans-serif; max-width: 70em; margin: 2em auto; padding: 0 1em }
img { max-width: 100% } figure { margin: 1.5em 0 } caption { text-align: left; padding: .5em 0 }
table { border-collapse: collapse; margin: 1.5em 0 }
td, th { border: 1px solid #bbb; padding: .25em .7em; text-align: right }"""


def _write(path: Path, text: str) -> None:
    with replacing(path) as aside:
        aside.write_text(text, encoding="utf-8", errors="replace")


class Section:
    """Collects text, tables and figures; each table and figure is also a file of its own."""

    def __init__(self, folder: Path, name: str, quick: bool) -> None:
        self.folder = folder
        self.name = name
        self.quick = quick
        self._parts = ["<p><em>Quick mode: the meshes may be coarser than the paper's.</em></p>"
                       if quick else ""]

    def text(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def figure(self, name: str, caption: str, figure: Figure) -> None:
        file = f"figures/{self.name}_{name}.png"
        save(figure, self.folder / file, dpi=100)
        self._parts.append(f'<figure><img src="{escape(file)}" alt="{escape(caption)}">'
                           f"<figcaption>{escape(caption)}</figcaption></figure>")

    def table(self, name: str, caption: str, heading: Sequence[str],
              rows: Iterable[Sequence[object]]) -> None:
        """Also prints the table, as Markdown."""
        cells = [[str(cell) for cell in row] for row in [heading, *rows]]
        file = f"tables/{self.name}_{name}.csv"
        with replacing(self.folder / file) as aside:
            with open(aside, "w", newline="", encoding="utf-8") as stream:
                csv.writer(stream).writerows(cells)
        self._parts.append(
            f'<table><caption>{escape(caption)} <a href="{escape(file)}">CSV</a></caption>')
        for index, row in enumerate(cells):
            tag = "td" if index else "th"
            self._parts.append(f"<tr>{''.join(f'<{tag}>{escape(c)}</{tag}>' for c in row)}</tr>")
        self._parts.append("</table>")
        print(f"\n{caption}\n")
        for row in [cells[0], ["---"] * len(heading), *cells[1:]]:
            print("|", " | ".join(cell.replace("|", r"\|") for cell in row), "|")
        print()

    def save(self) -> None:
        _write(self.folder / "sections" / f"{self.name}.html", "\n".join(self._parts))


def write_index(folder: Path, titles: dict[str, str]) -> None:
    """Shows every section that has been saved, by this call or an earlier one."""
    links, bodies = [], []
    for name, title in titles.items():
        fragment = folder / "sections" / f"{name}.html"
        if fragment.exists():
            links.append(f'<li><a href="#{name}">{escape(title)}</a></li>')
            bodies += [f'<h2 id="{name}">{escape(title)}</h2>',
                       fragment.read_text(encoding="utf-8", errors="replace")]
    _write(folder / "index.html", "\n".join([
        '<!DOCTYPE html>\n<html lang="en">\n<head><meta charset="utf-8">',
        f"<title>The paper, redone by relplasma</title><style>{STYLE}</style></head>",
        "<body>\n<h1>The paper, redone by relplasma</h1>",
        f"<p>The tables and figures of {escape(PAPER)}. Each run is in a folder under "
        '<a href="runs/">runs/</a>, with the config.ini that repeats it.</p>',
        "<ul>", *links, "</ul>", *bodies, "</body>\n</html>\n"]))
