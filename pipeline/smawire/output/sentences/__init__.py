"""The words for each kind of Finding. fields.py explains the `{fact:format}` fields."""

from smawire.model.findings import Finding, Topic
from smawire.model.tables import Note
from smawire.output.sentences.bench import BENCH
from smawire.output.sentences.biases import BIASES
from smawire.output.sentences.cautions import CAUTIONS
from smawire.output.sentences.fields import Phrasing
from smawire.output.sentences.notes import ADVICE, NOTES, USUAL_ADVICE
from smawire.output.sentences.reasons import REASONS
from smawire.output.sentences.verdicts import VERDICTS
from smawire.output.sentences.warnings import WARNINGS

TOPICS = {kind: topic for topic, notes in NOTES.items() for kind in notes}
SENTENCES = {kind: NOTES[topic][kind] for kind, topic in TOPICS.items()}
SENTENCES |= REASONS | WARNINGS | BIASES | VERDICTS | CAUTIONS | BENCH
_PHRASING = Phrasing(SENTENCES)


def say(finding: Finding | None) -> str:
    return _PHRASING.format_field(finding, "").strip()


def notes_of(found: list[tuple[str, Finding]]) -> list[Note]:
    """The findings about files, each once and under its topic."""
    notes = {}
    for file, finding in found:
        name = TOPICS.get(finding.kind, "")
        topic = finding.topic or Topic(name, ADVICE.get(name, USUAL_ADVICE))
        notes[file, topic.name, finding.text] = Note(file, topic.name, finding, topic.advice)
    return [notes[key] for key in sorted(notes)]
