"""Teaching views that take the place of the rig and the model. `table` lists them."""
