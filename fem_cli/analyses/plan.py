"""What every analysis is before it runs: settings checked against the model."""

from abc import ABC, abstractmethod

import numpy as np

from fem_cli.deck.findings import Findings
from fem_cli.deck.schema.analyses import Settings
from fem_cli.model.model import Model
from fem_cli.tables import Analysis


class Plan(ABC):
    """Making one reports the faults in its settings, so `fem check` finds them without solving."""

    def __init__(self, model: Model, settings: Settings, findings: Findings) -> None:
        self.model = model
        layout, report = model.layout, settings.report
        self.nodes = np.arange(0 if report else len(layout.points))
        self.elements = np.arange(0 if report else len(layout.element_numbers))
        if report and report.nodes is not None:
            self.nodes = np.sort(model.select.nodes(report.nodes, report.at("nodes")))
        if report and report.elements is not None:
            self.elements = np.sort(model.select.elements(report.elements, report.at("elements")))

    @abstractmethod
    def columns(self) -> dict[str, list[str]]:
        """The names of the tables that it will give, and of their columns."""

    @abstractmethod
    def run(self) -> Analysis: ...
