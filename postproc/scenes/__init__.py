"""Pictures of results, and the interactive viewer."""
