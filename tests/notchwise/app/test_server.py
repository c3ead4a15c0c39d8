"""Only the user's own page gets in, and it reaches the case's folder alone."""

import http.client
import json
import socket
from urllib.parse import quote, urlsplit

import psutil
import pytest

from cases.catalogue import template_text
from cases.errors import InputError
from notchwise.app.workspace import Workspace
from tests.notchwise.app.user import App


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("app") / "work").mkdir()
    (folder.parent / "secret.toml").write_text("# Not the app's.\n")
    app = App(folder, "point")
    app.folder, app.url = folder, urlsplit(app.address)
    yield app
    assert app.close() == 0


def ask(app, path, body=None, **headers):
    connection = http.client.HTTPConnection(app.url.netloc, timeout=120)
    path = path if path.startswith("/") else app.url.path + path
    connection.request("GET" if body is None else "POST", path, body, headers)
    with connection.getresponse() as response:
        return response.status, response.read(), response.headers


def call(app, name, /, **given):
    return json.loads(ask(app, f"call/{name}", json.dumps(given))[1])


def test_it_listens_on_loopback_alone(served):
    own = psutil.Process(served.process.pid)
    sockets = (getattr(own, "net_connections", None) or own.connections)()
    listening = [tuple(each.laddr) for each in sockets if each.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", served.url.port)]


def test_it_needs_its_token_its_host_and_its_origin(served):
    port = served.url.port
    for path, body in (("", None), ("main.js", None), ("call/state", "{}")):
        assert ask(served, path, body)[0] == 200
        assert ask(served, path, body, Host=f"localhost:{port}")[0] == 200
        assert ask(served, path, body, Origin=f"http://127.0.0.1:{port}")[0] == 200
        for other in ("/", "/wrong/", "/%C3%A4/", served.url.path[:-2] + "/"):
            assert ask(served, other + path, body)[0] == 403
        assert ask(served, path, body, Host=f"other.test:{port}")[0] == 403
        for origin in ("http://other.test", "null", f"http://127.0.0.1:{port + 1}"):
            assert ask(served, path, body, Origin=origin)[0] == 403
    assert ask(served, "")[2]["Content-Security-Policy"].startswith("default-src 'self';")


def test_it_serves_no_file_but_its_own(served):
    for path in ("../server.py", "%2e%2e/server.py", "point.toml", "view"):
        assert ask(served, path)[0] in (403, 404)
    assert ask(served, "report.html")[0] == 409
    assert "no case or part" in call(served, "open_file", name="../secret.toml")["error"]


def test_the_case_cannot_be_led_out_of_its_folder(served):
    outside = served.folder.parent / "secret.toml"
    (served.folder / "link.toml").symlink_to(outside)
    state = call(served, "state")["value"]
    for name in ("../secret.toml", "..\\secret.toml", str(outside), "link.toml"):
        edits = [{"path": ["material", "library"], "value": name}]
        assert "alone" in call(served, "edit", revision=state["revision"], edits=edits)["error"]
    text = state["text"].replace("[material]", '[material]\nlibrary = "../secret.toml"')
    assert "alone" in call(served, "replace_text", revision=state["revision"], text=text)["error"]
    assert "outside" in json.loads(ask(served, "upload?name=a.toml", text.encode())[1])["error"]
    assert call(served, "state")["value"] == state


def test_a_file_from_the_browser_lands_in_the_folder_and_replaces_none(served):
    def upload(name, text):
        return json.loads(ask(served, f"upload?name={quote(name)}", text.encode())[1])

    text = template_text("point")
    assert upload("../up.toml", text)["value"]["file"] == "up.toml"
    assert upload("up.toml", text)["value"]["file"] == "up.toml"
    assert upload("up.toml", text + "\n")["value"]["file"] == "up-2.toml"
    assert (served.folder / "up.toml").read_text(encoding="utf-8") == text
    assert "Export the part as STEP" in upload("part.sldprt", "")["error"]
    assert sorted(path.name for path in served.folder.parent.iterdir()) == ["secret.toml", "work"]


def test_a_call_that_makes_no_sense_is_answered(served):
    assert ask(served, "call/nothing", "{}")[0] == ask(served, "call/state", "[")[0] == 400
    assert "error" in call(served, "edit", revision=1)


def test_a_busy_port_and_a_missing_file_are_explained(cli):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        status, _, errors = cli("app", "--port", busy.getsockname()[1], "--no-browser")
    assert status == 2 and "leave out --port" in errors
    status, _, errors = cli("app", "nothing.step")
    assert status == 2 and "there is no file nothing.step" in errors


def test_a_part_opens_its_own_case_again_and_no_other(bracket, tmp_path):
    (tmp_path / "bracket.toml").write_text(template_text("point"), encoding="utf-8")
    first = Workspace.opening("bracket.step", tmp_path).session.document
    first.save()
    again = Workspace.opening("bracket.step", tmp_path).session.document
    assert (first.path.name, again.path, again.saved) == ("bracket-2.toml", first.path, True)


def test_a_damaged_part_is_explained(opened, tmp_path):
    (tmp_path / "cut.step").write_text("ISO-10303-21;\nHEADER;\n")
    with pytest.raises(InputError, match="cut short"):
        opened("cut.step")("part")
