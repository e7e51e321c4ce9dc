"""The rules of docs/rulebook-format.md, written plainly, to check the compiled table against."""

import operator

from protocols.engine import durations

SIGNS = {"at_least": operator.ge, "over": operator.gt, "at_most": operator.le, "under": operator.lt}


def every(values):
    return False if False in values else None if None in values else True


def some(values):
    return True if True in values else None if None in values else False


def subtree(row):
    return [row, *(below for child in row.rows for below in subtree(child))]


class Reference:
    def __init__(self, book, answers):
        self.book, self.facts, self.ticks = book, answers.facts, dict(answers.rows)
        for key in (key for key, ticked in answers.rows.items() if ticked):
            self.ticks |= {row.implies: True for row in book.nodes[key].path if row.implies}
        self.status, self.silenced = {}, False
        self.set_aside = False
        counted = []
        for number in (book.frame.general, *answers.protocols):
            rows = book.protocols[number].rows
            self.silenced = False
            confirmed = any(self.confirmed(row) for row in rows)
            self.set_aside |= confirmed
            self.read(rows, parent=True, top=True, confirmed=confirmed)
            counted += [leaf for row in rows for leaf in subtree(row) if not leaf.rows]
        if self.set_aside:
            counted = [row for row in counted if book.nodes[row.key].protocol != book.frame.general]
        levels = [row.level for row in counted if self.status[row.key]]
        self.protocol_level = min(levels, key=book.rank, default=None)
        unanswered = [
            row
            for row in counted
            if row.level
            and self.status[row.key] is None
            and (book.nodes[row.key].above or not row.otherwise)
        ]
        if self.protocol_level is None and not unanswered:
            self.protocol_level = book.frame.last_resort
        if book.flags and not self.set_aside:
            counted += self.read_net(answers)

        self.matched = {row.key for row in counted if self.status[row.key]}
        levels = [row.level for row in counted if row.key in self.matched]
        self.level = min([*levels, self.protocol_level], key=book.rank)
        self.open = {
            row.key
            for row in counted
            if self.status[row.key] is None
            and book.rank(row.level) < book.rank(self.level)
            and (book.nodes[row.key].above or not row.otherwise)
        }

    def read_net(self, answers):
        """The flags that hold, and those that are worth asking about."""
        chosen = self.book.applied(answers.protocols)
        sources = {key for key, holds in self.status.items() if holds}
        sources |= set(chosen) if answers.facts or answers.rows else set()
        implied = [fact.key for fact in self.book.frame.facts if sources & set(fact.implied_by)]
        self.facts, self.silenced = dict.fromkeys(implied, True) | self.facts, False
        self.read(self.book.protocols[self.book.frame.safety_net].rows, parent=True)
        return [
            flag.row
            for flag in self.book.flags.values()
            if self.status[flag.key]
            or any(set(row.asked_under) & set(chosen) or self.partly(row.when) for row in flag.path)
        ]

    def partly(self, condition):
        for name, operand in (condition or {}).items():
            if name in ("all", "any"):
                found = any(self.partly(item) for item in operand)
            elif name == "unless" or (name != "holds" and self.book.facts[name].type == "duration"):
                found = False
            elif isinstance(operand, dict):
                found = any(self.part(name, {sign: limit}) for sign, limit in operand.items())
            else:
                found = self.part(name, operand)
            if found:
                return True
        return False

    def confirmed(self, row):
        ticked = any(part.exception and self.ticks.get(part.key) for part in subtree(row))
        tests = [self.test(condition) for condition in (row.when, row.also_when) if condition]
        return ticked or (row.exception and True in tests)

    def read(self, rows, parent, top=False, confirmed=False):
        for row in sorted(rows, key=lambda row: row.otherwise):
            if top:
                self.silenced = confirmed and not row.exception
            if row.otherwise:
                met, failed = self.otherwise(row, rows, top)
            else:
                when = self.test(row.when) if row.when else None
                met = row.heading or when or (row.also_when and self.test(row.also_when))
                failed = when is False
            if any(self.ticks.get(part.key) for part in subtree(row)) or (met and parent):
                self.status[row.key] = True
            elif failed or parent is False or self.ticks.get(row.key) is False:
                self.status[row.key] = False
            else:
                self.status[row.key] = None
            self.read(row.rows, self.status[row.key])

    def otherwise(self, row, siblings, top):
        beside = [x for other in siblings if other is not row for x in subtree(other) if not x.rows]
        taken = any(self.status[leaf.key] for leaf in beside)
        if not top:
            return not taken, taken
        rank = max(self.book.rank(leaf.level) for leaf in subtree(row) if not leaf.rows)
        urgent = [leaf for leaf in beside if self.book.rank(leaf.level) < rank] or beside
        return not taken and all(self.status[leaf.key] is False for leaf in urgent), False

    def test(self, condition):
        return every([self.part(name, operand) for name, operand in condition.items()])

    def part(self, name, operand):
        if name in ("all", "any"):
            return (every if name == "all" else some)([self.test(item) for item in operand])
        if name == "unless":
            return self.test(operand) is not True
        if name == "holds":
            return False if self.silenced else self.status[operand]
        fact = self.book.facts[name]
        if fact.type == "score":
            totals = self.totals(fact)
            results = [{SIGNS[s](t, float(n)) for t in totals} for s, n in operand.items()]
            return every([result.pop() if len(result) == 1 else None for result in results])
        if name not in self.facts:
            return None
        value = self.facts[name]
        if fact.type in ("boolean", "choice"):
            return str(value).lower() in (operand if isinstance(operand, list) else [operand])
        size = durations.seconds if fact.type == "duration" else float
        return all(SIGNS[sign](size(value), size(limit)) for sign, limit in operand.items())

    def totals(self, fact):
        totals = {0}
        for key in fact.sum_of:
            points = {c.key: c.points for c in self.book.facts[key].choices} or {True: 1, False: 0}
            possible = [points[self.facts[key]]] if key in self.facts else points.values()
            totals = {total + more for total in totals for more in possible}
        return totals
