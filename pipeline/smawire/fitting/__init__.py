"""Nu = A + C·Ra^n at each angle, its angle law, and one load or result against another."""
