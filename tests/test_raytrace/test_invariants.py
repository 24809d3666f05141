"""Energy, étendue, symmetry and scale. Expected values are theory's."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.designs import TUBE, cpc, random_case

import edgeray
import raytrace
from raytrace import Fin, Flat, IsotropicSky, Tube, trace
from raytrace.profiles.curves import SLOPE_TOLERANCE_RAD

RECEIVERS = [TUBE, Flat(width_mm=50), Fin(width_mm=40), Fin(width_mm=40, upright=False)]
SOURCES = [
    raytrace.PointSun(),
    raytrace.Pillbox(),
    raytrace.Gaussian(sigma_mrad=20),
    IsotropicSky(),
]
# An involute sends a ray that grazed the receiver straight back, so the arcs' slope tolerance
# decides the fate of about that share of the rays.
GRAZING = SLOPE_TOLERANCE_RAD
seeds, angles = st.integers(0, 10**6), st.floats(-85, 85)
# Statistical claims get fixed draws, since Hypothesis would hunt for the unlucky one.
fixed_seeds = pytest.mark.parametrize("seed", range(48))


@pytest.mark.parametrize("receiver", RECEIVERS, ids=str)
@pytest.mark.parametrize("half_deg", [2, 5, 15, 30, 45, 60, 75, 85])
def test_a_full_cpc_takes_all_inside_its_acceptance_and_nothing_outside(half_deg, receiver):
    inside, outside = half_deg - 0.1, half_deg + 0.1
    optics = trace(
        cpc(half_deg, receiver),
        transverse_deg=[inside, -inside, outside, -outside],
        longitudinal_deg=[0, 40, 0, 40],
        rays=1 << 18,
    )
    # A level fin is grazed along its whole width, so it is held to the engine's stated accuracy.
    allowed = 1e-4 if receiver == RECEIVERS[-1] else GRAZING
    assert optics.efficiency == pytest.approx([1, 1, 0, 0], abs=allowed)


def test_an_asymmetric_cpc_has_its_two_limits():
    shape = raytrace.Cpc(half_acceptance_deg=40, negative_acceptance_deg=15)
    collector = raytrace.Collector(section=raytrace.build_section(shape, TUBE))
    efficiency = trace(collector, transverse_deg=[39.9, -14.9, 40.1, -15.1]).efficiency
    assert efficiency[:2] == pytest.approx([1, 1], abs=GRAZING)
    # The taller wall is cut level with the other, so some light still arrives past the limits.
    assert (efficiency[2:] < 0.5).all()


@given(seeds, angles, angles, st.sampled_from(SOURCES))
def test_the_ledger_closes_and_no_ray_leaks(seed, transverse_deg, longitudinal_deg, source):
    collector = edgeray.build_collector(random_case(seed))
    optics = trace(
        collector,
        source,
        transverse_deg=transverse_deg,
        longitudinal_deg=longitudinal_deg,
        rays=1 << 14,
        length_bins=3,
    )
    assert optics.efficiency + optics.ledger.sum() == pytest.approx(1, abs=1e-9)
    assert optics.losses["leak"] == 0
    assert min(share for name, share in optics.losses.items() if name != "side_light") >= 0
    assert optics.flux_map.mean() / collector.section.concentration == pytest.approx(
        optics.efficiency[0], abs=1e-12
    )


@fixed_seeds
def test_opposite_angles_give_the_same_efficiency(seed):
    across, along = np.random.default_rng(seed).uniform(0, 60, 2)
    collector = edgeray.build_collector(random_case(seed, symmetric=True))
    optics = trace(
        collector,
        raytrace.Pillbox(),
        transverse_deg=[across, -across, across],
        longitudinal_deg=[along, along, -along],
        rays=1 << 14,
    )
    # A few rays' worth covers rare paths, whose error 16 replicates cannot show.
    allowed = 5 * np.hypot(optics.efficiency_se[0], optics.efficiency_se[1:]) + 5 / (1 << 14)
    assert (np.abs(optics.efficiency[1:] - optics.efficiency[0]) <= allowed).all()


@fixed_seeds
def test_no_flux_is_brighter_than_the_sky(seed):
    optics = trace(
        edgeray.build_collector(random_case(seed)), IsotropicSky(), rays=1 << 16, flux_bins=4
    )
    assert (optics.flux <= 1 + 5 * optics.flux_se).all()


@fixed_seeds
def test_a_lossless_cpc_takes_1_over_c_of_isotropic_light(seed):
    half_deg, depth = np.random.default_rng(seed).uniform([5, 0], [80, 0.95])
    receiver = RECEIVERS[seed % len(RECEIVERS)]
    full = cpc(half_deg, receiver)
    # The law holds while the receiver lies below the rim.
    spare = (full.section.aperture_z_mm - full.receiver_top_mm) / full.section.height_mm
    collector = cpc(half_deg, receiver, truncation=depth * spare)
    optics = trace(collector, IsotropicSky(), rays=1 << 16)
    assert optics.efficiency[0] == pytest.approx(
        1 / collector.section.concentration, abs=5 * optics.efficiency_se[0] + 1e-5
    )


def test_the_mean_reflections_of_a_full_cpc_follow_from_etendue():
    # Per length, accepted light has étendue 1 on the involute and 1 - sin(ψ) on the upper wall,
    # where ψ is the edge ray's incidence. The integral of sin(ψ) is the wall's run along that ray.
    collector, radius, edge_ray = cpc(30), 12.5, np.array([0.5, -math.sqrt(0.75)])
    junction = radius * np.array([math.sqrt(0.75), 0.5]) + radius * 2 * math.pi / 3 * edge_ray
    run_mm = abs((collector.section.rims_mm[1] - junction) @ edge_ray)
    exact = (collector.section.mirror_length_mm - 2 * run_mm) / (4 * math.pi * radius)
    optics = trace(collector, IsotropicSky(), rays=1 << 22)
    assert optics.mean_reflections[0] == pytest.approx(exact, abs=0.003)
    assert optics.reflection_shares.sum() == pytest.approx(1)


@pytest.mark.parametrize("size_mm", [1, 10_000])
def test_results_do_not_change_with_scale(size_mm):
    def optics(size):
        envelope = raytrace.Envelope(
            diameter_mm=1.2 * size, thickness_mm=0.03 * size, extinction_per_m=500 / size
        )
        parts = {"envelope": envelope, "length_mm": 20 * size, "ends": "black"}
        collector = cpc(25, Tube(diameter_mm=size), 0.9, parts, truncation=0.4, gap_mm=0.15 * size)
        return trace(
            collector,
            raytrace.Pillbox(),
            transverse_deg=[0, 24, 30],
            longitudinal_deg=20,
            rays=1 << 15,
        )

    scaled, usual = optics(size_mm), optics(50)
    assert scaled.ledger == pytest.approx(usual.ledger, abs=1e-4)
    assert scaled.flux == pytest.approx(usual.flux, abs=0.01)


@pytest.mark.parametrize("transverse_deg", [0, 7, 18, 33, 50])
@pytest.mark.parametrize(("wall_deg", "height_mm"), [(20, 150), (8, 400), (35, 60)])
def test_a_v_trough_agrees_with_the_method_of_images(wall_deg, height_mm, transverse_deg):
    # Unfolded, a ray runs straight to a polygon of absorber images about the walls' meeting point.
    wall, sun, reflectance = math.radians(wall_deg), math.radians(transverse_deg), 0.85
    depth_mm = 50 / math.tan(wall)
    half_mm = (depth_mm + height_mm) * math.tan(wall)
    lit = np.array([-half_mm, half_mm]) * math.cos(sun) - (depth_mm + height_mm) * math.sin(sun)
    exact = 0.0
    for image in range(-20, 21):
        turn = 2 * wall * image - sun
        if abs(turn) < math.pi / 2:
            edges = 50 / math.sin(wall) * np.sin([turn - wall, turn + wall])
            exact += reflectance ** abs(image) * np.ptp(np.clip(edges, *lit)) / np.ptp(lit)
    section = raytrace.build_section(
        raytrace.VTrough(wall_angle_deg=wall_deg, height_mm=height_mm), Flat(width_mm=100)
    )
    collector = raytrace.Collector(section=section, mirror=raytrace.Mirror(reflectance=reflectance))
    assert trace(collector, transverse_deg=transverse_deg).efficiency[0] == pytest.approx(
        exact, abs=2e-5
    )


@pytest.mark.parametrize("seed", range(16))
def test_exchange_between_receiver_and_aperture_is_reciprocal(seed):
    collector = edgeray.build_collector(random_case(seed))
    widths = raytrace.exchange_factors(collector, mirror_emittance=0.3).widths_mm
    allowed_mm = 0.004 * collector.section.aperture_mm
    assert widths["receiver"]["aperture"] == pytest.approx(
        widths["aperture"]["receiver"], abs=allowed_mm
    )


def test_exchange_factors_of_a_closed_cpc_are_reciprocal_and_sum_up():
    collector = cpc(30, truncation=0.5)
    widths = raytrace.exchange_factors(collector, mirror_emittance=0.2).widths_mm
    matrix = np.array([[widths[a][b] for b in widths] for a in widths])
    assert matrix == pytest.approx(matrix.T, abs=0.15)
    section = collector.section
    assert matrix.sum(1) == pytest.approx(
        [25 * math.pi, 0.2 * section.mirror_length_mm, section.aperture_mm], rel=1e-4
    )
