"""Stress intensity of corner and surface cracks in a plate (Newman and Raju 1984, NASA TM 85793).

    K = (σ_t + H σ_b + H' σ_w) √(πa/Q) (M1 + M2 d² + M3 d⁴) g f_φ f_w,   d = a/t

at the two ends of the crack front: φ = 90° at the depth a, and φ = 0 at the length c. Newman and
Raju have no bending across the width; H' is their H with the roles of a and c exchanged.
"""

from math import pi, sqrt

from lcm_core._arrays import Array
from lcm_core.damage._lanes import LANES, Lanes, exp, inlined, kernel, load, log, smaller


@kernel
def set_shape(w: Lanes, corner: bool) -> None:
    """The factors that depend on a/c alone. At each tip, g f_φ has the form g0 + g2 d²."""
    for i in range(LANES):
        w.r[i] = r = smaller(w.a[i], w.c[i]) / (w.c[i] if w.a[i] < w.c[i] else w.a[i])
        w.m1[i] = sqrt(pi / (1 + 1.464 * exp(1.65 * log(r))))
    if corner:
        for i in range(LANES):
            r, scale, flat = w.r[i], w.m1[i], w.a[i] <= w.c[i]
            root = sqrt(r)
            w.r75[i] = root * sqrt(root)
            m2 = -0.44 + 1.06 / (0.3 + r)
            m3 = -0.5 + 0.25 * r + 14.8 * _cube(_cube(1 - r) * (1 - r) * (1 - r))
            w.m1[i] = scale * (1.08 - 0.03 * r) * (1.0 if flat else root)
            w.m2[i] = scale * (m2 if flat else 0.375 * r * r)
            w.m3[i] = scale * (m3 if flat else -0.25 * r * r)
            w.a0[i], w.a2[i] = (1.08, 0.15) if flat else (1.08 * root, 0.15 * r * r * root)
            w.c0[i], w.c2[i] = (1.08 * root, 0.4 * root) if flat else (1.08, 0.4 * r * r)
    else:
        for i in range(LANES):
            r, scale, flat = w.r[i], w.m1[i], w.a[i] <= w.c[i]
            root, fourth, twelfth = (
                sqrt(r),
                r * r * r * r,
                _cube((1 - r) * (1 - r) * (1 - r) * (1 - r)),
            )
            w.r75[i] = root * sqrt(root)
            m2 = -0.54 + 0.89 / (0.2 + r)
            m3 = 0.5 - 1 / (0.65 + r) + 14 * twelfth * twelfth
            w.m1[i] = scale * (1.13 - 0.09 * r if flat else root * (1 + 0.04 * r))
            w.m2[i] = scale * (m2 if flat else 0.2 * fourth)
            w.m3[i] = scale * (m3 if flat else -0.11 * fourth)
            w.a0[i], w.a2[i] = 1.0 if flat else root, 0.0
            w.c0[i], w.c2[i] = (1.1 * root, 0.35 * root) if flat else (1.1, 0.35 * r)


@kernel
def set_intensities(w: Lanes, corner: bool) -> None:
    """The peak K at both tips, for the shape last set."""
    if corner:
        for i in range(LANES):
            x = w.c[i] * w.per_width[i] * sqrt(w.a[i] * w.per_thickness[i])
            w.finite_width[i] = 1 + x * (-0.2 + x * (9.4 + x * (-19.4 + x * 27.1)))
    else:
        for i in range(LANES):
            angle = pi * w.c[i] * w.per_width[i]
            # The square of the secant's argument, which is below 0.62 until the crack fails.
            x = smaller(angle * angle * w.a[i] * w.per_thickness[i], 2.0)
            tail = 1 / 24 - x * (1 / 720 - x * (1 / 40320 - x * (1 / 3628800)))
            w.finite_width[i] = 1 / sqrt(1 - x * (1 / 2 - x * tail))
    g22 = 0.64 if corner else 0.55
    for i in range(LANES):
        a, c, r, r75 = w.a[i], w.c[i], w.r[i], w.r75[i]
        d = a * w.per_thickness[i]
        square = d * d
        k = (w.m1[i] + square * (w.m2[i] + square * w.m3[i])) * w.finite_width[i] * sqrt(a)
        h_c, h_a = _bending(a <= c, r, r75, d, g22)
        across_a, across_c = _bending(c <= a, r, r75, c * w.per_width[i], g22)
        stress_a = w.tension[i] + h_a * w.bending[i] + across_a * w.width_bending[i]
        stress_c = w.tension[i] + h_c * w.bending[i] + across_c * w.width_bending[i]
        w.k_a[i] = k * stress_a * (w.a0[i] + w.a2[i] * square)
        w.k_c[i] = k * stress_c * (w.c0[i] + w.c2[i] * square)


@inlined
def _bending(flat: bool, r: float, r75: float, d: float, g22: float) -> tuple[float, float]:
    """H1, at the bent surface, and H2, at the deepest point."""
    g11 = -0.34 - 0.11 * r if flat else -0.04 - 0.41 * r
    g12 = 0.0 if flat else 0.55 + r75 * (-1.93 + 1.38 * r75)
    g21 = -1.22 - 0.12 * r if flat else -2.11 + 0.77 * r
    g22 += r75 * (-1.05 + 0.47 * r75 if flat else -0.72 + 0.14 * r75)
    return 1 + d * (g11 + d * g12), 1 + d * (g21 + d * g22)


@inlined
def _cube(x: float) -> float:
    return x * x * x


@kernel
def initial_intensities(
    record: Lanes, rows: Array, inputs: Array, corner: bool, out: Array
) -> None:
    w = record[0]
    for first in range(0, inputs.shape[1], LANES):
        load(rows, inputs, first)
        for i in range(LANES):
            w.a[i], w.c[i] = w.start_a[i], w.start_c[i]
        set_shape(w, corner)
        set_intensities(w, corner)
        for i in range(LANES):
            out[0, first + i], out[1, first + i] = w.k_a[i], w.k_c[i]
