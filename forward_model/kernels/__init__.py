"""Compiled kernels. Importing one fits its polynomials and reads its source, so do it late.

`march` runs many time histories side by side, one a SIMD lane. What it steps is an `oscillator`,
an `sdof` or a `building`; the last two take their springs from `laws`, and a
building may have a `damper`. `watch` stops long calls. `normal`, `interpolation`, `damage` and
`cost_sums` serve demand, damage and loss.

Kernels are written with `lanes` and marked by `compiler`. numba compiles them in `translation` and
`lowering`, and `machine_code` keeps and runs the result.
"""
