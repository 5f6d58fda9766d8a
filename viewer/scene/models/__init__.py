"""The built-in models, and the solids that they are made of."""
