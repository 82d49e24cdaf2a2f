"""`wellcalc open`, as a process."""

import json
import signal
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest
from command_line import run
from theis_site import write_logger, write_test


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl+C to one process")
def test_it_prints_its_address_offers_the_data_files_and_closes_on_ctrl_c(tmp_path):
    (tmp_path / "job").mkdir()
    files = [write_logger(tmp_path / "job" / "pw1.csv"), write_logger(tmp_path / "ow1.csv")]
    command = [sys.executable, "-m", "wellcalc", "open", "--no-browser", *files]

    def heed_ctrl_c():  # a test run in the background has it turned off
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, preexec_fn=heed_ctrl_c, **pipes) as process:
        try:
            with build_opener(ProxyHandler({})).open(process.stdout.readline().strip() + "state") as answer:
                state = json.load(answer)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
    assert (state["name"], state["files"]) == ("scenario.toml", ["pw1.csv", "../ow1.csv"])
    assert [file.name for file in (tmp_path / "job").iterdir()] == ["pw1.csv"]


def test_bad_arguments_and_a_port_that_is_taken_are_bad_input(tmp_path, serve, monkeypatch):
    monkeypatch.chdir(tmp_path)
    port = serve(write_test(tmp_path)).server.port
    for arguments in (["a.toml", "b.toml"], ["absent.csv"], ["absent/a.toml"], ["test.toml", "--port", str(port)]):
        assert run("open", "--no-browser", *arguments).exit_code == 2


def test_other_commands_do_not_load_the_server():
    code = "import sys, wellcalc.cli; print({'flask', 'waitress', 'plotly', 'numpy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"
