from tests.alerts.support import ago, alerts, reasons
from tests.support import IMO, plates


def test_a_condition_of_class_is_critical_from_three_months_before_it_is_due_until_it_is_lifted(home):
    home.register()
    home.load("report.csv", plates({"Deck 1": 16}))
    imposed = ("--date", "2024-06-01", "--due", "2025-05-15", "--reference", "CC-7", "--by", "Surveyor")
    assert home.run("decide", IMO, "condition_of_class", "Deck 1", *imposed).status == 0
    days = ("2024-05-31", "2025-02-14", "2025-02-15", "2025-05-16")
    found = [alerts(home, "--as-of", day).get("condition_of_class", {}) for day in days]
    assert [alert.get("severity") for alert in found] == [None, "warning", "critical", "critical"]
    alert = alerts(home)["condition_of_class"]
    assert alert["due"] == "2025-05-15" and "CC-7: Deck 1 P" in alert["summary"]
    [event] = [event for event in home.table("calendar") if event["event"] == "condition_of_class"]
    assert (event["due"], event["state"], event["items"]) == ("2025-05-15", "missed", 1)
    assert home.table("status")[0]["status"] == "ok" and "CC-7" in home.run("status", IMO).out

    home.run("decide", IMO, "condition_lifted", "--reference", "CC-7", "--date", ago(1), "--by", "Surveyor")
    assert reasons(home)["condition_of_class"] == f"CC-7 was lifted on {ago(1)}."
    assert "condition_of_class" not in {event["event"] for event in home.table("calendar")}


def test_one_question_alert_a_ship_escalates_with_a_new_question_and_closes_with_the_answers(home):
    home.register()
    home.load("1.csv", plates({"A": 16, "B": 16}, remarks="Buckled"))
    first = alerts(home)["question"]
    assert (first["items"], first["severity"]) == (1, "warning")
    home.run("alerts", "ack", first["alert_id"])
    home.load("2.csv", plates({"C": 16}, remarks="Cracked", survey_date="2024-05-20"))
    second = alerts(home)["question"]
    assert (second["alert_id"], second["items"], second["state"]) == (first["alert_id"], 2, "open")
    for question in home.table("questions"):
        home.run("answer", question["question_id"], "accept", "--by", "Surveyor")
    found = reasons(home)
    assert found["question"] == "2 questions: answered."
    assert found["needs_review"].startswith("3 items: cleared by a decision")
