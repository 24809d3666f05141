"""A section with its materials, glass and length: all that the tracer needs."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from raytrace.errors import DesignError
from raytrace.materials import Coating, Dielectric, Envelope, Glass, Mirror
from raytrace.profiles.clearance import check_circles
from raytrace.profiles.curves import Array
from raytrace.profiles.receivers import Tube
from raytrace.profiles.section import Section

if TYPE_CHECKING:
    from raytrace.engine.scene import CompiledScene


@dataclass(frozen=True, kw_only=True, eq=False)
class Collector:
    """A trough, or a panel of `troughs` that touch at their rims. Endless without `length_mm`.

    End plates reach the top of the receiver. A `cover` lies on the aperture plane and has no edges.
    """

    section: Section
    mirror: Mirror = field(default_factory=Mirror)
    coating: Coating = field(default_factory=Coating)
    envelope: Envelope | None = None
    cover: Glass | None = None
    dielectric: Dielectric | None = None
    length_mm: float | None = None
    ends: Literal["open", "black", "mirror"] = "open"
    end_reflectance: float | None = None
    troughs: int = 1

    def __post_init__(self) -> None:
        for glass in (self.envelope, self.cover):
            if glass:
                glass.extinction_and_odds()
        if self.envelope:
            self._check_envelope(self.envelope)
        section = self.section
        if section.mirror_top_mm > section.aperture_z_mm and (self.cover or self.dielectric):
            raise DesignError(
                "the mirror's middle stands above its rims, through the glass; lower it"
            )
        above_mm = self.receiver_top_mm - section.aperture_z_mm
        if above_mm > 0 and (self.cover or self.dielectric):
            raise DesignError(
                f"the receiver stands {above_mm:.4g} mm above the rim, through the glass; "
                f"a mirror height of at least {section.height_mm + above_mm:.5g} mm would fit"
            )
        if (self.troughs > 1 or self.dielectric) and not self.has_level_rims:
            raise DesignError("a panel or a solid needs level rims; cut them with height_mm")
        if self.dielectric and (self.cover or self.envelope):
            raise DesignError("a solid dielectric takes no cover or envelope; remove one table")
        if self.dielectric and self.length_mm and self.ends == "open":
            raise DesignError('a solid dielectric has no open ends; use "black" or "mirror"')

    @property
    def has_level_rims(self) -> bool:
        """Whether both rims lie on the aperture plane."""
        return bool(np.ptp(self.section.rims_mm[:, 1]) <= 1e-9 * self.section.aperture_mm)

    @property
    def end_plate_reflectance(self) -> float:
        """Of the ends: 0 unless they are mirrors."""
        if self.ends != "mirror":
            return 0.0
        return self.mirror.reflectance if self.end_reflectance is None else self.end_reflectance

    @property
    def envelope_centres_mm(self) -> Array:
        """Each tube has its own envelope; a plate has one."""
        core = self.section.core_mm
        return core if isinstance(self.section.receiver, Tube) else core.mean(0, keepdims=True)

    @property
    def receiver_top_mm(self) -> float:
        """The highest point of the receiver, with its envelope."""
        if self.envelope:
            return float(self.envelope_centres_mm[:, 1].max()) + self.envelope.diameter_mm / 2
        return float(self.section.core_mm[:, 1].max()) + self.section.receiver.radius_mm

    @property
    def top_mm(self) -> float:
        """The highest point of the receiver and the mirror."""
        return max(self.receiver_top_mm, self.section.mirror_top_mm)

    @cached_property
    def _scene(self) -> "CompiledScene":
        from raytrace.engine.scene import compile_scene

        return compile_scene(self)

    def _check_envelope(self, envelope: Envelope) -> None:
        receiver = self.section.receiver
        inside_mm = receiver.diameter_mm if isinstance(receiver, Tube) else receiver.width_mm
        if envelope.diameter_mm - 2 * envelope.thickness_mm <= inside_mm:
            raise DesignError(
                f"an envelope of diameter_mm = {envelope.diameter_mm:g} has no room for the "
                f"receiver; use more than {inside_mm + 2 * envelope.thickness_mm:g}"
            )
        spacing_mm = receiver.spacing_mm if isinstance(receiver, Tube) else None
        if spacing_mm and spacing_mm < envelope.diameter_mm:
            raise DesignError(
                f"spacing_mm = {spacing_mm:g} makes the envelopes overlap; "
                f"use at least {envelope.diameter_mm:g}"
            )
        radius_mm = envelope.diameter_mm / 2
        check_circles(self.section, self.envelope_centres_mm, radius_mm, "the envelope")
