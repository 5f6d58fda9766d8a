"""The rig, model and character views, and the scenery and trails that other views are also made from."""
