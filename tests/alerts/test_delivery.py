"""To a real SMTP server and a real HTTP server, on loopback."""

import asyncio
import base64
import json
import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from datetime import date
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise

import pytest
from aiosmtpd.controller import Controller

from tests.support import IMO, OTHER_IMO, ROOT, SHIP, free_port, plates, wait_for

TODAY = str(date.today())


class Posted(dict):
    """A request's JSON, with its `path`, `headers` and `time`."""


@contextmanager
def web_server(port, answer=lambda posted: (200, {})):
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            posted = Posted(json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "{}"))
            posted.path, posted.headers, posted.time = self.path, self.headers, time.monotonic()
            received.append(posted)
            status, headers = answer(posted)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(b"ok")

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", port), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield received
        finally:
            server.shutdown()


@contextmanager
def mail_server(port, delay=0):
    received = []

    class Handler:
        async def handle_DATA(self, server, session, envelope):
            received.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
            await asyncio.sleep(delay)
            return "250 OK"

    controller = Controller(Handler(), hostname="127.0.0.1", port=port)
    controller.start()
    try:
        yield received
    finally:
        controller.stop()


def wasted(home, name="Example", item="A"):
    home.register(name=name, fleet="Atlantic")
    home.load("report.csv", plates({item: 12}, survey_date=TODAY))


def route_to(home, **addresses):
    routes = (f'[[route]]\nname = "{name}"\nurl = "{url}"\n' for name, url in addresses.items())
    home.write("home/alerts.toml", "".join(routes))


def refused(home):
    """One alert, more quickly."""
    home.send("bad.csv", "not a table")


def test_nothing_is_sent_until_a_destination_is_set_and_nothing_is_sent_twice(either, monkeypatch):
    wasted(either)
    assert "Nothing is sent" in either.run("alerts", "send").err and either.sql("FROM outbox") == []
    port = free_port()
    monkeypatch.setenv("HULLGAUGE_NOTIFY_URL", f"http://127.0.0.1:{port}/hook")
    with web_server(port) as received:
        for _ in range(2):
            assert either.run("alerts", "send").status == 0
        either.table("withdraw", "report.csv")
        either.run("alerts", "send")
    assert [message["title"] for message in received] == [
        f"[critical] Example (IMO {IMO}): renewal required",
        f"[critical] Example (IMO {IMO}): survey overdue",
        f"[closed] Example (IMO {IMO}): renewal required",
    ]


def test_two_senders_at_once_send_each_message_once(either, monkeypatch):
    wasted(either)
    port = free_port()
    monkeypatch.setenv("HULLGAUGE_NOTIFY_URL", f"json://127.0.0.1:{port}/hook")
    with web_server(port) as received:
        senders = [either.start("alerts", "send") for _ in range(2)]
        assert [sender.wait() for sender in senders] == [0, 0]
    assert len(received) == 1


@pytest.mark.parametrize("kind", ["mail", "json", "http"])
def test_a_server_that_is_down_at_first_gets_the_message_later_and_no_secret_shows(home, monkeypatch, caplog, kind):
    wasted(home)
    port, secret = free_port(), "made-up-secret"
    address = (
        f"mailto://127.0.0.1:{port}?from={secret}@example.com&to=super@example.com"
        if kind == "mail"
        else f"{kind}://user:{secret}@127.0.0.1:{port}/{secret}?key={secret}"
    )
    monkeypatch.setenv("HULLGAUGE_NOTIFY_URL", address)
    with caplog.at_level(logging.DEBUG):
        failed = home.run("alerts", "send")
    [row] = home.table("alerts", "outbox")
    assert (failed.status, row["attempts"], row["sent_at"]) == (3, 1, None) and row["last_error"]
    assert "could not be sent: 1" in home.run("alerts").err
    assert secret not in failed.err + caplog.text + "".join(
        path.read_text("latin-1") for path in home.path.glob("warehouse.db*")
    )
    with (mail_server if kind == "mail" else web_server)(port) as received:
        assert home.run("alerts", "send").status == 0
    assert len(received) == 1 and home.sql("SELECT attempts, last_error FROM outbox") == [(2, None)]


