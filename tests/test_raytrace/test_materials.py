"""Glass and coatings. Expected values are the textbook slab's."""

import math

import numpy as np
import pytest
from support.designs import cpc, open_plate

import raytrace
from raytrace import Coating, Dielectric, Flat, Glass, IsotropicSky, trace


def slab(incidence_deg, index=1.526, depth=0.0):
    """Transmittance and absorptance, for an extinction times thickness of `depth`."""
    outside = math.radians(max(incidence_deg, 1e-6))
    inside = math.asin(math.sin(outside) / index)
    faces = np.array([f(inside - outside) / f(inside + outside) for f in (math.sin, math.tan)]) ** 2
    inner = math.exp(-depth / math.cos(inside))
    passed = inner * (1 - faces) ** 2 / (1 - (faces * inner) ** 2)
    return passed.mean(), ((1 - inner) * (1 - faces) / (1 - faces * inner)).mean()


def test_polarisation_is_carried_between_the_faces():
    # Averaging at each face would give 0.829.
    assert trace(open_plate(cover=Glass(thickness_mm=3)), transverse_deg=60).efficiency[
        0
    ] == pytest.approx(0.842, abs=0.001)


@pytest.mark.parametrize("incidence_deg", [0, 30, 60, 75, 85])
@pytest.mark.parametrize("azimuth_deg", [0, 40, 90])
def test_a_cover_is_the_textbook_slab_in_any_plane(incidence_deg, azimuth_deg):
    azimuth = math.radians(azimuth_deg)
    angles = np.degrees(
        np.arctan(
            math.tan(math.radians(incidence_deg)) * np.array([math.cos(azimuth), math.sin(azimuth)])
        )
    )
    plate = open_plate(cover=Glass(thickness_mm=3, extinction_per_m=30))
    optics = trace(plate, transverse_deg=angles[0], longitudinal_deg=angles[1])
    assert (optics.efficiency[0], optics.losses["cover"][0]) == pytest.approx(
        slab(incidence_deg, depth=0.09), abs=0.001
    )


def test_matched_indices_reflect_nothing():
    envelope = raytrace.Envelope(diameter_mm=30, thickness_mm=1, refractive_index=1)
    parts = {"envelope": envelope, "cover": Glass(thickness_mm=3, refractive_index=1)}
    glazed, bare = (
        trace(cpc(gap_mm=3, parts=p), transverse_deg=12, longitudinal_deg=50) for p in (parts, {})
    )
    assert glazed.losses["glass_reflection"] == 0
    assert glazed.efficiency == pytest.approx(bare.efficiency, abs=2e-5)


@pytest.mark.parametrize(
    "given",
    [
        {"transmittance": 0.85},
        {"transmittance": 0.97},
        {"transmittance": 0.95, "extinction_per_m": 4},
    ],
)
def test_a_data_sheet_transmittance_is_met(given):
    assert trace(open_plate(cover=Glass(thickness_mm=3, **given))).efficiency[0] == pytest.approx(
        given["transmittance"], abs=3e-4
    )


def test_absorptance_falls_with_angle():
    plate = open_plate(coating=Coating(absorptance=0.9, absorptance_falloff=0.1))
    assert trace(plate, transverse_deg=[0, 60]).efficiency == pytest.approx([0.9, 0.81], abs=1e-5)


def test_what_the_absorber_reflects_travels_on():
    def efficiency(reflection):
        return trace(
            open_plate(
                cover=Glass(thickness_mm=3), coating=Coating(absorptance=0.5, reflection=reflection)
            )
        ).efficiency[0]

    passed = slab(0)[0]
    assert efficiency("lost") == pytest.approx(passed * 0.5, abs=3e-4)
    assert efficiency("specular") == pytest.approx(
        passed * 0.5 / (1 - 0.5 * (1 - passed)), abs=3e-4
    )
    diffuse = np.mean(
        [1 - slab(math.degrees(math.asin(math.sqrt(u))))[0] for u in (np.arange(500) + 0.5) / 500]
    )
    assert efficiency("diffuse") == pytest.approx(passed * 0.5 / (1 - 0.5 * diffuse), abs=5e-4)


def test_a_solid_cpc_accepts_by_snells_law_and_reflects_totally():
    # Total reflection holds all accepted light while sin(half angle) < 1 - 2/n².
    index, half_deg = 1.6, 10
    solid = cpc(
        half_deg, Flat(width_mm=10), 0.0, {"dielectric": Dielectric(refractive_index=index)}
    )
    edge_deg = math.degrees(math.asin(index * math.sin(math.radians(half_deg))))
    optics = trace(solid, transverse_deg=[0, edge_deg - 0.2, edge_deg + 0.2])
    assert optics.efficiency[:2] == pytest.approx(1 - ((index - 1) / (index + 1)) ** 2, abs=5e-4)
    assert optics.efficiency[2] < 0.01


def test_a_mirrored_solid_concentrates_the_sky_by_its_index_at_most():
    solid = cpc(
        25, Flat(width_mm=10), 1.0, {"dielectric": Dielectric(refractive_index=1.5, mirrored=True)}
    )
    assert 1.5 < trace(solid, IsotropicSky()).flux.mean() < 1.5**2
