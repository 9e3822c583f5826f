"""Things may be added to a release's surface, and nothing may go. Never edit a recorded surface."""

from pathlib import Path

import pytest

from tests.releases.surface import surface


@pytest.mark.parametrize(
    "record", sorted(Path(__file__).parent.glob("surface_*.txt")), ids=lambda path: path.stem
)
def test_nothing_that_was_released_has_gone(small, record):
    released = set(record.read_text().splitlines())
    assert len(released) > 1000
    assert sorted(released - surface(small.file)) == []
