from dataclasses import dataclass, field


@dataclass
class Finding:
    """One conclusion, in words, with its grounds."""

    title: str
    lines: list[str]
    tone: str = ""
    """`good`, `bad` or neither."""


@dataclass
class Verdict:
    """What the rules make of a form as it stands."""

    facts: dict[str, object] = field(default_factory=dict)
    """The conclusions, for programs."""
    findings: list[Finding] = field(default_factory=list)
    """The same for people. They are printed on the document."""
    advice: list[str] = field(default_factory=list)
    alarms: list[str] = field(default_factory=list)
    radio: str = ""
    warnings: list[str] = field(default_factory=list)
    """What contradicts a signed form. It does not prevent signing."""
    problems: dict[str, str] = field(default_factory=dict)
    """By field, a rule that must be met before signing."""
    blanks: dict[str, str] = field(default_factory=dict)
    """By field, the label of one that must be answered before signing."""
