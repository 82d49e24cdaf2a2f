"""The rate that keeps limits on drawdown, or reaches targets."""
