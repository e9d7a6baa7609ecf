"""Time: stamps and counts as seconds, which of them to believe, and the scans in their order."""
from smawire.readers.log import TIME_DIGITS as TIME_DIGITS  # SHIM
