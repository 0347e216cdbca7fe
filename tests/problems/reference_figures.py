"""Figures from an independent implementation of the same schemes, at their CFL numbers."""

# L1 of the ion density at t = 2, from 32 cells a side upwards in factors of 2. To 3%.
SMOOTH_WAVE = {
    "explicit": [8.439e-2, 2.918e-2, 9.259e-3, 2.537e-3, 6.863e-4, 1.837e-4, 4.836e-5],
    "imex": [8.525e-2, 2.924e-2, 9.248e-3, 2.534e-3, 6.856e-4, 1.836e-4, 4.828e-5],
    "mc": [2.912e-2, 7.454e-3, 1.906e-3, 4.895e-4, 1.231e-4, 3.060e-5],
    "2d": [1.308e-1, 4.501e-2, 1.466e-2]}

# Brio-Wu at t = 0.4 in ideal relativistic MHD: x, total density and pressure, By / sqrt(4 pi).
BRIO_WU_PLATEAUS = [(-0.1, 0.6258, 0.3916, 0.6595), (0.06, 0.7093, 0.5168, -0.4287),
                    (0.125, 0.2695, 0.5159, -0.4283), (0.25, 0.1223, 0.0958, -0.9772)]

# By charge-to-mass ratio: omega and the transverse speeds of ions and electrons.
CIRCULAR_WAVE_MODES = {10: (3.262203042090325, -0.6362598089, -0.1773134703),
                       1e4: (3.992638108661158, -0.3179114719, -0.3175368647)}
# L1 of By at t = 1 on 64, 128, 256 and 512 cells.
CIRCULAR_WAVE = {(10, "imex_ssp2"): [4.83e-3, 1.30e-3, 3.25e-4, 8.13e-5],
                 (10, "imex_ars2"): [2.47e-3, 6.05e-4, 1.79e-4, 4.63e-5],
                 (1e4, "imex_ssp2"): [1.67e-2, 7.33e-3, 3.14e-3, 1.02e-3],
                 (1e4, "imex_ars2"): [7.81e-3, 2.12e-3, 5.30e-4, 1.36e-4]}

# On 200 x 200 cells at t = 1. To 1%, and div B to 30%.
ORSZAG_TANG = {"least density": 0.0795, "greatest density": 0.447,
               "greatest ion Lorentz factor": 1.804, "magnetic energy": 0.05735}
ORSZAG_TANG_DIV_B = {"phm": 0.075, "plain": 0.72}

# The greatest ion Lorentz factor on 200 x 200 cells at t = 4, by units and b0. To 2%.
BLAST = {("gaussian", 0.1): 3.995, ("gaussian", 1): 2.616,
         ("heaviside", 0.1): 3.894, ("heaviside", 1): 2.957}

# The reconnected flux at GEM_TIMES, by the cells along x. To 3%.
GEM_TIMES = [0, 20, 40, 60, 80, 100]
GEM_FLUX = {64: [0.1995, 0.2731, 0.5671, 0.9256, 1.262, 1.450],
            128: [0.1999, 0.3102, 0.7345, 1.498, 2.519, 3.176],
            256: [0.2000, 0.3191, 0.7613, 1.654, 2.912, 3.510],
            512: [0.2000, 0.3208, 0.7607, 1.676, 2.965, 3.568]}
GEM_ELECTRON_SPEED = 0.64  # the greatest |vx| on 512 x 256 cells at t = 80

# Exact, for setups.collision: by the Lorentz factor and the magnetisation, the speed of the shocks
# and the total density and pressure behind them. Then the cells that the pressure needs, and its
# tolerance there.
COLLISIONS = {(1.5, 0.01): (0.18267, 7.6205, 1.3588, 400, 0.01),
              (1.5, 0.1): (0.30771, 5.1334, 0.75571, 400, 0.01),
              (1.5, 1): (0.67005, 3.1686, 0.33244, 400, 0.01),
              (1.5, 10): (0.94367, 2.6848, 0.24168, 1600, 0.02),
              (1.5, 100): (0.99392, 2.6249, 0.23098, 1600, 0.12),
              (10, 0.01): (0.31629, 41.458, 128.41, 400, 0.01),
              (10, 1): (0.71117, 23.991, 59.044, 400, 0.01),
              (10, 10): (0.95021, 20.471, 46.396, 400, 0.03),
              (10, 100): (0.99462, 20.004, 44.768, 400, 0.05)}

