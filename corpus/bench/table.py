"""Results as Markdown and CSV."""

import csv
from dataclasses import dataclass, field
from pathlib import Path
from typing import Union

Cell = Union[str, int, float, None]


def printable(text: str) -> str:
    """File names can hold anything, terminal escapes included."""
    return "".join(char if char.isprintable() else "?" for char in text)


def show(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.3f}" if cell < 10 else f"{cell:.0f}"
    return "" if cell is None else printable(str(cell)).replace("|", "\\|")


def ratio(value: float, reference: Union[float, None]) -> Union[float, None]:
    return value / reference if reference else None


@dataclass
class Table:
    name: str  # of the CSV file
    title: str
    columns: list[str]
    rows: list[list[Cell]] = field(default_factory=list)

    def markdown(self) -> str:
        lines = [self.columns] + [[show(cell) for cell in row] for row in self.rows]
        rule = []
        for index in range(len(self.columns)):
            width = max(3, *(len(line[index]) for line in lines))
            text = any(isinstance(row[index], str) for row in self.rows)
            rule.append("-" * (width - 1) + ("-" if text else ":"))
        lines = [[cell.rjust(len(mark)) if mark.endswith(":") else cell.ljust(len(mark))
                  for cell, mark in zip(line, rule)] for line in [lines[0], rule, *lines[1:]]]
        return f"## {self.title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)

    def write_csv(self, folder: Path) -> None:
        with (folder / f"{self.name}.csv").open("w", newline="", encoding="utf-8",
                                                errors="replace") as file:
            rows = [[round(cell, 6) if isinstance(cell, float) else cell for cell in row]
                    for row in self.rows]
            csv.writer(file).writerows([self.columns, *rows])
