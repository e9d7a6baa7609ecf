"""Small fits.json documents, typed by hand, whose predictions can be worked out on paper."""

CONSTANT_NU = {"A": [0.5], "C": [0], "n": [0.1]}
PARABOLA = {"A": [0.26], "C": [0.69, 0, -0.15], "n": [0.17]}
# Close to the law of the solved flow, for the paper's wire, whose D/L is 0.001.
COSINE = {"A": 0.26, "C": 0.69, "n": 0.172, "B": 3.0, "m": 0.75, "slenderness": 0.001}
SEVEN_ANGLES = (0, 15, 30, 45, 60, 75, 90)


def constant_nu_fits(method=None, **material):
    """Return fits in which Nu is 0.5, there is no radiation, and the wire is 0.25 mm thick."""
    load = {"load_mpa": 100, "emissivity": 0, "polynomials": CONSTANT_NU, "material": material}
    return {"loads": [load], "wire": {"diameter_mm": 0.25}, "method": method or {}}


def polynomial_fits(angles_deg=SEVEN_ANGLES, **fields_of_load):
    """Return fits of the paper's wire, with a parabola that was measured at these angles."""
    return _fits_of_law("polynomials", PARABOLA, angles_deg, fields_of_load)


def cosine_fits(angles_deg=SEVEN_ANGLES, **changed_coefficients):
    """Return fits of the paper's wire, with a cosine law that was measured at these angles."""
    return _fits_of_law("cosine", COSINE | changed_coefficients, angles_deg, {})


def _fits_of_law(key, law, angles_deg, fields_of_load):
    curve = {"coefficients": law, "ra_range": [1e-3, 0.7], "angles_deg": list(angles_deg)}
    load = {"load_mpa": 100, "emissivity": 0.6, key: law, "curve": curve} | fields_of_load
    return {"loads": [load], "wire": {"diameter_mm": 0.5, "length_mm": 500}}
