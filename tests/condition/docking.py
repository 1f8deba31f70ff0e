"""One ship in a real warehouse. Each step sends or withdraws a file, and then checks the invariants on the views."""

import os
from collections import Counter
from dataclasses import replace
from typing import NamedTuple
from unittest.mock import patch

from hullgauge.cli.arguments import open_views
from tests.condition import oracle
from tests.condition.papers import Answer, Answers, Decisions, Register, RuleSet
from tests.support import Home

ORDER = ("ok", "not_assessed", "annual_gauging", "renew")
CAUSES = ("decision", "withdrawal", "later_issue", "stated_renewal", "confirmation", "probable_renewal", "register")
_QUERIES = {
    "items": "SELECT item, status, review, thickness_mm, renewal_mm, annual_gauging_due FROM current_items",
    "flags": "SELECT item, flag, status, raised_on, points, readings_needed FROM flags",
    "questions": """SELECT question_id, kind, text, choices, item FROM questions
        LEFT JOIN (FROM question_items WHERE state = 'open') USING (question_id) WHERE questions.state = 'open'""",
    "ship": "SELECT status, uncovered_survey FROM fleet_status",
    "clearings": "SELECT item, flag, raised_on, cause, cleared_on FROM clearings",
}
# What must not depend on how the files came. `clearings` does, since it logs withdrawals and later issues.
_RESULTS = ("item_results", "item_trends", "current_items", "flags", "ship_verdicts")


class Views(NamedTuple):
    items: list
    flags: list
    questions: list
    ship: list
    clearings: list


