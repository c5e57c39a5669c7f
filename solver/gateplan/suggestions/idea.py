"""A change that has helped in a trial."""

from typing import NamedTuple

from gateplan.suggestions.trials import Changes


class Idea(NamedTuple):
    kind: str
    condition: str
    """It completes a sentence: "XA3 gets gate A1 if ..."."""
    changes: Changes
