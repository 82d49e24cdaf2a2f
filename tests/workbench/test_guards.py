"""The workbench lets no one else in, and stays within the scenario's folder."""

import http.client
import re

import psutil
import pytest
from theis_site import SCENARIO, write_test

from wellcalc.records.formats.sheet import MAX_BYTES

SECRET_READINGS = "time [min],drawdown [m]\n1,0.111\n2,0.222\n3,0.333\n4,0.444\n"


@pytest.fixture
def job(tmp_path):
    """A scenario's folder, beside a file that is none of its business."""
    (tmp_path / "private.csv").write_text(SECRET_READINGS)
    (tmp_path / "job").mkdir()
    return write_test(tmp_path / "job")


def test_it_listens_on_the_loopback_address_alone(job, serve):
    port = serve(job).server.port
    listening = [one.laddr for one in psutil.Process().net_connections() if one.status == psutil.CONN_LISTEN]
    assert [address.ip for address in listening if address.port == port] == ["127.0.0.1"]


def test_every_route_needs_the_secret(job, serve):
    server = serve(job)
    other = serve(job).server.secret
    paths = ["", "state", "plotly.js", "page/main.js", "report.html", "report.docx"]
    posts = ["save", "undo", "text", "view/outline", "edit/move", "work/fit", "upload?name=a.csv", "settle", "cancel"]
    for secret in ("/", f"/{other}/", f"/{server.server.secret[:-1]}/", "/%C3%A9/"):
        assert {server.request(path, secret=secret).status for path in paths} == {403}
        assert {server.request(path, {}, secret=secret).status for path in posts} == {403}
    assert {server.request(path).status for path in paths[:4]} == {200}


