"""Drawdown on a grid."""
