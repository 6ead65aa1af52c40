"""Work in the multiplet basis: the recursion, and the steps that it is made of."""
