"""Nu against Ra for `dvc plots show` and `dvc plots diff`: the data, and a Vega-Lite template."""

import pandas as pd

from smawire.output.figures.charts import shown_points

# A panel for each load, headed by whose data these are. DVC fills in the rows, and their `rev`.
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
    shown = shown_points(points, with_left_out=True)
    mark = f" ({data} data)" * (data != "measured")
    rows = zip(shown.ra, shown.nu, shown.angle_level_deg, shown.load_mpa, strict=True)
    lines = (f"{ra:.4g},{nu:.4g},{angle:g},{load:g} MPa{mark}" for ra, nu, angle, load in rows)
    return "\n".join(["ra,nu,angle_deg,panel", *lines, ""])
