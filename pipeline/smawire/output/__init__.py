"""Tables, figures, the report and the summary."""
