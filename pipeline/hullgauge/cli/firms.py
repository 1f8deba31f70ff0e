"""The `firms` and `arrivals` commands."""

from __future__ import annotations

import typer

from hullgauge.cli.arguments import open_warehouse
from hullgauge.cli.output import Format, FormatOption, say, show

app = typer.Typer()


@app.command()
def firms(form: FormatOption = Format.table) -> None:
    """Check firms.toml, and list each firm's sources and any that is down."""
    from hullgauge.flow.firms import load_firms
    from hullgauge.intake.options import load_profile
    from hullgauge.warehouse import faults, ship_state

    warehouse = open_warehouse()
    listed, registered = load_firms(warehouse.settings), set(ship_state.registered(warehouse))
    down, rows = {fault["subject"]: fault["summary"] for fault in faults.standing(warehouse)}, []
    for firm in listed.firm:
        if firm.profile:
            load_profile(firm.profile, warehouse.settings.profiles)
        if unknown := [str(imo) for imo in firm.ships if imo not in registered]:
            say(f"{firm.name}: reports of IMO {', '.join(unknown)} will wait until a ship register names them.")
        own = [place.source for place, owner in listed.places if owner is firm or (owner is None and firm.addresses)]
        if not own:
            say(f"{firm.name} has no source. Give it a folder, or addresses and a [[mailbox]].")
        if listed.receipts and firm.receipts_to is None and not firm.addresses:
            say(f"{firm.name} has no address for its receipts. Give receipts_to, which may be empty.")
        rows += [{"firm": firm.name, "ships": len(firm.ships), "source": one, "fault": down.get(one)} for one in own]
    if not listed.firm:
        say(f"No firms are listed in {warehouse.settings.firms}.")
    elif not listed.receipts:
        say("No receipts are mailed until [receipts] is set.")
    if rows or form != Format.table:
        show(rows, ("firm", "ships", "source", "fault"), form)


@app.command()
def arrivals(form: FormatOption = Format.table) -> None:
    """List what the sources have shown, latest first, and whether its receipt has been mailed."""
    import sqlalchemy as sa

    from hullgauge.warehouse.tables import arrivals, replies

    shown = (arrivals.c[name] for name in ("received_at", "source", "firm", "sender", "name", "stage", "note"))
    query = sa.select(*shown, replies.c.sent_at.label("answered_at"), replies.c.last_error)
    query = query.outerjoin_from(arrivals, replies, arrivals.c.reply_id == replies.c.reply_id)
    rows = open_warehouse().database.rows(query.order_by(arrivals.c.sequence.desc()))
    show(rows, query.selected_columns.keys(), form)
