import pytest

from validation.files import reading
from validation.files.helpers.field import BEDS, PROFILES

pytest.importorskip("pyproj")
pytest.importorskip("rasterio")


@pytest.mark.parametrize("file", PROFILES + BEDS, ids=lambda file: file.title)
def test_a_field_file_has_its_known_counts_and_ranges(shared_data, file):
    shared_data(f"field/{file.folder}")
    assert [check for check in reading.bed_checks(file) if not check.passed] == []


def test_the_outlines_have_their_known_sizes(shared_data):
    for folder, *_ in reading.OUTLINES:
        shared_data(f"field/{folder}")
    assert [check for check in reading.outline_checks() if not check.passed] == []
