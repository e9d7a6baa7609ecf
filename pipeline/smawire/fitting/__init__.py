"""Nu = A + C·Ra^n at each angle, its polynomials, and one load against another."""
