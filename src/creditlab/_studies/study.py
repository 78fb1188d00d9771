"""What every kind of study has."""

from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from creditlab._base.settings import Entities, Settings


class Study(Settings):
    """A study of any kind takes these keys."""

    # The keys that the ingest stage reads.
    ingest_keys: ClassVar[tuple[str, ...]] = ()

    kind: str
    """`equity`, `revenue`, `cds` or `scoring`."""
    title: str | None = None
    """The report's title. By default the study's name."""
    entities: Entities = Field(default_factory=dict)
    """A list of the entities to report on, or a mapping to their labels. By default all."""
    notebook: str | None = None
    """Your own notebook (`.py` in percent format, or `.ipynb`) in place of the standard one."""
    published: str | None = None
    """A paper's description and figures, which makes the study a replication."""
    simulated: bool = False
    """Labels the study as simulated wherever it shows."""
    truth: str | None = None
    """A simulation's true values, to compare the estimates with."""

    @property
    def linked_study(self) -> str | None:
        """The equity study whose KMV results this one reads."""
        return getattr(self, "equity_study", None)

    def ingest_settings(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("entities", *self.ingest_keys)}

    @model_validator(mode="after")
    def _simulations_stay_apart(self) -> Self:
        if self.simulated and self.published:
            raise ValueError("simulated data cannot enter the scorecard. Remove `published`.")
        if self.truth and not self.simulated:
            raise ValueError("only a simulation has a known truth. Add `simulated: true`.")
        return self
