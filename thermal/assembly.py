"""Compose a receiver's network from its hardware."""

from typing import Literal

from thermal.errors import ThermalError
from thermal.hardware import (
    GLASS_J_M3_K,
    M_PER_MM,
    Absorber,
    Cover,
    Envelope,
    HeatPipe,
    Trough,
    TubeAbsorber,
    open_unit,
)
from thermal.links import ABSORBER, AMBIENT, SKY
from thermal.network import Network, Part
from thermal.parts import infrared, tchinda
from thermal.parts.cavity import COVER, MIRROR, cavity
from thermal.parts.envelope import glass_envelope
from thermal.parts.exposure import Surface, brackets, open_air, open_sky
from thermal.parts.flow import absorber_duct, direct_flow
from thermal.parts.heat_pipe import heat_pipe as heat_pipe_part
from thermal.parts.second_cover import second_cover as second_cover_part
from thermal.properties import Fluid
from thermal.ranges import Limit
from thermal.wall import wall_of


def build_network(
    absorber: Absorber,
    fluid: Fluid,
    trough: Trough,
    *,
    length_mm: float,
    troughs: int = 1,
    envelope: Envelope | None = None,
    cover: Cover | None = None,
    heat_pipe: HeatPipe | None = None,
    exchange_widths_mm: infrared.ExchangeWidths | None = None,
    correlations: Literal["standard", "tchinda"] = "standard",
    cells: int = 12,
    second_cover: Cover | None = None,
    cover_spacing_mm: float = 25.0,
) -> Network:
    """The network of a trough or a panel.

    Flow-through troughs share the flow in parallel and are cut into `cells` along their length.
    Heat pipes are passed in series, one cell each. With `exchange_widths_mm`, infrared inside the
    trough follows those traced factors in place of the two-surface formula. A `second_cover` lies
    `cover_spacing_mm` above the first.
    """
    trough_m = length_mm * M_PER_MM
    cells = troughs if heat_pipe else cells
    length_m = trough_m * troughs / cells
    duct = absorber_duct(absorber, trough_m, troughs)
    if heat_pipe is None:
        delivery = direct_flow(absorber, fluid, duct, length_m, trough.back_w_m2_k)
    elif isinstance(absorber, TubeAbsorber) and absorber.tubes == 1:
        delivery = heat_pipe_part(heat_pipe, absorber, fluid, length_m, troughs, trough.back_w_m2_k)
    else:
        raise ThermalError("a heat pipe needs a receiver of one tube")

    surface, wall = _absorber_surface(absorber, length_m), wall_of(absorber)
    wall_m3 = surface.area_m2 * wall.thickness_m * (1 + wall.inner_share) / 2
    parts = Part(capacities_j_k={ABSORBER: wall_m3 * absorber.heat_capacity_j_m3_k})
    if not isinstance(absorber.emittance, int | float):
        parts.limits.append(_emittance_limit(absorber))
    if trough.bracket_spacing_mm:
        parts += brackets(length_m / (trough.bracket_spacing_mm * M_PER_MM))
    lid = None
    if cover:
        aperture_m = trough.aperture_mm * M_PER_MM
        lid = Surface(
            COVER, aperture_m * length_m, aperture_m, False, lambda _: open_unit(cover.emittance)
        )
        parts.capacities_j_k[COVER] = lid.area_m2 * cover.thickness_mm * M_PER_MM * GLASS_J_M3_K
    elif second_cover:
        raise ThermalError("a second cover needs a first; give cover too")
    if correlations == "tchinda":
        if surface.is_round or lid is None or envelope or second_cover:
            raise ThermalError(
                "Tchinda's correlations need a flat absorber, one cover and no envelope"
            )
        parts += tchinda.air_heater(surface, lid, duct, trough.back_w_m2_k)
    else:
        parts += delivery.part
        if envelope:
            glass, surface = glass_envelope(envelope, surface, length_m * absorber.tubes)
            parts += glass
        end_m2 = 2 * trough.section_area_mm2 * M_PER_MM**2 * troughs / cells
        parts += _surroundings(trough, surface, lid, trough_m, length_m, end_m2, exchange_widths_mm)
        if lid and second_cover:
            between, lid = second_cover_part(second_cover, lid, cover_spacing_mm * M_PER_MM)
            parts += between
        if lid:
            parts += open_air(lid, trough_m) + open_sky(lid)
    return Network(
        parts=parts,
        fluid=tchinda.linear_air() if correlations == "tchinda" else fluid,
        cells=cells,
        absorber_area_m2=absorber.perimeter_m * trough_m * troughs,
        carriers=delivery.carriers,
        isothermal_cells=heat_pipe is not None,
        cell_fluid_m3=delivery.fluid_m3,
        cell_pressure_drop_pa=delivery.pressure_drop_pa,
        cell_wetted_k=None if correlations == "tchinda" else delivery.wetted_k,
        wall=wall,
        trough_length_m=trough_m,
        sky_depression_k=tchinda.SKY_DEPRESSION_K if correlations == "tchinda" else None,
    )


def _emittance_limit(absorber: Absorber) -> Limit:
    def warning(emittance: float) -> str:
        return (
            f"The emittance polynomial gives {emittance:.3g} at the absorber's temperature, which "
            "no surface can have, so the nearer of 0 and 1 is used. Give receiver.emittance a "
            "polynomial that holds at this temperature."
        )

    return Limit(lambda state: absorber.raw_emittance(state[ABSORBER]), warning, low=0, high=1)


def _absorber_surface(absorber: Absorber, length_m: float) -> Surface:
    size_mm = absorber.diameter_mm if isinstance(absorber, TubeAbsorber) else absorber.width_mm
    return Surface(
        ABSORBER,
        absorber.perimeter_m * length_m,
        size_mm * M_PER_MM,
        isinstance(absorber, TubeAbsorber),
        lambda state: absorber.emittance_at(state[ABSORBER]),
    )


def _surroundings(
    trough: Trough,
    receiver: Surface,
    lid: Surface | None,
    trough_m: float,
    length_m: float,
    end_m2: float,
    widths_mm: infrared.ExchangeWidths | None,
) -> Part:
    """From the receiver's outermost surface to the cover, or else to the air and the sky."""
    if lid is None:
        if widths_mm is None:
            return open_air(receiver, trough_m) + open_sky(receiver)
        return open_air(receiver, trough_m) + infrared.traced(
            widths_mm, length_m, receiver, AMBIENT, SKY
        )
    if widths_mm is None:
        inside = Part([infrared.two_surface(f"{receiver.node}_radiation", receiver, lid)])
    else:
        inside = infrared.traced(widths_mm, length_m, receiver, MIRROR, lid)
    return cavity(trough, receiver, length_m, end_m2) + inside
