"""Random histories of a ship in dock: reports and their issues, decisions, answers, registers and withdrawals.

After every step, `docking` checks that no flag was cleared without a cause, by `oracle`, and that each one that went
is in `clearings`. At the end it checks that a rebuild, and a batch of only the files that stand, give the same state.
Eight times as many histories are assessed in memory, and held to the oracle alone.

A load costs much the same for one plate as for many, so each file carries many plates, each with a history of its
own. A failure prints the steps of the one plate. To run it long, on other histories:

    HISTORIES=10 HISTORIES_SEED=7 pytest tests/condition/test_histories.py
"""

import os
import random
from datetime import date
from itertools import count

import pytest
from hypothesis import seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from tests.condition.docking import Docking
from tests.condition.in_memory import InMemory
from tests.condition.papers import GENERAL, Answers, Decision, Decisions, Entry, Register, Report, Row, RuleSet

HISTORIES, SEED = int(os.environ.get("HISTORIES", 1)), int(os.environ.get("HISTORIES_SEED", 0))

PLATES = [f"Deck plate {strake}{number}" for strake, many in (("A", 130), ("T", 30)) for number in range(1, many + 1)]
# An earlier survey; a docking of three days; one past the 60 days of a repeat; and one over six months later.
DAYS = [date(2023, 1, 10), date(2023, 9, 1), date(2023, 9, 2), date(2023, 9, 20), date(2023, 12, 15), date(2024, 7, 1)]
POINTS = ("fwd", "mid", "aft")
# Wasted, in the annual gauging range, sound, and as new, each up to its limits; then any of them, or too thick.
WEAR = (range(118, 130), range(130, 135), range(135, 150), range(147, 167), range(158, 178), range(120, 166))
ISSUES = ("", "Rev.1", "Rev.2", "Interim 1", "Interim 2", "Final", "Supplement")
REMARKS = ("holed", "to be renewed", "crack", "renewed", "ok", "see sketch")
RULE_SETS = ("csr_bc_2012", "kr_class_1", "kr_class_2", "allowance")
DECISIONS = {"renewed": 2, "insert": 5, "doubler": 3, "accepted": 3, "reading_wrong": 3, "coated": 1}


def gauging(rng, plate):
    """One plate's rows of a report. Some fall just short of clearing a flag: too soon, or by one remarked row."""
    if rng.random() < 0.15:
        rows = [Row(plate, rng.randint(160, 165)) for _ in range(rng.choice([2, 5]))]
        return [rows[0]._replace(remark=rng.choice([None, "see sketch"])), *rows[1:]]
    wear, points = rng.choice(WEAR), rng.choice([[None], [None], POINTS, rng.sample(POINTS, rng.randint(1, 2))])
    rows = [
        Row(plate, rng.choice(wear), points[at % len(points)]) for at in range(rng.choice([1, 2, 2, 3, 4, 5, 5, 6]))
    ]
    if rng.random() < 0.25:
        local = Row(
            plate, rng.choice([90, 95, 100, 150, 155]), rng.choice([None, *POINTS]), rng.choice(["pit", "groove"])
        )
        rows = [*rng.choice([rows, []]), local]
    if rng.random() < 0.12:
        rows[0] = rows[0]._replace(remark=rng.choice(REMARKS))
    elif rng.random() < 0.02:
        rows = [Row(plate, None, remark=rng.choice([None, "holed"]))]
    if rng.random() < 0.12:
        stating = rng.choice([1, len(rows)])
        rows[:stating] = [row._replace(renewed=165) for row in rows[:stating]]
    return rows


def reissued(rng, report, plate):
    """A plate's rows again: the same, left out, with one figure changed, added to, or all new."""
    rows = report.about(plate)
    if not rows:
        return gauging(rng, plate) if rng.random() < 0.2 else []
    changed = [gauging(rng, plate)[0]._replace(point=rows[0].point), *rows[1:]]
    unstated = [row._replace(renewed=None, remark=None) for row in rows]
    return rng.choice([rows, rows, [], changed, unstated, rows + gauging(rng, plate), gauging(rng, plate)])


def decision(rng, plate):
    [what] = rng.choices(list(DECISIONS), DECISIONS.values())
    made = Decision(what, rng.choice(DAYS), plate)
    if what in ("insert", "reading_wrong"):
        places = [{"point": point} for point in POINTS] + [{"kind": rng.choice(["pit", "groove", GENERAL])}]
        return made._replace(**rng.choice(places + [{}] * (what == "reading_wrong")))
    return made._replace(renewed=rng.choice([None, None, 170, 150])) if what == "renewed" else made


