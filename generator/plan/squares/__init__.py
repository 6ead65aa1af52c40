"""Which helicities a class of channels has, and how its sums are shared out among the methods."""
