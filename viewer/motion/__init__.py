"""Keys, interpolation and the analysis of a motion.

`interpolation` turns keys and a method into a `Curve`, and a `Motion` holds that curve with its analysis.

A *span* runs from one key to the next. A method interpolates *knots*: the keys, and any waypoints that lead it along
a span's route. A *segment* runs from one knot to the next. Throughout, `i` is an array of segment indices and `s` is
the fraction of each segment, from 0 to 1. Angles are radians and times are seconds, unless a name says otherwise.
"""
