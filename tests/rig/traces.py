"""Traces in Hoarder's own format."""

from pathlib import Path
from typing import Iterable, NamedTuple, Union


class Row(NamedTuple):
    time: float
    path: Union[str, Path]
    op: str = "use"
    size: Union[int, str] = ""
    pid: int = 7


def write_trace(path: Path, rows: Iterable[Row]) -> Path:
    path.write_text("time\tpid\tprogram\top\tsize\tpath\ttarget\n" + "".join(
        f"{row.time}\t{row.pid}\teditor\t{row.op}\t{row.size}\t{row.path}\t\n" for row in rows))
    return path


def parse_trace(text: str) -> list[dict[str, str]]:
    header, *rows = (line.split("\t") for line in text.split("\n")[:-1])
    return [dict(zip(header, row, strict=True)) for row in rows]
