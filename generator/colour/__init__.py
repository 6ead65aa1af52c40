"""The exact colour algebra, for Nc an integer or a symbol. It knows nothing of C.

In reading order: `roots`, `partons`, `irreps`, `steps`, `wigner`, `paths`, `radiation`,
`primitives`, `ladders`. "The paper" is Du, Sjödahl and Thorén, "Recursion in multiplet bases for
tree-level MHV gluon amplitudes", LU TP 15-07. TR is 1 throughout.
"""
