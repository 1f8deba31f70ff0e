"""Which flags must stand, worked out from the files that were sent and the rules' text. It imports no product code.

Every piece of bad news is a finding. It must show unless one of the six causes accounts for it: a decision or an
answer; a withdrawal or a later issue; a stated renewal; a confirmation; a probable renewal; or a register. Where the
rules allow two readings the finding is excused, so this is a floor: the product may be more cautious, never less.
"""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from tests.condition import papers
from tests.condition.papers import AS_BUILT, GENERAL, Answers, Decisions, Register, Report, Row, RuleSet

REPEAT_SPAN, SIX_MONTHS, ISSUE_SPAN = timedelta(60), relativedelta(months=6), relativedelta(months=15)
AGREEING, DEFECTS = (None, "renewed", "ok"), ("holed", "to be renewed", "crack")
# The Korean Register's allowance for deck plating: 20%, and 20% + 1 mm.
TABLES = {"kr_class_1": Fraction(AS_BUILT, 5), "kr_class_2": Fraction(AS_BUILT, 5) + 10}
# The histories' pits and grooves are either under this, and fail every rule set that has a limit, or pass them all.
LOCAL_LIMIT = 105
# By issue: those that it is later than.
FOLLOWS = {
    "Rev.1": ("", "Interim 1", "Interim 2"),
    "Rev.2": ("", "Interim 1", "Interim 2", "Rev.1"),
    "Interim 2": ("Interim 1",),
    "Final": ("Interim 1", "Interim 2"),
}
# A final report has no revision, so the rules may also be read to put a revision after it.
MAY_FOLLOW = FOLLOWS | {issue: (*FOLLOWS[issue], "Final") for issue in ("Rev.1", "Rev.2")}


class Limits(NamedTuple):
    renew: Fraction
    annual_gauging: Fraction


class Finding(NamedTuple):
    """`shows_as` is a status, `review`, or the kind of a local finding."""

    shows_as: str
    evidence: object
    causes: set


@dataclass(frozen=True, eq=False)
class Reading:
    """`nth` tells apart equal figures at one point of one report."""

    report: Report
    row: Row
    nth: int

    @property
    def spot(self):
        return self.row.kind, self.row.point

    @property
    def figure(self):
        return *self.spot, self.row.tenths, self.nth


def are_one_report(first, second):
    early, late = sorted((first.day, second.day))
    return first is not second and first.number == second.number and late <= early + ISSUE_SPAN


def _is_one_campaign(first, second):
    return first.day == second.day or (are_one_report(first, second) and abs(first.day - second.day) <= REPEAT_SPAN)


def is_later_issue(later, earlier, order):
    return are_one_report(later, earlier) and earlier.issue in order.get(later.issue, ())


