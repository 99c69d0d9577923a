"""The register of analyses."""

from collections.abc import Callable, Mapping
from typing import Any

from fem_cli.analyses.buckling import BucklingPlan
from fem_cli.analyses.modal import ModalPlan
from fem_cli.analyses.plan import Plan
from fem_cli.analyses.resistance import ResistancePlan
from fem_cli.analyses.static import StaticPlan
from fem_cli.deck.findings import Findings
from fem_cli.deck.schema.analyses import Buckling, Modal, Resistance, Settings, Static
from fem_cli.model.model import Model

PLANS: Mapping[type[Settings], Callable[[Model, Any, Findings], Plan]] = {
    Static: StaticPlan,
    Buckling: BucklingPlan,
    Modal: ModalPlan,
    Resistance: ResistancePlan,
}
