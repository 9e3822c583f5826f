"""Gives files to the `tables` fixture through the readers, as a load would."""

import pandas as pd

from tests.support.reading import reading


def give_file(tables, content, name="file.csv", load_id=1):
    for table, columns in reading(content, name).rows.items():
        tables.give(table, pd.DataFrame(columns), load_id=load_id)


def give_folder(tables, folder):
    for load_id, file in enumerate(sorted(folder.iterdir()), start=1):
        give_file(tables, file.read_bytes(), f"{folder.name}/{file.name}", load_id)