def test_a_foreign_host_or_origin_is_refused_even_with_the_secret(job, serve):
    server = serve(job)
    port = server.server.port
    server.type(SCENARIO + "# unsaved\n")
    foreign = [{"Host": f"example.test:{port}"}, {"Host": "127.0.0.1:1"}, {"Origin": "http://example.test"}]
    for headers in [*foreign, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"}]:
        assert server.request("state", headers=headers).status == 403
        assert server.request("save", {}, headers).status == 403
    assert job.read_text() == SCENARIO
    assert server.request("state", headers={"Origin": f"http://127.0.0.1:{port}"}).status == 200


def test_the_page_may_run_only_its_own_scripts_and_is_served_only_its_own_files(job, serve):
    server = serve(job)
    policy = dict(rule.split(" ", 1) for rule in server.request("").headers["Content-Security-Policy"].split("; "))
    assert (policy["default-src"], policy["script-src"], policy["frame-ancestors"]) == ("'none'", "'self'", "'none'")
    assert {server.request(f"page/{name}").status for name in ("../server.py", "..%2Fserver.py")} == {404}


@pytest.mark.parametrize(
    "text",
    [
        SCENARIO.replace("ow1.csv", "../private.csv"),
        SCENARIO.replace("ow1.csv", "link.csv"),
        SCENARIO.replace("rate = 800", 'steps = "../private.csv"'),
        SCENARIO + '[data]\nbarometer = "../private.csv"\n',
        SCENARIO + '[data]\ndips = "../private.csv"\n',
        SCENARIO + '[project]\nlogo = "../private.csv"\n',
        '[[well]]\nradius = 1\n[[test]]\nrate = 1\n[[test]]\nrate = 1\nset = { "well.data.file" = "../private.csv" }\n',
    ],
    ids=["data", "link", "steps", "barometer", "dips", "logo", "set"],
)
def test_a_file_outside_the_folder_is_not_read(job, serve, text):
    (job.parent / "link.csv").symlink_to(job.parent.parent / "private.csv")
    server = serve(job)
    assert server.type(text)["error"]["code"] == "unreadable-file"
    assert server.view("match")["error"]["code"] == "unreadable-file"
    assert server.work("fit")["failed"]["error"]["code"] == "unreadable-file"


def test_nor_is_it_shown_or_taken_from_a_form_or_a_remedy(job, serve):
    server = serve(job)
    private = job.parent.parent / "private.csv"
    answers = [
        server.view("cells", file="../private.csv"),
        server.view("cells", file=str(private)),
        server.edit("fill_in", form="observation.OW1.data", name="file", text=str(private)),
        server.edit("apply_remedy", settings={"observation.OW1.data.file": "../private.csv"}),
    ]
    assert [answer["error"]["code"] for answer in answers] == ["unreadable-file"] * 4
    assert server.state["text"] == SCENARIO


def test_nor_is_it_searched_for_slugs_on_the_way_to_an_edit(job, serve, monkeypatch):
    opened = []
    monkeypatch.setattr("wellcalc.records.series.read_record", lambda file, *others: opened.append(file))
    settings = {"well.data.file": "../private.csv", "well.data.event": "all", "test.event 1.displacement": 1}
    assert serve(job).edit("apply_remedy", settings=settings)["error"]["code"] == "unreadable-file"
    assert opened == []


def test_a_file_that_the_scenario_named_when_it_was_opened_is_read(job, serve):
    job.write_text(SCENARIO.replace("ow1.csv", "../private.csv"))
    (series,) = serve(job).view("match")["panels"][0]["series"]
    assert series["readings"]["y"] == [0.111, 0.222, 0.333, 0.444]


@pytest.mark.parametrize("name", ["../out.csv", "..%5Cout.csv", "/out.csv", ".test.toml.draft", "test.toml", "", "nul"])
def test_an_upload_needs_a_plain_name(job, serve, name):
    before = sorted(job.parent.parent.rglob("*"))
    assert serve(job).request(f"upload?name={name}", b"1,2\n").status == 422
    assert sorted(job.parent.parent.rglob("*")) == before


def test_an_upload_replaces_nothing_and_follows_no_link(job, serve):
    server = serve(job)
    readings = (job.parent / "ow1.csv").read_bytes()
    (job.parent / "link.csv").symlink_to(job.parent.parent / "absent.csv")
    uploads = [("ow1.csv", readings), ("ow1.csv", "é,2\n".encode()), ("link.csv", b"1,2\n")]
    answers = [server.request(f"upload?name={name}", content).content for name, content in uploads]
    assert [re.search(rb':"(.*)"', answer)[1] for answer in answers] == [b"ow1.csv", b"ow1-2.csv", b"link-2.csv"]
    assert (job.parent / "ow1.csv").read_bytes() == readings
    assert (job.parent / "ow1-2.csv").read_bytes() == "é,2\n".encode()
    assert not (job.parent.parent / "absent.csv").exists()


def test_an_upload_past_the_limit_of_a_data_file_is_refused_before_it_is_sent(job, serve):
    server = serve(job).server
    connection = http.client.HTTPConnection("127.0.0.1", server.port)
    connection.request("POST", f"/{server.secret}/upload?name=a.csv", headers={"Content-Length": str(MAX_BYTES + 1)})
    assert connection.getresponse().status == 413
    connection.close()


def test_a_draft_that_is_a_link_is_not_written_through(job, serve):
    server = serve(job)
    private = job.parent.parent / "private.csv"
    (job.parent / ".test.toml.draft").symlink_to(private)
    assert server.type(SCENARIO + "# more\n")["trouble"]["code"] == "unwritable-file"
    assert private.read_text() == SECRET_READINGS


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("edit/unheard_of", {"arguments": {}, "called": ""}),
        ("edit/move", {"arguments": {"drag": "far"}, "called": ""}),
        ("edit/move", {"arguments": {"drag": [0, -1]}, "called": ""}),
        ("edit/move", {"arguments": {"opened": 1}, "called": ""}),
        ("edit/fill_in", {"arguments": {"form": "nowhere", "name": "x", "text": "1"}, "called": ""}),
        ("text", {"text": 5}),
        ("view/match", []),
    ],
)
def test_a_malformed_request_gets_an_error_and_changes_nothing(job, serve, path, body):
    server = serve(job)
    assert server.request(path, body).status == 422
    assert server.state["text"] == SCENARIO