# The rest is for the preset accurate. L1 of Bz at t = 1 from 16 cells upwards, by r, b0 and the
# amplitude; and along the unit square's diagonal at t = 0.5 with r = 1e4. To 10%.
ACCURATE_WAVE = {(10, 1, 0.5): [1.19e-3, 1.45e-4, 1.82e-5, 2.29e-6],
                 (1e4, 1, 0.5): [1.13e-3, 9.23e-5, 9.76e-6, 1.21e-6],
                 (1e6, 10, 5): [3.90e-2, 5.21e-3, 6.30e-4, 7.64e-5]}
ACCURATE_WAVE_2D = [7.54e-4, 4.85e-5, 3.71e-6]

# The greatest ion Lorentz factor of the stiff blast on 64 x 64 cells, by the mass ratio, the field
# and its angle.
ACCURATE_BLAST = {(1, 10, 0): 2.73, (25, 1, 0.5): 2.71}

# Some cells at the end of test_five_steps_match_an_independent_implementation. To 1e-8.
# With the flux once a step, and in every stage.
FIVE_STEPS = {("rho_ion", (1, 0)): (0.74019999238, 0.7427112188),
              ("v_ion/x", (2, 1)): (0.092234149378, 0.091543697371),
              ("p_ion", (3, 2)): (0.60974492681, 0.59994541679),
              ("rho_electron", (4, 3)): (0.19992163313, 0.19996247079),
              ("v_electron/y", (5, 4)): (0.27675216741, 0.27669060557),
              ("p_electron", (6, 5)): (0.27674830076, 0.27706625603),
              ("B/x", (7, 6)): (0.4493173742, 0.44931445035),
              ("B/z", (8, 7)): (-0.028308189619, -0.028298252965),
              ("E/x", (9, 0)): (-0.049139411133, -0.049178690512),
              ("E/z", (0, 2)): (0.057234730122, 0.057228980508)}
# The same with the gas of Taub and Mathews; and with that and electron_heating = 0.2.
FIVE_STEPS_GAS = {
    ("rho_ion", (1, 0)): (0.71266467634, 0.71243088394),
    ("v_ion/x", (2, 1)): (0.072179423176, 0.071711196375),
    ("p_ion", (3, 2)): (0.62180767893, 0.62075456129),
    ("rho_electron", (4, 3)): (0.19824212283, 0.19825311384),
    ("v_electron/y", (5, 4)): (0.280515364, 0.27989940918),
    ("p_electron", (6, 5)): (0.27829077269, 0.27887103103),
    ("B/x", (7, 6)): (0.44929657161, 0.44929711893),
    ("E/z", (0, 2)): (0.057253639202, 0.057254333904)}
# The same in a curved spacetime, with an ideal gas.
FIVE_STEPS_CURVED = {
    ("rho_ion", (1, 0)): 0.83474420529,
    ("v_ion/x", (2, 1)): 0.26798155166,
    ("v_ion/z", (0, 4)): -0.07095607582,
    ("p_ion", (3, 2)): 0.50837366646,
    ("rho_electron", (4, 3)): 0.18748358991,
    ("v_electron/y", (5, 4)): 0.26708984614,
    ("p_electron", (6, 5)): 0.22072799063,
    ("B/x", (7, 6)): 0.31577396747,
    ("B/z", (8, 7)): 0.0096796681009,
    ("E/x", (9, 0)): -0.075153540507,
    ("E/z", (0, 2)): 0.04626035842,
}
