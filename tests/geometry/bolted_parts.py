"""Small bolted joints. The builders run in the gmsh worker."""


def _drilled(occ, solid, *holes):
    """Each hole is x, y and diameter, right through along z."""
    tools = [(3, occ.addCylinder(x, y, -50, 0, 0, 150, size / 2)) for x, y, size in holes]
    return occ.cut([(3, solid)], tools)[0][0][1]


def sleeve(occ):
    """Ø24/13 × 40 on z = 0, under an end plate of 6."""
    _drilled(occ, occ.addCylinder(0, 0, 0, 0, 0, 40, 12), (0, 0, 13))
    _drilled(occ, occ.addCylinder(0, 0, 40, 0, 0, 6, 12), (0, 0, 13))


def foot(occ):
    """A bar of 70 × 24 × 10 with one hole of 11, at 20 from its end."""
    _drilled(occ, occ.addBox(-20, -12, 0, 70, 24, 10), (0, 0, 11))


def lap(occ):
    """Two bars of 24 × 8 that overlap by 30, with one hole of 11."""
    _drilled(occ, occ.addBox(-40, -12, 0, 55, 24, 8), (0, 0, 11))
    _drilled(occ, occ.addBox(-15, -12, 8, 55, 24, 8), (0, 0, 11))


def odd_holes(occ):
    """A block of 20 with holes of 11: counterbored, chamfered, blind, and cut by its end."""
    block = _drilled(
        occ, occ.addBox(0, -15, 0, 100, 30, 20), (15, 0, 11), (40, 0, 11), (100, 0, 11)
    )
    tools = [
        occ.addCylinder(15, 0, 14, 0, 0, 7, 9),
        occ.addCone(40, 0, 19.5, 0, 0, 1, 5.5, 6.5),
        occ.addCylinder(70, 0, 5, 0, 0, 16, 5.5),
    ]
    occ.cut([(3, block)], [(3, tool) for tool in tools])


def gasketed(occ):
    """Two plates with a gasket of 2 beside their bolt, and a lug that stands on the upper one."""
    _drilled(occ, occ.addBox(-15, -12, 0, 50, 24, 8), (0, 0, 11))
    _drilled(occ, occ.addBox(-15, -12, 10, 50, 24, 8), (0, 0, 11))
    occ.addBox(12, -12, 8, 23, 24, 2)
    occ.addBox(25, -12, 18, 10, 24, 8)


def tapped(occ):
    """A plate of 8 with holes of 11, on a block of 16 with a blind hole of 8.5 and one of 10."""
    _drilled(occ, occ.addBox(-12, -12, 0, 48, 24, 8), (0, 0, 11), (24, 0, 11))
    holes = [occ.addCylinder(0, 0, 0, 0, 0, -13, 4.25), occ.addCylinder(24, 0, 0, 0, 0, -6, 5)]
    occ.cut([(3, occ.addBox(-12, -12, -16, 48, 24, 16))], [(3, hole) for hole in holes])


def bridge(occ):
    """A bar of 80 × 30 × 10 on two feet, which a bolt in its middle bends."""
    tools = [occ.addCylinder(x, -20, 0, 0, 40, 0, 8) for x in (-22, 22)]
    tools.append(occ.addBox(-22, -20, 0, 44, 40, 8))
    arch = occ.cut([(3, occ.addBox(-40, -15, 0, 80, 30, 18))], [(3, tool) for tool in tools])[0]
    _drilled(occ, arch[0][1], (0, 0, 11))
