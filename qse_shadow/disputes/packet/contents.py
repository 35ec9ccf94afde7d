"""What a packet says, worked out from the dispute's frozen evidence for all three of its files."""

from typing import NamedTuple, Self

import pandas as pd

from qse_shadow.disputes.evidence import Evidence
from qse_shadow.disputes.model import Dispute
from qse_shadow.disputes.packet.causes import inputs_that_bear
from qse_shadow.disputes.packet.differences import differences
from qse_shadow.disputes.packet.working import WorkedLine, worked_line


class Contents(NamedTuple):
    dispute: Dispute
    evidence: Evidence
    inputs: pd.DataFrame
    differences: pd.DataFrame
    worked: WorkedLine

    @classmethod
    def of(cls, dispute: Dispute, evidence: Evidence) -> Self:
        inputs = inputs_that_bear(evidence)
        return cls(
            dispute, evidence, inputs, differences(dispute.charge, evidence.lines, inputs), worked_line(evidence)
        )
