"""The tables that describe the collector."""

from typing import Annotated, Literal

from pydantic import Field

from edgeray import units
from edgeray.case.fields import (
    LISTED,
    WHOLE,
    Clearance,
    Length,
    NonNegative,
    Offset,
    Positive,
    Share,
    Spread,
    Table,
    one_or_more,
)
from edgeray.limits import MAX_PROFILE_POINTS, MAX_TROUGHS

Acceptance = Annotated[float, Field(ge=0.5, le=89), units.DEGREE]
WallAngle = Annotated[float, Field(ge=0, le=85), units.DEGREE]
Point = Annotated[list[Offset], Field(min_length=2, max_length=2)]
Index = Annotated[float, Field(ge=1, le=5), units.PURE]


class _Reflector(Table):
    truncation: Annotated[float, Field(ge=0, lt=1), units.PURE] | None = None
    """Share of the full height that is cut off."""
    height_mm: Length | None = None
    """From the lowest point of the uncut mirror to the rim."""
    aperture_mm: Length | None = None
    """Width between the rims."""
    gap_mm: Clearance = 0.0
    """Clearance between the mirror and a tube's surface, a fin, or a flat absorber's plane."""
    reflectance: Share = 0.9
    """Solar specular reflectance."""
    slope_error_mrad: Spread = 0.0
    """Per-axis standard deviation of the normal."""
    specularity_error_mrad: Spread = 0.0
    """Per-axis standard deviation of the reflected ray."""
    emittance: Share = 0.05
    """Infrared emittance, for traced infrared exchange."""


class CpcReflector(_Reflector):
    """A compound parabolic concentrator, drawn for the receiver. Full unless cut by one of
    `truncation`, `height_mm` and `aperture_mm`."""

    kind: Literal["cpc"]
    half_acceptance_deg: Acceptance
    """Half acceptance angle; inside the solid, for a dielectric."""
    negative_acceptance_deg: Acceptance | None = None
    """For an asymmetric CPC: the limit for negative transverse angles, as a positive number."""
    design_diameter_mm: Length | None = None
    """Draw the mirror for a tube of this diameter in place of the real receiver."""
    gap_design: Literal["cut", "oversize", "ice-cream", "v-groove"] = "cut"
    """How `gap_mm` is made round a tube."""
    groove_half_angle_deg: Annotated[float, Field(ge=10, le=89), units.DEGREE] = 60.0
    """Half the V-groove's opening angle."""


class VTroughReflector(_Reflector):
    """Flat walls on a flat absorber. Its size is `height_mm` or `aperture_mm`."""

    kind: Literal["v-trough"]
    wall_angle_deg: WallAngle
    """The walls' lean from the vertical."""
    lower_height_mm: Length | None = None
    """Height at which a second facet starts."""
    upper_wall_angle_deg: WallAngle | None = None
    """The second facet's lean."""


class ParabolicReflector(_Reflector):
    """A parabola focused on the receiver. Its size is `height_mm` or `aperture_mm`."""

    kind: Literal["parabolic"]
    focal_length_mm: Length
    """From the vertex to the receiver's centre."""


class ProfileReflector(_Reflector):
    """Your own mirror, from points or a drawing."""

    kind: Literal["profile"]
    points_file: str | None = None
    """A CSV of x and z, or a DXF, relative to the case file. It is read into `points_mm`."""
    points_unit: Literal["um", "mm", "cm", "m", "in", "ft"] | None = None
    """Of that file's numbers. By default what the file says, or else mm."""
    layer: str | None = None
    """Of a DXF. By default the layer MIRROR, or else the only one with lines or curves."""
    points_mm: (
        Annotated[
            list[Point],
            Field(min_length=2, max_length=MAX_PROFILE_POINTS),
        ]
        | None
    ) = None
    """The [x, z] points: one half or both, in either order."""
    faceted: bool = False
    """Join the points by lines in place of a spline."""
    corner_deg: Annotated[float, Field(ge=0, le=180), units.DEGREE] = 20.0
    """A turn sharper than this is kept as a corner. For a DXF the default is 3."""
    smoothing_mm: Clearance | None = None
    """The points' scatter (rms). By default it is estimated from them; 0 follows every point."""
    receiver_at_mm: Point = Field(default=[0.0, 0.0])
    """The [x, z] of the receiver's centre among the points."""
    open_at_axis: bool | None = None
    """Whether the step from one half to the other is a gap. By default that is judged."""


