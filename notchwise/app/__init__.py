"""The local web app, in which a case is set up by clicking. The case file holds all of it."""
