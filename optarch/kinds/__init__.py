"""The kinds of block: a folder for each, with its keys, model, block and simulator."""
