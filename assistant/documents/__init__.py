"""Self-contained HTML pages: training reports, simulation reports, and things to print."""
