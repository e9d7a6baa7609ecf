"""Time: stamps and counts as seconds, which of them to believe, and the scans in their order."""
