"""A function per command. Each turns values as users write them into SI, and scenarios into studies."""
