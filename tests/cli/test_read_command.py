"""What `smawire read` prints and draws for one log."""

import re

import pytest

from support import ONE, changed_logs, cli, make_study, snapshot


def test_read_prints_csv_and_says_what_it_found(tmp_path):
    (tmp_path / "log.txt").write_text("Run 3\nt;=U (mV);T (K)\n5;1500,0;293,15\n6;;295,00\n")
    done = cli("read", "log.txt", cwd=tmp_path)
    assert done.stdout == "time_s,'=U (V),T (C)\n0,1.5,20\n1,,21.85\n"
    assert "semicolons" in done.stderr and "1 missing" in done.stderr


@pytest.mark.slow
def test_the_printed_layout_pastes_back_and_can_be_corrected(tmp_path):
    (log := tmp_path / "data/raw/Prüfung 1.csv").parent.mkdir(parents=True)
    log.write_text("Lauf 3\nZeit;t;T;U: (mV)\n5;21,5;68;1500\n6;30;212;1600\n")
    printed = cli("read", log, "--layout").stdout
    assert "header_line: 2" in printed and "clock: Zeit" in printed
    settings = "logs:\n  layouts:\n    typo.csv: {}\n" + printed.replace("T: none", "T: F")
    (tmp_path / "params.yaml").write_text(settings, encoding="utf-8")
    done = cli("read", log)
    assert done.stdout == "time_s,t,T (C),U: (V)\n0,21.5,20,1.5\n1,30,100,1.6\n"
    assert re.findall("warning: .*", done.stderr) == [
        "warning: logs.layouts has typo.csv, which fits no file"
    ]


@pytest.mark.slow
def test_read_plot_explains_the_steps_and_leaves_raw_data_alone(tmp_path):
    raw = make_study(tmp_path) / "data/raw"
    before = snapshot(raw)
    done = cli("read", "700torr_0deg.csv", "--plot", cwd=raw / "100MPa")
    assert "step 1: 0.060 A" in done.stderr
    assert (tmp_path / "700torr_0deg.png").exists() and snapshot(raw) == before


@pytest.mark.slow
def test_read_plot_says_why_an_aborted_run_is_left_out(tmp_path):
    make_study(tmp_path, changed_logs(ONE, lambda log: log[log.wire.cummax() < 30]))
    message = cli("read", tmp_path / "data/raw" / ONE, "--plot", cwd=tmp_path).stderr
    assert re.search(r"left out: aborted.* where other runs reach 7\d K", message)
