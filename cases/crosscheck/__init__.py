"""The hand calculation beside FE, link by link, and the cuts and lines that a case asks for."""
