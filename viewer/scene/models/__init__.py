"""The built-in models, and the primitive solids that they are made of."""
