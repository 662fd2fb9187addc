"""The parts of the table reader: file formats, headers and number styles."""
