"""Wavelengths in the engine, against closed forms in complex arithmetic and against grey runs."""

import numpy as np
import pytest

import raytrace
from raytrace import Coating, Curve, Glass, Metal, Mirror, Scene, Spectrum, Surface, polyline

LIGHT = Spectrum([300, 600, 2500], [0.2, 1.5, 0.0])
SECTION = raytrace.build_section(
    raytrace.Cpc(half_acceptance_deg=20), raytrace.Tube(diameter_mm=20), truncation=0.3, gap_mm=6
)


def flat(value):
    return Curve([300, 2500], [value, value])


def step(below, above, at_nm=900):
    return Curve([at_nm, at_nm], [below, above])


def line(wavelength_nm):
    return Spectrum([wavelength_nm - 0.01, wavelength_nm + 0.01], [1, 1])


def trough(reflectance, absorptance, index=1.5, extinction=20.0, matte=0.0):
    return raytrace.Collector(
        section=SECTION,
        mirror=Mirror(reflectance=reflectance, diffuse_reflectance=matte),
        coating=Coating(absorptance=absorptance, absorptance_falloff=0.05),
        envelope=raytrace.Envelope(
            diameter_mm=30, thickness_mm=2, refractive_index=index, extinction_per_m=extinction
        ),
        length_mm=500,
        ends="mirror",
    )


def traced(collector, **settings):
    usual = {"transverse_deg": 10, "longitudinal_deg": 30, "rays": 400_000, "spectrum": LIGHT}
    return raytrace.trace(collector, **usual | settings)


def test_strata_hold_equal_power():
    # A ramp from 0 has the share x² below x.
    strata_nm = Spectrum([0, 1000], [0, 1]).strata_nm
    assert (strata_nm / 1000) ** 2 == pytest.approx((np.arange(1024) + 0.5) / 1024)


def test_no_ray_falls_between_a_lamps_lines():
    lamp = Spectrum([253, 254, 255, 364, 365, 366], [0, 3, 0, 0, 1, 0])
    assert np.mean(abs(lamp.strata_nm - 254) < 1) == 0.75
    assert np.mean(abs(lamp.strata_nm - 365) < 1) == 0.25


def test_flat_curves_give_the_grey_result():
    values = 0.8, 0.9, 1.5, 20.0, 0.1
    grey, spectral = traced(trough(*values)), traced(trough(*map(flat, values)))
    assert spectral.efficiency == pytest.approx(grey.efficiency, abs=1e-9)
    assert spectral.ledger == pytest.approx(grey.ledger, abs=1e-9)
    assert spectral.flux == pytest.approx(grey.flux, abs=1e-7)


def test_a_step_gives_two_grey_runs_weighted_by_the_spectrum():
    short, long = (0.95, 0.95, 1.6, 5.0, 0.0), (0.3, 0.2, 1.3, 100.0, 0.2)
    # Of the triangle-like spectrum's 1680, the part above 900 nm is a triangle.
    above = 0.5 * 1600 * (1.5 * 1600 / 1900) / 1680
    first, second = traced(trough(*short)), traced(trough(*long))
    both = traced(trough(*map(step, short, long)), by_wavelength=True)
    expected = (1 - above) * first.efficiency + above * second.efficiency
    assert both.efficiency == pytest.approx(expected, abs=0.001)
    assert both.ledger == pytest.approx(
        (1 - above) * first.ledger + above * second.ledger, abs=1e-3
    )
    assert both.efficiency + both.ledger.sum() == pytest.approx(1, abs=1e-9)
    assert both.spectral_efficiency.mean() == pytest.approx(both.efficiency[0], abs=1e-12)
    assert both.spectral_efficiency[0, :50].mean() == pytest.approx(first.efficiency[0], abs=0.002)
    assert both.spectral_efficiency[0, 60:].mean() == pytest.approx(second.efficiency[0], abs=0.002)


def fresnel_amplitudes(index, angle_deg):
    cosine, sine = np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
    root = np.sqrt(index**2 - sine**2 + 0j)
    return (cosine - root) / (cosine + root), (index**2 * cosine - root) / (
        index**2 * cosine + root
    )


def under(glass):
    section = raytrace.Row(receiver=raytrace.Flat(width_mm=1e5), pitch_mm=1e5)
    return raytrace.Collector(section=section, cover=glass)


@pytest.mark.parametrize("wavelength_nm", [400, 1000, 2200])
@pytest.mark.parametrize("angle_deg", [0, 60])
def test_a_slab_follows_fresnel_and_beer_at_each_wavelength(wavelength_nm, angle_deg):
    index, extinction = Curve([300, 2500], [1.7, 1.3]), Curve([300, 2500], [0, 150])
    n, per_m = 1.7 - 0.4 * (wavelength_nm - 300) / 2200, 150 * (wavelength_nm - 300) / 2200
    inner = np.exp(-per_m * 0.004 / np.sqrt(1 - (np.sin(np.radians(angle_deg)) / n) ** 2))
    faces = np.abs(fresnel_amplitudes(n, angle_deg)) ** 2
    expected = np.mean((1 - faces) ** 2 * inner / (1 - (faces * inner) ** 2))
    glass = Glass(thickness_mm=4, refractive_index=index, extinction_per_m=extinction)
    optics = raytrace.trace(under(glass), transverse_deg=angle_deg, spectrum=line(wavelength_nm))
    assert optics.efficiency == pytest.approx(expected, abs=4e-4)