def test_an_error_status_is_a_failure(home, monkeypatch):
    wasted(home)
    monkeypatch.setenv("HULLGAUGE_NOTIFY_URL", f"json://127.0.0.1:{(port := free_port())}/hook")
    with web_server(port, lambda _: (503, {})):
        assert home.run("alerts", "send").status == 3
    assert "503" in home.table("alerts", "outbox")[0]["last_error"]


def test_routes_go_by_fleet_severity_and_kind_and_text_stays_text(home, monkeypatch):
    wasted(home, name="<b>Ex</b>\r\nBcc: other@example.com", item="<a href=x>A</a>")
    home.load("other.csv", [SHIP | {"imo": OTHER_IMO}])
    home.load(
        "more.csv",
        plates({"B": 12}, imo=OTHER_IMO, survey_date=TODAY)
        + plates({"C": 13.4}, survey_date=TODAY, as_built_mm=13.5, corrosion_addition_mm=0.5),
    )
    home.send("bad.csv", "not a table")
    home.write("home/alerts.toml", (ROOT / "docs" / "examples" / "alerts.toml").read_text())
    mail, web = free_port(), free_port()
    monkeypatch.setenv("SUPERINTENDENT_URL", f"mailto://127.0.0.1:{mail}?from=hull@example.com&to=super@example.com")
    monkeypatch.setenv("DATA_DESK_URL", f"json://127.0.0.1:{web}/hook")
    with mail_server(mail) as mails, web_server(web) as posts:
        assert home.run("alerts", "send").status == 0
    assert [post["title"] for post in posts] == ["[warning] Unknown ship: file rejected"]
    assert all(
        to == ["super@example.com"] and str(IMO) in message["Subject"] and "info" not in message["Subject"]
        for to, message in mails
    )
    [message] = [message for _, message in mails if "renewal required" in message["Subject"]]
    assert (message["Bcc"], message.get_content_type()) == (None, "text/plain")
    assert "<a href=x>A</a>" in message.get_content()


def test_a_faulty_routes_file_does_not_echo_its_address(home):
    home.write("home/alerts.toml", '[[route]]\nname = "a"\nulr = "json://user:made-up-secret@127.0.0.1/"\n')
    ran = home.run("alerts", "send")
    assert ran.status == 2 and "route.0.ulr" in ran.err and "made-up-secret" not in ran.err


def test_a_webhook_is_posted_to_as_typed_with_the_body_of_json_and_one_key_a_message(home):
    refused(home)
    port, target = free_port(), "/a%2Fb/%7Ec//?sig=x%2By%3D&a=1&a=2&format=xml&empty=&flag"
    route_to(
        home, plain=f"http://me:p%40ss%3A@127.0.0.1:{port}{target}", json=f"json://127.0.0.1:{port}/j?k=a%2B&rto=9"
    )
    with web_server(port, lambda _: (500, {})) as first:
        assert home.run("alerts", "send").status == 3
    with web_server(port) as second:
        assert home.run("alerts", "send").status == 0
    [before, _], [ours, theirs] = (sorted(posts, key=lambda posted: posted.path) for posts in (first, second))
    assert (ours.path, theirs.path) == (target, "/j?k=a%2B") and ours == theirs
    assert ours.headers["Authorization"] == f"Basic {base64.b64encode(b'me:p@ss:').decode()}"
    home.send("worse.csv", "nor is this")
    with web_server(port) as third:
        home.run("alerts", "send")
    [later] = [posted for posted in third if posted.path == target]
    assert before.headers["Idempotency-Key"] == ours.headers["Idempotency-Key"] != later.headers["Idempotency-Key"]


def test_a_redirect_counts_only_if_the_body_arrives(home):
    refused(home)
    port, other = free_port(), free_port()
    moves = {f"/{status}": (status, "/new") for status in (301, 302, 303, 307, 308)}
    moves |= {"/away": (307, f"http://127.0.0.1:{other}/made-up-secret"), "/loop": (308, "/loop")}
    schemes = ("http", "json")
    route_to(home, **{scheme + path: f"{scheme}://127.0.0.1:{port}{path}" for scheme in schemes for path in moves})

    def answer(posted):
        status, location = moves.get(posted.path, (200, ""))
        return status, {"Location": location}

    with web_server(port, answer) as received, web_server(other) as elsewhere:
        ran = home.run("alerts", "send")
    rows = home.table("alerts", "outbox")
    assert {row["destination"] for row in rows if row["sent_at"]} == {"http/307", "http/308", "json/307", "json/308"}
    assert ["title" in posted for posted in received if posted.path == "/new"] == [True] * 4 and not elsewhere
    assert all("the address that it redirects to" in row["last_error"] for row in rows if not row["sent_at"])
    assert ran.status == 3 and "made-up-secret" not in ran.err