class Plate:
    """All that `files`, which are those not withdrawn in their order of receipt, say of one plate."""

    def __init__(self, name, files):
        self.name, self.files, self.readings = name, files, []
        for report in self._files(Report):
            seen = Counter()
            for row in report.about(name):
                seen[figure := (row.kind, row.point, row.tenths)] += 1
                self.readings.append(Reading(report, row, seen[figure]))
        self.reports = list(dict.fromkeys(reading.report for reading in self.readings))
        self.decisions = [row for file in self._files(Decisions) for row in file.about(name)]
        answers = (row for file in self._files(Answers) for row in (*file.about(name), *file.about(None)))
        self.answers = list({answer.question_id: answer for answer in answers}.values())
        self.entries = [row for file in self._files(Register) for row in file.about(name)]
        for method in ("copies", "set_aside", "limits", "_is_copy", "_is_replaced", "_companions", "_regauged"):
            setattr(self, method, cache(getattr(self, method)))
        self.repairs = list(self._repairs())

    def _files(self, kind):
        return [file for file in self.files if isinstance(file, kind)]

    def _of(self, report, kind=None):
        return [reading for reading in self.readings if reading.report is report and kind in (None, reading.row.kind)]

    def _answered(self, question, *choices):
        return [answer.source for answer in self.answers if answer.question == question and answer.choice in choices]

    # Limits, and cause 6.

    def _rule_sets_since(self, report):
        """The names of those in force since a report came, the latest first."""
        at = self.files.index(report)
        before, after = (
            [f.name for f in part if isinstance(f, RuleSet)] for part in (self.files[:at], self.files[at:])
        )
        return [*reversed(after), before[-1]]

    def limits(self, report):
        """A blank in a register takes no limit away, and nor does a rule set that has none for the plate."""
        stated = [papers.ADDITION] * papers.states_its_limit(self.name)
        stated += [entry.addition for entry in self.entries if entry.addition]
        for rule_set in self._rule_sets_since(report):
            if allowance := stated[-1] if stated else TABLES.get(rule_set):
                band = 5 if rule_set.startswith("csr") else Fraction(allowance, 4)
                return Limits(AS_BUILT - allowance, AS_BUILT - allowance + band)
        return None

    @property
    def is_retired(self):
        """Steel that is gauged after its date is still there."""
        day = self.entries[-1].retired if self.entries else None
        return day and not any(r.report.day > day and r.row.tenths and not self.set_aside(r) for r in self.readings)

    # Which readings count: repeats, and causes 1 and 2.

    def copies(self, reading):
        """Itself, and the same reading in other files within 60 days."""
        same = (other for other in self.readings if other.figure == reading.figure)
        return [other for other in same if abs(other.report.day - reading.report.day) <= REPEAT_SPAN]

    def first_day(self, reading):
        return min(copy.report.day for copy in self.copies(reading))

    def set_aside(self, reading):
        """The causes by which a reading may no longer count."""
        causes, copies = set(), self.copies(reading)
        if any(is_later_issue(later, reading.report, MAY_FOLLOW) for later in self.reports):
            causes.add("later_issue")
        for answer in (("left_out", "yes"), ("before_repair", "yes"), ("repeated_report", "yes"), ("correction", "no")):
            if any(copy.report in self._answered(*answer) for copy in copies):
                causes.add("decision")
        if any(self._corrects(report, copy) for report in self._answered("correction", "yes") for copy in copies):
            causes.add("decision")
        if any(self._is_called_wrong(copy) for copy in copies):
            causes.add("decision")
        return causes

    def _corrects(self, report, reading):
        is_after = report in self.files and self.files.index(report) > self.files.index(reading.report)
        return is_after and any(other.spot == reading.spot for other in self._of(report))

    def _is_called_wrong(self, reading):
        """Each `reading_wrong` takes one day's readings: the latest such, of those its author had or of all."""
        for file in self._files(Decisions):
            for decision in (row for row in file.about(self.name) if row.decision == "reading_wrong"):
                named = [r for r in self.readings if _names(decision, r.row) and r.report.day <= decision.day]
                known = [r for r in named if self.files.index(r.report) < self.files.index(file)]
                if reading in named and (reading in known or not any(map(self._is_plain, known))):
                    later = {
                        r.report.day for r in known or named if r.report.day > reading.report.day and self._is_plain(r)
                    }
                    if len(later) < sum(other.decision == "reading_wrong" for other in self.decisions):
                        return True
        return False

    def _is_plain(self, reading):
        """Whether it is a reading that no other file can have replaced or repeated."""
        is_alone = len(self.copies(reading)) == 1 and not any(are_one_report(reading.report, r) for r in self.reports)
        return (
            is_alone
            and reading.row.tenths
            and reading.row.kind == GENERAL
            and not self._answered("repeated_report", "yes")
        )

    def _is_replaced(self, reading):
        """Whether a later issue surely takes away its good news."""
        later = (report for report in self.reports if is_later_issue(report, reading.report, FOLLOWS))
        return any(
            r.row.tenths and not self.set_aside(r) for report in later for r in self._of(report, reading.row.kind)
        )

    def _is_copy(self, report):
        """Whether it is an earlier survey under a new date, which nobody has vouched for."""
        reports = self._files(Report)
        for earlier in (other for other in reports if other.day < report.day and other.rows == report.rows):
            near = [r for r in reports if min(abs(r.day - report.day), abs(r.day - earlier.day)) <= REPEAT_SPAN]
            is_apart = len(near) == 2 and not any(are_one_report(one, other) for one in near for other in reports)
            gauged = {row.plate for row in report.rows if row.kind == GENERAL and row.tenths}
            if is_apart and report.day - earlier.day > REPEAT_SPAN and len(gauged) >= 10:
                return report not in self._answered("repeated_report", "no")
        return False

    # Causes 1 and 3: new steel.

    def _repairs(self):
        """Each repair's day and cause, and the insert's place. A renewal of the whole plate has none."""
        for decision in self.decisions:
            if decision.decision in ("renewed", "insert"):
                yield decision.day, "decision", decision if decision.decision == "insert" else None
        for report in (*self._answered("renewal", "yes"), *self._answered("remark", "renewed")):
            # A question names the file that first had the row, and a later issue may have redated it.
            copies = (copy.report for reading in self._of(report) for copy in self.copies(reading))
            yield from ((day, "decision", None) for day in {report.day, *(copy.day for copy in copies)})
        for report in (report for report in self.reports if not self._is_copy(report)):
            own = [reading for reading in self._of(report) if not self._is_replaced(reading)]
            stating = [reading.row for reading in own if reading.row.renewed and reading.row.remark in AGREEING]
            general = [reading.row for reading in own if reading.row.kind == GENERAL and not self.set_aside(reading)]
            if any(row.kind == GENERAL for row in stating) and set(general) <= set(stating):
                yield report.day, "stated_renewal", None
            yield from ((report.day, "stated_renewal", row) for row in stating)

    def _repaired(self, since, row=None):
        return {cause for day, cause, at in self.repairs if day >= since and (at is None or (row and _covers(at, row)))}

    def _accepted(self, since):
        return {"decision" for decision in self.decisions if decision.decision == "accepted" and decision.day >= since}

    # Causes 4 and 5: better readings.

    def _companions(self, report):
        """The general readings that other files add to a report's: at other points, or beside repeats of its own."""
        own = self._of(report, GENERAL)
        repeating = {copy.report for reading in own for copy in self.copies(reading)}
        added, standing = {}, [reading for reading in own if reading.row.tenths and not self.set_aside(reading)]
        for other in (other for other in self.reports if other is not report):
            if any(_is_one_campaign(other, one) for one in repeating):
                for reading in self._of(other, GENERAL):
                    if other in repeating or not any(mine.spot == reading.spot for mine in standing):
                        added.setdefault(reading.figure, reading)
        return [r for figure, r in added.items() if r.row.tenths and figure not in {mine.figure for mine in own}]

    def _has_doubler(self, day):
        fitted = [decision.day for decision in self.decisions if decision.decision == "doubler" and decision.day < day]
        return any(not any(at is None and since <= then <= day for then, _, at in self.repairs) for since in fitted)

    def _can_clear(self, reading, since):
        is_fresh = reading.report.day > since and not any(
            copy.report.day <= since and not self.set_aside(copy) for copy in self.copies(reading)
        )
        is_trusted = not (self._is_replaced(reading) or self._is_copy(reading.report))
        is_plain = reading.row.tenths and reading.row.remark in AGREEING
        return is_plain and is_fresh and is_trusted and not self._has_doubler(reading.report.day)

    def _regauged(self, since, row, set_by=None, passing=None):
        """How later general readings clear a finding at a row's point. Only a mean or a thin spot has `set_by`."""
        causes = set()
        for report in (report for report in self.reports if report.day > since):
            if (limits := self.limits(self.files[1])) is None:
                continue
            own = [reading for reading in self._of(report, GENERAL) if reading.row.tenths]
            counted = [
                r.row.tenths for r in own if not (self.set_aside(r) or r.row.renewed) and len(self.copies(r)) == 1
            ]
            usable = [r.row for r in (*own, *self._companions(report)) if self._can_clear(r, since)]
            if row.point not in (None, *(other.point for other in usable)):
                usable = [other for other in usable if other.point is None]
            usable = [other.tenths for other in usable if other.tenths >= limits.renew]
            if min(counted, default=AS_BUILT) < limits.renew:
                continue
            as_new = [
                t for t in (*counted, *usable) if 2 * (AS_BUILT - t) < AS_BUILT - limits.renew and t <= AS_BUILT + 10
            ]
            if (
                report.day > since + SIX_MONTHS
                and set(counted) <= set(as_new)
                and sum(t in as_new for t in usable) >= 2
            ):
                causes.add("probable_renewal")
            if set_by is not None and len(usable) >= max(5, set_by):
                sure = [
                    r.row.tenths
                    for r in own
                    if r.row.tenths in counted and r.row.tenths in usable and r.row.point is None
                ]
                if max(usable) >= passing and not _is_under(
                    passing, sure, list((Counter(usable) - Counter(sure)).elements())
                ):
                    causes.add("confirmation")
        return causes

    def _regauged_locally(self, since, row):
        later = (r.row for r in self.readings if r.row.kind == row.kind and self._can_clear(r, since))
        there = (other for other in later if other.point == row.point or None in (other.point, row.point))
        return {"confirmation" for other in there if other.tenths >= LOCAL_LIMIT}

    # The findings.

    def _causes(self, reading, set_by=None, passing=None):
        since, row = self.first_day(reading), reading.row
        return self.set_aside(reading) | self._repaired(since, row) | self._regauged(since, row, set_by, passing)

    def findings(self):
        for report in self.reports:
            yield from self._of_remarks(report)
            if limits := self.limits(report):
                yield from self._of_general_readings(report, limits)
                yield from self._of_local_readings(report)
        for decision in self.decisions:
            if decision.decision == "doubler" or (decision.renewed or AS_BUILT) < AS_BUILT:
                since = decision.day + timedelta(decision.decision == "renewed")
                same_day = {
                    "decision"
                    for d in self.decisions
                    if d.day == decision.day and d.decision == "renewed" and d != decision
                }
                causes = self._repaired(since) | same_day | self._accepted(decision.day)
                yield Finding("review", decision, causes | self._regauged(decision.day, Row(self.name, None)))

    def _of_general_readings(self, report, limits):
        taken = [reading for reading in self._of(report, GENERAL) if reading.row.tenths]
        set_by = sum(
            not self.set_aside(r) and not self._repaired(self.first_day(r), r.row) and len(self.copies(r)) == 1
            for r in taken
        )
        for status, limit in limits._asdict().items():
            if not _is_under(limit, [reading.row.tenths for reading in taken]):
                continue
            # A graver finding since then is the flag, and its own readings say how many it takes.
            later = (r.row for r in self.readings if r.report.day > report.day and r.row.kind == GENERAL)
            is_overtaken = status != "renew" and any((row.tenths or AS_BUILT) < limits.renew for row in later)
            causes = {reading: self._causes(reading, 0 if is_overtaken else set_by, limit) for reading in taken}
            # Other values that fail as well replace these with no question, and are a finding of their own.
            for other in (other for other in self.reports if other is not report and _is_one_campaign(other, report)):
                if _is_under(limit, [r.row.tenths for r in self._of(other, GENERAL) if r.row.tenths]):
                    causes |= {r: causes[r] | {"later_issue"} for r in taken if self._corrects(other, r)}
            standing = [reading.row.tenths for reading in taken if not causes[reading]]
            optional = [reading.row.tenths for reading in (*filter(causes.get, taken), *self._companions(report))]
            found = (
                {"later_issue"}.union(*causes.values()) if self._companions(report) else set().union(*causes.values())
            )
            yield Finding(status, report.only([self.name]), set() if _is_under(limit, standing, optional) else found)
        for reading in (reading for reading in taken if reading.row.tenths < limits.renew):
            causes = self._causes(reading, set_by, limits.renew) | self._accepted(self.first_day(reading))
            yield Finding("review", reading, causes)

    def _of_local_readings(self, report):
        was_judged = any(name != "allowance" for name in self._rule_sets_since(report))
        for reading in self._of(report):
            if reading.row.kind != GENERAL and (reading.row.tenths or AS_BUILT) < LOCAL_LIMIT:
                since = self.first_day(reading)
                causes = self._causes(reading) | self._regauged_locally(since, reading.row)
                yield Finding(reading.row.kind, reading, causes if was_judged else causes | self._accepted(since))
                if was_judged:
                    yield Finding("renew", reading, causes)

    def _of_remarks(self, report):
        for reading in (reading for reading in self._of(report) if reading.row.remark in DEFECTS):
            copies = [copy.report for copy in self.copies(reading)]
            causes = self._causes(reading) | self._accepted(self.first_day(reading))
            causes |= {
                "decision" for source in self._answered("remark", "accept") if source.day >= self.first_day(reading)
            }
            is_condemned = report in self._answered("remark", "renew") and len(copies) == 1
            yield Finding("renew" if is_condemned else "review", reading, causes)

    def possible_causes(self):
        """Those that the plate's files hold at all, whatever they apply to."""
        causes = {cause for _, cause, _ in self.repairs}.union(*(finding.causes for finding in self.findings()))
        causes |= {"decision" for _ in (*self.decisions, *self.answers)}
        for report in self.reports:
            causes |= {
                "later_issue"
                for other in self.reports
                if other is not report and (are_one_report(report, other) or abs(report.day - other.day) <= REPEAT_SPAN)
            }
        return causes

    @property
    def must_be_clear(self):
        """The other side of the floor: new steel that nothing has been said of since has no flag."""
        days = [decision.day for decision in self.decisions] + [report.day for report in self.reports]
        last = [decision for decision in self.decisions if decision.day == max(days)]
        is_renewed = last and all(decision.decision == "renewed" and decision.renewed is None for decision in last)
        return is_renewed and papers.states_its_limit(self.name) and all(r.day < last[0].day for r in self.reports)


