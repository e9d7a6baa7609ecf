"""What `smawire watch` and `smawire record` warn of at once."""

BENCH = {
    "log_stopped": "The log has not grown for {seconds:.0f} s, so this may be out of date. Check "
    "that the logger is running.",
    "sensor_fault": "{fault:capital}. The wire's temperature is not known: turn the current down, "
    "and check the sensor.",
    "past_the_limit": "The wire is at {celsius:.1f} C, past the limit of {limit:g} C. Turn the "
    "current down now.",
    "heading_past_the_limit": "The wire is heading for {celsius:.0f} C, past the limit of "
    "{limit:g} C. Turn the current down.",
    "cannot_be_followed": "{why}. Trying again.",
}
