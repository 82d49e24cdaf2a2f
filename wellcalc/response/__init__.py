"""From a solver's transfer function to a test's response in time. docs/method.md gives each constant's origin."""