def _names(decision, row):
    return decision.point in (None, row.point) and decision.kind in (None, row.kind)


def _covers(insert, row):
    """A renewal that is stated on a general row with no point is of that one reading."""
    if isinstance(insert, Row) and insert.point is None and insert.kind == GENERAL:
        return (row.kind, row.tenths) == (GENERAL, insert.tenths)
    return _names(insert, row) or (row.remark in DEFECTS and insert.point is not None and insert.point == row.point)


def _is_under(limit, readings, optional=()):
    """Whether a mean is under a limit, however many of the `optional` readings are let in."""
    return sum(tenths - limit for tenths in readings) + sum(max(tenths - limit, 0) for tenths in optional) < 0


def survey_must_be_overdue(files):
    """Unless class has credited it, or the gauging in its window is of half as many plates as her survey before."""
    reports = [file for file in files if isinstance(file, Report)]
    said = [row for file in files if isinstance(file, Decisions | Answers) for row in file.rows]
    if any(row[0] == "survey_completed" and row.day >= papers.WINDOW_OPENS for row in said):
        return False
    if any(getattr(row, "question", None) == "survey_done" and row.choice == "yes" for row in said):
        return False
    gauged = {row.plate for report in reports if report.day >= papers.WINDOW_OPENS for row in report.rows if row.tenths}
    earlier = 0
    for name in {row.plate for report in reports for row in report.rows}:
        plate = Plate(name, files)
        earlier += any(
            r.row.tenths and r.report.day < papers.WINDOW_OPENS and not plate.set_aside(r) for r in plate.readings
        )
    return not gauged or 2 * len(gauged) < earlier
