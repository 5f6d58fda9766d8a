"""The rig, the model and the scenery, from which views are made."""