class Docking:
    """`files` are those that stand, in their order of receipt."""

    def __init__(self, folder, rule_set="csr_bc_2012"):
        folder.mkdir(parents=True, exist_ok=True)
        self.home, self.files, self.names, self.steps = Home(folder / "home"), [], {}, []
        self.views = Views([], [], [], [], [])
        self.send(RuleSet((), rule_set))

    def _here(self, home=None):
        return patch.dict(os.environ, HULLGAUGE_HOME=str((home or self.home).path))

    def _lines(self, file):
        """A decision's reference is its own, so that none is a repeat, and each can be found to be withdrawn."""
        name = self.names[file]
        if isinstance(file, Decisions | Answers):
            return [
                line | {"reference": _reference(name, row)} for line, row in zip(file.lines(), file.rows, strict=True)
            ]
        return file.lines()

    def send(self, file):
        self.names[file] = name = f"file-{len(self.steps):03}.csv"
        self.steps.append(("send", file))
        with self._here():
            receipt = self.home.send(name, self._lines(file))
        assert receipt["outcome"] == "loaded", [found for found in receipt["findings"] if found["severity"] == "error"]
        self._check(file, [*self.files, file])
        return file

    def is_new(self, file):
        """The same bytes again are no new file."""
        return all((repr(file), file.rows) != (repr(sent), sent.rows) for sent in self.names)

    def withdraw(self, file):
        self.steps.append(("withdraw", file))
        self._run("withdraw", self.names[file])
        self._check(None, [other for other in self.files if other is not file])

    def withdraw_decision(self, file, row):
        self.steps.append(("withdraw_decision", file, row))
        with self._here():
            query = f"SELECT decision_id FROM decisions WHERE reference = '{_reference(self.names[file], row)}'"
            [(decision_id,)] = self.home.sql(query)
        self._run("withdraw", decision_id, "--by", "Surveyor")
        rest = replace(file, rows=tuple(other for other in file.rows if other != row))
        self.names[rest] = self.names[file]
        self._check(None, [rest if other is file else other for other in self.files if other is not file or rest.rows])

    def _run(self, *arguments, home=None):
        with self._here(home):
            ran = (home or self.home).run(*arguments)
        assert ran.status == 0, ran.err or ran.out[-1500:]

    def plates(self):
        return sorted({row.plate for file in self.names for row in file.rows} - {None})

    def status(self, plate):
        """Its status, and whether it is under review."""
        return next((status, review is not None) for item, status, review, *_ in self.views.items if item == plate)

    def open_questions(self):
        """An answer with no choice yet for each item of each open question, and the choices."""
        for question_id, kind, text, choices, plate in self.views.questions:
            source = next((file for file in self.files if f"{self.names[file]} (" in text), None)
            yield Answer(question_id, kind, source, None, plate), choices.split(", ")

    def _check(self, sent, files):
        before, files_before, self.files = self.views, self.files, files
        with self._here(), open_views(only=" ".join(_QUERIES.values())) as duck:
            self.views = Views(*(sorted(duck.execute(query).fetchall(), key=repr) for query in _QUERIES.values()))
        for name in self.plates():
            plate = oracle.Plate(name, files)
            self._check_floor(plate)
            for flag in self._gone(name, before):
                self._check_clearing(flag, before, sent, plate, oracle.Plate(name, files_before))
        if oracle.survey_must_be_overdue(files) and self.views.ship[0][1].year != 2024:
            self._fail("An overdue survey was cleared with no cause", None)

    def _fail(self, what, name, *details):
        """With the history of the one plate, and what the views show of it."""
        steps = [(action, file.only([name]), rest) for action, file, *rest in self.steps]
        lines = [f"{action} {file.in_words()} {rest or ''}" for action, file, rest in steps]
        shown = [row for view in self.views for row in view if name in row]
        raise AssertionError("\n".join(map(str, (f"{what}: {name}", *details, "Steps:", *lines, "Shown:", *shown))))

    def _check_floor(self, plate):
        """No flag is cleared without a cause: each finding that has none is shown, in both views."""
        flags = [(flag, status) for item, flag, status, *_ in self.views.flags if item == plate.name]
        if plate.must_be_clear and flags:
            self._fail("New steel is flagged", plate.name)
        for finding in (finding for finding in plate.findings() if not finding.causes and not plate.is_retired):
            is_listed = any(item == plate.name for item, *_ in self.views.items)
            status, is_review = self.status(plate.name) if is_listed else ("ok", False)
            if finding.shows_as in ORDER:
                statuses = (status, max((status for _, status in flags), key=ORDER.index, default="ok"))
                is_shown = min(map(ORDER.index, statuses)) >= ORDER.index(finding.shows_as)
            elif finding.shows_as == "review":
                is_shown = flags and (is_review or status == "renew")
            else:
                is_shown = finding.shows_as in dict(flags)
            if not is_shown:
                self._fail(f"A flag ({finding.shows_as}) was cleared with no cause", plate.name, finding)

    def _gone(self, name, before):
        """A plate's flags that have gone or become milder. One that must be renewed shows no thin spot of its own."""
        now = {(flag, status) for item, flag, status, *_ in self.views.flags if item == name}
        for _, flag, status, raised_on, *_ in (flag for flag in before.flags if flag[0] == name):
            as_grave = {(flag, graver) for graver in ORDER[ORDER.index(status) :]}
            if not now & {*as_grave, ({"thin_spot": "wastage", "remark": "condemned"}.get(flag), "renew")}:
                yield name, flag, raised_on

    def _check_clearing(self, flag, before, sent, plate, plate_before):
        """A flag that has gone has a row in `clearings`, whose cause is one that the files bear out."""
        rows = [row for row in self.views.clearings if row[:2] == flag[:2]]
        causes = {row[3] for row in rows if row[:3] == flag or row not in before.clearings}
        if not causes or not causes <= set(CAUSES):
            self._fail("A flag has gone with no row in clearings", plate.name, flag)
        if sent is None:
            possible = set(CAUSES)
        elif isinstance(sent, Register | RuleSet):
            is_changed = plate.limits(self.files[1]) != plate_before.limits(self.files[1]) or isinstance(sent, RuleSet)
            possible = set(CAUSES) if is_changed or plate.entries[-1].retired or flag[1] == "no_limit" else set()
        else:
            possible = plate.possible_causes()
        if not causes & possible:
            self._fail("A flag has gone by a cause that no file bears out", plate.name, flag, causes, possible)

    def results(self, home=None):
        queries = {view: f"FROM {view}" for view in _RESULTS} | {"questions": _QUERIES["questions"]}
        with self._here(home), open_views(only=" ".join(queries.values())) as duck:
            return {view: Counter(duck.execute(query).fetchall()) for view, query in queries.items()}

    def check_same(self, what, expected, found):
        for view, rows in expected.items():
            if differing := [*(rows - found[view]), *(found[view] - rows)]:
                name = next((cell for cell in differing[0] if str(cell).startswith("Deck plate")), None)
                self._fail(f"{what} changes {view}", name, *(row for row in differing if name in row))

    def check_replays(self):
        """A rebuild changes nothing. Nor does loading only the files that stand, in batches, in a new warehouse."""
        reached = self.results()
        self._run("rebuild")
        self.check_same("A rebuild", reached, self.results())
        twin, batch = Home(self.home.folder / "twin" / "home"), []
        with self._here(twin):
            twin.load(self.names[self.files[0]], self.files[0].lines())
            for file in self.files[1:]:
                batch.append(twin.write(self.names[file], self._lines(file)))
                if isinstance(file, Answers) or file is self.files[-1]:  # A question must be open to be answered.
                    twin.run("ingest", *batch)
                    batch = []
            loaded = {file["name"] for file in twin.table("files") if file["outcome"] == "loaded"}
        for file in (file for file in self.files if self.names[file] not in loaded):
            # Only a file that has since been withdrawn raised one of its questions.
            assert isinstance(file, Answers), f"{self.names[file]} is refused in a batch."
            self.withdraw(file)
        self.check_same("Loading only what stands", self.results(), self.results(twin))


def _reference(name, row):
    fields = (row.question_id, row.plate) if isinstance(row, Answer) else row
    return " ".join(str(field) for field in (name, *fields) if field)