class _Receiver(Table):
    absorptance: Share = 1.0
    """Solar absorptance at normal incidence."""
    absorptance_falloff: Share = 0.0
    """b0 in absorptance × (1 − b0 (1/cos θ − 1))."""
    reflection: Literal["diffuse", "specular", "lost"] = "diffuse"
    """What becomes of the light that the absorber reflects."""
    offset_x_mm: Offset = 0.0
    """Assembly error across the trough."""
    offset_z_mm: Offset = 0.0
    """Assembly error towards the sun."""
    emittance: Annotated[
        list[float],
        Field(min_length=1, max_length=6),
        LISTED,
        one_or_more({"type": "number"}),
        units.PURE,
    ] = Field(default=[0.1])
    """Infrared emittance, or the coefficients of a polynomial in °C from the constant up."""
    wall_mm: Length | None = None
    """Wall thickness. By default 1/25 of a tube's diameter, or 0.5 mm."""
    conductivity_w_m_k: Annotated[Positive, units.W_M_K] = 385.0
    """Of the wall; the default is copper's."""
    heat_capacity_j_m3_k: Annotated[Positive, units.J_M3_K] = 3.45e6
    """Of the wall, per volume; the default is copper's."""


class TubeReceiver(_Receiver):
    """One tube, or two in one mirror."""

    kind: Literal["tube"]
    diameter_mm: Length
    """Outer diameter."""
    spacing_mm: Length | None = None
    """Makes two tubes, with their centres this far apart."""
    stacked: bool = False
    """The two tubes lie one above the other, not side by side."""
    plug_diameter_mm: Clearance = 0.0
    """A flow plug in the bore."""


class _Plate(_Receiver):
    width_mm: Length
    """From edge to edge."""
    channel_depth_mm: Length = 10.0
    """Depth of the fluid's channel."""


class FlatReceiver(_Plate):
    """A plate that absorbs on one side, over a channel. Over a whole mirror it faces down."""

    kind: Literal["flat"]


class FinReceiver(_Plate):
    """A plate that absorbs on both sides. It is thin to light, and a channel to the fluid."""

    kind: Literal["fin"]
    upright: bool = True
    """Along z, not along x."""


class _Glass(Table):
    refractive_index: Index = 1.526
    """In the solar band."""
    extinction_per_m: Annotated[NonNegative, units.PER_M] | None = None
    """Absorption coefficient; 0 unless `transmittance` sets it."""
    transmittance: Annotated[float, Field(ge=0.01, le=1), units.PURE] | None = None
    """A data sheet's normal transmittance; more than bare glass passes means a coating."""
    emittance: Share = 0.88
    """Infrared emittance."""


class Cover(_Glass):
    """A flat sheet on the aperture plane."""

    thickness_mm: Length = 3.0
    """Between its two faces."""


class Envelope(_Glass):
    """A glass tube round the receiver."""

    diameter_mm: Length
    """Outer diameter."""
    thickness_mm: Length = 1.6
    """Between its two faces."""
    annulus_pressure_pa: Annotated[float, Field(ge=0, le=2e5), units.PASCAL] = 0.01
    """Of the air inside: 0.01 is a good vacuum, 101325 a lost one."""
    conductivity_w_m_k: Annotated[Positive, units.W_M_K] = 1.1
    """Of the glass."""


class Dielectric(Table):
    """A solid that fills the trough."""

    refractive_index: Index
    """In the solar band."""
    extinction_per_m: Annotated[NonNegative, units.PER_M] = 0.0
    """Absorption coefficient."""
    mirrored: bool = False
    """The walls are coated with the mirror; otherwise they reflect totally or leak."""


class Collector(Table):
    """Length, ends and neighbours."""

    length_mm: Length | None = None
    """Without it the trough is endless, and heat is reckoned for 1 m."""
    ends: Literal["open", "black", "mirror"] = "open"
    """Open ends also let light in."""
    end_reflectance: Share | None = None
    """Of mirror ends; by default the reflector's."""
    troughs: Annotated[int, Field(ge=1, le=MAX_TROUGHS), WHOLE, units.PURE] = 1
    """Troughs side by side in a panel, touching at their rims."""
    optical_factor: Annotated[float, Field(gt=0, le=1), units.PURE] = 1.0
    """Derates all light, for dirt, shading or tracking error."""
