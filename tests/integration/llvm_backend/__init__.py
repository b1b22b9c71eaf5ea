"""Objects, headers, debug information and bounds on time."""
