"""From displacements to surface stresses, hot spots and their error, section forces and scenes."""
