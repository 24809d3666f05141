"""The whole case."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from edgeray import limits
from edgeray.case.data_sheet import BESIDE_A_DATA_SHEET, DataSheet
from edgeray.case.fields import Table
from edgeray.case.fluids import Fluid, Particles
from edgeray.case.hardware import (
    Collector,
    Cover,
    Dielectric,
    Envelope,
    FinReceiver,
    FlatReceiver,
    SecondCover,
    TubeReceiver,
)
from edgeray.case.heat import Day, Fins, Heat, HeatPipe, Operation
from edgeray.case.mirrors import (
    CpcReflector,
    ExtraMirror,
    FlatReflector,
    FresnelReflector,
    NoReflector,
    ParabolicReflector,
    ProfileReflector,
    Secondary,
    VTroughReflector,
)
from edgeray.case.papers import PaperModel
from edgeray.case.pipework import (
    CoaxialPipe,
    Feeder,
    Header,
    RolledFin,
    StraightPipe,
    TubeEnds,
    UPipe,
)
from edgeray.case.setting import Cost, Mounting, Site, Sun, Trace
from edgeray.case.solar_cells import SolarCells
from edgeray.case.tchinda import Tchinda
from raytrace.ledger import BLOCKING, LOSS_NAMES, MISSED

DERATING = "derating"
"""The line of the ledger that takes what `collector.optical_factor` removes."""
_OWN_SURFACES = ("second_cover", "absorber", "sky", "edge", "end")


class Case(Table):
    """A collector with its light and its operation, checked and frozen. Make one with `load_case`.

    Each table of a case file is an attribute, and each of its keys is an attribute of that. The
    manual's case reference lists them all with their units.

    Examples
    --------
    >>> edgeray.load_case("cpc-tube").receiver.diameter_mm
    25.0
    """

    title: Annotated[str, Field(max_length=500)] = ""
    """Shown on tables, figures and reports."""
    reflector: Annotated[
        CpcReflector
        | VTroughReflector
        | ParabolicReflector
        | ProfileReflector
        | NoReflector
        | FlatReflector
        | FresnelReflector,
        Field(discriminator="kind"),
    ]
    receiver: Annotated[TubeReceiver | FlatReceiver | FinReceiver, Field(discriminator="kind")]
    data_sheet: DataSheet | None = None
    secondary: Secondary | None = None
    mirror: Annotated[list[ExtraMirror], Field(max_length=limits.MAX_MIRRORS)] | None = None
    envelope: Envelope | None = None
    cover: Cover | None = None
    second_cover: SecondCover | None = None
    dielectric: Dielectric | None = None
    collector: Collector = Field(default_factory=Collector)
    sun: Sun = Field(default_factory=Sun)
    trace: Trace = Field(default_factory=Trace)
    operation: Operation | None = None
    fluid: Fluid | None = None
    particles: Particles | None = None
    heat: Heat = Field(default_factory=Heat)
    pipe: (
        Annotated[StraightPipe | UPipe | CoaxialPipe | Feeder, Field(discriminator="kind")] | None
    ) = None
    rolled_fin: RolledFin | None = None
    heat_pipe: HeatPipe | None = None
    fins: Fins | None = None
    header: Header | None = None
    tube_ends: TubeEnds | None = None
    cell: SolarCells | None = None
    tchinda: Tchinda | None = None
    day: Day | None = None
    mounting: Mounting = Field(default_factory=Mounting)
    site: Site | None = None
    cost: Cost = Field(default_factory=Cost)

    def as_dict(self) -> dict[str, Any]:
        """Every value, defaults included, as a case file would hold them."""
        kept = set(BESIDE_A_DATA_SHEET.split()) if self.data_sheet else None
        return self.model_dump(exclude_none=True, include=kept)

    @model_validator(mode="before")
    @classmethod
    def _has_hardware_or_a_data_sheet(cls, tables: Any) -> Any:
        """A data sheet gets blank hardware, which nothing builds, so that every case has some."""
        if not (isinstance(tables, dict) and tables.get("data_sheet") is not None):
            return tables
        for name in cls.model_fields:
            if name in tables and name not in BESIDE_A_DATA_SHEET.split():
                raise ValueError(f"[data_sheet] stands in place of hardware; remove [{name}] or it")
        return tables | {
            "reflector": {"kind": "none"},
            "receiver": {"kind": "flat", "width_mm": 1e3},
        }

    @property
    def paper_model(self) -> PaperModel:
        """A published model that stands in for parts of ours. The default one changes nothing."""
        return self.tchinda or PaperModel()

    @property
    def sun_positions(self) -> int:
        """How many results a run gives."""
        return len(self.sun.transverse_deg) * len(self.sun.longitudinal_deg)

    @property
    def has_a_pipe_on_a_fin(self) -> bool:
        """Whether the heat goes sideways through a sheet, to a pipe or a thin heat pipe."""
        is_bonded = self.pipe is not None and not isinstance(self.pipe, Feeder)
        return is_bonded or bool(self.heat_pipe and self.heat_pipe.diameter_mm)

    @property
    def is_flat_plate(self) -> bool:
        """Whether a plate faces a cover, with nothing but air or a vacuum between them."""
        is_plate = isinstance(self.receiver, FlatReceiver) and not self.receiver.faces_down
        is_bare = not (self.envelope or self.mirror or self.secondary)
        return is_plate and is_bare and self.reflector.kind == "none" and self.cover is not None

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        trace, positions = self.trace, self.sun_positions
        cells = trace.flux_bins * (trace.length_bins if self.collector.length_mm else 1)
        for what, count, limit in (
            ("sun.transverse_deg × sun.longitudinal_deg", positions, limits.MAX_SUN_POSITIONS),
            ("trace.flux_bins × trace.length_bins", cells, limits.MAX_MAP_CELLS),
            ("sun positions × bins", positions * cells, limits.MAX_STORED_CELLS),
            ("sun positions × trace.rays", positions * trace.rays, limits.MAX_TOTAL_RAYS),
        ):
            if count > limit:
                raise ValueError(f"{what} = {count:,} is past the limit of {limit:,}; use fewer")
        return self

    @model_validator(mode="after")
    def _consistent_optics(self) -> Self:
        reflector, receiver = self.reflector, self.receiver
        if isinstance(reflector, ProfileReflector) and reflector.points_mm is None:
            raise ValueError('reflector.kind = "profile" needs points_file or points_mm')
        if isinstance(reflector, ProfileReflector) and (reflector.points_unit or reflector.layer):
            raise ValueError(
                "reflector.points_unit and reflector.layer are for a points_file; points_mm is in "
                "mm, so leave them out"
            )
        if isinstance(receiver, TubeReceiver) and receiver.spacing_mm and self.trace.flux_bins % 2:
            raise ValueError(
                f"trace.flux_bins = {self.trace.flux_bins} cannot be shared by two tubes; "
                "use an even number"
            )
        at_zero = receiver.emittance[0]
        if not 0 <= at_zero <= 1:
            raise ValueError(
                f"receiver.emittance = {at_zero:g} must lie from 0 to 1; give a share, not per cent"
            )
        if max(map(abs, receiver.emittance[1:]), default=0) > 0.01:
            raise ValueError(
                f"receiver.emittance = {receiver.emittance} is no polynomial in °C; "
                "terms after the first must be below 0.01"
            )
        return self

    @model_validator(mode="after")
    def _distinct_mirrors(self) -> Self:
        taken = {*LOSS_NAMES, MISSED, BLOCKING, DERATING, *_OWN_SURFACES}
        if self.secondary:
            taken.add("secondary")
        for mirror in self.mirror or []:
            if (name := mirror.name.lower().replace(" ", "_")) in taken:
                raise ValueError(
                    f'the mirror name "{mirror.name}" is taken, by another mirror or by a line of '
                    "the ledger; give it another"
                )
            taken.add(name)
        return self

    @model_validator(mode="after")
    def _consistent_heat(self) -> Self:
        pipe, mounting = self.heat_pipe, self.mounting
        if self.fins and not pipe:
            raise ValueError("[fins] belong to a heat pipe; add [heat_pipe] or remove them")
        if pipe and sum(map(bool, (pipe.jacket_diameter_mm, pipe.socket, self.fins))) != 1:
            raise ValueError(
                '[heat_pipe] needs one condenser: jacket_diameter_mm or [fins], or socket = "dry" '
                'or "wet"'
            )
        if pipe and self.operation and (mounting.axis != "up-slope" or not mounting.tilt_deg):
            raise ValueError(
                'a thermosyphon works only on a slope; set mounting.axis = "up-slope" '
                "and mounting.tilt_deg"
            )
        if self.data_sheet and mounting.row_pitch_m:
            raise ValueError("a [data_sheet] has no shape to shade; remove mounting.row_pitch_m")
        if self.cell and isinstance(self.receiver, TubeReceiver):
            raise ValueError(
                '[cell] needs receiver.kind = "flat" or "fin"; change it, or remove [cell]'
            )
        if self.cell and self.cell.efficiency >= self.receiver.absorptance:
            raise ValueError("cell.efficiency is more than the receiver absorbs; lower it")
        if self.dielectric and self.operation:
            raise ValueError("there is no heat model for [dielectric]; remove [operation]")
        self.paper_model.check(dict(self))
        return self

    @model_validator(mode="after")
    def _consistent_pipework(self) -> Self:
        heat_pipe, collector = self.heat_pipe, self.collector
        if self.pipe and heat_pipe:
            raise ValueError("a receiver has a [pipe] or a [heat_pipe]; remove one of the two")
        if self.header and heat_pipe and not heat_pipe.socket:
            raise ValueError(
                "a jacket or [fins] has its own duct; remove [header], or use heat_pipe.socket"
            )
        if collector.troughs % collector.in_series and not heat_pipe:
            raise ValueError(
                f"collector.in_series = {collector.in_series} does not divide collector.troughs = "
                f"{collector.troughs} into equal strings; use a divisor of it"
            )
        if self.cover and self.cover.cavity_pressure_pa is not None and not self.is_flat_plate:
            raise ValueError(
                "cover.cavity_pressure_pa is for a plate alone under its cover: receiver.kind = "
                '"flat" and reflector.kind = "none". For a vacuum in a trough, use an [envelope]'
            )
        return self

    @model_validator(mode="after")
    def _consistent_fluid(self) -> Self:
        if self.fluid:
            optional = ("file", "boiling_c")
            if lacking := [key for key, v in self.fluid if v is None and key not in optional]:
                raise ValueError(f"[fluid] needs a file, or else {', '.join(lacking)}")
            if not self.fluid.name.isprintable():
                raise ValueError("fluid.name has a control character; remove it")
        return self

    @model_validator(mode="after")
    def _consistent_day(self) -> Self:
        if self.day:
            hours = self.day.hours
            for key, values in self.day.model_dump(exclude_none=True).items():
                if len(values) != len(hours):
                    raise ValueError(
                        f"day.{key} has {len(values)} values; give {len(hours)}, one an hour"
                    )
            if min(later - earlier for earlier, later in pairwise(hours)) < 1e-3:
                raise ValueError("day.hours must rise; sort them and drop repeats")
        return self
