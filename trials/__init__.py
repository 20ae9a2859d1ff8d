"""Long trials of obcheck. docs/testing.md says what each shows."""
