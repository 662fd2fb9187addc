"""Put a measured table into the manual."""

import re
from pathlib import Path


def fill(page: Path, name: str, table: str) -> None:
    """Replace whatever stands between `<!-- name -->` and the next `<!-- end -->`."""
    marked = rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)"
    text = page.read_text(encoding="utf-8")
    text, found = re.subn(marked, lambda match: f"{match[1]}\n{table}\n\n{match[2]}", text)
    if not found:
        raise SystemExit(f"{page} has no place marked <!-- {name} -->")
    page.write_text(text, encoding="utf-8")
