"""Exhibits: teaching views that replace the rig and the model. `registry` lists them, and `runtime` runs them."""
