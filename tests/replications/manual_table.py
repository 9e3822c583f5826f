"""The tables of docs/replications.md. To write them again, load the data that the page names, and run:

python tests/replications/manual_table.py HOME/treasury.duckdb
"""

import sys
from pathlib import Path

import duckdb

PAGE = Path(__file__).parents[2] / "docs" / "replications.md"
START, END = "<!-- From the replications table -->\n", "<!-- End of what is generated -->\n"


def tables(file):
    with duckdb.connect(file, read_only=True) as connection:
        verdicts = connection.sql(
            """select paper, count(*), count_if(verdict = 'agrees'), count_if(verdict = 'differs'), count_if(verdict like 'too%')
            from replications group by paper order by min(position)"""
        ).fetchall()
        figures = connection.sql("from replications where is_headline order by position").df()
    lines = ["| Paper | Figures | Agree | Differ | Too little data |", "|---|---|---|---|---|"]
    lines += ["| " + " | ".join(map(str, row)) + " |" for row in verdicts]
    lines += ["", "| Exhibit | Figure | Published | Ours | Overlap | Verdict |", "|---|---|---|---|---|---|"]
    for paper, rows in figures.groupby("paper", sort=False):
        lines.append(f"| **{paper}** | | | | | |")
        for row in rows.itertuples():
            unit = "" if row.unit in ("coefficient", "ratio", "count", "price") else f", {row.unit}"
            digits = 6 if row.unit == "price" else 3
            ours = f"{row.reproduced:.{digits}g}".replace("nan", "")
            lines.append(
                f"| {row.exhibit} | {row.statistic}{unit} | {row.published:g} | {ours} | {row.overlap_pct:.0f}% | {row.verdict} |"
            )
    return START + "\n" + "\n".join(lines) + "\n\n" + END


if __name__ == "__main__":
    text = PAGE.read_text()
    PAGE.write_text(text.partition(START)[0] + tables(sys.argv[1]) + text.partition(END)[2])
