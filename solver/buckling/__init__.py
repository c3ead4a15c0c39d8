"""Linear buckling: the factors λ and modes φ of (K + λ G) φ = 0, on the solid mesh."""