@pytest.mark.parametrize("wavelength_nm", [320, 500, 1500])
def test_a_sheet_passes_its_measured_curve(wavelength_nm):
    measured = Curve([320, 500, 1500], [0.02, 0.97, 0.85])
    glass = Glass(thickness_mm=3, transmittance=measured)
    optics = raytrace.trace(under(glass), spectrum=line(wavelength_nm))
    assert optics.efficiency == pytest.approx(measured.at(wavelength_nm), abs=2e-4)


@pytest.mark.parametrize("angle_deg", [30, 50, 70, 80])
def test_a_coating_falls_with_angle_as_a_quarter_wave_film_does(angle_deg):
    """Airy's sum for porous silica, 115 nm of index 1.3, over a flat band."""

    def sheet(angle_deg):
        sine, wavelength_nm = np.sin(np.radians(angle_deg)), np.linspace(400, 1100, 200)
        indices = np.array([1.0, 1.3, 1.52])
        normals = np.sqrt(indices**2 - sine**2)
        lag, passed = np.exp(4j * np.pi * 115 * normals[1] / wavelength_nm), []
        for admittance in (normals, normals / indices**2):
            outer, inner = -np.diff(admittance) / (admittance[1:] + admittance[:-1])
            face = np.abs((outer + inner * lag) / (1 + outer * inner * lag)) ** 2
            passed.append((1 - face) / (1 + face))
        return np.mean(passed)

    coated = Glass(thickness_mm=3, refractive_index=1.52, transmittance=sheet(0))
    bare = Glass(thickness_mm=3, refractive_index=1.52)
    ours, uncoated = (
        raytrace.trace(under(glass), transverse_deg=angle_deg).efficiency
        for glass in (coated, bare)
    )
    assert uncoated < ours < sheet(0)
    assert ours == pytest.approx(sheet(angle_deg), abs=0.01)


def jones_reflectance(index, heading, normals):
    """Of unpolarised light after these mirrors, by the full complex field."""
    first = np.cross(heading, [0, 1, 0.3])
    fields = [v / np.linalg.norm(v) + 0j for v in (first, np.cross(heading, first))]
    for normal in normals:
        r_s, r_p = fresnel_amplitudes(index, np.degrees(np.arccos(abs(heading @ normal))))
        s = np.cross(heading, normal) / np.linalg.norm(np.cross(heading, normal))
        onward = heading - 2 * (heading @ normal) * normal
        p_in, p_out = np.cross(s, heading), np.cross(s, onward)
        fields = [r_s * (e @ s) * s + r_p * (e @ p_in) * p_out for e in fields]
        heading = onward
    return np.mean([np.vdot(e, e).real for e in fields])


# The engine leaves out circular polarisation, which a third skew bounce would turn back.
@pytest.mark.parametrize(
    ("bounces", "along", "tolerance"),
    [(1, 0.5, 1e-9), (2, 0.8, 1e-9), (3, 0, 1e-9), (3, 0.8, 0.003)],
)
@pytest.mark.parametrize("index", [2.8 + 8.4j, 1.8 + 0.5j])
def test_a_metal_follows_the_jones_calculus(index, bounces, along, tolerance):
    metal = Mirror(metal=Metal(n=Curve([500, 900], [1, index.real]), k=index.imag))
    heading = np.array([0.0, along, -1.0]) / np.hypot(along, 1)
    place, planar, surfaces, normals = np.zeros(2), np.array([0.0, -1.0]), [], []
    for turn_deg in (50, 70, 40)[:bounces]:
        place = place + 100 * planar
        onward = planar @ [
            [c := np.cos(np.radians(turn_deg)), s := np.sin(np.radians(turn_deg))],
            [-s, c],
        ]
        normal = (onward - planar) / np.linalg.norm(onward - planar)
        edge = 10 * normal[::-1] * [1, -1]
        surfaces.append(Surface("mirror", polyline([place - edge, place + edge]), front=metal))
        normals.append(np.insert(normal, 1, 0))
        planar = onward
    target = raytrace.Circle(radius_mm=5, centre_mm=place + 50 * planar)
    scene = Scene(surfaces=[*surfaces, Surface("absorber", target, front=Coating())], aperture_mm=1)
    paths = raytrace.trace_rays(scene, origins_mm=[0, 0, 0], directions=heading, wavelength_nm=900)
    expected = jones_reflectance(index, heading, normals)
    assert paths.power[0, bounces + 1] == pytest.approx(expected, abs=tolerance)


def test_a_spectral_trace_is_the_same_on_any_number_of_threads():
    collector = trough(step(0.9, 0.5), step(0.95, 0.1))
    one, two = (traced(collector, threads=n, by_wavelength=True) for n in (1, 2))
    assert np.array_equal(one.spectral_efficiency, two.spectral_efficiency)


def test_curves_need_a_spectrum():
    with pytest.raises(raytrace.DesignError, match="give the light a spectrum"):
        raytrace.trace(trough(flat(0.9), 0.9))