class Steps:
    """What can happen to a ship. Each step does nothing where it has nothing to act on."""

    def __init__(self, docking, rng, plates):
        self.docking, self.rng, self.plates, self.numbers = docking, rng, plates, count(100)

    def _some_plates(self, *shares):
        share = self.rng.choice(shares)
        return [plate for plate in self.plates if self.rng.random() < share]

    def _standing(self, *kinds):
        files = [file for file in self.docking.files[2:] if isinstance(file, kinds)]
        return self.rng.choice(files) if files else None

    def _send(self, file):
        if (file.rows or isinstance(file, RuleSet)) and self.docking.is_new(file):
            return self.docking.send(file)
        return None

    def _report(self):
        return self.rng.choice([file for file in self.docking.files if isinstance(file, Report)])

    def first_survey(self):
        """It names every plate and is never withdrawn, since a decision about unknown steel is refused."""
        rows = tuple(row for plate in self.plates for row in gauging(self.rng, plate))
        self._send(Report(rows, self.rng.choice(DAYS[:2]), "99", self.rng.choice(["", "Interim 1"])))

    def survey(self):
        rows = tuple(row for plate in self._some_plates(0.2, 0.8, 0.8) for row in gauging(self.rng, plate))
        self._send(Report(rows, self.rng.choice(DAYS), str(next(self.numbers)), self.rng.choice(("", "", *ISSUES))))

    def issue(self):
        """Another issue of a report, earlier or later, which may be redated."""
        report = self._report()
        rows = tuple(row for plate in self.plates for row in reissued(self.rng, report, plate))
        day = self.rng.choice([report.day, self.rng.choice(DAYS)])
        self._send(Report(rows, day, report.number, self.rng.choice(ISSUES)))

    def repeat(self):
        """A report's rows under another number: all of them, or with changes."""
        report = self._report()
        rows = tuple(row for plate in self.plates for row in reissued(self.rng, report, plate))
        self._send(Report(self.rng.choice([rows, report.rows]), self.rng.choice(DAYS), str(next(self.numbers))))

    def decide(self):
        rows = [decision(self.rng, plate) for plate in self._some_plates(0.3, 0.7)]
        of_the_ship = self.rng.choice(["survey_completed", "girder_accepted", "condition_of_class"])
        return self._send(Decisions((*rows, Decision(of_the_ship, self.rng.choice(DAYS)))))

    def answer(self):
        questions = self.docking.open_questions()
        rows = [answer._replace(choice=self.rng.choice(choices)) for answer, choices in questions]
        return self._send(Answers(tuple(row for row in rows if self.rng.random() < 0.6)))

    def decide_and_take_back(self):
        before = self.docking.results()
        if file := self.rng.choice([self.decide, self.answer])():
            self.docking.withdraw(file)
            self.docking.check_same("A withdrawn decision", before, self.docking.results())

    def register(self):
        """Each row loosens, restates, tightens or blanks a limit, or retires the plate."""
        rng = self.rng
        entries = (
            Entry(plate, rng.choice([45, 35, 25, None, None]), rng.choice(DAYS) if rng.random() < 0.15 else None)
            for plate in self._some_plates(0.5)
        )
        self._send(Register(tuple(entries)))

    def change_rule_set(self):
        self._send(RuleSet((), self.rng.choice(RULE_SETS)))

    def withdraw_file(self):
        if file := self._standing(Report, Decisions, Answers, Register, RuleSet):
            self.docking.withdraw(file)

    def withdraw_decision(self):
        if file := self._standing(Decisions, Answers):
            self.docking.withdraw_decision(file, self.rng.choice(file.rows))


# How often each step is drawn.
SENDING = {Steps.survey: 6, Steps.issue: 4, Steps.repeat: 2, Steps.decide: 4, Steps.answer: 2, Steps.register: 2}
SENDING |= {Steps.change_rule_set: 1}
WITHDRAWING = (Steps.withdraw_file, Steps.withdraw_decision, Steps.decide_and_take_back)


def test_every_step_in_a_warehouse_keeps_the_invariants(home):
    """Hypothesis starts with its simplest example, so that one already has a step of every kind."""
    folders = (home.folder / str(number) for number in count())

    class Histories(RuleBasedStateMachine):
        @initialize(drawn=st.integers(0, 2**32))
        def survey_decide_and_withdraw(self, drawn):
            rng = random.Random(f"{SEED} {drawn}")
            self.steps = Steps(Docking(next(folders), rng.choice(RULE_SETS[:2])), rng, PLATES[::3])
            self.steps.first_survey()
            for step in (*rng.sample(list(SENDING), len(SENDING)), *rng.sample(WITHDRAWING, len(WITHDRAWING))):
                step(self.steps)

        @rule(step=st.sampled_from([*SENDING, *WITHDRAWING]))
        def take(self, step):
            step(self.steps)

        def teardown(self):
            self.steps.docking.check_replays()

    options = settings(max_examples=HISTORIES, stateful_step_count=min(HISTORIES, 10), phases=["generate"])
    run_state_machine_as_test(seed(SEED)(Histories), settings=options)


@pytest.mark.parametrize("number", range(SEED * 1000, SEED * 1000 + 8 * HISTORIES))
def test_no_flag_is_cleared_without_a_cause(home, number):
    rng = random.Random(number)
    steps = Steps(InMemory(home.folder, RULE_SETS[number % 2]), rng, PLATES)
    steps.first_survey()
    for step in (Steps.survey, *rng.choices(list(SENDING), SENDING.values(), k=6)):
        step(steps)
    steps.docking.check()
