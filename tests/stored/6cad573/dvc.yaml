# Made by smawire from its table of stages. `dvc repro` runs the stages whose inputs have changed.
# After upgrading smawire, run `dvc repro --force`.
#
# The stages watch settings.json, which holds every setting, because DVC refuses to watch one
# that params.yaml leaves to its default. Outputs persist, because DVC would otherwise delete
# them before their stage runs, and a failed run would lose the earlier results.
params:
  - params.yaml
plots:
  - reports/dvc_plot.csv:
      template: reports/dvc_plot.json
      x: ra
      y: nu
      title: Nu against Ra
      x_label: Rayleigh number, Ra
      y_label: Nusselt number, Nu
stages:
  settings:
    cmd: smawire settings
    deps:
      - params.yaml
    outs:
      - data/processed/settings.json: {cache: false, persist: true}
  ingest:
    cmd: smawire ingest
    deps:
      - data/raw
    params:
      - data/processed/settings.json: [shunt_ohm, channels, thermocouple, wire, logs]
    outs:
      - data/processed/runs.parquet: {cache: false, persist: true}
      - data/processed/readings.parquet: {cache: false, persist: true}
      - data/processed/notes.parquet: {cache: false, persist: true}
  steady:
    cmd: smawire steady
    deps:
      - data/processed/runs.parquet
      - data/processed/readings.parquet
    params:
      - data/processed/settings.json: [steady, wire, material, channels, resistance]
    outs:
      - data/processed/steps.parquet: {cache: false, persist: true}
      - data/processed/traces.parquet: {cache: false, persist: true}
  radiation:
    cmd: smawire radiation
    deps:
      - data/processed/steps.parquet
      - data/processed/traces.parquet
    params:
      - data/processed/settings.json: [radiation, wire, shunt_ohm, jar_diameter_mm, channels, thermocouple, material, corrections, uncertainty]
    outs:
      - data/processed/calibration.json: {cache: false, persist: true}
      - data/processed/vacuum.parquet: {cache: false, persist: true}
      - data/processed/emissivity.parquet: {cache: false, persist: true}
  reduce:
    cmd: smawire reduce
    deps:
      - data/processed/steps.parquet
      - data/processed/calibration.json
      - data/processed/emissivity.parquet
    params:
      - data/processed/settings.json: [air, wire, shunt_ohm, jar_diameter_mm, channels, thermocouple, material, corrections, uncertainty]
    outs:
      - data/processed/reduced.parquet: {cache: false, persist: true}
      - data/processed/budget.parquet: {cache: false, persist: true}
  fit:
    cmd: smawire fit
    deps:
      - data/processed/runs.parquet
      - data/processed/reduced.parquet
      - data/processed/budget.parquet
      - data/processed/calibration.json
      - data/processed/emissivity.parquet
    params:
      - data/processed/settings.json: [fit, air, corrections, wire]
    outs:
      - data/processed/points.parquet: {cache: false, persist: true}
      - reports/fits.json: {cache: false, persist: true}
  compare:
    cmd: smawire compare
    deps:
      - data/processed/points.parquet
      - data/processed/budget.parquet
      - reports/fits.json
    params:
      - data/processed/settings.json: [compare]
    outs:
      - reports/comparison.json: {cache: false, persist: true}
  diagnose:
    cmd: smawire diagnose
    deps:
      - data/processed/runs.parquet
      - data/processed/steps.parquet
      - data/processed/traces.parquet
      - data/processed/points.parquet
      - reports/fits.json
      - reports/comparison.json
      - data/processed/notes.parquet
      - data/processed/calibration.json
      - data/processed/vacuum.parquet
      - data/processed/budget.parquet
    params:
      - data/processed/settings.json: [fit, radiation, air, resistance, wire, shunt_ohm, jar_diameter_mm, channels, thermocouple, material, corrections, uncertainty]
    outs:
      - data/processed/diagnostics.json: {cache: false, persist: true}
      - data/processed/predicted.parquet: {cache: false, persist: true}
      - data/processed/cooling.parquet: {cache: false, persist: true}
  tables:
    cmd: smawire tables
    deps:
      - data/processed/points.parquet
      - reports/fits.json
      - reports/comparison.json
    outs:
      - reports/table1.csv: {cache: false, persist: true}
      - reports/table1.md: {cache: false, persist: true}
      - reports/table1.tex: {cache: false, persist: true}
      - reports/table2.csv: {cache: false, persist: true}
      - reports/table2.md: {cache: false, persist: true}
      - reports/table2.tex: {cache: false, persist: true}
      - reports/points.csv: {cache: false, persist: true}
      - reports/dvc_plot.csv: {cache: false, persist: true}
      - reports/dvc_plot.json: {cache: false, persist: true}
    metrics:
      - reports/metrics.json: {cache: false, persist: true}
  figures:
    cmd: smawire figures
    deps:
      - data/processed/points.parquet
      - reports/fits.json
      - reports/comparison.json
    params:
      - data/processed/settings.json: [figures]
    outs:
      - reports/fig2.png: {cache: false, persist: true}
      - reports/fig2.pdf: {cache: false, persist: true}
      - reports/fig2.csv: {cache: false, persist: true}
      - reports/fig3.png: {cache: false, persist: true}
      - reports/fig3.pdf: {cache: false, persist: true}
      - reports/fig3.csv: {cache: false, persist: true}
      - reports/fig4.png: {cache: false, persist: true}
      - reports/fig4.pdf: {cache: false, persist: true}
      - reports/fig4.csv: {cache: false, persist: true}
      - reports/fig5.png: {cache: false, persist: true}
      - reports/fig5.pdf: {cache: false, persist: true}
      - reports/fig5.csv: {cache: false, persist: true}
      - reports/fig6.png: {cache: false, persist: true}
      - reports/fig6.pdf: {cache: false, persist: true}
      - reports/fig6.csv: {cache: false, persist: true}
      - reports/fig7.png: {cache: false, persist: true}
      - reports/fig7.pdf: {cache: false, persist: true}
      - reports/fig7.csv: {cache: false, persist: true}
      - reports/comparison.png: {cache: false, persist: true}
      - reports/comparison.pdf: {cache: false, persist: true}
      - reports/comparison.csv: {cache: false, persist: true}
      - reports/fig2_caption.txt: {cache: false, persist: true}
      - reports/fig3_caption.txt: {cache: false, persist: true}
      - reports/fig4_caption.txt: {cache: false, persist: true}
      - reports/fig5_caption.txt: {cache: false, persist: true}
      - reports/fig6_caption.txt: {cache: false, persist: true}
      - reports/fig7_caption.txt: {cache: false, persist: true}
      - reports/comparison_caption.txt: {cache: false, persist: true}
  report:
    cmd: smawire report
    deps:
      - data/processed/settings.json
      - data/processed/runs.parquet
      - data/processed/steps.parquet
      - data/processed/traces.parquet
      - data/processed/points.parquet
      - reports/fits.json
      - reports/comparison.json
      - data/processed/calibration.json
      - data/processed/diagnostics.json
      - data/processed/predicted.parquet
      - data/processed/cooling.parquet
      - reports/fig2.png
      - reports/fig3.png
      - reports/fig4.png
      - reports/fig5.png
      - reports/fig6.png
      - reports/fig7.png
      - reports/comparison.png
      - reports/fig2_caption.txt
      - reports/fig3_caption.txt
      - reports/fig4_caption.txt
      - reports/fig5_caption.txt
      - reports/fig6_caption.txt
      - reports/fig7_caption.txt
      - reports/comparison_caption.txt
    outs:
      - reports/report.html: {cache: false, persist: true}
      - reports/results.xlsx: {cache: false, persist: true}
      - reports/methods.txt: {cache: false, persist: true}
