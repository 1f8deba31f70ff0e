"""A ship whose files are read, identified and assessed together, with no validation or storage.

A whole history then costs about as much as one step in a warehouse, so many more can be held to the oracle.
"""

import hashlib
from datetime import datetime
from pathlib import Path

from hullgauge.flow.load.change import Change
from hullgauge.flow.load.delivery import Delivery
from hullgauge.flow.load.extraction import extract
from hullgauge.flow.load.receive import summarised
from hullgauge.flow.load.revise import revise
from hullgauge.flow.load.rows import changes_of, in_our_words
from hullgauge.flow.rule_book import RuleBook
from hullgauge.intake.files.sources import Source
from hullgauge.intake.options import Options
from hullgauge.settings import load_settings
from hullgauge.warehouse.ship_state import ShipState
from tests.condition import oracle
from tests.condition.docking import ORDER, Docking, Views
from tests.support import IMO, as_csv


class InMemory(Docking):
    """It is assessed only when its questions are wanted, and by `check`. Nothing can be withdrawn."""

    def __init__(self, folder, rule_set):
        self.rule_book, self.change = RuleBook(load_settings()), Change(from_scratch=True)
        super().__init__(folder, rule_set)

    def send(self, file):
        self.names[file] = name = f"file-{len(self.steps):03}.csv"
        self.steps.append(("send", file))
        self.files.append(file)
        data = as_csv(self._lines(file)).encode()
        delivery = Delivery(Source(name, Path(name), Options()), len(self.steps), datetime.now())
        extraction = extract(data, Options())
        received = summarised(delivery, extraction, hashlib.sha256(data).hexdigest(), len(data))
        tables = {kind: in_our_words(kind, table, self.rule_book.words) for kind, table in extraction.tables.items()}
        self.change.add(changes_of(received, tables)[IMO])
        return file

    def open_questions(self):
        self.check()
        return super().open_questions()

    def check(self):
        revision = revise(ShipState(IMO, self.home.path), self.change, self.rule_book)
        history = revision.after.memo.history
        record = history.basis.in_service(history.condition.items.record, history.condition.day)
        items = [(item, ORDER[rank], review) for item, rank, review in record.select("item", "rank", "review").rows()]
        questions = [
            (question.question_id, question.kind, question.text, question.choices, item)
            for question in revision.questions
            for item in [doubt.item for doubt in question.doubts] or [None]
        ]
        self.views = Views(items, history.flags.select("item", "flag", "status").rows(), questions, [], [])
        for name in self.plates():
            self._check_floor(oracle.Plate(name, self.files))
