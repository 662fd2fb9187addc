"""The largest input that optarch takes. Past each limit comes a refusal that names it."""

from optarch.inputs.errors import InputError

MEGABYTE = 1_000_000

MOST_TABLE_BYTES = 50 * MEGABYTE
MOST_DOCUMENT_BYTES = 5 * MEGABYTE
MOST_COLUMNS = 16_384
MOST_CELLS = 50_000_000  # with the empty ones that lie among the others
MOST_DEPTH = 50
MOST_NODES = 1_000_000
MOST_COUNT = 10_000
MOST_BLOCKS = 10_000
MOST_STATES = 50_000


def too_many_blocks() -> InputError:
    return InputError(f"more than the limit of {MOST_BLOCKS:,} blocks", "Split the problem.")
