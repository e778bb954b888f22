"""The constraints on a search."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from ewd._types import Floats, Indices
from ewd.models.law import OFFSET, SHAPE, SLOPE, StandardLaw
from ewd.search.rows.points import Points


@dataclass(frozen=True)
class Held:
    """What is held fixed, each as an array over the samples of a batch.

    Besides `coordinates`, these are the y of the `scale`, and the y of the `quantile` that has
    ln(-ln F) = `v`. Under a standard law either one fixes a point of the line: its anchor.
    """

    coordinates: Mapping[int, Floats] = field(default_factory=dict)
    scale: Floats | None = None
    quantile: Floats | None = None
    v: Floats | None = None

    @property
    def shape(self) -> Floats | None:
        return self.coordinates.get(SHAPE)

    @property
    def slope(self) -> Floats | None:
        return self.coordinates.get(SLOPE)

    @property
    def anchor(self) -> Floats | None:
        return self.quantile if self.scale is None else self.scale

    @property
    def reaches_power(self) -> bool:
        return not self.coordinates

    @property
    def reaches_frechet(self) -> bool:
        return self.reaches_power and self.scale is None

    def free(self, size: int) -> list[int]:
        """Among that many coordinates."""
        anchored = OFFSET if self.anchor is not None else None
        return [i for i in range(size) if i not in self.coordinates and i != anchored]

    def take(self, samples: Indices) -> Self:
        anchors = (None if a is None else a[samples] for a in (self.scale, self.quantile, self.v))
        return type(self)({i: held[samples] for i, held in self.coordinates.items()}, *anchors)

    def set_in(self, points: Points) -> Points:
        """Set the held coordinates, in place."""
        for index, values in self.coordinates.items():
            points.coordinates[index] = values[points.sample]
        return points

    def impose(self, law: StandardLaw, points: Points) -> Points:
        """Set the slope and the anchor, in place, if they are held."""
        if self.slope is not None:
            points.slope = self.slope[points.sample]
        if self.anchor is not None:
            sample = points.sample
            points.anchor = self.anchor[sample]
            points.offset = 0 if self.v is None else law.quantile(self.v[sample], points.shape)
        return points
