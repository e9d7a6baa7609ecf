"""Turn time stamps and counts into seconds, choose among clocks, and put the scans in order."""
