"""Each solver gives, in the Laplace domain, the drawdown round one well per unit inflow from the aquifer (s/m2).

Five papers have a module each: perina_lee, chang_yeh, mishra, fen_yeh and wang_yeh. Their formulas share these symbols:

    s         drawdown (m)                           p       Laplace variable (1/s, complex)
    r, z      distance and depth (m)                 Kr, Kz  horizontal and vertical conductivity (m/s)
    r_w, L    radius and length of the screen (m)    Ss      specific storage (1/m)
    s_n, f_n  the parts in depth mode n of s and of f, the inflow per length of screen (m2/s)
    q_n       sqrt((Kz/Kr) eigenvalue_n + Ss p / Kr) (1/m); in a confined aquifer b thick, eigenvalue_n = (n pi / b)^2
    Z         the drawdown in the well per unit inflow (s/m2)
"""
