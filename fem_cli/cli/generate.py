"""Rewrites the generated files in a checkout: `python -m fem_cli.cli.generate`."""

import json
from pathlib import Path

from pydantic import BaseModel

from fem_cli.deck.schema.deck import Deck
from fem_cli.deck.unit_names import COMMON, common_units_text
from fem_cli.reports.json_schema import JsonResults

_SCHEMAS = Path(__file__).parents[2] / "schemas"
_DIALECT = "https://json-schema.org/draft/2020-12/schema"


def generated_files() -> dict[Path, str]:
    return {
        _SCHEMAS / "deck.schema.json": _schema(Deck),
        _SCHEMAS / "results.schema.json": _schema(JsonResults),
        COMMON: common_units_text(),
    }


def _schema(model: type[BaseModel]) -> str:
    return json.dumps({"$schema": _DIALECT, **model.model_json_schema()}, indent=1) + "\n"


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_text(text, encoding="utf-8")
