"""From how a model says that its components fail to their chances of having failed.

`evaluation` gives the point value of a `terms.Term`, by the table in `operators`, some of whose entries are `laws`.
`common_causes` parts a group's failures into independent ones. Nothing here knows how a file is written.
"""
