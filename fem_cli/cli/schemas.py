"""Writes the JSON Schemas: `python -m fem_cli.cli.schemas FOLDER`."""

import json
import sys
from pathlib import Path

from pydantic import BaseModel

from fem_cli.deck.schema.deck import Deck
from fem_cli.reports.json_schema import JsonResults

_DIALECT = "https://json-schema.org/draft/2020-12/schema"


def schema_files() -> dict[str, str]:
    models: dict[str, type[BaseModel]] = {
        "deck.schema.json": Deck,
        "results.schema.json": JsonResults,
    }
    return {
        name: json.dumps({"$schema": _DIALECT, **model.model_json_schema()}, indent=1) + "\n"
        for name, model in models.items()
    }


if __name__ == "__main__":
    for name, text in schema_files().items():
        Path(sys.argv[1], name).write_text(text, encoding="utf-8")
