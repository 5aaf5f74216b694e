"""What a unit of the tree is, and what part it plays there."""

# Those up to HEADING are running text. The others are kept whole, and written in their format's own shape.
PROSE, LIST, HEADING, TABLE, CODE, LOG, JSON, XML, HTML = range(9)

# A unit's role is a sum of these bits.
OWNER = 0  # it is shown only with something under it
FACT = 1  # it says something by itself
TITLE = 2  # an owner if anything stands under it, and else a fact; the finished tree has none
RECORD = 8  # the units directly under it describe one thing
