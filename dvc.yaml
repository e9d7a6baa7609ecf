# Made by smawire from its table of stages. `dvc repro` runs the stages whose inputs have changed.
# Do not edit it: run `python -m smawire.study.dvc_file`.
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
      - pipeline/smawire/campaign/discover.py
      - pipeline/smawire/errors.py
      - pipeline/smawire/model
      - pipeline/smawire/output/sentences
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics/__init__.py
      - pipeline/smawire/physics/alloy.py
      - pipeline/smawire/physics/power_law.py
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/dvc_blind_spots.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
    outs:
      - data/processed/settings.json: {cache: false, persist: true}
  ingest:
    cmd: smawire ingest
    deps:
      - data/raw
      - pipeline/smawire/campaign
      - pipeline/smawire/decoding.py
      - pipeline/smawire/errors.py
      - pipeline/smawire/model
      - pipeline/smawire/output/sentences
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics/__init__.py
      - pipeline/smawire/physics/air.py
      - pipeline/smawire/physics/alloy.py
      - pipeline/smawire/physics/power_law.py
      - pipeline/smawire/physics/thermocouple.py
      - pipeline/smawire/readers
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/dvc_blind_spots.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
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
      - pipeline/smawire/errors.py
      - pipeline/smawire/model
      - pipeline/smawire/numerics.py
      - pipeline/smawire/output/sentences
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics/__init__.py
      - pipeline/smawire/physics/air.py
      - pipeline/smawire/physics/alloy.py
      - pipeline/smawire/physics/power_law.py
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/steady
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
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
      - pipeline/smawire/errors.py
      - pipeline/smawire/model
      - pipeline/smawire/numerics.py
      - pipeline/smawire/output/sentences
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics
      - pipeline/smawire/reduction
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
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
      - pipeline/smawire/errors.py
      - pipeline/smawire/model
      - pipeline/smawire/output/sentences
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics
      - pipeline/smawire/reduction
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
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
      - pipeline/smawire/errors.py
      - pipeline/smawire/fitting
      - pipeline/smawire/model
      - pipeline/smawire/output/sentences
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics
      - pipeline/smawire/reduction
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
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
      - pipeline/smawire/errors.py
      - pipeline/smawire/fitting/compare.py
      - pipeline/smawire/fitting/contrast.py
      - pipeline/smawire/fitting/least_squares.py
      - pipeline/smawire/fitting/surface.py
      - pipeline/smawire/model
      - pipeline/smawire/output/sentences
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics
      - pipeline/smawire/reduction
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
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
      - pipeline/smawire/checks
      - pipeline/smawire/errors.py
      - pipeline/smawire/fitting
      - pipeline/smawire/model
      - pipeline/smawire/numerics.py
      - pipeline/smawire/output/sentences
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics
      - pipeline/smawire/reduction
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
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
      - pipeline/smawire/errors.py
      - pipeline/smawire/model
      - pipeline/smawire/output/__init__.py
      - pipeline/smawire/output/dvc_plot.py
      - pipeline/smawire/output/sentences
      - pipeline/smawire/output/table_files.py
      - pipeline/smawire/output/tables.py
      - pipeline/smawire/output/text.py
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics/__init__.py
      - pipeline/smawire/physics/alloy.py
      - pipeline/smawire/physics/paper_laws.py
      - pipeline/smawire/physics/power_law.py
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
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
      - pipeline/smawire/errors.py
      - pipeline/smawire/model
      - pipeline/smawire/output/__init__.py
      - pipeline/smawire/output/figures
      - pipeline/smawire/output/palette.py
      - pipeline/smawire/output/sentences
      - pipeline/smawire/output/text.py
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics/__init__.py
      - pipeline/smawire/physics/air.py
      - pipeline/smawire/physics/alloy.py
      - pipeline/smawire/physics/literature.py
      - pipeline/smawire/physics/paper_laws.py
      - pipeline/smawire/physics/power_law.py
      - pipeline/smawire/settings/params.py
      - pipeline/smawire/study/__init__.py
      - pipeline/smawire/study/documents.py
      - pipeline/smawire/study/stages.py
      - pipeline/smawire/study/store.py
      - pipeline/smawire/study/update.py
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
      - pipeline/smawire/__init__.py
      - pipeline/smawire/campaign
      - pipeline/smawire/decoding.py
      - pipeline/smawire/errors.py
      - pipeline/smawire/model
      - pipeline/smawire/output/__init__.py
      - pipeline/smawire/output/figures
      - pipeline/smawire/output/log_table.py
      - pipeline/smawire/output/methods.py
      - pipeline/smawire/output/palette.py
      - pipeline/smawire/output/report.py
      - pipeline/smawire/output/report_charts.py
      - pipeline/smawire/output/report_material.py
      - pipeline/smawire/output/report_runs.py
      - pipeline/smawire/output/sentences
      - pipeline/smawire/output/summary.py
      - pipeline/smawire/output/svg.py
      - pipeline/smawire/output/tables.py
      - pipeline/smawire/output/text.py
      - pipeline/smawire/output/workbook.py
      - pipeline/smawire/phrases.py
      - pipeline/smawire/physics
      - pipeline/smawire/prediction
      - pipeline/smawire/readers
      - pipeline/smawire/settings
      - pipeline/smawire/study
      - pipeline/smawire/templates
    outs:
      - reports/report.html: {cache: false, persist: true}
      - reports/results.xlsx: {cache: false, persist: true}
      - reports/methods.txt: {cache: false, persist: true}
