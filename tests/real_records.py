"""The two real tests, which scripts/field_records.py writes."""

from pathlib import Path

import pytest

FIELD = Path(__file__).parents[1] / "configs" / "field"
needs_real_records = pytest.mark.skipif(
    not FIELD.is_dir(), reason="no configs/field: pip install --no-deps timflow && python scripts/field_records.py"
)
