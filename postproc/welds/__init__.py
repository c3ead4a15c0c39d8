"""The stresses by which welds are assessed, from a solid model. It knows no fatigue rule.

`beads` tells which edges belong to a weld, and `rims` sets stations along them. `toes` and `roots`
measure the joint at each station with the rays of `probing`; all this is done once, on the first
mesh. `readout` and `notch` then give the stresses at those stations on any mesh.
"""
