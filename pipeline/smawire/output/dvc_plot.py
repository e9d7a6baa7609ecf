"""Nu against Ra for `dvc plots show` and `dvc plots diff`: the data, and a Vega-Lite template."""

import pandas as pd

from smawire.output.figures.charts import shown_points

# The template has a panel for each load. DVC fills in the rows, and adds to each the column `rev`,
# which names the git revision that it comes from.
PLOT = {
    "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
    "data": {"values": "<DVC_METRIC_DATA>"},
    "title": "<DVC_METRIC_TITLE>",
    "width": 360,
    "height": 300,
    "mark": {"type": "point", "tooltip": {"content": "data"}},
    "encoding": {
        "x": {
            "field": "<DVC_METRIC_X>",
            "type": "quantitative",
            "title": "<DVC_METRIC_X_LABEL>",
            "scale": {"type": "log"},
            "axis": {"format": "~e"},
        },
        "y": {
            "field": "<DVC_METRIC_Y>",
            "type": "quantitative",
            "title": "<DVC_METRIC_Y_LABEL>",
            "scale": {"zero": False},
        },
        "color": {"field": "rev", "type": "nominal"},
        "shape": {"field": "angle_deg", "type": "nominal"},
        "column": {"field": "panel", "type": "nominal", "title": None},
    },
}


def plot_data(points: pd.DataFrame, data: str) -> str:
    """Return the text of dvc_plot.csv, with a row for each point that the figures show.

    `points` is the table of points, and `data` is the kind of data, such as "simulated".
    """
    shown = shown_points(points, with_left_out=True)
    mark = "" if data == "measured" else f" ({data} data)"
    lines = ["ra,nu,angle_deg,panel"]
    rows = zip(shown.ra, shown.nu, shown.angle_level_deg, shown.load_mpa, strict=True)
    for ra, nu, angle_deg, load_mpa in rows:
        lines.append(f"{ra:.4g},{nu:.4g},{angle_deg:g},{load_mpa:g} MPa{mark}")
    return "\n".join(lines) + "\n"
