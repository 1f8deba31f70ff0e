"""What a mail counts for, and which are answered."""

import base64

import pytest

from tests.services.desk import bare, sidecar
from tests.services.firm_servers import letter
from tests.support import OTHER_IMO, plates

pytestmark = pytest.mark.services


def test_strangers_and_machines_are_never_answered_and_a_strangers_report_is_kept_unread(desk):
    new, report = desk.north.replace("@", "-new@"), plates({"A": 12})
    desk.mail(f'"{desk.north}" <{new}>', {"report.csv": report, "virus.exe": "x"}, Reply_To=desk.north)
    desk.mail(f"{desk.north}, {new}", {"two.csv": plates({"B": 12})})
    desk.mail(desk.north, {}, In_Reply_To=f"<{'0' * 24}@owner.example>")
    desk.mail(desk.north, {"away.rtf": "x"}, Auto_Submitted="auto-replied")
    desk.mail(desk.north, {"robot.csv": plates({"C": 15})}, Precedence="bulk")
    assert desk.turn("imap") == {"report.csv": "quarantined", "two.csv": "quarantined", "robot.csv": "loaded"}
    assert f"Unknown sender: {new}" in desk.faults()["file_rejected"]
    # Another sender's file of that name does not stand in for it.
    desk.put("/report.csv", plates({"D": 15}, imo=OTHER_IMO))
    desk.turn("s3")
    assert len(desk.home.table("files", "--held")) == 2
    desk.list_firms(also=[new])
    assert [row["outcome"] for row in desk.home.table("retry", status=1)] == ["loaded", "quarantined"]
    assert desk.turn("imap") == {} and desk.receipts(desk.north) == desk.receipts(new) == []


def test_where_dmarc_is_required_only_our_own_servers_word_counts(desk):
    desk.list_firms(mailbox="require_dmarc = true")
    passed, failed = (
        f"mx.owner.example; dmarc={word} (p=reject) header.from=north.example" for word in ("pass", "fail")
    )
    results = {
        "passed": [passed],
        "none": [],
        "below": [failed, passed],
        "quoted": ['mx.owner.example; spf=pass smtp.mailfrom="; dmarc=pass header.from=north.example "@x.example'],
        "elsewhere": [passed.replace("north", "other")],
    }
    for name, headers in results.items():
        raw = letter(desk.north, {f"{name}.csv": plates({name: 15})}).as_bytes()
        desk.servers.deliver(desk.ours, "".join(f"Authentication-Results: {one}\n" for one in headers).encode() + raw)
    assert [name for name, outcome in desk.turn("imap").items() if outcome == "loaded"] == ["passed.csv"]
    assert len(desk.receipts(desk.north)) == 1


def test_the_files_of_a_mail_are_those_that_its_sender_meant(desk):
    whole = letter(desk.north, {"report.csv": plates({f"A{at}": 15 for at in range(99)})})
    desk.servers.deliver(desk.ours, whole.as_bytes()[:-2000])
    forwarded = letter(desk.north, {"corrected.csv": plates({"B": 12}), "ATT00001.txt": "Regards"})
    forwarded.add_attachment(b"logo", "image", "png", filename="logo.png", cid="<logo>")
    forwarded.add_attachment(letter("gauger@afloat.example", {"inner.csv": plates({"B": 15})}))
    desk.servers.deliver(desk.ours, forwarded.as_bytes())
    inner = base64.encodebytes(letter(desk.north, {"encoded.csv": plates({"C": 15})}).as_bytes()).decode()
    desk.servers.deliver(
        desk.ours,
        f"From: {desk.north}\nContent-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n{inner}".encode(),
    )
    desk.mail(desk.north, {}, Subject="See the link")
    outcomes = desk.turn("imap")
    assert [name for name in sorted(outcomes) if outcomes[name] == "loaded"] == [
        "corrected.csv",
        "encoded.csv",
        "inner.csv",
    ]
    assert len(outcomes) == 5 and outcomes["report.csv"] == outcomes["mail: See the link"] == "quarantined"
    assert desk.home.statuses() == {"B": "renew", "C": "ok"}


def test_a_mail_is_answered_once_a_loop_ends_and_a_bounce_is_alerted(desk):
    desk.servers.deliver(
        desk.ours, b"Received: by an alias\n" + desk.mail(desk.north, {"a.csv": plates({"A": 15})}).as_bytes()
    )
    desk.turn("imap")
    for _ in range(4):
        ours = desk.receipts(desk.north)[-1]["Message-ID"]
        desk.mail(desk.north, {"terms.txt": "Our terms"}, In_Reply_To=ours)
        desk.turn("imap")
    assert len(desk.receipts(desk.north)) == 3
    desk.servers.deliver(
        desk.ours, f"From: MAILER-DAEMON@north.example\n\nAction: failed\nMessage-ID: {ours}\n".encode()
    )
    desk.turn("imap")
    assert "North came back" in desk.faults()["receipt_unsent"]


def test_an_attached_mails_sidecar_is_lent_to_no_other_and_an_odd_from_is_still_the_firms(desk):
    both = letter(desk.north, {"other-ship.csv": bare({"A": 16})})
    both.add_attachment(letter(desk.north, {"hullgauge.toml": sidecar(), "a.csv": bare({"A": 12})}))
    desk.servers.deliver(desk.ours, both.as_bytes())
    for item, name in (("B", '"North\n Gauging"'), ("C", desk.north)):
        raw = letter("x@x.example", {f"{item}.csv": plates({item: 15})}).as_bytes()
        desk.servers.deliver(desk.ours, raw.replace(b"x@x.example", f"{name} <{desk.north}>".encode()))
    assert desk.turn("imap") == {
        "a.csv": "quarantined",
        "other-ship.csv": "quarantined",
        "B.csv": "loaded",
        "C.csv": "loaded",
    }
