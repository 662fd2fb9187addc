"""The search of a *tied* block: one whose units must carry what the other blocks use.

The total that it carries is cut into levels. A branch and bound over its counts finds the pairs of
a row and a level that could be part of a winning design. These then serve as the block's options.
"""
