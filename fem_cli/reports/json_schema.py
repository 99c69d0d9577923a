"""The shape of the JSON results, from which their JSON Schema is generated."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class JsonTable(_Strict):
    """A table. Key columns come first."""

    columns: list[str] = Field(description="The name of each column.")
    units: list[str | None] = Field(
        description="The unit of each column; null for names, plain numbers, and values whose "
        "unit is in the row's own unit column."
    )
    rows: list[list[str | int | float]] = Field(description="The cells of each row.")


class JsonModel(_Strict):
    """The model as the deck was understood."""

    tables: dict[str, JsonTable] = Field(description="Tables by name.")


class JsonAnalysis(JsonModel):
    """The results of one analysis."""

    type: str = Field(description="The kind of analysis.")
    partial: bool = Field(description="Whether it stopped early, so that its tables end there.")
    failure: str = Field(description="Why it stopped early; empty if it did not.")


class JsonUnits(_Strict):
    """The deck's units."""

    length: str = Field(description="The unit of length.")
    force: str = Field(description="The unit of force.")


class JsonVerdict(_Strict):
    """How one item of expect came out."""

    holds: bool = Field(description="Whether every matching row passes.")
    line: int = Field(description="The item's line in the deck.")
    message: str = Field(description="What was expected, and what was found.")


class JsonResults(_Strict):
    """The results of one deck, as `fem solve --format json` writes them."""

    format: Literal[1] = Field(description="The version of this format.")
    title: str = Field(description="The deck's title.")
    units: JsonUnits = Field(description="The units that the tables count in.")
    warnings: list[str] = Field(description="Each warning, with its place in the deck.")
    model: JsonModel = Field(description="Tables that describe the model.")
    analyses: dict[str, JsonAnalysis] = Field(description="Analyses by name, in the deck's order.")
    expectations: list[JsonVerdict] = Field(description="The items of expect, in order.")
