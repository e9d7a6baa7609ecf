# The method, stage by stage. `dvc repro` runs the stages whose inputs have changed.
# After upgrading smawire, run `dvc repro --force`.
#
# The stages watch settings.json, which holds every setting, because DVC refuses to watch one
# that params.yaml leaves to its default. Outputs persist, because DVC would otherwise delete
# them before their stage runs, and a failed run would lose the earlier results.
stages:
  settings:
    desc: Check params.yaml, and fill in the defaults.
    cmd: smawire run --stage settings
    deps: [params.yaml, data/raw]
    outs:
      - data/processed/settings.json: &kept {cache: false, persist: true}
  ingest:
    desc: Read the logs and their conditions, and find the steps of current that are steady.
    cmd: smawire run --stage ingest
    deps: [data/raw]
    params:
      - data/processed/settings.json: [wire, shunt_ohm, channels, thermocouple, resistance, logs,
          steady, material]
    outs:
      - data/processed/runs.parquet: *kept
      - data/processed/readings.parquet: *kept
      - data/processed/notes.parquet: *kept
      - data/processed/steps.parquet: *kept
      - data/processed/traces.parquet: *kept
  fit:
    desc: Reduce each steady step to h, Nu and Ra, fit Nu = A + C Ra^n, and test if stress matters.
    cmd: smawire run --stage fit
    deps: [data/processed/runs.parquet, data/processed/notes.parquet,
      data/processed/steps.parquet, data/processed/traces.parquet]
    params:
      - data/processed/settings.json: [wire, shunt_ohm, jar_diameter_mm, channels, thermocouple,
          resistance, radiation, air, material, corrections, uncertainty, fit, compare]
    outs:
      - data/processed/calibration.json: *kept
      - data/processed/vacuum.parquet: *kept
      - data/processed/emissivity.parquet: *kept
      - data/processed/reduced.parquet: *kept
      - data/processed/budget.parquet: *kept
      - data/processed/points.parquet: *kept
      - reports/fits.json: *kept
      - reports/comparison.json: *kept
      - data/processed/diagnostics.json: *kept
      - data/processed/predicted.parquet: *kept
      - data/processed/cooling.parquet: *kept
  report:
    desc: Write the tables, the figures and the report.
    cmd: smawire run --stage report
    deps: [reports/fits.json, reports/comparison.json, data/processed/settings.json,
      data/processed/runs.parquet, data/processed/steps.parquet, data/processed/traces.parquet,
      data/processed/calibration.json, data/processed/points.parquet, data/processed/cooling.parquet,
      data/processed/diagnostics.json, data/processed/predicted.parquet]
    outs:
      - {reports/report.html: *kept, reports/results.xlsx: *kept, reports/methods.txt: *kept}
      - reports/logs.csv: *kept
      - {reports/points.csv: *kept, reports/dvc_plot.csv: *kept, reports/dvc_plot.json: *kept}
      - {reports/table1.csv: *kept, reports/table1.md: *kept, reports/table1.tex: *kept}
      - {reports/table2.csv: *kept, reports/table2.md: *kept, reports/table2.tex: *kept}
      - {reports/fig2.png: *kept, reports/fig2.pdf: *kept, reports/fig2.csv: *kept, reports/fig2_caption.txt: *kept}
      - {reports/fig3.png: *kept, reports/fig3.pdf: *kept, reports/fig3.csv: *kept, reports/fig3_caption.txt: *kept}
      - {reports/fig4.png: *kept, reports/fig4.pdf: *kept, reports/fig4.csv: *kept, reports/fig4_caption.txt: *kept}
      - {reports/fig5.png: *kept, reports/fig5.pdf: *kept, reports/fig5.csv: *kept, reports/fig5_caption.txt: *kept}
      - {reports/fig6.png: *kept, reports/fig6.pdf: *kept, reports/fig6.csv: *kept, reports/fig6_caption.txt: *kept}
      - {reports/fig7.png: *kept, reports/fig7.pdf: *kept, reports/fig7.csv: *kept, reports/fig7_caption.txt: *kept}
      - {reports/comparison.png: *kept, reports/comparison.pdf: *kept, reports/comparison.csv: *kept,
          reports/comparison_caption.txt: *kept}
    metrics:
      - reports/metrics.json: *kept
params: [params.yaml]
plots:
  - reports/dvc_plot.csv: {template: reports/dvc_plot.json, x: ra, y: nu, title: Nu against Ra,
      x_label: "Rayleigh number, Ra", y_label: "Nusselt number, Nu"}
