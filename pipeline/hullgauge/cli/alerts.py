"""The `alerts` commands."""

from __future__ import annotations

import getpass
from datetime import date
from typing import Annotated

import typer

from hullgauge.cli.arguments import ByLogin, Note, date_option, open_views, open_warehouse
from hullgauge.cli.output import Format, FormatOption, say, show
from hullgauge.errors import HullgaugeError, UsageError

app = typer.Typer()
alerts = typer.Typer(rich_markup_mode=None)
app.add_typer(alerts, name="alerts")

_ACKNOWLEDGED = ("acknowledged_by", "acknowledged_note")


@alerts.callback(invoke_without_command=True)
def show_alerts(
    context: typer.Context,
    as_of: Annotated[
        date | None,
        date_option("--as-of", "Show what would be open then, from the surveys up to then. Stores nothing."),
    ] = None,
    horizon: Annotated[
        float | None,
        typer.Option(
            min=0.01, max=30, metavar="YEARS", help="Look this far ahead for approaching_renewal. Stores nothing."
        ),
    ] = None,
    closed: Annotated[
        bool, typer.Option("--closed", help="List those that have closed, and why, latest first.")
    ] = False,
    form: FormatOption = Format.table,
) -> None:
    """Bring alerts up to date and list the open ones.

    There is one alert a ship and kind. Listing sends nothing.
    """
    if context.invoked_subcommand:
        return
    if closed and (as_of or horizon):
        raise UsageError("--closed lists what has happened, so it takes neither --as-of nor --horizon.")
    from hullgauge.alerts.lifecycle import standing, worst_first
    from hullgauge.flow.alerting import alerts_as_of, closed_alerts, update_alerts

    warehouse = open_warehouse()
    if as_of or horizon:
        found = alerts_as_of(warehouse, as_of or date.today(), horizon)
    elif warehouse.read_only:
        say("You can only read this warehouse, so these are the alerts as last stored. --as-of works them out afresh.")
        with warehouse.database.read() as connection:
            found = worst_first(standing(connection))
    else:
        found = update_alerts(warehouse)
    if closed:
        names = ("alert_id", "imo", "kind", "opened_at", "closed_at", "closed_because", "summary")
        show(closed_alerts(warehouse), names if form == Format.table else (*names, *_ACKNOWLEDGED), form)
    elif form != Format.table:
        show(found, ("imo", "kind", "severity", "due", "summary", "alert_id", "state", "items", *_ACKNOWLEDGED), form)
    elif found:
        acknowledged = [name for name in _ACKNOWLEDGED if any(alert.get(name) for alert in found)]
        show(found, ("alert_id", "imo", "kind", "severity", "state", "due", "summary", *acknowledged), form)
    else:
        say("No alerts are open.", result=True)
    failing = "SELECT count(*) FROM outbox WHERE sent_at IS NULL AND last_error IS NOT NULL"
    if count := open_views(only=failing).execute(failing).fetchall()[0][0]:
        say(f"Messages that could not be sent: {count}. `hullgauge alerts outbox` says why.")


@alerts.command()
def ack(
    alert_id: Annotated[int, typer.Argument(metavar="ALERT_ID", min=1, max=2**31 - 1)],
    by: ByLogin = None,
    note: Note = None,
) -> None:
    """Acknowledge an alert. It is sent again only if it gets worse."""
    from hullgauge.alerts.lifecycle import acknowledge

    acknowledge(open_warehouse(), alert_id, by or getpass.getuser(), note)
    say(f"Alert {alert_id} is acknowledged.")


@alerts.command()
def send() -> None:
    """Bring alerts up to date and send what has not been sent."""
    from hullgauge.alerts.outbox import deliver
    from hullgauge.alerts.routes import ROUTES_FILE, load_routes
    from hullgauge.flow.alerting import update_alerts

    warehouse = open_warehouse()
    warehouse.require_writable()
    update_alerts(warehouse)
    if not (routes := load_routes(warehouse.settings)):
        say(f"Nothing is sent until a destination is set, in {warehouse.home / ROUTES_FILE} or HULLGAUGE_NOTIFY_URL.")
        return
    outcome = deliver(warehouse, routes)
    say(f"Messages sent: {outcome.sent}." + (f" Left for the next send: {outcome.left}." if outcome.left else ""))
    if outcome.failures:
        raise HullgaugeError(
            "These failed, and will be tried again at the next send:\n" + "\n".join(dict.fromkeys(outcome.failures))
        )


@alerts.command()
def outbox(form: FormatOption = Format.table) -> None:
    """List messages, sent and unsent, with why any failed."""
    from hullgauge.warehouse.fetch import rows

    query = "FROM outbox JOIN alerts USING (alert_id) ORDER BY sent_at DESC NULLS FIRST, message_id"
    names = ("message_id", "alert_id", "imo", "kind", "event", "destination", "attempts", "sent_at", "last_error")
    show(rows(open_views(only=query), query), names, form)
