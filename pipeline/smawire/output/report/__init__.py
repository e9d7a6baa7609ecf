"""reports/report.html: the page, and the charts and cards that only it shows."""