def test_slow_receivers_get_the_alert_once(home):
    """Apprise by itself gives up on a web server after 4 s, and on a mail server after 15."""
    refused(home)
    web, mail = free_port(), free_port()
    route_to(
        home,
        plain=f"http://127.0.0.1:{web}/",
        json=f"json://127.0.0.1:{web}/",
        mail=f"mailto://127.0.0.1:{mail}?from=hull@example.com&to=super@example.com",
    )
    with web_server(web, lambda _: time.sleep(5) or (200, {})) as posts, mail_server(mail, delay=16) as mails:
        assert [home.run("alerts", "send").status for _ in range(2)] == [0, 0]
    assert (len(posts), len(mails)) == (2, 1)


def test_a_receiver_that_hangs_holds_back_no_other_and_is_given_up_on(home, monkeypatch):
    refused(home)
    port, released = free_port(), threading.Event()
    route_to(home, hangs=f"http://127.0.0.1:{port}/hangs", sound=f"http://127.0.0.1:{port}/sound")
    monkeypatch.setattr("hullgauge.alerts.sending._WHOLE_SECONDS", 5)

    def answer(posted):
        if posted.path == "/hangs":
            released.wait()
        return 200, {}

    with web_server(port, answer) as received:
        sender = threading.Thread(target=home.run, args=("alerts", "send"))
        sender.start()
        try:
            wait_for("both requests", lambda: len(received) == 2)
            assert home.sql("FROM outbox WHERE last_error IS NOT NULL") == []
            sender.join()
        finally:
            released.set()
    assert home.sql("SELECT destination, sent_at IS NULL, last_error FROM outbox ORDER BY 1") == [
        ("hangs", True, "The receiver did not finish answering in 5 s."),
        ("sound", False, None),
    ]


@pytest.mark.parametrize("scheme", ["http", "json"])
def test_a_long_retry_after_is_kept_by_later_runs(home, scheme):
    refused(home)
    route_to(home, busy=f"{scheme}://127.0.0.1:{(port := free_port())}/")
    with web_server(port, lambda _: (429, {"Retry-After": "600"})) as received:
        runs = [home.run("alerts", "send") for _ in range(2)]
    assert len(received) == 1 and all(ran.status == 3 and "no message before" in ran.err for ran in runs)


def test_slack_gets_its_query_and_one_message_a_second_from_two_senders_and_its_wait_is_kept(home):
    refused(home)
    port, path = free_port(), "/services/T000/B000/madeup?team=a%2Bb"
    route_to(home, **dict.fromkeys(("one", "two", "three"), f"https://hooks.slack.com{path}&image=no"))
    to_the_stand_in = (
        "from apprise.plugins.slack import NotifySlack; from hullgauge.cli import main;"
        f"NotifySlack.webhook_url = 'http://127.0.0.1:{port}/services'; main()"
    )
    # Should Apprise ever ignore that, the request still goes no further than loopback.
    environment = os.environ | {"https_proxy": f"http://127.0.0.1:{free_port()}", "no_proxy": "127.0.0.1"}
    answers = iter([(429, {"Retry-After": "2"})])
    with web_server(port, lambda _: next(answers, (200, {}))) as received:
        command = [sys.executable, "-c", to_the_stand_in, "alerts", "send"]
        senders = [subprocess.Popen(command, env=environment) for _ in range(2)]
        assert [sender.wait() for sender in senders] == [0, 0]
    assert [posted.path for posted in received] == [path] * 4
    gaps = [later.time - earlier.time for earlier, later in pairwise(received)]
    assert gaps[0] >= 2 and min(gaps) >= 1


def test_finding_nothing_to_send_imports_nothing_heavy(home):
    script = """
import sys
from hullgauge.alerts import outbox, routes
from hullgauge.settings import load_settings
from hullgauge.warehouse.store import Warehouse
outbox.deliver(Warehouse(load_settings()), {"a": routes.Route(name="a", url_env="UNSET")})
print(*{"polars", "duckdb", "apprise", "requests"} & set(sys.modules))
"""
    home.run("files")
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []
